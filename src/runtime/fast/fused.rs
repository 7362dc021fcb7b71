//! A feed for a grammar in which the first byte tells the token: the parser branches on that byte,
//! and then runs the code of the one token that it expects.

use core::marker::PhantomData;

use super::super::format::{END, Lexicon, NONE, SKIP};
use super::super::scan::Scanner;
use super::super::token::Span;
use super::super::typed::text::mark;
use super::bytes::{Class, WASTE_ALLOWED, WASTE_PER_BYTE};
use super::feed::Feed;

/// The generated code of the tokens. `first` is always the byte at the offset `at`.
pub trait TokenCode {
    /// The end of the white space at `at`, and the byte there.
    fn pass_blanks(bytes: &[u8], at: usize) -> (usize, u8);

    /// The only token that can start with `first`.
    fn token_of(first: u8) -> u32;

    /// Whether skipped text other than white space can start with `first`.
    fn starts_skip(first: u8) -> bool;

    /// The end of that skipped text, or else how far the code came.
    fn skip(bytes: &[u8], at: usize, first: u8) -> Result<usize, usize>;

    /// The end of the token `kind`, or else how far the code came.
    fn scan(kind: u32, bytes: &[u8], at: usize, first: u8) -> Result<usize, usize>;
}

pub struct Fused<'t, C> {
    code: PhantomData<C>,
    bytes: &'t [u8],
    /// The start of the next token.
    at: usize,
    /// The byte there.
    first: u8,
    /// The kind and the end of the last one.
    last: u32,
    end: u32,
    /// Bytes that the code has read in vain.
    waste: usize,
    scanner: Scanner<'t>,
}

impl<'t, C: TokenCode> Fused<'t, C> {
    #[inline]
    pub fn new(lexicon: &'t Lexicon, input: &'t str) -> Self {
        let mut feed = Self {
            code: PhantomData,
            bytes: input.as_bytes(),
            at: 0,
            first: 0,
            last: END,
            end: 0,
            waste: 0,
            scanner: Scanner::new(lexicon, input),
        };
        feed.skip(mark(input));
        feed
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip(&mut self, at: usize) {
        (self.at, self.first) = C::pass_blanks(self.bytes, at);
        if C::starts_skip(self.first) {
            self.skip_more();
        }
    }

    #[inline(never)]
    fn skip_more(&mut self) {
        while C::starts_skip(self.first) {
            let skipped = C::skip(self.bytes, self.at, self.first);
            let Ok(end) = skipped.or_else(|reached| self.by_tables(SKIP, self.at, reached)) else {
                return;
            };
            (self.at, self.first) = C::pass_blanks(self.bytes, end);
        }
    }

    /// For where the code, at `reached`, would have had to back up or to look at a rare character.
    #[cold]
    #[inline(never)]
    fn by_tables(&mut self, kind: u32, start: usize, reached: usize) -> Result<usize, ()> {
        self.waste += reached - start;
        match self.scanner.piece(start, &mut |token| token == kind) {
            (found, end) if found == kind && self.waste <= WASTE_PER_BYTE * end + WASTE_ALLOWED => {
                Ok(end)
            }
            _ => Err(()),
        }
    }
}

impl<C: TokenCode> Feed for Fused<'_, C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn peek(&self) -> u32 {
        C::token_of(self.first)
    }

    /// Never asked for: one token decides in these grammars.
    fn peek_beyond(&mut self, _: usize) -> u32 {
        NONE
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self, kind: u32) -> Option<Span> {
        let start = self.at;
        let end = C::scan(kind, self.bytes, start, self.first)
            .or_else(|reached| self.by_tables(kind, start, reached))
            .ok()?;
        self.last = kind;
        self.end = end as u32;
        self.skip(end);
        Some(Span {
            start: start as u32,
            end: end as u32,
        })
    }

    #[inline(always)]
    fn take_run<const N: usize>(&mut self, class: &Class<N>) -> Option<()> {
        let kind = self.peek();
        let (end, _) = class.pass(self.bytes, self.at);
        if end == self.at {
            return self.take(kind).map(drop);
        }
        self.last = kind;
        self.end = end as u32;
        self.skip(end);
        Some(())
    }

    #[inline(always)]
    fn last(&self) -> u32 {
        self.last
    }

    #[inline(always)]
    fn start(&self) -> u32 {
        self.at as u32
    }

    #[inline(always)]
    fn end(&self) -> u32 {
        self.end
    }
}
