//! A lexer that takes the longest match of all tokens by the code of `next`. Where that is unsure
//! or its token cannot follow, the tables decide.

use super::bytes::{byte, run, width};
use super::engine::format::{END, NONE, SKIP};
use super::engine::scan::Scanner;
use super::engine::token::{Lex, Token};
use super::entry::Marked;
use super::tables::LEXICON;
use super::token;

pub struct Quick<'t> {
    bytes: &'t [u8],
    /// The code has read so much in vain that it rests up to this offset. This keeps the time linear.
    rests_until: u32,
    waste: usize,
    scanner: Scanner<'t>,
}

#[inline]
pub fn optimistic(input: &str) -> Marked<Quick<'_>> {
    Marked::new(input, |text| Quick {
        bytes: text.as_bytes(),
        rests_until: 0,
        waste: 0,
        scanner: Scanner::new(&LEXICON, text),
    })
}

impl Lex for Quick<'_> {
    type Cursor = u32;

    #[inline(always)]
    fn lex(&mut self, at: u32, mut viable: impl FnMut(u32) -> bool) -> (Token, u32) {
        let (mut kind, mut span) = (NONE, super::Span { start: at, end: at });
        if at >= self.rests_until {
            (kind, span) = next(self.bytes, at as usize);
        }
        if kind == NONE || !viable(kind) {
            (kind, span) = self.by_tables(span, viable);
        }
        (Token { span, ..Token::new(kind, 0, 0) }, span.end)
    }
}

impl Quick<'_> {
    #[inline(never)]
    fn by_tables(&mut self, in_vain: super::Span, mut viable: impl FnMut(u32) -> bool) -> (u32, super::Span) {
        self.waste += in_vain.range().len();
        self.rests_until = u32::try_from(self.waste.saturating_sub(4096) / 4).unwrap_or(u32::MAX);
        let mut start = in_vain.start as usize;
        loop {
            match self.scanner.piece(start, &mut viable) {
                (SKIP, end) => start = end,
                (kind, end) => return found(kind, start, end),
            }
        }
    }
}

#[inline(always)]
fn found(kind: u32, start: usize, end: usize) -> (u32, super::Span) {
    (kind, super::Span { start: start as u32, end: end as u32 })
}
