//! Why a grammar was not taken.

use std::fmt;

use super::Diagnostic;
use crate::source;

/// Why a grammar could not be loaded, or has no parser of the kind that was asked for.
///
/// Both `Display` and `Debug` print the messages as the command line shows them, so returning
/// the error from the `main` of a build script is enough.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The grammar has a fault or a conflict. The command line exits with status 1.
    Rejected,
    /// A file cannot be read or written, a call is wrong, or a limit is reached. The command line exits with status 2.
    Refused,
    /// A [`Cancel`](crate::Cancel) stopped the work.
    Cancelled,
}

impl Error {
    pub(super) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        let is_refused = diagnostics
            .iter()
            .any(|diagnostic| diagnostic.inner.severity == source::Severity::Refusal);
        let kind = if is_refused {
            ErrorKind::Refused
        } else {
            ErrorKind::Rejected
        };
        Self { kind, diagnostics }
    }

    pub(super) fn cancelled() -> Self {
        Self {
            kind: ErrorKind::Cancelled,
            diagnostics: vec![source::cancelled().into()],
        }
    }

    /// Puts the `warnings` of earlier stages in front, as they often explain the error.
    pub(super) fn after(mut self, warnings: Vec<Diagnostic>) -> Self {
        self.diagnostics.splice(0..0, warnings);
        self
    }

    /// Whether the grammar is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Every fault that was found. If loading failed, the warnings up to there come first.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// For a fault that has no place in a grammar.
impl From<source::Diagnostic> for Error {
    fn from(fault: source::Diagnostic) -> Self {
        Self::new(vec![fault.into()])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let messages: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&messages.join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
