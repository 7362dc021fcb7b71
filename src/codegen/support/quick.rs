//! A lexer that takes the longest match of all tokens by the code of `next`. Where that is unsure
//! or its token cannot follow, the tables decide.

use super::Span;
use super::bytes::{Class, byte, width};
use super::engine::format::{NONE, SKIP};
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
    fn lex(&mut self, at: u32, viable: impl FnMut(u32) -> bool) -> (Token, u32) {
        self.token(at, viable, false)
    }

    #[inline(always)]
    fn guess(&mut self, at: u32, viable: impl FnMut(u32) -> bool) -> (Token, u32) {
        self.token(at, viable, true)
    }
}

impl Quick<'_> {
    #[inline(always)]
    fn token(
        &mut self,
        at: u32,
        mut viable: impl FnMut(u32) -> bool,
        is_guess: bool,
    ) -> (Token, u32) {
        let (mut kind, mut span) = if at < self.rests_until {
            found(NONE, at as usize, at as usize)
        } else {
            next(self.bytes, at as usize)
        };
        if kind == NONE || !is_guess && !viable(kind) {
            (kind, span) = self.by_tables(span, viable);
        }
        let (start, end) = (span as u32, (span >> 32) as u32);
        (
            Token {
                span: Span { start, end },
                ..Token::new(kind, 0, 0)
            },
            end,
        )
    }

    #[cold]
    #[inline(never)]
    fn by_tables(&mut self, in_vain: u64, mut viable: impl FnMut(u32) -> bool) -> Found {
        let mut start = in_vain as u32 as usize;
        self.waste += (in_vain >> 32) as usize - start;
        self.rests_until = u32::try_from(self.waste.saturating_sub(4096) / 4).unwrap_or(u32::MAX);
        loop {
            match self.scanner.piece(start, &mut viable) {
                (SKIP, end) => start = end,
                (kind, end) => return found(kind, start, end),
            }
        }
    }
}

/// A kind, and the start and the end as one number: such a pair is returned in registers.
type Found = (u32, u64);

#[inline(always)]
fn found(kind: u32, start: usize, end: usize) -> Found {
    (kind, start as u64 | (end as u64) << 32)
}
