//! The engine, put to work on this module's tables. `start` is the number of a start rule.

use alloc::vec::{Drain, Vec};
use core::convert::Infallible;

use super::engine::build::{Build, Child};
use super::engine::diagnose;
use super::engine::drive::drive;
use super::engine::format::SKIP;
use super::engine::probe::Probe;
use super::engine::scan::Scanner;
use super::engine::token::{Lex, Listed, Token};
use super::tables::{LEXICON, PARSER};
use super::text::mark;
use super::{ErrorKind, ParseError, Span, TokenKind, lexer};

/// A lexer for what follows the byte order mark, with the length of the mark.
pub struct Marked<L>(L, u32);

impl<L> Marked<L> {
    #[inline]
    pub fn new<'t>(input: &'t str, lexer: impl FnOnce(&'t str) -> L) -> Self {
        Self(lexer(&input[mark(input)..]), mark(input) as u32)
    }
}

impl<L: Lex> Lex for Marked<L> {
    type Cursor = L::Cursor;

    #[inline(always)]
    fn lex(&mut self, at: L::Cursor, viable: impl FnMut(u32) -> bool) -> (Token, L::Cursor) {
        let (mut token, after) = self.0.lex(at, viable);
        token.span = Span { start: token.span.start + self.1, end: token.span.end + self.1 };
        (token, after)
    }
}

/// Lexes by the tables alone.
pub fn scanner(input: &str) -> Marked<Scanner<'_>> {
    Marked::new(input, |text| Scanner::new(&LEXICON, text))
}

/// Offsets have 32 bits.
#[inline]
pub fn check_length(input: &str) -> Result<(), ParseError> {
    if input.len() < u32::MAX as usize {
        Ok(())
    } else {
        Err(ParseError::new(ErrorKind::TooLong, Span::default(), (1, 1)))
    }
}

fn checked(start: u32, input: &str, lexer: &mut impl Lex) -> Result<Vec<Token>, ParseError> {
    check_length(input)?;
    let (mut probe, initial) = Probe::new(&PARSER, start);
    let tokens = diagnose::tokens(&mut probe, initial, lexer, LEXICON.tokens.len() as u32);
    tokens.map_err(|error| ParseError::syntax(&error, input))
}

/// The exact tokens of a sentence, or the exact first error.
#[cold]
pub fn tokens(start: u32, input: &str) -> Result<Vec<Token>, ParseError> {
    checked(start, input, &mut scanner(input))
}

/// The user's own tokens, if they are a sentence.
pub fn own_tokens(
    start: u32,
    input: &str,
    tokens: impl Iterator<Item = (TokenKind, Span)>,
) -> Result<Vec<Token>, ParseError> {
    let tokens: Vec<Token> = tokens.map(|(kind, span)| Token { span, ..Token::new(kind as u32, 0, 0) }).collect();
    checked(start, input, &mut Listed(&tokens, input.len()))
}

/// A token other than the end, as users see it.
pub fn public(token: &Token) -> (TokenKind, Span) {
    (TokenKind::ALL[token.kind as usize - 1], token.span)
}

/// The value of what is known to be a sentence.
pub fn sentence<B: Build>(start: u32, lexer: &mut impl Lex, builder: &mut B) -> Result<B::Value, B::Error> {
    Ok(drive(&PARSER, start, lexer, builder)?.expect("the tables accept what they have accepted before"))
}

/// The value of `tokens`, which are a sentence.
pub fn listed<B: Build>(start: u32, input: &str, tokens: &[Token], builder: &mut B) -> Result<B::Value, B::Error> {
    sentence(start, &mut Listed(tokens, input.len()), builder)
}

/// Tries the optimistic parser, which fails on every wrong input and on a few right ones.
#[inline]
pub fn attempt<B: Build<Error = Infallible>>(start: u32, input: &str, builder: &mut B) -> Option<B::Value> {
    drive(&PARSER, start, &mut lexer::optimistic(input), builder).ok()?
}

/// Lets `builder` see the input once, and only if it is a sentence.
pub fn once<B: Build<Error: From<ParseError>>>(start: u32, input: &str, builder: &mut B) -> Result<B::Value, B::Error> {
    check_length(input)?;
    match attempt(start, input, &mut Idle) {
        Some(()) => sentence(start, &mut lexer::optimistic(input), builder),
        None => listed(start, input, &tokens(start, input)?, builder),
    }
}

struct Idle;

impl Build for Idle {
    type Value = ();
    type Error = Infallible;

    fn token(&mut self, _: Token) {}

    fn node(&mut self, _: u32, _: &[u32], _: Drain<'_, Child<()>>, _: Span) -> Result<(), Infallible> {
        Ok(())
    }
}

/// Each piece of text that is skipped between the tokens of a sentence.
pub fn skipped(start: u32, input: &str) -> Result<Vec<Span>, ParseError> {
    let tokens = tokens(start, input)?.into_iter().map(|token| token.span).filter(|span| !span.is_empty());
    let (mut pieces, mut scanner, mut at) = (Vec::new(), Scanner::new(&LEXICON, input), mark(input));
    for next in tokens.map(Span::range).chain([input.len()..input.len()]) {
        while at < next.start {
            let (kind, end) = scanner.piece(at, &mut |_| false);
            let end = if kind == SKIP { end.min(next.start) } else { next.start };
            pieces.push(Span { start: at as u32, end: end as u32 });
            at = end;
        }
        at = next.end;
    }
    Ok(pieces)
}
