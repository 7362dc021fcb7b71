//! The engine, put to work on the tables of a generated module.
//!
//! In every function, `start` is the number of a start rule.

use alloc::vec::Vec;
use core::convert::Infallible;

use super::super::build::{Build, Idle};
use super::super::diagnose::{self, SyntaxError};
use super::super::excerpt::Places;
use super::super::format::SKIP;
// part: glr
use super::super::glr;
// end of part
use super::super::report::Reporter;
use super::super::scan::Scanner;
use super::super::token::{Lex, Listed, Span, Token};
use super::error::{ErrorKind, ParseError, Recovered, token_kind};
pub use super::language::Language;
use super::text::mark;
use super::unfinished::is_incomplete;

/// Where a text starts in the user's input.
#[derive(Clone, Copy)]
pub struct Origin {
    pub offset: u64,
    pub line: usize,
    pub column: usize,
}

impl Origin {
    pub const START: Self = Self {
        offset: 0,
        line: 1,
        column: 1,
    };

    /// The place after `text`, which starts here.
    pub fn after(self, text: &str) -> Self {
        let end = text.len() as u32;
        let (lines, column) = Span { start: end, end }.line_column(text);
        Self {
            offset: self.offset + text.len() as u64,
            line: self.line + lines - 1,
            column: if lines > 1 {
                column
            } else {
                self.column + column - 1
            },
        }
    }
}

/// Refuses an input whose offsets do not fit in 32 bits.
#[inline]
pub fn check_length<K>(input: &str) -> Result<(), ParseError<K>> {
    if input.len() < u32::MAX as usize {
        Ok(())
    } else {
        Err(ParseError::limit(ErrorKind::TooLong, 0, input))
    }
}

/// The error for an input that recursive descent gave up at the offset `at`.
pub fn too_deep<K>(at: Option<u32>, input: &str) -> ParseError<K> {
    ParseError::limit(ErrorKind::TooDeep, at.unwrap_or(0), input)
}

/// The first `most` errors of `input`, and what `make` gives for its exact tokens, mended into a
/// sentence.
#[cold]
pub fn mended<G: Language, T>(
    start: u32,
    input: &str,
    most: usize,
    make: impl FnOnce(Vec<Token>) -> Option<T>,
) -> Recovered<T, G::Kind> {
    let Recovered { tree, mut errors } = mended_tokens::<G>(start, input, most, Origin::START);
    let tree = tree.and_then(make);
    if tree.is_none() && errors.is_empty() {
        let (mark, text) = input.split_at(mark(input));
        errors = worded::<G>(&[G::unexplained(text)], text, Origin::START.after(mark));
    }
    Recovered { tree, errors }
}

/// The first error of `input`, which is no sentence.
#[cold]
pub fn error_in<G: Language>(start: u32, input: &str, origin: Origin) -> ParseError<G::Kind> {
    let first = mended_tokens::<G>(start, input, 1, origin).errors.pop();
    first.unwrap_or_else(|| worded::<G>(&[G::unexplained(input)], input, origin).remove(0))
}

fn mended_tokens<G: Language>(
    start: u32,
    input: &str,
    most: usize,
    origin: Origin,
) -> Recovered<Vec<Token>, G::Kind> {
    if let Err(error) = check_length(input) {
        return Recovered {
            tree: None,
            errors: Vec::from([error]),
        };
    }
    let (mark, text) = input.split_at(mark(input));
    let (mut tokens, errors) = G::mend(start, text, most);
    for token in tokens.iter_mut().flatten() {
        token.span = token.span.moved(mark.len() as u32);
    }
    let mut public = worded::<G>(&errors, text, origin.after(mark));
    // No text that is added can mend an error that has another before it.
    let first_error = &mut |text: &str| Some(G::mend(start, text, 1).1.first()?.found);
    if errors
        .first()
        .is_some_and(|first| is_incomplete(G::lexicon(), text, first, first_error))
    {
        public[0].mark_incomplete();
    }
    Recovered {
        tree: tokens,
        errors: public,
    }
}

/// The public form of the `errors` of `text`.
pub(super) fn worded<G: Language>(
    errors: &[SyntaxError],
    text: &str,
    origin: Origin,
) -> Vec<ParseError<G::Kind>> {
    let mut reporter = Reporter::new(G::lexicon(), text);
    reporter.places = Places::starting_at(text, origin.line as u32, origin.column as u32);
    let word = |error: &SyntaxError| {
        // part: glr
        if glr::parse::Exhausted::is_behind(error) {
            let public = ParseError::limit(ErrorKind::TooAmbiguous, error.found.span.start, text);
            return public.relocated(|offset| offset.saturating_add(origin.offset as usize));
        }
        // end of part
        let public =
            ParseError::syntax(error, reporter.report(error), text, G::lexicon(), G::KINDS);
        public.relocated(|offset| offset.saturating_add(origin.offset as usize))
    };
    errors.iter().map(word).collect()
}

