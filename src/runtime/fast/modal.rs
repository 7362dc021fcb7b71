//! The lexer in code for a grammar with modes. The code reads the matches that leave the modes as
//! they are, and the tables read the others.

use super::super::format::{Lexicon, NONE};
use super::super::scan::{Cursor, Scanner};
use super::super::token::{Lex, Token};
use super::quick::{Found, Waste, found, start_and_end};

pub struct Modal<'t, F> {
    bytes: &'t [u8],
    /// The generated code. It takes an offset and a mode, and gives the longest match after what
    /// is skipped, or `NONE` with how far it came.
    next: F,
    waste: Waste,
    scanner: Scanner<'t>,
}

impl<'t, F: Fn(&[u8], usize, u32) -> Found> Modal<'t, F> {
    #[inline]
    pub fn new(lexicon: &'t Lexicon, text: &'t str, next: F) -> Self {
        Self {
            bytes: text.as_bytes(),
            next,
            waste: Waste::default(),
            scanner: Scanner::new(lexicon, text),
        }
    }

    /// The token after `at`, where the code has read the bytes `in_vain`.
    #[inline(never)]
    fn by_tables(
        &mut self,
        at: Cursor,
        in_vain: u64,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> (Token, Cursor) {
        let (start, reached) = start_and_end(in_vain);
        self.waste.add(reached - start);
        self.scanner.lex(at.moved_to(start), viable)
    }
}

impl<F: Fn(&[u8], usize, u32) -> Found> Lex for Modal<'_, F> {
    type Cursor = Cursor;

    #[inline(always)]
    fn lex(&mut self, at: Cursor, mut viable: impl FnMut(u32) -> bool) -> (Token, Cursor) {
        let offset = at.offset as usize;
        let (kind, span) = if self.waste.is_too_much_at(at.offset) {
            found(NONE, offset, offset)
        } else {
            (self.next)(self.bytes, offset, self.scanner.mode_at(at))
        };
        if kind == NONE || !viable(kind) {
            return self.by_tables(at, span, &mut viable);
        }
        let (start, end) = start_and_end(span);
        (Token::new(kind, start, end), at.moved_to(end))
    }

    fn nesting(&self, kind: u32) -> i8 {
        self.scanner.nesting(kind)
    }
}
