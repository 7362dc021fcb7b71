//! Text to grammar, and back: one reader and one writer per notation.

use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limits, Sources};

/// A way to write a grammar down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// The own notation: Wirth's EBNF with regexes, labels and declarations.
    Elr,
}

/// Reads `file` in `notation`, or in the one that its content shows.
pub(crate) fn read(
    _sources: &Sources,
    _file: FileId,
    _notation: Option<Notation>,
    _limits: &Limits,
    _warnings: &mut Vec<Diagnostic>,
) -> Result<(Grammar, Notation), Diagnostic> {
    Err(Diagnostic::refusal("no notation can be read"))
}
