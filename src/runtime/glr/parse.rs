//! The second pass of the generalised parser: exact errors, and tokens that are mended.

use alloc::vec::Vec;

use super::super::diagnose::{self, SyntaxError};
use super::super::format::{Lexicon, Parser};
use super::super::probe::Probe;
use super::super::recover::mend_with;
use super::super::scan::Scanner;
use super::super::token::{Lex, Token};
use super::format::Generalised;
use super::recognise::Recogniser;

/// The limit on steps was reached before the end of the input or an error.
pub struct Exhausted;

/// The first `most` errors, and the mended tokens unless there are more errors or no sentence is
/// in reach.
pub fn mend(
    lexicon: &Lexicon,
    parser: &Parser,
    tables: &Generalised,
    start: u32,
    text: &str,
    most: usize,
) -> Result<(Option<Vec<Token>>, Vec<SyntaxError>), Exhausted> {
    let mut recogniser = Recogniser::new(parser, tables, start);
    let (probe, stacks) = Probe::forking(parser, start, &mut recogniser);
    let mended = mend_with(lexicon, probe, stacks, text, most);
    if !recogniser.is_exhausted() {
        return Ok(mended);
    }
    // It may be recovery that took the steps, so the first error may be in reach without it.
    let scanner = &mut Scanner::new(lexicon, text);
    let error = first_error(lexicon, parser, tables, start, scanner)?.ok_or(Exhausted)?;
    Ok((None, Vec::from([error])))
}

/// The first token of `lexer` that no sentence can go on with.
pub fn first_error(
    lexicon: &Lexicon,
    parser: &Parser,
    tables: &Generalised,
    start: u32,
    lexer: &mut impl Lex,
) -> Result<Option<SyntaxError>, Exhausted> {
    let mut recogniser = Recogniser::new(parser, tables, start);
    let (mut probe, stacks) = Probe::forking(parser, start, &mut recogniser);
    let error = diagnose::tokens(&mut probe, stacks, lexer, lexicon.tokens.len() as u32).err();
    if recogniser.is_exhausted() {
        return Err(Exhausted);
    }
    Ok(error)
}
