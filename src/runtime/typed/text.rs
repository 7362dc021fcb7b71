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
#[derive(Clone, Copy)]
pub struct Token<'a> {
    // One word, where a `&str` would take two.
    source: &'a &'a str,
    span: Span,
}

/// The token at `span` in the input `source`.
#[inline(always)]
pub fn token<'a>(source: &'a &'a str, span: Span) -> Token<'a> {
    Token { source, span }
}

/// The span of a token that a program made. Its text is all of its source.
const NOWHERE: Span = Span {
    start: u32::MAX,
    end: u32::MAX,
};

impl<'a> Token<'a> {
    /// A token for a tree that a program builds or changes. Its span is empty, at offset 0.
    #[inline]
    pub fn new_in(arena: &'a Bump, text: &str) -> Self {
        let text: &str = arena.alloc_str(text);
        token(arena.alloc(text), NOWHERE)
    }

    /// Its text, borrowed from the input.
    #[inline]
    pub fn text(self) -> &'a str {
        match self.source.get(self.span.range()) {
            Some(text) => text,
            None if self.span == NOWHERE => self.source,
            None => "",
        }
    }

    /// Where it stands.
    #[inline]
    pub fn span(self) -> Span {
        if self.span == NOWHERE {
            Span::default()
        } else {
            self.span
        }
    }

    /// Whether it has no text in the input: recovery or a program made it up, or it stands for a line
    /// end or an indentation.
    #[inline]
    pub fn is_made_up(self) -> bool {
        self.span.is_empty()
    }

    /// The line and the column of its start, as [`Span::line_column`] gives them.
    pub fn line_column(self) -> (usize, usize) {
        self.span().line_column(self.source)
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
