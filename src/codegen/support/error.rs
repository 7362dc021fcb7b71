//! Why an input is refused.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::Span;
use super::engine::diagnose::SyntaxError;
use super::tables::LEXICON;
use super::text::quote;

/// An error quotes at most this many characters of the input.
const MOST_QUOTED: usize = 40;
/// A message lists at most this many of the expected tokens.
const MOST_LISTED: usize = 12;

/// The first token that no sentence can go on with, or a limit that the input is beyond.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseError {
    /// What is wrong.
    pub kind: ErrorKind,
    /// The offset of the token's first byte; at the end of the input, the input's length.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
    /// The line of `start`, from 1.
    pub line: usize,
    /// The column of `start`, from 1, in characters.
    pub column: usize,
    /// Exactly the tokens that could have come: literals in double quotes, named tokens by name, and `$end`.
    pub expected: Vec<&'static str>,
    /// The token, as the message shows it.
    found: String,
}

/// What a [`ParseError`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The token cannot stand here, or the text is no token.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// The input is nested too deeply for recursive descent. Only `elr generate --engine ll` has this limit.
    TooDeep,
    /// The input has 4 GiB or more.
    TooLong,
}

impl ParseError {
    pub(super) fn new(kind: ErrorKind, span: Span, (line, column): (usize, usize)) -> Self {
        let (start, end) = (span.start as usize, span.end as usize);
        Self { kind, start, end, line, column, expected: Vec::new(), found: String::new() }
    }

    #[cold]
    pub(super) fn too_deep(at: Option<u32>, input: &str) -> Self {
        let span = at.map_or(Span::default(), |at| Span { start: at, end: at });
        Self::new(ErrorKind::TooDeep, span, span.line_column(input))
    }

    #[cold]
    pub(super) fn syntax(error: &SyntaxError, input: &str) -> Self {
        let (token, name) = (error.found, |token: u32| LEXICON.tokens.get(token as usize).map(|facts| facts.name));
        let kind = if token.kind == 0 { ErrorKind::UnexpectedEnd } else { ErrorKind::UnexpectedToken };
        let found = match token.span.text(input) {
            _ if token.kind == 0 => "end of input".to_string(),
            "" => name(token.kind).unwrap_or("token").to_string(),
            text => Excerpt(text).to_string(),
        };
        let expected = error.expected.iter().filter_map(|&token| name(token)).collect();
        Self { expected, found, ..Self::new(kind, token.span, token.span.line_column(input)) }
    }
}

struct Excerpt<'t>(&'t str);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(MOST_QUOTED) {
            Some((cut, _)) => quote(&self.0[..cut], f).and_then(|()| f.write_str("…")),
            None => quote(self.0, f),
        }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: ", self.line, self.column)?;
        match self.kind {
            ErrorKind::TooDeep => return f.write_str("the input is nested too deeply"),
            ErrorKind::TooLong => return f.write_str("the input has 4 GiB or more"),
            ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd => write!(f, "unexpected {}", self.found)?,
        }
        for (i, &name) in self.expected.iter().enumerate().take(MOST_LISTED) {
            let before = match i {
                0 => "; expected ",
                _ if i + 1 == self.expected.len() => " or ",
                _ => ", ",
            };
            write!(f, "{before}{}", if name == "$end" { "the end of the input" } else { name })?;
        }
        match self.expected.len().saturating_sub(MOST_LISTED) {
            0 => Ok(()),
            more => write!(f, " or {more} more"),
        }
    }
}

impl core::error::Error for ParseError {}
