//! A lexer that takes the longest match of all tokens, by generated code. Where that code is
//! unsure, or its token cannot follow, the tables decide.

use super::super::format::{Lexicon, NONE, SKIP};
use super::super::scan::Scanner;
use super::super::token::{Lex, Token};
use super::bytes::{WASTE_ALLOWED, WASTE_PER_BYTE};

/// A kind, and the start and the end as one number: such a pair is returned in registers.
pub type Found = (u32, u64);

#[inline(always)]
pub fn found(kind: u32, start: usize, end: usize) -> Found {
    (kind, start as u64 | (end as u64) << 32)
}

#[inline(always)]
pub(super) fn start_and_end(span: u64) -> (usize, usize) {
    (span as u32 as usize, (span >> 32) as usize)
}

/// The bytes that a lexer in code has read in vain. After too many the code rests for a while,
/// which keeps the time linear.
#[derive(Default)]
pub(super) struct Waste {
    bytes: usize,
    rests_until: u32,
}

impl Waste {
    pub(super) fn add(&mut self, bytes: usize) {
        self.bytes += bytes;
        let earned_at = self.bytes.saturating_sub(WASTE_ALLOWED) / WASTE_PER_BYTE;
        self.rests_until = u32::try_from(earned_at).unwrap_or(u32::MAX);
    }

    #[inline(always)]
    pub(super) fn is_too_much_at(&self, offset: u32) -> bool {
        offset < self.rests_until
    }
}

pub struct Quick<'t, F> {
    bytes: &'t [u8],
    /// The generated code. It gives the longest match after what is skipped, or `NONE` with how
    /// far it came.
    next: F,
    /// The mask of the contested tokens that the code may give.
    viable: u64,
    waste: Waste,
    scanner: Scanner<'t>,
}

impl<'t, F: Fn(&[u8], usize, u64) -> Found> Quick<'t, F> {
    #[inline]
    pub fn new(lexicon: &'t Lexicon, text: &'t str, next: F) -> Self {
        Self {
            bytes: text.as_bytes(),
            next,
            viable: u64::MAX,
            waste: Waste::default(),
            scanner: Scanner::new(lexicon, text),
        }
    }

    #[inline(always)]
    fn token(
        &mut self,
        at: u32,
        mut viable: impl FnMut(u32) -> bool,
        is_guess: bool,
    ) -> (Token, u32) {
        let (mut kind, mut span) = if self.waste.is_too_much_at(at) {
            found(NONE, at as usize, at as usize)
        } else {
            (self.next)(self.bytes, at as usize, self.viable)
        };
        if kind == NONE || !is_guess && !viable(kind) {
            (kind, span) = self.by_tables(span, viable);
        }
        let (start, end) = start_and_end(span);
        (Token::new(kind, start, end), end as u32)
    }

    #[cold]
    #[inline(never)]
    fn by_tables(&mut self, in_vain: u64, mut viable: impl FnMut(u32) -> bool) -> Found {
        let (mut start, reached) = start_and_end(in_vain);
        self.waste.add(reached - start);
        loop {
            match self.scanner.piece(start, &mut viable) {
                (SKIP, end) => start = end,
                (kind, end) => return found(kind, start, end),
            }
        }
    }
}

impl<F: Fn(&[u8], usize, u64) -> Found> Lex for Quick<'_, F> {
    type Cursor = u32;

    #[inline(always)]
    fn lex(&mut self, at: u32, viable: impl FnMut(u32) -> bool) -> (Token, u32) {
        self.token(at, viable, false)
    }

    #[inline(always)]
    fn guess(&mut self, at: u32, viable: impl FnMut(u32) -> bool) -> (Token, u32) {
        self.token(at, viable, true)
    }

    #[inline(always)]
    fn pass_run(&self, at: &mut u32, end_of_run: impl Fn(&[u8], usize) -> usize) -> u32 {
        let start = *at;
        *at = end_of_run(self.bytes, start as usize) as u32;
        *at - start
    }

    #[inline(always)]
    fn narrow(&mut self, viable: u64) {
        self.viable = viable;
    }
}
