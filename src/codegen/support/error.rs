//! Why an input is refused, and what recovery did about it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::engine::diagnose::SyntaxError;
use super::engine::format::END;
use super::engine::report::{Report, Reporter};
use super::tables::LEXICON;
use super::{Span, TokenKind};

/// A token that no sentence can go on with, or a limit that the input is beyond.
///
/// `Display` gives a message of several lines, which shows the place in the input.
#[derive(Clone, PartialEq, Eq)]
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
    /// `None` for a limit.
    details: Option<Box<(Report, Repair)>>,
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

/// How recovery mends an error. This may lie some tokens before the error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// Tokens that are in the tree and not in the input.
    pub made_up: Vec<TokenKind>,
    /// Their offset.
    pub at: usize,
    /// Text that is in the input and not in the tree.
    pub skipped: Option<Span>,
}

/// A tree, and the errors that were mended for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// `None` only if there are errors, and no sentence within reach completes the input.
    pub tree: Option<T>,
    /// In the order of the input.
    pub errors: Vec<ParseError>,
}

impl ParseError {
    /// What was expected and what was found, on one line.
    pub fn message(&self) -> &str {
        match (&self.details, self.kind) {
            (Some(details), _) => &details.0.message,
            (None, ErrorKind::TooDeep) => "the input is nested too deeply",
            (None, _) => "the input has 4 GiB or more",
        }
    }

    /// How recovery mends the error; `None` for a limit.
    pub fn repair(&self) -> Option<&Repair> {
        self.details.as_ref().map(|details| &details.1)
    }

    /// Lets `Display` name the input.
    #[must_use]
    pub fn in_file(mut self, name: impl Into<String>) -> Self {
        if let Some(details) = &mut self.details {
            details.0.file = name.into();
        }
        self
    }

    #[cold]
    pub(super) fn limit(kind: ErrorKind, at: u32, input: &str) -> Self {
        let (line, column) = Span { start: at, end: at }.line_column(input);
        Self {
            kind,
            start: at as usize,
            end: at as usize,
            line,
            column,
            expected: Vec::new(),
            details: None,
        }
    }

    /// The offsets of `error` lack the `mark` bytes before the reporter's text.
    #[cold]
    pub(super) fn syntax(error: &SyntaxError, reporter: &mut Reporter<'_>, mark: u32) -> Self {
        let (report, span) = (reporter.report(error), error.found.span.moved(mark).range());
        let repair = Repair {
            made_up: error
                .repair
                .inserted
                .iter()
                .filter_map(|&kind| super::entry::token_kind(kind))
                .collect(),
            at: (error.repair.at + mark) as usize,
            skipped: error.repair.skipped.map(|span| span.moved(mark)),
        };
        Self {
            kind: if error.found.kind == END {
                ErrorKind::UnexpectedEnd
            } else {
                ErrorKind::UnexpectedToken
            },
            start: span.start,
            end: span.end,
            line: report.line as usize,
            column: report.column as usize,
            expected: Reporter::new(&LEXICON, "").names(&error.expected),
            details: Some(Box::new((report, repair))),
        }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.details {
            Some(details) => fmt::Display::fmt(&details.0, f),
            None => write!(f, "{}\n --> {}:{}", self.message(), self.line, self.column),
        }
    }
}

impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "ParseError({}:{}: {})",
            self.line,
            self.column,
            self.message()
        )
    }
}

impl core::error::Error for ParseError {}
