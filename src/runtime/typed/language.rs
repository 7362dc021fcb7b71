//! What the runtime asks of a generated module.
//!
//! By default the functions run the LR parser. A module whose parser forks puts those of `forking` in
//! their place, so no other module has to compile that engine.

use alloc::vec::Vec;

use super::super::build::{Build, Idle};
use super::super::diagnose::SyntaxError;
use super::super::drive::drive;
use super::super::format::{Lexicon, Parser};
use super::super::parse::at_end;
use super::super::probe::{Probe, Stacks};
use super::super::recover::mend;
use super::super::scan::Scanner;
use super::super::token::{Lex, Listed, Token};
use super::text::Marked;

/// How a generated module hands over its tables. They come from functions, so that the compiler
/// sees their addresses and lengths as constants in the parser's loop.
pub trait Language {
    /// The module's `TokenKind`.
    type Kind: Copy + 'static;

    /// Token number 1 comes first.
    const KINDS: &'static [Self::Kind];

    fn lexicon() -> &'static Lexicon;

    fn parser() -> &'static Parser;

    /// The lexer of the first pass. By default it goes by the tables alone.
    #[inline]
    fn lexer(input: &str) -> impl Lex {
        Marked::new(input, |text| Scanner::new(Self::lexicon(), text))
    }

    /// The first pass. `None` says that the tokens do not fit.
    #[inline(always)]
    fn drive<B: Build>(
        start: u32,
        lexer: &mut impl Lex,
        builder: &mut B,
    ) -> Result<Option<B::Value>, B::Error> {
        drive(Self::parser(), start, lexer, builder)
    }

    /// The second pass: the exact tokens, mended into a sentence, and the first `most` errors.
    #[inline]
    fn mend(start: u32, text: &str, most: usize) -> (Option<Vec<Token>>, Vec<SyntaxError>) {
        mend(Self::lexicon(), Self::parser(), start, text, most)
    }

    /// Lends `work` a recogniser and its initial configuration.
    #[inline]
    fn with_probe<T>(start: u32, work: impl FnOnce(&mut Probe<'_>, Stacks) -> T) -> T {
        let (mut probe, initial) = Probe::new(Self::parser(), start);
        work(&mut probe, initial)
    }

    /// The `tokens` of a sentence of `length` bytes, each with the kind that it has in the tree.
    #[inline]
    fn with_final_kinds(start: u32, tokens: Vec<Token>, length: usize) -> Option<Vec<Token>> {
        drive(
            Self::parser(),
            start,
            &mut Listed(&tokens, length),
            &mut Idle,
        )
        .ok()??;
        Some(tokens)
    }

    /// The error for a text that gave no value, although the second pass finds no fault in it.
    fn unexplained(text: &str) -> SyntaxError {
        at_end(text)
    }
}
