//! Why an input is refused, and what recovery did about it.
//!
//! `K` is the `TokenKind` of a generated module, which has an alias for each of these types.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::super::diagnose::SyntaxError;
use super::super::format::{END, Lexicon};
use super::super::report::{Report, Reporter};
use super::super::token::Span;

/// A token that no sentence can go on with, or a limit that the input is beyond.
///
/// `Display` gives a message of several lines, which shows the place in the input.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseError<K> {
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
    details: Option<Box<Details<K>>>,
}

#[derive(Clone, PartialEq, Eq)]
struct Details<K> {
    report: Report,
    repair: Repair<K>,
    found: Option<K>,
    found_text: String,
    labels: Vec<Label>,
    reading: Option<&'static str>,
    is_incomplete: bool,
}

/// What stands at the place of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found<'e, K> {
    /// `None` for the end of the input, and for text that is no token.
    pub kind: Option<K>,
    /// Its text in the input.
    pub text: &'e str,
    /// As the message calls it, such as "an unterminated string".
    pub description: &'e str,
}

/// A place that helps to understand an error, such as the bracket that is never closed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Its bytes in the input.
    pub range: Range<usize>,
    /// What to show there.
    pub message: String,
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
    // part: glr
    /// The input has so many readings that the generalised parser reached its limit on steps.
    TooAmbiguous,
    // end of part
}

/// How recovery mends an error. This may lie some tokens before the error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair<K> {
    /// Tokens that are in the tree and not in the input.
    pub made_up: Vec<K>,
    /// Their offset.
    pub at: usize,
    /// Text that is in the input and not in the tree.
    pub skipped: Option<Span>,
}

/// A tree, and the errors that were mended for it.
#[derive(Clone, Debug)]
pub struct Recovered<T, K> {
    /// `None` only if there are errors, and no sentence within reach completes the input.
    pub tree: Option<T>,
    /// In the order of the input.
    pub errors: Vec<ParseError<K>>,
}

impl<K> ParseError<K> {
    /// What was expected and what was found, on one line.
    pub fn message(&self) -> &str {
        match (&self.details, self.kind) {
            (Some(details), _) => &details.report.message,
            (None, ErrorKind::TooDeep) => "the input is nested too deeply",
            // part: glr
            (None, ErrorKind::TooAmbiguous) => {
                "the input has too many readings; generate the parser with a higher `--limit steps`"
            }
            // end of part
            (None, _) => "the input has 4 GiB or more",
        }
    }

    /// How recovery mends the error; `None` for a limit.
    pub fn repair(&self) -> Option<&Repair<K>> {
        self.details.as_ref().map(|details| &details.repair)
    }

    /// Whether more text could make the input a sentence, so that a REPL should read another line.
    pub fn is_incomplete(&self) -> bool {
        self.details
            .as_ref()
            .is_some_and(|details| details.is_incomplete)
    }

    /// The bytes of the token that was found.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// What stands there; `None` for a limit.
    pub fn found(&self) -> Option<Found<'_, K>>
    where
        K: Copy,
    {
        self.details.as_ref().map(|details| Found {
            kind: details.found,
            text: &details.found_text,
            description: &details.report.found,
        })
    }

    /// What could have come, as the message calls it: with rules in place of the tokens that start them.
    pub fn summary(&self) -> &[String] {
        self.details
            .as_ref()
            .map_or(&[], |details| &details.report.expected)
    }

    /// The innermost rule that was being read, as the message calls it.
    pub fn reading(&self) -> Option<&'static str> {
        self.details.as_ref()?.reading
    }

    /// The other places that the message speaks of.
    pub fn labels(&self) -> &[Label] {
        self.details.as_ref().map_or(&[], |details| &details.labels)
    }

    /// The remarks under the message, each with its line and column in words.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        let notes = self
            .details
            .iter()
            .flat_map(|details| &details.report.notes);
        notes.map(|note| &note.text[..])
    }

    /// Lets `Display` name the input.
    #[must_use]
    pub fn in_file(mut self, name: impl Into<String>) -> Self {
        if let Some(details) = &mut self.details {
            details.report.file = name.into();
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

    /// `text` is what `error` and `report` are about.
    #[cold]
    pub(super) fn syntax(
        error: &SyntaxError,
        report: Report,
        text: &str,
        lexicon: &'static Lexicon,
        kinds: &[K],
    ) -> Self
    where
        K: Copy,
    {
        let inserted = error.repair.inserted.iter();
        let repair = Repair {
            made_up: inserted
                .filter_map(|&kind| token_kind(kinds, kind))
                .collect(),
            at: error.repair.at as usize,
            skipped: error.repair.skipped,
        };
        let labels = report.notes.iter().filter_map(|note| note.label.clone());
        let labels = labels.map(|(span, message)| Label {
            range: span.range(),
            message,
        });
        Self {
            kind: if error.found.kind == END {
                ErrorKind::UnexpectedEnd
            } else {
                ErrorKind::UnexpectedToken
            },
            start: error.found.span.start as usize,
            end: error.found.span.end as usize,
            line: report.line as usize,
            column: report.column as usize,
            expected: Reporter::new(lexicon, "").names(&error.expected),
            details: Some(Box::new(Details {
                repair,
                found: token_kind(kinds, error.found.kind),
                found_text: error.found.span.text(text).into(),
                labels: labels.collect(),
                reading: error
                    .reading
                    .map(|(rule, _)| &lexicon.rules[rule as usize][..]),
                is_incomplete: false,
                report,
            })),
        }
    }

    pub(super) fn mark_incomplete(&mut self) {
        if let Some(details) = &mut self.details {
            details.is_incomplete = true;
        }
    }

    /// The same error with each offset replaced, for a text that is not the user's whole input.
    pub(super) fn relocated(mut self, moved: impl Fn(usize) -> usize) -> Self {
        self.start = moved(self.start);
        self.end = moved(self.end);
        if let Some(details) = &mut self.details {
            for label in &mut details.labels {
                label.range = moved(label.range.start)..moved(label.range.end);
            }
            let repair = &mut details.repair;
            repair.at = moved(repair.at);
            // A span cannot reach beyond the first 4 GiB of a stream.
            repair.skipped = repair.skipped.and_then(|span| {
                let start = moved(span.start as usize).try_into().ok()?;
                let end = moved(span.end as usize).try_into().ok()?;
                Some(Span { start, end })
            });
        }
        self
    }
}

impl<K> fmt::Display for ParseError<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.details {
            Some(details) => fmt::Display::fmt(&details.report, f),
            None => write!(f, "{}\n --> {}:{}", self.message(), self.line, self.column),
        }
    }
}

impl<K> fmt::Debug for ParseError<K> {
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

impl<K> core::error::Error for ParseError<K> {}

/// The public kind of a token's number. `None` for the end of the input, and for text that is no token.
pub(super) fn token_kind<K: Copy>(kinds: &[K], number: u32) -> Option<K> {
    kinds.get((number as usize).checked_sub(1)?).copied()
}
