//! The entry points of the engine.

use alloc::vec::Vec;

use super::build::Build;
use super::diagnose::{self, SyntaxError};
use super::drive::drive;
use super::format::{END, Lexicon, Parser};
use super::probe::Probe;
use super::scan::Scanner;
use super::token::{Listed, Token};

pub enum Failure<E> {
    Syntax(SyntaxError),
    Build(E),
}

/// Parses `text` from the initial state `start`. The builder may see the front of the input twice.
pub fn parse<B: Build>(
    lexicon: &Lexicon,
    parser: &Parser,
    start: u32,
    text: &str,
    builder: &mut B,
) -> Result<B::Value, Failure<B::Error>> {
    if let Some(value) = drive(parser, start, &mut Scanner::new(lexicon, text), builder).map_err(Failure::Build)? {
        return Ok(value);
    }
    let (mut probe, initial) = Probe::new(parser, start);
    let tokens = diagnose::tokens(&mut probe, initial, &mut Scanner::new(lexicon, text), lexicon.tokens.len() as u32);
    let value = drive(parser, start, &mut Listed(&tokens.map_err(Failure::Syntax)?, text.len()), builder);
    let at_end = SyntaxError { found: Token::new(END, text.len(), text.len()), expected: Vec::new() };
    value.map_err(Failure::Build)?.ok_or(Failure::Syntax(at_end))
}
