//! The lexer: of the tokens that can follow, the longest match wins.
//!
//! The quick scan here takes the longest match of all tokens, which is the answer if that token can
//! follow. Otherwise the scan in `careful` weighs every candidate.

use super::careful::{self, Notes};
use super::format::{Lexicon, NONE, SKIP};
use super::found::Found;
use super::layout::{Layout, Lines};
// part: modes
use super::mode_stack::{ModeStacks, Modes};
// end of part
use super::token::{Lex, Token};

/// The quick scan is tried while it has read in vain at most this many bytes for each byte of the
/// input so far, and `FREE_WASTE` more. So it cannot make the time quadratic.
const WASTE_PER_BYTE: usize = 4;
const FREE_WASTE: usize = 4096;

pub struct Scanner<'t> {
    pub(super) lexicon: &'t Lexicon,
    pub(super) text: &'t str,
    /// Bytes that the quick scan read in vain.
    waste: usize,
    notes: Notes,
    pub(super) layout: Layout<'t>,
    // part: modes
    pub(super) stacks: ModeStacks,
    // end of part
}

/// A place between tokens, with all that the text before it means for the lexer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    pub offset: u32,
    pub(super) lines: Lines,
    // part: modes
    pub(super) modes: Modes,
    // end of part
}

impl Cursor {
    /// The place at `offset`, as if the input began there.
    pub fn at(offset: usize) -> Self {
        Self {
            offset: offset as u32,
            ..Self::default()
        }
    }
}

impl Lex for Scanner<'_> {
    type Cursor = Cursor;

    #[inline(always)]
    fn lex(&mut self, mut at: Cursor, mut viable: impl FnMut(u32) -> bool) -> (Token, Cursor) {
        if self.lexicon.has_layout() {
            return self.lex_lines(at, &mut viable);
        }
        loop {
            let (token, after) = self.piece_at(at, &mut viable);
            if token.kind != SKIP {
                return (token, after);
            }
            at = after;
        }
    }

    fn nesting(&self, kind: u32) -> i8 {
        self.lexicon
            .tokens
            .get(kind as usize)
            .map_or(0, |facts| facts.nesting)
    }
}

impl<'t> Scanner<'t> {
    /// The length of `text` has to fit in 32 bits.
    pub fn new(lexicon: &'t Lexicon, text: &'t str) -> Self {
        Self {
            lexicon,
            text,
            waste: 0,
            notes: Notes::default(),
            layout: Layout::new(lexicon, text),
            // part: modes
            stacks: ModeStacks::default(),
            // end of part
        }
    }

    /// The place `at`, with a token of this kind made up before it.
    pub fn passing(&mut self, mut at: Cursor, kind: u32) -> Cursor {
        // part: modes
        at.modes = self.modes_after(at.modes, kind);
        // end of part
        self.layout.pass(&mut at.lines, kind);
        at
    }

    /// The kind of text that is no token.
    pub fn junk(&self) -> u32 {
        self.lexicon.tokens.len() as u32
    }

    /// The token or the skipped text at `at`, and the place after it. Layout is left aside.
    #[inline(always)]
    pub fn piece_at(
        &mut self,
        at: Cursor,
        viable: &mut impl FnMut(u32) -> bool,
    ) -> (Token, Cursor) {
        // part: modes
        if self.lexicon.has_modes() {
            return self.piece_in_mode(at, viable);
        }
        // end of part
        let start = at.offset as usize;
        let (kind, end) = self.piece(start, viable);
        let after = Cursor {
            offset: end as u32,
            ..at
        };
        (Token::new(kind, start, end), after)
    }

    /// The kind of the token or the skipped text at `start` in the main mode, and its end.
    #[inline(always)]
    pub fn piece(&mut self, start: usize, viable: &mut impl FnMut(u32) -> bool) -> (u32, usize) {
        let found = self.find(self.lexicon.start, start, viable);
        if start == 0 && self.starts_with_preamble(found.kind, viable) {
            return (SKIP, self.end_of_first_line());
        }
        (found.kind, found.end)
    }

    /// Whether the first line is one such as `#!/bin/sh`. The automaton has found `first` there.
    #[cold]
    pub(super) fn starts_with_preamble(
        &self,
        first: u32,
        viable: &mut impl FnMut(u32) -> bool,
    ) -> bool {
        let opener = self.lexicon.preamble.as_ref();
        opener.is_some_and(|opener| self.text.as_bytes().starts_with(opener.as_bytes()))
            && (first >= self.junk() || !viable(first))
    }

    pub(super) fn end_of_first_line(&self) -> usize {
        self.text.find(['\n', '\r']).unwrap_or(self.text.len())
    }

    /// The best match at the offset `start`, from the automaton's state `initial`.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        initial: u32,
        start: usize,
        viable: &mut impl FnMut(u32) -> bool,
    ) -> Found {
        if self.waste <= WASTE_PER_BYTE * start + FREE_WASTE {
            let (state, end) = self.lexicon.run(initial, self.text.as_bytes(), start);
            let outcome = self.lexicon.outcome(state);
            let kind = outcome.winner;
            if end > start && kind != NONE && (kind == SKIP || viable(kind)) {
                let rank = outcome.candidates.first().map_or(NONE, |first| first.rank);
                return Found { kind, end, rank };
            }
            self.waste += end - start;
        }
        self.find_carefully(initial, start, viable)
    }

    #[inline(never)]
    fn find_carefully(
        &mut self,
        state: u32,
        start: usize,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> Found {
        self.find_among(state, start, &mut |kind| kind == SKIP || viable(kind))
    }

    /// The careful scan. Skipped text too counts only if `viable` says so of `SKIP`.
    pub(super) fn find_among(
        &mut self,
        state: u32,
        start: usize,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> Found {
        careful::find_among(
            self.lexicon,
            self.text,
            &mut self.notes,
            state,
            start,
            viable,
        )
    }
}
