//! The entry points of the engine.

use alloc::vec::Vec;

use super::build::Build;
use super::diagnose::SyntaxError;
use super::drive::drive;
use super::format::{END, Lexicon, Parser};
use super::recover::mend;
use super::scan::Scanner;
use super::token::{Listed, Token};

pub enum Failure<E> {
    Syntax(SyntaxError),
    Build(E),
}

/// Parses `text` from the initial state `start`. The builder may see the front of the input twice.
#[allow(
    clippy::result_large_err,
    reason = "it is returned once for a whole input"
)]
pub fn parse<B: Build>(
    lexicon: &Lexicon,
    parser: &Parser,
    start: u32,
    text: &str,
    builder: &mut B,
) -> Result<B::Value, Failure<B::Error>> {
    if let Some(value) =
        drive(parser, start, &mut Scanner::new(lexicon, text), builder).map_err(Failure::Build)?
    {
        return Ok(value);
    }
    let (tokens, mut errors) = mend(lexicon, parser, start, text, 1);
    let value = match tokens.filter(|_| errors.is_empty()) {
        Some(tokens) => drive(parser, start, &mut Listed(&tokens, text.len()), builder)
            .map_err(Failure::Build)?,
        None => None,
    };
    value.ok_or_else(|| Failure::Syntax(errors.pop().unwrap_or_else(|| at_end(text))))
}

/// A tree, and the errors that were mended for it.
pub struct Recovered<V> {
    /// `None` only if there are errors, and no sentence within reach completes the input.
    pub value: Option<V>,
    pub errors: Vec<SyntaxError>,
}

/// Parses all of `text` whatever errors it has. Tokens that are made up are `missing`.
pub fn parse_recovering<B: Build>(
    lexicon: &Lexicon,
    parser: &Parser,
    start: u32,
    text: &str,
    builder: &mut B,
) -> Result<Recovered<B::Value>, B::Error> {
    if let Some(value) = drive(parser, start, &mut Scanner::new(lexicon, text), builder)? {
        return Ok(Recovered {
            value: Some(value),
            errors: Vec::new(),
        });
    }
    let (tokens, mut errors) = mend(lexicon, parser, start, text, usize::MAX);
    let value = tokens.map_or(Ok(None), |tokens| {
        drive(parser, start, &mut Listed(&tokens, text.len()), builder)
    })?;
    if value.is_none() && errors.is_empty() {
        errors.push(at_end(text));
    }
    Ok(Recovered { value, errors })
}

/// For tokens that fit one branch of a look ahead, while a declaration chose another.
pub fn at_end(text: &str) -> SyntaxError {
    SyntaxError::new(Token::new(END, text.len(), text.len()), Vec::new())
}
