//! What every engine gives for an input.

use bumpalo::Bump;

use super::{AmbiguousNode, Trace, Tree};
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::token::Span;
use crate::source::Diagnostic;
use crate::tables::format::Lexicon;

pub(crate) struct Parsed<'a> {
    /// Present if there is no error, or if the engine has recovered from all.
    pub(crate) tree: Option<Tree<'a>>,
    pub(crate) errors: Vec<SyntaxError>,
    /// Where the tree is one of several, each node after those inside it.
    pub(crate) ambiguities: Vec<AmbiguousNode>,
}

impl<'a> Parsed<'a> {
    /// The result of an engine that knows of no second tree.
    pub(super) fn new(tree: Option<Tree<'a>>, errors: Vec<SyntaxError>) -> Self {
        Self {
            tree,
            errors,
            ambiguities: Vec::new(),
        }
    }

    /// The parts of the input that recovery left out of the tree.
    pub(crate) fn skipped(&self) -> Vec<Span> {
        self.errors
            .iter()
            .filter_map(|error| error.repair.skipped)
            .collect()
    }
}

/// How much the caller needs of a parse. An engine may give more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// All errors, and the tree of the mended input.
    Everything,
    /// The tree, or else the first error, and no word of other trees.
    TreeOrFirstError,
    /// All errors, and no tree.
    Errors,
}

/// A parser that runs with no compiler, from the first start rule.
pub(crate) trait Engine: Sync {
    /// Fails only if a limit is reached. The length of `text` fits in 32 bits.
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
        wanted: Wanted,
    ) -> Result<Parsed<'a>, Diagnostic>;

    /// Parses up to the first error, and records each step.
    fn trace<'a>(
        &self,
        _: &Lexicon,
        _: &str,
        _: &'a Bump,
    ) -> Result<(Parsed<'a>, Trace), Diagnostic> {
        Err(Diagnostic::refusal(
            "`--trace` follows one stack, so it needs a deterministic parser",
        ))
    }
}
