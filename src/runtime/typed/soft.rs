//! Finds out which soft keywords the generalised parser has read as names.

use alloc::vec::{Drain, Vec};

use super::super::build::{Build, Child};
use super::super::format::END;
use super::super::token::{Listed, Span, Token};
use super::language::Language;

/// The tokens of a sentence of `length` bytes, in which a soft keyword that is read as a name has the name's kind.
pub fn with_chosen_kinds<G: Language>(
    start: u32,
    tokens: &[Token],
    length: usize,
) -> Option<Vec<Token>> {
    let mut read = TokensRead(Vec::new());
    G::drive(start, &mut Listed(tokens, length), &mut read).ok()??;
    Some(read.0)
}

struct TokensRead(Vec<Token>);

impl Build for TokensRead {
    type Value = ();
    type Error = core::convert::Infallible;

    fn token(&mut self, token: Token) {
        // The bottom of the stack and a literal that is joined from pieces come as `END` too.
        if token.kind != END {
            self.0.push(token);
        }
    }

    fn node(
        &mut self,
        _: u32,
        _: &[u32],
        _: Drain<'_, Child<()>>,
        _: Span,
        _: u32,
    ) -> Result<(), Self::Error> {
        Ok(())
    }
}
