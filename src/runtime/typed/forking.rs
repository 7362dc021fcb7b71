//! The functions of [`Language`] for a module whose parser forks.

use alloc::vec::Vec;

use super::super::build::Build;
use super::super::diagnose::SyntaxError;
use super::super::glr::{self, format::Generalised, work::Stop};
use super::super::probe::{Probe, Stacks};
use super::super::token::{Lex, Token};
use super::language::Language;

#[inline(always)]
pub fn drive<G: Language, B: Build>(
    tables: &Generalised,
    start: u32,
    lexer: &mut impl Lex,
    builder: &mut B,
) -> Result<Option<B::Value>, B::Error> {
    match glr::drive::drive(G::parser(), tables, start, lexer, builder) {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Rejected | Stop::Exhausted) => Ok(None),
        Err(Stop::Build(error)) => Err(error),
    }
}

pub fn mend<G: Language>(
    tables: &Generalised,
    start: u32,
    text: &str,
    most: usize,
) -> (Option<Vec<Token>>, Vec<SyntaxError>) {
    glr::parse::mend(G::lexicon(), G::parser(), tables, start, text, most)
        .unwrap_or_else(|exhausted| (None, Vec::from([exhausted.into_error()])))
}

pub fn with_probe<G: Language, T>(
    tables: &Generalised,
    start: u32,
    work: impl FnOnce(&mut Probe<'_>, Stacks) -> T,
) -> T {
    let mut stacks = glr::recognise::Recogniser::new(G::parser(), tables, start);
    let (mut probe, initial) = Probe::forking(G::parser(), start, &mut stacks);
    work(&mut probe, initial)
}

/// The second pass builds no forest, so it may get through a text on which the first runs out of steps.
pub fn unexplained() -> SyntaxError {
    glr::parse::Exhausted { at: 0 }.into_error()
}
