//! Layout on top of any lexer: the tokens of `%indent` and `%insert`.
//!
//! Most tokens follow the one before them on the same line, and are handed through. At all others,
//! the rules of `layout` are asked, as they are for the tables' own lexer.

use super::super::format::{END, Lexicon, NONE};
use super::super::layout::{Layout, Lines, Next};
use super::super::scan::Scanner;
use super::super::token::{Lex, Token};

/// What a token means for the layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    OpensBracket,
    ClosesBracket,
    /// A token may be inserted before it even in the middle of a line.
    EndsLine,
}

/// `L` must skip the same text whichever tokens can follow.
pub struct WithLayout<'t, L, F> {
    lexer: L,
    role: F,
    layout: Layout<'t>,
    /// Cuts skipped text into its pieces, in the rare case that it holds a backslash.
    scanner: Scanner<'t>,
    text: &'t [u8],
    /// After a token that the layout has made, the next one with text is asked for again. So the
    /// last that was read is kept, with the offset that it was read from.
    kept: Next,
    kept_from: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Cursor {
    offset: u32,
    lines: Lines,
}

impl<'t, L: Lex<Cursor = u32>, F: Fn(u32) -> Role> WithLayout<'t, L, F> {
    #[inline]
    pub fn new(lexicon: &'t Lexicon, text: &'t str, lexer: L, role: F) -> Self {
        Self {
            lexer,
            role,
            layout: Layout::new(lexicon, text),
            scanner: Scanner::new(lexicon, text),
            text: text.as_bytes(),
            kept: Next {
                token: Token::new(END, 0, 0),
                on_new_line: false,
            },
            kept_from: NONE,
        }
    }

    /// The longest match of all tokens.
    #[inline(always)]
    fn longest(&mut self, offset: u32) -> Token {
        if offset == self.kept_from {
            self.kept.token
        } else {
            self.lexer.guess(offset, |_| true).0
        }
    }

    /// Whether the layout surely makes no token between `at` and `token`.
    #[inline(always)]
    fn is_in_line(&self, at: Cursor, token: Token) -> bool {
        let gap = token.span.start - at.offset;
        let is_close = gap == 0 || gap == 1 && self.text.get(at.offset as usize) == Some(&b' ');
        is_close && at.offset > 0 && (self.role)(token.kind) != Role::EndsLine
    }

    /// The token that the layout makes before `token`, if it makes one, and the place after that.
    #[inline(never)]
    fn made_before(
        &mut self,
        mut at: Cursor,
        mut token: Token,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> Option<(Token, Cursor)> {
        if at.offset != self.kept_from {
            self.kept = Next {
                token,
                on_new_line: token.kind == END || self.has_line_end(at.offset, token.span.start),
            };
            self.kept_from = at.offset;
        }
        if token.kind != END && (self.role)(token.kind) == Role::EndsLine {
            token = self.lexer.lex(at.offset, &mut *viable).0;
        }
        let next = Next { token, ..self.kept };
        let made = self
            .layout
            .made_before(next, at.offset, &mut at.lines, viable)?;
        self.layout.pass(&mut at.lines, made.kind);
        Some((made, at))
    }

    /// Whether a line ends in the text that is skipped from `start` to `end`.
    fn has_line_end(&mut self, start: u32, end: u32) -> bool {
        let mut skipped = &self.text[start as usize..end as usize];
        // The next line's indentation comes last, so the search from the back is short.
        while let Some(front) = skipped.strip_suffix(b"    ") {
            skipped = front;
        }
        let Some(line_end) = skipped
            .iter()
            .rposition(|&byte| self.layout.is_line_end(byte))
        else {
            return false;
        };
        if !skipped[..line_end].contains(&b'\\') {
            return true;
        }
        let mut at = start as usize;
        while at < end as usize {
            let (_, piece_end) = self.scanner.piece(at, &mut |_| false);
            if self.layout.ends_line(&self.text[at..piece_end]) {
                return true;
            }
            at = piece_end;
        }
        false
    }

    #[inline(always)]
    fn token(
        &mut self,
        mut at: Cursor,
        mut viable: impl FnMut(u32) -> bool,
        is_guess: bool,
    ) -> (Token, Cursor) {
        let mut token = self.longest(at.offset);
        let made = if self.is_in_line(at, token) {
            None
        } else {
            self.made_before(at, token, &mut viable)
        };
        if let Some(made) = made {
            return made;
        }
        let is_token = token.kind != END && token.kind != self.scanner.junk();
        if !is_guess && is_token && !viable(token.kind) {
            token = self.again(at.offset, &mut viable);
        }
        at.offset = token.span.end;
        at.lines.last = token.kind;
        match (self.role)(token.kind) {
            Role::OpensBracket => at.lines.open_brackets += 1,
            Role::ClosesBracket => {
                at.lines.open_brackets = at.lines.open_brackets.saturating_sub(1)
            }
            Role::Plain | Role::EndsLine => {}
        }
        (token, at)
    }

    #[cold]
    #[inline(never)]
    fn again(&mut self, offset: u32, viable: &mut dyn FnMut(u32) -> bool) -> Token {
        self.lexer.lex(offset, viable).0
    }
}

impl<L: Lex<Cursor = u32>, F: Fn(u32) -> Role> Lex for WithLayout<'_, L, F> {
    type Cursor = Cursor;

    #[inline(always)]
    fn lex(&mut self, at: Cursor, viable: impl FnMut(u32) -> bool) -> (Token, Cursor) {
        self.token(at, viable, false)
    }

    #[inline(always)]
    fn guess(&mut self, at: Cursor, viable: impl FnMut(u32) -> bool) -> (Token, Cursor) {
        self.token(at, viable, true)
    }

    #[inline]
    fn next_text(&mut self, at: Cursor) -> u32 {
        self.longest(at.offset).span.start
    }
}
