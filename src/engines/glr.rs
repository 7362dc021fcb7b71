//! The runtime's generalised parser as an engine of the tool.

use std::convert::Infallible;

use bumpalo::Bump;

use super::{Engine, Parsed, TreeBuilder, Wanted};
use crate::runtime::format::{Lexicon, NONE, Parser};
use crate::runtime::glr::drive::drive;
use crate::runtime::glr::format::Generalised;
use crate::runtime::glr::parse::{Exhausted, mend};
use crate::runtime::glr::work::Stop;
use crate::runtime::parse::at_end;
use crate::runtime::scan::Scanner;
use crate::runtime::token::{Lex, Listed, Token};
use crate::source::{Cancel, Diagnostic, Limit, Limits};

pub(crate) struct Glr {
    pub(crate) parser: Parser,
    pub(crate) tables: Generalised,
    pub(crate) limits: Limits,
}

impl Glr {
    /// Parses up to the error with the number `most_errors`.
    fn run<'a, const NOTES_AMBIGUITY: bool>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
        most_errors: usize,
    ) -> Result<Parsed<'a>, Exhausted> {
        let first_attempt = self.attempt::<NOTES_AMBIGUITY>(Scanner::new(lexicon, text), arena)?;
        if first_attempt.tree.is_some() {
            return Ok(first_attempt);
        }
        let (tokens, errors) = mend(lexicon, &self.parser, &self.tables, 0, text, most_errors)?;
        let mut parsed = match tokens {
            Some(tokens) => {
                match self.attempt::<NOTES_AMBIGUITY>(Listed(&tokens, text.len()), arena) {
                    Ok(parsed) => parsed,
                    Err(exhausted) if errors.is_empty() => return Err(exhausted),
                    Err(_) => first_attempt,
                }
            }
            None => first_attempt,
        };
        parsed.errors = errors;
        if parsed.tree.is_none() && parsed.errors.is_empty() {
            parsed.errors.push(at_end(text));
        }
        Ok(parsed)
    }

    /// Gives no tree and no errors if the tokens do not fit.
    fn attempt<'a, const NOTES_AMBIGUITY: bool>(
        &self,
        lexer: impl Lex,
        arena: &'a Bump,
    ) -> Result<Parsed<'a>, Exhausted> {
        let mut builder = TreeBuilder::<NOTES_AMBIGUITY>::in_arena(arena);
        let cancel = &self.limits.cancel;
        let lexer = &mut Cancellable { lexer, cancel };
        let outcome: Result<_, Stop<Infallible>> =
            drive(&self.parser, &self.tables, 0, lexer, &mut builder);
        let (tree, ambiguities) = match outcome {
            Ok(tree) => (Some(tree), builder.ambiguities),
            Err(Stop::Rejected) if !cancel.is_cancelled() => (None, Vec::new()),
            Err(Stop::Rejected | Stop::Exhausted) => return Err(Exhausted { at: 0 }),
        };
        Ok(Parsed {
            tree,
            errors: Vec::new(),
            ambiguities,
        })
    }

    /// Why a parse has been given up.
    fn refusal(&self) -> Diagnostic {
        match self.limits.budget(Limit::Steps).spend(0) {
            Err(cancelled) => cancelled,
            Ok(()) => too_much_work(self.limits.refusal(Limit::Steps)),
        }
    }
}

/// A lexer that gives only junk once the work is cancelled, which ends the parse.
struct Cancellable<'c, L> {
    lexer: L,
    cancel: &'c Cancel,
}

impl<L: Lex> Lex for Cancellable<'_, L> {
    type Cursor = L::Cursor;

    #[inline]
    fn lex(&mut self, at: L::Cursor, viable: impl FnMut(u32) -> bool) -> (Token, L::Cursor) {
        if self.cancel.is_cancelled() {
            return (Token::new(NONE, 0, 0), at);
        }
        self.lexer.lex(at, viable)
    }
}

/// Says why a general parser has reached the limit on steps.
pub(super) fn too_much_work(refusal: Diagnostic) -> Diagnostic {
    refusal
        .note("where a grammar has conflicts, parsing can take time that grows with the cube of the length")
        .help("or settle the conflicts that `elr check` explains")
}

impl Engine for Glr {
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
        wanted: Wanted,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let parsed = match wanted {
            Wanted::TreeOrFirstError => self.run::<false>(lexicon, text, arena, 1),
            Wanted::Everything | Wanted::Errors => {
                self.run::<true>(lexicon, text, arena, usize::MAX)
            }
        };
        parsed.map_err(|_| self.refusal())
    }
}
