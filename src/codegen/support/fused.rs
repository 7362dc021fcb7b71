//! A feed for a grammar in which the first byte tells the token: the parser branches on that byte,
//! and then runs the code of the one token that it expects.

use super::Span;
use super::bytes::{Class, byte, width};
use super::engine::format::{END, NONE, SKIP};
use super::engine::scan::Scanner;
pub use super::entry::scanner as optimistic;
use super::feed::Feed;
use super::tables::LEXICON;
use super::token;

pub struct Fused<'t> {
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

impl<'t> Fused<'t> {
    #[inline]
    pub fn new(input: &'t str) -> Self {
        let mut feed = Self {
            bytes: input.as_bytes(),
            at: 0,
            first: 0,
            last: END,
            end: 0,
            waste: 0,
            scanner: Scanner::new(&LEXICON, input),
        };
        feed.skip(super::text::mark(input));
        feed
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip(&mut self, at: usize) {
        (self.at, self.first) = BLANKS.pass_blanks(self.bytes, at);
        if starts_skip(self.first) {
            self.skip_more();
        }
    }

    #[inline(never)]
    fn skip_more(&mut self) {
        while starts_skip(self.first) {
            let skipped = skip(self.bytes, self.at, self.first);
            let Ok(end) = skipped.or_else(|reached| self.by_tables(SKIP, self.at, reached)) else {
                return;
            };
            (self.at, self.first) = BLANKS.pass_blanks(self.bytes, end);
        }
    }

    /// For where the code, at `reached`, would have had to back up or to look at a rare character.
    #[cold]
    #[inline(never)]
    fn by_tables(&mut self, kind: u32, start: usize, reached: usize) -> Result<usize, ()> {
        self.waste += reached - start;
        match self.scanner.piece(start, &mut |token| token == kind) {
            (found, end) if found == kind && self.waste <= 4 * end + 4096 => Ok(end),
            _ => Err(()),
        }
    }
}

impl Feed for Fused<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn peek(&self) -> u32 {
        token_of(self.first)
    }

    /// Never asked for: one token decides in these grammars.
    fn peek_beyond(&mut self, _: usize) -> u32 {
        NONE
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self, kind: u32) -> Option<Span> {
        let start = self.at;
        let end = scan(kind, self.bytes, start, self.first)
            .or_else(|reached| self.by_tables(kind, start, reached))
            .ok()?;
        (self.last, self.end) = (kind, end as u32);
        self.skip(end);
        Some(Span {
            start: start as u32,
            end: end as u32,
        })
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
