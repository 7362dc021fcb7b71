//! Tokens, and where they come from.

use super::format::END;

/// A range of bytes in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The bytes of the span, for indexing the input.
    #[inline]
    pub fn range(self) -> core::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: u32,
    pub span: Span,
    /// Whether recovery made the token up.
    pub missing: bool,
}

impl Token {
    #[inline(always)]
    pub fn new(kind: u32, start: usize, end: usize) -> Self {
        Self {
            kind,
            span: Span {
                start: start as u32,
                end: end as u32,
            },
            missing: false,
        }
    }
}

/// A source of tokens that can be asked again at any earlier place.
pub trait Lex {
    /// A place between tokens. The default is the start of the input.
    type Cursor: Copy + Default;

    /// Whether a token may depend on what the builder has seen. The parser then builds all that it
    /// can before it asks for one.
    const DEPENDS_ON_ACTIONS: bool = false;

    /// The token at `at`, and the place after it. If some token that is `viable` stands there, it is
    /// that one. After the end of the input comes the end again.
    fn lex(&mut self, at: Self::Cursor, viable: impl FnMut(u32) -> bool) -> (Token, Self::Cursor);

    /// Like `lex`, but for speed it may give a token that is not `viable` where another would be.
    #[inline(always)]
    fn guess(
        &mut self,
        at: Self::Cursor,
        viable: impl FnMut(u32) -> bool,
    ) -> (Token, Self::Cursor) {
        self.lex(at, viable)
    }

    /// A hint for the next call of `lex`: the mask of the contested tokens that are viable.
    #[inline(always)]
    fn narrow(&mut self, _viable: u64) {}

    /// May move `at` on to the offset that `end_of_run` finds for it. Gives the number of bytes passed.
    #[inline(always)]
    fn pass_run(&self, _at: &mut Self::Cursor, _end_of_run: impl Fn(&[u8], usize) -> usize) -> u32 {
        0
    }

    /// Where the first token with text starts, from `at` on. Tokens for layout have none.
    fn next_text(&mut self, mut at: Self::Cursor) -> u32 {
        loop {
            let (token, after) = self.lex(at, |_| true);
            if token.kind == END || token.span.start < token.span.end {
                return token.span.start;
            }
            at = after;
        }
    }

    /// 1 for an opening bracket, -1 for a closing one, and else 0.
    fn nesting(&self, _kind: u32) -> i8 {
        0
    }
}

/// Tokens that are known beforehand, with the length of the input.
pub struct Listed<'t>(pub &'t [Token], pub usize);

impl Lex for Listed<'_> {
    type Cursor = usize;

    #[inline]
    fn lex(&mut self, at: usize, _: impl FnMut(u32) -> bool) -> (Token, usize) {
        match self.0.get(at) {
            Some(&token) => (token, at + 1),
            None => (Token::new(END, self.1, self.1), at),
        }
    }
}
