//! What every engine gives for an input.

use bumpalo::Bump;

use super::{AmbiguousNode, Trace, Tree, TreeBuilder};
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::parse::{Failure, Recovered, parse, parse_recovering};
use crate::runtime::token::Span;
use crate::runtime::typed::entry::Idle;
use crate::source::Diagnostic;
use crate::tables::format::{Lexicon, Parser};

pub(crate) struct Parsed<'a> {
    /// Present if there is no error, or if the engine has recovered from all.
    pub(crate) tree: Option<Tree<'a>>,
    pub(crate) errors: Vec<SyntaxError>,
    /// Where the tree is one of several, each node after those inside it.
    pub(crate) ambiguities: Vec<AmbiguousNode>,
}

impl Parsed<'_> {
    /// The parts of the input that recovery left out of the tree.
    pub(crate) fn skipped(&self) -> Vec<Span> {
        self.errors
            .iter()
            .filter_map(|error| error.repair.skipped)
            .collect()
    }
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

    /// Like [`parse`](Self::parse), but need not go on after an error.
    fn parse_to_first_error<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
    ) -> Result<Parsed<'a>, Diagnostic> {
        self.parse(lexicon, text, arena)
    }

    /// Like [`parse`](Self::parse), but need not build the tree.
    fn recognise<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
    ) -> Result<Parsed<'a>, Diagnostic> {
        self.parse(lexicon, text, arena)
    }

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
    fn recognise<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        _: &'a Bump,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let Ok(Recovered { errors, .. }) = parse_recovering(lexicon, self, 0, text, &mut Idle);
        Ok(Parsed {
            tree: None,
            errors,
            ambiguities: Vec::new(),
        })
    }

    fn parse_to_first_error<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let (tree, errors) = match parse(lexicon, self, 0, text, &mut TreeBuilder(arena)) {
            Ok(tree) => (Some(tree), Vec::new()),
            Err(Failure::Syntax(error)) => (None, vec![error]),
        };
        Ok(Parsed {
            tree,
            errors,
            ambiguities: Vec::new(),
        })
    }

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
