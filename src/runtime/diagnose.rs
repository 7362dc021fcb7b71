//! The exact tokens of an input, or its exact first error, from any recogniser.

use alloc::vec::Vec;

use super::format::{END, NONE};
use super::token::{Lex, Span, Token};

/// A parser that builds nothing, and can go on from any earlier configuration.
pub trait Recognise {
    type Configuration: Clone;

    /// The configuration after `token`, unless no sentence goes on with it.
    fn advance(&mut self, from: &Self::Configuration, token: u32) -> Option<Self::Configuration>;

    /// Whether `token` is a soft keyword that is tried as a name too.
    fn is_soft(&self, _token: u32) -> bool {
        false
    }

    /// The configuration after such a token, read in either way.
    fn advance_soft(
        &mut self,
        from: &Self::Configuration,
        token: u32,
    ) -> Option<Self::Configuration> {
        self.advance(from, token)
    }
}

/// A token that no sentence can go on with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub found: Token,
    /// Exactly the tokens that could have come, in order.
    pub expected: Vec<u32>,
    /// Rules that could have come, and the expected tokens that none of them starts with.
    pub summary: Option<(Vec<u32>, Vec<u32>)>,
    /// The innermost unfinished rule, and the offset of its first token if that is known.
    pub reading: Option<(u32, Option<u32>)>,
    /// The innermost bracket that is open.
    pub open: Option<Token>,
    pub repair: Repair,
}

/// What recovery did about an error. This may lie some tokens before it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Repair {
    /// The offset of the tokens that are made up, which come before the skipped text.
    pub at: u32,
    pub inserted: Vec<u32>,
    pub skipped: Option<Span>,
}

impl SyntaxError {
    pub fn new(found: Token, expected: Vec<u32>) -> Self {
        Self {
            found,
            expected,
            summary: None,
            reading: None,
            open: None,
            repair: Repair::default(),
        }
    }
}

/// The tokens of a sentence, without its end. `token_count` is also the kind of junk.
#[allow(
    clippy::result_large_err,
    reason = "it is returned once for a whole input"
)]
pub fn tokens<R: Recognise, L: Lex>(
    recogniser: &mut R,
    mut configuration: R::Configuration,
    lexer: &mut L,
    token_count: u32,
) -> Result<Vec<Token>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut at = L::Cursor::default();
    loop {
        let (token, after, next) = read(recogniser, &configuration, lexer, at, token_count);
        match next {
            Some(_) if token.kind == END => return Ok(tokens),
            Some(next) => {
                configuration = next;
                at = after;
            }
            None => {
                let error =
                    SyntaxError::new(token, expected(recogniser, &configuration, token_count));
                return Err(SyntaxError {
                    open: Brackets::default().innermost(&tokens, lexer),
                    ..error
                });
            }
        }
        tokens.push(token);
    }
}

/// The token at `at`, the place after it, and the configuration after it if it can follow.
#[inline]
pub fn read<R: Recognise, L: Lex>(
    recogniser: &mut R,
    from: &R::Configuration,
    lexer: &mut L,
    at: L::Cursor,
    token_count: u32,
) -> (Token, L::Cursor, Option<R::Configuration>) {
    // The lexer asks which tokens can follow. Its last question is mostly about the one that it
    // picks, so the answer is kept.
    let mut tried = None;
    let (token, after) = lexer.lex(at, |kind| {
        tried = recogniser.advance(from, kind).map(|next| (kind, next));
        tried.is_some()
    });
    let next = match tried {
        _ if recogniser.is_soft(token.kind) => recogniser.advance_soft(from, token.kind),
        Some((kind, next)) if kind == token.kind => Some(next),
        _ if token.kind >= token_count => None,
        _ => recogniser.advance(from, token.kind),
    };
    (token, after, next)
}

/// The tokens that can follow.
pub fn expected<R: Recognise>(
    recogniser: &mut R,
    from: &R::Configuration,
    token_count: u32,
) -> Vec<u32> {
    (0..token_count)
        .filter(|&kind| recogniser.advance(from, kind).is_some())
        .collect()
}

/// For each token so far, the index of the innermost bracket that is open after it.
#[derive(Default)]
pub struct Brackets(pub Vec<u32>);

impl Brackets {
    /// Looks only at the tokens that are new since the last call.
    pub fn innermost(&mut self, tokens: &[Token], lexer: &impl Lex) -> Option<Token> {
        for (index, token) in tokens.iter().enumerate().skip(self.0.len()) {
            let open_before = |index: u32| {
                let previous = self.0.get(index.wrapping_sub(1) as usize);
                previous.copied().unwrap_or(NONE)
            };
            let open = match lexer.nesting(token.kind) {
                0 => open_before(index as u32),
                1.. => index as u32,
                // After a closer, that bracket is open again which was open before its opener.
                _ => open_before(open_before(index as u32)),
            };
            self.0.push(open);
        }
        tokens
            .get(*self.0.last()? as usize)
            .copied()
            .filter(|token| !token.missing)
    }
}
