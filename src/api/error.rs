//! Why a grammar was not taken.

use std::fmt;

use crate::source::{Colour, Diagnostic, Severity, Sources};

/// Why a grammar could not be loaded, or has no deterministic parser.
///
/// Both `Display` and `Debug` print the messages as the command line shows them, so returning
/// the error from the `main` of a build script is enough.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    text: String,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The grammar has a fault or a conflict. The command line exits with status 1.
    Rejected,
    /// A file cannot be read or written, a call is wrong, or a limit is reached. The command line exits with status 2.
    Refused,
}

impl Error {
    pub(super) fn new(diagnostics: &[Diagnostic], sources: &Sources) -> Self {
        let is_refused = diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Refusal);
        let messages: Vec<_> = diagnostics
            .iter()
            .map(|diagnostic| diagnostic.render(sources, Colour::Off))
            .collect();
        Self {
            kind: if is_refused {
                ErrorKind::Refused
            } else {
                ErrorKind::Rejected
            },
            text: messages.join("\n\n"),
        }
    }

    /// Whether the grammar is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{}", self.text)
    }
}

impl std::error::Error for Error {}
