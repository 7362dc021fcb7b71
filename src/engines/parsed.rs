//! What every engine gives for an input.

use bumpalo::Bump;

use super::{AmbiguousNode, Trace, Tree, TreeBuilder};
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::parse::{Recovered, parse_recovering};
use crate::source::Diagnostic;
use crate::tables::format::{Lexicon, Parser};

pub(crate) struct Parsed<'a> {
    /// Present if there is no error, or if the engine has recovered from all.
    pub(crate) tree: Option<Tree<'a>>,
    pub(crate) errors: Vec<SyntaxError>,
    /// Where the tree is one of several, each node after those inside it.
    pub(crate) ambiguities: Vec<AmbiguousNode>,
}

/// A parser that runs with no compiler, from the first start rule.
pub(crate) trait Engine: Sync {
    /// Fails only if a limit is reached. The length of `text` fits in 32 bits.
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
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

impl Engine for Parser {
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let Ok(Recovered { value, errors }) =
            parse_recovering(lexicon, self, 0, text, &mut TreeBuilder(arena));
        Ok(Parsed {
            tree: value,
            errors,
            ambiguities: Vec::new(),
        })
    }
}
