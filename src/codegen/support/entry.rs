//! The engine, put to work on this module's tables. `start` is the number of a start rule.

use alloc::vec::{Drain, Vec};
use core::convert::Infallible;

use super::engine::build::{Build, Child};
use super::engine::diagnose;
use super::engine::drive::drive;
use super::engine::format::SKIP;
use super::engine::parse::at_end;
use super::engine::probe::Probe;
use super::engine::recover::mend;
use super::engine::report::Reporter;
use super::engine::scan::Scanner;
use super::engine::token::{Lex, Listed, Token};
use super::tables::{LEXICON, PARSER};
use super::text::mark;
use super::{ErrorKind, ParseError, Recovered, Span, TokenKind, lexer};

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
        let (token, after) = self.0.lex(at, viable);
        (
            Token {
                span: token.span.moved(self.1),
                ..token
            },
            after,
        )
    }

    #[inline(always)]
    fn guess(&mut self, at: L::Cursor, viable: impl FnMut(u32) -> bool) -> (Token, L::Cursor) {
        let (token, after) = self.0.guess(at, viable);
        (
            Token {
                span: token.span.moved(self.1),
                ..token
            },
            after,
        )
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
        Err(ParseError::limit(ErrorKind::TooLong, 0, input))
    }
}

/// `None` for the end of the input, and for text that is no token.
pub fn token_kind(kind: u32) -> Option<TokenKind> {
    TokenKind::ALL.get((kind as usize).checked_sub(1)?).copied()
}

/// The first `most` errors of `input`, and what `make` gives for its exact tokens, mended into a sentence.
#[cold]
pub fn mended<T>(
    start: u32,
    input: &str,
    most: usize,
    make: impl FnOnce(Vec<Token>) -> Option<T>,
) -> Recovered<T> {
    let Recovered { tree, mut errors } = mended_tokens(start, input, most);
    let tree = tree.and_then(make);
    if tree.is_none() && errors.is_empty() {
        let text = &input[mark(input)..];
        errors.push(ParseError::syntax(
            &at_end(text),
            &mut Reporter::new(&LEXICON, text),
            mark(input) as u32,
        ));
    }
    Recovered { tree, errors }
}

fn mended_tokens(start: u32, input: &str, most: usize) -> Recovered<Vec<Token>> {
    if let Err(error) = check_length(input) {
        return Recovered {
            tree: None,
            errors: Vec::from([error]),
        };
    }
    let (text, mark) = (&input[mark(input)..], mark(input) as u32);
    let (mut tree, errors) = mend(&LEXICON, &PARSER, start, text, most);
    tree.iter_mut()
        .flatten()
        .for_each(|token| token.span = token.span.moved(mark));
    let mut reporter = Reporter::new(&LEXICON, text);
    Recovered {
        tree,
        errors: errors
            .iter()
            .map(|error| ParseError::syntax(error, &mut reporter, mark))
            .collect(),
    }
}

pub fn first_error<T>(Recovered { tree, errors }: Recovered<T>) -> Result<T, ParseError> {
    errors
        .into_iter()
        .next()
        .map_or_else(|| Ok(tree.expect("there is a tree or an error")), Err)
}

/// The exact tokens of a sentence, or the exact first error.
pub fn tokens(start: u32, input: &str) -> Result<Vec<Token>, ParseError> {
    let checked = |tokens: Vec<Token>| {
        attempt(start, &mut Listed(&tokens, input.len()), &mut Idle).map(|()| tokens)
    };
    first_error(mended(start, input, 1, checked))
}

/// The value of the user's own tokens.
pub fn own<B: Build<Error = Infallible>>(
    start: u32,
    input: &str,
    tokens: impl Iterator<Item = (TokenKind, Span)>,
    builder: &mut B,
) -> Result<B::Value, ParseError> {
    check_length(input)?;
    let tokens: Vec<Token> = tokens
        .map(|(kind, span)| Token {
            span,
            ..Token::new(kind as u32, 0, 0)
        })
        .collect();
    let lexer = &mut Listed(&tokens, input.len());
    attempt(start, lexer, builder).ok_or_else(|| {
        let (mut probe, initial) = Probe::new(&PARSER, start);
        let error = diagnose::tokens(&mut probe, initial, lexer, LEXICON.tokens.len() as u32).err();
        ParseError::syntax(
            &error.unwrap_or_else(|| at_end(input)),
            &mut Reporter::new(&LEXICON, input),
            0,
        )
    })
}

/// Gives `None` on every wrong input and, unless the lexer's tokens are exact, on a few right ones.
#[inline(never)]
pub fn attempt<B: Build<Error = Infallible>>(
    start: u32,
    lexer: &mut impl Lex,
    builder: &mut B,
) -> Option<B::Value> {
    drive(&PARSER, start, lexer, builder).ok()?
}

/// The value of tokens that an attempt has succeeded on.
fn sentence<B: Build>(
    start: u32,
    lexer: &mut impl Lex,
    builder: &mut B,
) -> Result<B::Value, B::Error> {
    Ok(drive(&PARSER, start, lexer, builder)?
        .expect("the tables accept what they have accepted before"))
}

/// Lets `builder` see the input once, and only if it is a sentence.
pub fn once<B: Build<Error: From<ParseError>>>(
    start: u32,
    input: &str,
    builder: &mut B,
) -> Result<B::Value, B::Error> {
    check_length(input)?;
    match attempt(start, &mut lexer::optimistic(input), &mut Idle) {
        Some(()) => sentence(start, &mut lexer::optimistic(input), builder),
        None => sentence(
            start,
            &mut Listed(&tokens(start, input)?, input.len()),
            builder,
        ),
    }
}

struct Idle;

impl Build for Idle {
    type Value = ();
    type Error = Infallible;

    fn token(&mut self, _: Token) {}

    fn node(
        &mut self,
        _: u32,
        _: &[u32],
        _: Drain<'_, Child<()>>,
        _: Span,
        _: u32,
    ) -> Result<(), Infallible> {
        Ok(())
    }
}

/// Each piece of text that is skipped between the tokens of a sentence.
pub fn skipped(start: u32, input: &str) -> Result<Vec<Span>, ParseError> {
    let tokens = tokens(start, input)?
        .into_iter()
        .map(|token| token.span)
        .filter(|span| !span.is_empty());
    let (mut pieces, mut scanner, mut at) =
        (Vec::new(), Scanner::new(&LEXICON, input), mark(input));
    for next in tokens.map(Span::range).chain([input.len()..input.len()]) {
        while at < next.start {
            let (kind, end) = scanner.piece(at, &mut |_| false);
            let end = if kind == SKIP {
                end.min(next.start)
            } else {
                next.start
            };
            pieces.push(Span {
                start: at as u32,
                end: end as u32,
            });
            at = end;
        }
        at = next.end;
    }
    Ok(pieces)
}