/// The tree if there is no error.
pub fn first_error<T, K>(recovered: Recovered<T, K>) -> Result<T, ParseError<K>> {
    match recovered.errors.into_iter().next() {
        Some(error) => Err(error),
        None => Ok(recovered.tree.expect("there is a tree or an error")),
    }
}

/// The exact tokens of a sentence, or the exact first error.
pub fn tokens<G: Language>(start: u32, input: &str) -> Result<Vec<Token>, ParseError<G::Kind>> {
    first_error(mended::<G, _>(start, input, 1, |tokens| {
        G::with_final_kinds(start, tokens, input.len())
    }))
}

/// A token as users see it.
pub type PublicToken<G> = (<G as Language>::Kind, Span);

/// Like [`tokens`], in the form that users see.
pub fn public_tokens<G: Language>(
    start: u32,
    input: &str,
) -> Result<Vec<PublicToken<G>>, ParseError<G::Kind>> {
    let public = |token: &Token| Some((token_kind(G::KINDS, token.kind)?, token.span));
    Ok(tokens::<G>(start, input)?
        .iter()
        .filter_map(public)
        .collect())
}

/// The value of tokens from the user's own lexer, each given by its number and its place.
pub fn own<G: Language, B: Build<Error = Infallible>>(
    start: u32,
    input: &str,
    tokens: impl Iterator<Item = (u32, Span)>,
    builder: &mut B,
) -> Result<B::Value, ParseError<G::Kind>> {
    check_length(input)?;
    let tokens: Vec<Token> = tokens
        .map(|(kind, span)| Token::new(kind, span.start as usize, span.end as usize))
        .collect();
    let lexer = &mut Listed(&tokens, input.len());
    if let Some(value) = attempt::<G, B>(start, lexer, builder) {
        return Ok(value);
    }
    let token_count = G::lexicon().tokens.len() as u32;
    let error = G::with_probe(start, |probe, initial| {
        diagnose::tokens(probe, initial, lexer, token_count).err()
    });
    let error = error.unwrap_or_else(|| G::unexplained(input));
    let mut error = worded::<G>(&[error], input, Origin::START).remove(0);
    if error.kind == ErrorKind::UnexpectedEnd {
        error.mark_incomplete();
    }
    Err(error)
}

/// Gives `None` on every wrong input and, unless the lexer's tokens are exact, on a few right ones.
#[inline(never)]
pub fn attempt<G: Language, B: Build<Error = Infallible>>(
    start: u32,
    lexer: &mut impl Lex,
    builder: &mut B,
) -> Option<B::Value> {
    G::drive(start, lexer, builder).ok()?
}

/// Lets `builder` see the input once, and only if it is a sentence.
pub fn once<G: Language, B: Build<Error: From<ParseError<G::Kind>>>>(
    start: u32,
    input: &str,
    builder: &mut B,
) -> Result<B::Value, B::Error> {
    check_length(input)?;
    let value = if attempt::<G, _>(start, &mut G::lexer(input), &mut Idle).is_some() {
        G::drive(start, &mut G::lexer(input), builder)?
    } else {
        let tokens = tokens::<G>(start, input)?;
        G::drive(start, &mut Listed(&tokens, input.len()), builder)?
    };
    // The tables have accepted the input before, so only a limit can stop them now.
    value.ok_or_else(|| {
        worded::<G>(&[G::unexplained(input)], input, Origin::START)
            .remove(0)
            .into()
    })
}

/// Each piece of text that is skipped between the tokens of a sentence.
pub fn skipped<G: Language>(start: u32, input: &str) -> Result<Vec<Span>, ParseError<G::Kind>> {
    let with_text = tokens::<G>(start, input)?
        .into_iter()
        .map(|token| token.span.range())
        .filter(|range| !range.is_empty());
    let mut scanner = Scanner::new(G::lexicon(), input);
    let mut pieces = Vec::new();
    let mut at = mark(input);
    for next in with_text.chain(core::iter::once(input.len()..input.len())) {
        while at < next.start {
            let end = match scanner.piece(at, &mut |_| false) {
                (SKIP, end) => end.min(next.start),
                _ => next.start,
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
