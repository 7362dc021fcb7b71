//! The second pass of the generalised parser: exact errors, and tokens that are mended.

use alloc::vec::Vec;

use super::super::diagnose::{self, SyntaxError};
use super::super::format::{Lexicon, NONE, Parser};
use super::super::probe::Probe;
use super::super::recover::mend_with;
use super::super::scan::Scanner;
use super::super::token::Token;
use super::format::Generalised;
use super::recognise::Recogniser;

/// The limit on steps was reached before the end of the input or an error.
pub struct Exhausted {
    /// The offset at which it was reached, or 0 if that is not known.
    pub at: u32,
}

impl Exhausted {
    /// For where only syntax errors can be passed on. No real one has found a token of this kind.
    pub fn into_error(self) -> SyntaxError {
        let at = self.at as usize;
        SyntaxError::new(Token::new(NONE, at, at), Vec::new())
    }

    /// Whether [`into_error`](Self::into_error) has made `error`.
    pub fn is_behind(error: &SyntaxError) -> bool {
        error.found.kind == NONE
    }
}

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
    let mut recogniser = Recogniser::new(parser, tables, start);
    let (mut probe, stacks) = Probe::forking(parser, start, &mut recogniser);
    let scanner = &mut Scanner::new(lexicon, text);
    match diagnose::tokens(&mut probe, stacks, scanner, lexicon.tokens.len() as u32) {
        Ok(tokens) => Ok((Some(tokens), Vec::new())),
        Err(error) if recogniser.is_exhausted() => Err(Exhausted {
            at: error.found.span.start,
        }),
        Err(error) => Ok((None, Vec::from([error]))),
    }
}
