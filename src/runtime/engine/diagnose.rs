//! The exact tokens of an input, or its exact first error, from any recogniser.

use alloc::vec::Vec;

use super::format::END;
use super::token::{Lex, Token};

/// A parser that builds nothing, and can go on from any earlier configuration.
pub trait Recognise {
    type Configuration: Clone;

    /// The configuration after `token`, unless no sentence goes on with it.
    fn advance(&mut self, from: &Self::Configuration, token: u32) -> Option<Self::Configuration>;
}

/// The first token that no sentence can go on with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub found: Token,
    /// Exactly the tokens that could have come.
    pub expected: Vec<u32>,
}

/// The tokens of a sentence, without its end. `token_count` is also the kind of junk.
pub fn tokens<R: Recognise, L: Lex>(
    recogniser: &mut R,
    mut configuration: R::Configuration,
    lexer: &mut L,
    token_count: u32,
) -> Result<Vec<Token>, SyntaxError> {
    let (mut tokens, mut at) = (Vec::new(), L::Cursor::default());
    loop {
        let mut tried = None;
        let (token, after) = lexer.lex(at, |kind| {
            tried = recogniser.advance(&configuration, kind).map(|next| (kind, next));
            tried.is_some()
        });
        let next = match tried {
            Some((kind, next)) if kind == token.kind => Some(next),
            _ if token.kind >= token_count => None,
            _ => recogniser.advance(&configuration, token.kind),
        };
        match next {
            Some(_) if token.kind == END => return Ok(tokens),
            Some(next) => (configuration, at) = (next, after),
            None => {
                let expected = (0..token_count).filter(|&kind| recogniser.advance(&configuration, kind).is_some());
                return Err(SyntaxError { found: token, expected: expected.collect() });
            }
        }
        tokens.push(token);
    }
}
