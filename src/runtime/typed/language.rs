//! What the runtime asks of a generated module, and which engine that module's tables call for.

use alloc::vec::Vec;

use super::super::build::Build;
use super::super::diagnose::SyntaxError;
use super::super::drive::drive;
use super::super::format::{Lexicon, Parser};
// part: glr
use super::super::glr::{self, format::Generalised, work::Stop};
// end of part
use super::super::parse::at_end;
use super::super::probe::{Probe, Stacks};
use super::super::recover::mend;
use super::super::scan::Scanner;
use super::super::token::{Lex, Token};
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

    // part: glr
    /// The further tables of a parser that forks.
    #[inline(always)]
    fn generalised() -> Option<&'static Generalised> {
        None
    }
    // end of part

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
        // part: glr
        if let Some(tables) = Self::generalised() {
            return match glr::drive::drive(Self::parser(), tables, start, lexer, builder) {
                Ok(value) => Ok(Some(value)),
                Err(Stop::Rejected | Stop::Exhausted) => Ok(None),
                Err(Stop::Build(error)) => Err(error),
            };
        }
        // end of part
        drive(Self::parser(), start, lexer, builder)
    }

    /// The second pass: the exact tokens, mended into a sentence, and the first `most` errors.
    #[inline]
    fn mend(start: u32, text: &str, most: usize) -> (Option<Vec<Token>>, Vec<SyntaxError>) {
        // part: glr
        if let Some(tables) = Self::generalised() {
            return glr::parse::mend(Self::lexicon(), Self::parser(), tables, start, text, most)
                .unwrap_or_else(|exhausted| (None, Vec::from([exhausted.into_error()])));
        }
        // end of part
        mend(Self::lexicon(), Self::parser(), start, text, most)
    }

    /// Lends `work` a recogniser and its initial configuration.
    #[inline]
    fn with_probe<T>(start: u32, work: impl FnOnce(&mut Probe<'_>, Stacks) -> T) -> T {
        // part: glr
        if let Some(tables) = Self::generalised() {
            let mut stacks = glr::recognise::Recogniser::new(Self::parser(), tables, start);
            let (mut probe, initial) = Probe::forking(Self::parser(), start, &mut stacks);
            return work(&mut probe, initial);
        }
        // end of part
        let (mut probe, initial) = Probe::new(Self::parser(), start);
        work(&mut probe, initial)
    }

    /// The error for a text that gave no value, although the second pass finds no fault in it.
    fn unexplained(text: &str) -> SyntaxError {
        // part: glr
        if Self::generalised().is_some() {
            return glr::parse::Exhausted { at: 0 }.into_error();
        }
        // end of part
        at_end(text)
    }
}
