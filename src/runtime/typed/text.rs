//! Places in the input, and the tokens that stand there.

use core::fmt::{self, Write};

use ::bumpalo::Bump;

use super::super::token::{self, Lex, Span};

/// The length of the byte order mark that `input` starts with, which is no part of the text.
#[inline]
pub fn mark(input: &str) -> usize {
    if input.starts_with('\u{feff}') { 3 } else { 0 }
}

/// A lexer for what follows the byte order mark, whose offsets count from the start of the input.
pub struct Marked<L> {
    lexer: L,
    mark: u32,
}

impl<L> Marked<L> {
    #[inline]
    pub fn new<'t>(input: &'t str, lexer: impl FnOnce(&'t str) -> L) -> Self {
        Self {
            lexer: lexer(&input[mark(input)..]),
            mark: mark(input) as u32,
        }
    }
}

impl<L: Lex> Lex for Marked<L> {
    type Cursor = L::Cursor;

    #[inline(always)]
    fn lex(&mut self, at: L::Cursor, viable: impl FnMut(u32) -> bool) -> (token::Token, L::Cursor) {
        let (mut token, after) = self.lexer.lex(at, viable);
        token.span = token.span.moved(self.mark);
        (token, after)
    }

    #[inline(always)]
    fn guess(
        &mut self,
        at: L::Cursor,
        viable: impl FnMut(u32) -> bool,
    ) -> (token::Token, L::Cursor) {
        let (mut token, after) = self.lexer.guess(at, viable);
        token.span = token.span.moved(self.mark);
        (token, after)
    }

    #[inline(always)]
    fn pass_run(&self, at: &mut L::Cursor, end_of_run: impl Fn(&[u8], usize) -> usize) -> u32 {
        self.lexer.pass_run(at, end_of_run)
    }

    #[inline(always)]
    fn narrow(&mut self, viable: u64) {
        self.lexer.narrow(viable);
    }

    #[inline]
    fn next_text(&mut self, at: L::Cursor) -> u32 {
        self.lexer.next_text(at) + self.mark
    }
}

/// Writes `text` as a JSON string.
pub(super) fn quote(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", c.escape_default())?,
            '\u{8}' => f.write_str("\\b")?,
            '\u{c}' => f.write_str("\\f")?,
            c if c.is_control() => write!(f, "\\u{:04x}", u32::from(c))?,
            c => f.write_char(c)?,
        }
    }
    f.write_char('"')
}

impl Span {
    #[inline(always)]
    pub(super) fn moved(self, by: u32) -> Self {
        Self {
            start: self.start + by,
            end: self.end + by,
        }
    }

    /// Whether the span holds no byte.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// What stands here in `input`; empty if the span is not one of `input`.
    #[inline]
    pub fn text(self, input: &str) -> &str {
        input.get(self.range()).unwrap_or("")
    }

    /// The line and the column of the start, both from 1. Columns count characters.
    /// This takes time in proportion to the offset.
    pub fn line_column(self, input: &str) -> (usize, usize) {
        let before = input.get(mark(input)..self.start as usize).unwrap_or("");
        let line = before.rsplit('\n').next().unwrap_or("");
        (
            before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            line.chars().count() + 1,
        )
    }
}

/// A token in a tree. `Display` prints its text.
// It takes 15 bytes, so an enum with tokens in its variants takes 16. Behind the enum's tag, each
// field lies at its natural alignment.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct Token<'a> {
    length_high: u8,
    length_low: u16,
    start: u32,
    source: &'a Source<'a>,
}

/// What the tokens of a tree are cut from. A token reaches it by one word, where a `&str` would take two.
pub struct Source<'a> {
    text: &'a str,
}

/// The length of a token that ends where its source does. It has that source for itself, as it is very
/// long or a program has made it.
const SEE_SOURCE: u32 = (1 << 24) - 1;

/// The start of a token that a program has made. Its text is all of its source.
const NOWHERE: u32 = u32::MAX;

/// The source for the tokens of `input`.
#[inline]
pub fn source<'a>(arena: &'a Bump, input: &'a str) -> &'a Source<'a> {
    arena.alloc(Source { text: input })
}

/// The source for one token, which is the front of `whole` up to that token's `end`.
#[cold]
#[inline(never)]
fn source_up_to<'a>(arena: &'a Bump, whole: &Source<'a>, end: u32) -> &'a Source<'a> {
    source(arena, whole.text.get(..end as usize).unwrap_or(whole.text))
}

/// The token at `span` in `source`.
#[inline(always)]
pub fn token<'a>(arena: &'a Bump, mut source: &'a Source<'a>, span: Span) -> Token<'a> {
    let mut length = span.end.wrapping_sub(span.start);
    if length >= SEE_SOURCE {
        source = source_up_to(arena, source, span.end);
        length = SEE_SOURCE;
    }
    Token::packed(source, span.start, length)
}

impl<'a> Token<'a> {
    #[inline(always)]
    fn packed(source: &'a Source<'a>, start: u32, length: u32) -> Self {
        Self {
            length_high: (length >> 16) as u8,
            length_low: length as u16,
            start,
            source,
        }
    }

    /// A token for a tree that a program builds or changes. Its span is empty, at offset 0.
    #[inline]
    pub fn new_in(arena: &'a Bump, text: &str) -> Self {
        Self::packed(source(arena, arena.alloc_str(text)), NOWHERE, SEE_SOURCE)
    }

    /// Its text, borrowed from the input.
    #[inline]
    pub fn text(self) -> &'a str {
        match self.start {
            NOWHERE => self.source.text,
            _ => self.span().text(self.source.text),
        }
    }

    /// Where it stands.
    #[inline]
    pub fn span(self) -> Span {
        let start = self.start;
        let end = match u32::from(self.length_high) << 16 | u32::from(self.length_low) {
            SEE_SOURCE if start == NOWHERE => return Span::default(),
            SEE_SOURCE => self.source.text.len() as u32,
            length => start.wrapping_add(length),
        };
        Span { start, end }
    }

    /// Whether it has no text in the input: recovery or a program made it up, or it stands for a line
    /// end or an indentation.
    #[inline]
    pub fn is_made_up(self) -> bool {
        self.span().is_empty()
    }

    /// The line and the column of its start, as [`Span::line_column`] gives them.
    pub fn line_column(self) -> (usize, usize) {
        self.span().line_column(self.source.text)
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.text(), self.span().range())
    }
}

/// A token as an action gets it. Unlike a [`Token`], it needs no arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Lexeme<'a> {
    /// Its text, borrowed from the input.
    pub text: &'a str,
    /// Where it stands.
    pub span: Span,
}

/// The lexeme at `span` in `input`.
#[inline]
pub fn lexeme(input: &str, span: Span) -> Lexeme<'_> {
    Lexeme {
        text: span.text(input),
        span,
    }
}

#[cfg(test)]
mod tests {
    use super::{Bump, SEE_SOURCE, Span, Token, source, token};

    #[test]
    fn a_token_of_any_length_keeps_its_span_and_its_text() {
        let arena = Bump::new();
        let input = "x".repeat(SEE_SOURCE as usize + 9);
        let source = source(&arena, &input);
        for length in [0, 1, 1 << 16, SEE_SOURCE - 1, SEE_SOURCE, SEE_SOURCE + 1] {
            let span = Span {
                start: 3,
                end: 3 + length,
            };
            let token = token(&arena, source, span);
            assert_eq!(token.span(), span);
            assert_eq!(token.text().len(), length as usize);
        }
        let made = Token::new_in(&arena, "new");
        assert_eq!((made.text(), made.span()), ("new", Span::default()));
    }
}
