//! What the `elr` command offers beyond the public library. Each command has a file.
//!
//! These functions return text and diagnostics and print nothing, so that other front ends can use them.

mod check;
mod corpus;
mod coverage;
mod diagram;
mod difference;
pub(crate) mod editor;
mod fmt;
mod folders;
mod init;
mod inspect;
mod outcome;
mod outcome_json;
mod parse;
mod report;
mod rewrite;
mod sample;

pub(crate) use check::CheckFormat;
pub(crate) use corpus::{CoverageDetail, Demand, Tally, Trial, list_inputs};
pub(crate) use diagram::{AutomatonKind, DiagramFormat, GraphFormat};
pub(crate) use difference::difference;
pub(crate) use fmt::{Formatted, format_file, format_text, is_own_file};
pub(crate) use folders::expand_folders;
pub(crate) use inspect::Inspection;
pub(crate) use outcome::{Job, TreeFormat};
pub(crate) use sample::Sampling;

// The types that the arguments of commands are parsed into.
pub(crate) use super::engines::Purpose;
pub(crate) use crate::lr::Class;
pub(crate) use crate::notation::{Lines, Notation};
pub(crate) use crate::transform::Transformation;

use super::{Diagnostic, Error, ErrorKind};
use crate::source;

/// How a command ends. The number is its exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Yes = 0,
    /// The grammar or an input is at fault.
    Rejected = 1,
    /// The call is wrong, a file is unreadable or a limit is reached.
    Refused = 2,
}

impl Status {
    pub(crate) fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Rejected => Self::Rejected,
            ErrorKind::Refused | ErrorKind::Cancelled => Self::Refused,
        }
    }
}

/// The result of a command, and the messages that go with it.
pub(crate) struct Answer {
    pub(crate) messages: Vec<Diagnostic>,
    pub(crate) text: String,
    pub(crate) status: Status,
}

impl Answer {
    fn yes(text: String, messages: Vec<Diagnostic>) -> Self {
        Self {
            messages,
            text,
            status: Status::Yes,
        }
    }
}

/// Takes a result that may be too long to hold at once.
pub(crate) trait Sink {
    fn print(&mut self, text: &str) -> Result<(), source::Diagnostic>;

    /// Shows a message on the result.
    fn report(&mut self, diagnostic: &Diagnostic);

    /// Whether the reader has gone, so that no more need be printed.
    fn is_closed(&self) -> bool;
}
