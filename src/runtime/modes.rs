//! The lexer's stack of modes, and the matches that have no text.
//!
//! Engines go back to earlier places and lex again from there, so each [`Cursor`] has its own stack.
//! A stack is a number: all stacks share one table, in which each frame points to the one below it.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::careful::found;
use super::format::{END, Effect, NONE, SKIP};
use super::scan::{Cursor, Found, Scanner};
use super::token::Token;

/// The most matches of no text at one place. Without a bound, two modes could call each other for ever.
const MOST_EMPTY_MATCHES: u32 = 64;

/// What the text before a place means for the modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes {
    /// One more than the index of the top frame. Below all frames is the main mode, which is never popped.
    stack: u32,
    /// How many matches of no text there have been since the last one with text.
    empty_matches: u32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Frame {
    mode: u32,
    below: u32,
}

/// The frames of all stacks. Equal stacks have one number, so equal cursors compare equal.
#[derive(Default)]
pub(super) struct ModeStacks {
    frames: Vec<Frame>,
    numbers: BTreeMap<Frame, u32>,
}

impl ModeStacks {
    #[inline(always)]
    fn top(&self, stack: u32) -> Frame {
        match stack.checked_sub(1) {
            Some(index) => self.frames[index as usize],
            None => Frame::default(),
        }
    }

    fn changed(&mut self, mut stack: u32, effect: &Effect) -> u32 {
        for _ in 0..effect.pops {
            stack = self.top(stack).below;
        }
        for &mode in effect.pushes.iter() {
            let frame = Frame { mode, below: stack };
            stack = *self.numbers.entry(frame).or_insert_with(|| {
                self.frames.push(frame);
                self.frames.len() as u32
            });
        }
        stack
    }
}

impl Cursor {
    /// The place at `offset`, after text that has no effect on the modes.
    #[inline(always)]
    pub(super) fn moved_to(mut self, offset: usize) -> Self {
        if offset > self.offset as usize {
            self.modes.empty_matches = 0;
        }
        self.offset = offset as u32;
        self
    }
}

impl Scanner<'_> {
    #[inline(always)]
    pub(super) fn mode_at(&self, at: Cursor) -> u32 {
        self.stacks.top(at.modes.stack).mode
    }

    /// [`Scanner::piece_at`], for a lexer with modes.
    pub(super) fn piece_in_mode(
        &mut self,
        mut at: Cursor,
        viable: &mut impl FnMut(u32) -> bool,
    ) -> (Token, Cursor) {
        let start = at.offset as usize;
        loop {
            let offset = at.offset as usize;
            let mode = &self.lexicon.modes[self.mode_at(at) as usize];
            let mut found = self.find(mode.start, offset, viable);
            if found.kind == END && offset > start {
                // The input ends inside a token.
                found.kind = self.junk();
            } else if found.rank == NONE && at.modes.empty_matches < MOST_EMPTY_MATCHES {
                found = self.empty_match(mode.start, at, viable).unwrap_or(found);
            }

            at.offset = found.end as u32;
            if found.end > offset {
                at.modes.empty_matches = 0;
            } else if found.kind != END {
                at.modes.empty_matches += 1;
            }
            let effect = self.lexicon.effects.get(found.rank as usize);
            if let Some(effect) = effect {
                at.modes.stack = self.stacks.changed(at.modes.stack, effect);
            }
            if !effect.is_some_and(|effect| effect.is_front) {
                return (Token::new(found.kind, start, found.end), at);
            }
        }
    }

    /// Where no text matches: the token for the end of the input, or a match that changes the mode.
    #[cold]
    fn empty_match(
        &self,
        initial: u32,
        at: Cursor,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> Option<Found> {
        let lexicon = self.lexicon;
        let end = at.offset as usize;
        if end >= self.text.len() {
            // Several rules may each end with that token. It comes again until the parse can stop.
            let kind = lexicon.end_token;
            let can_stop = at.modes.empty_matches > 0 && viable(END);
            let rank = NONE;
            return Some(Found { kind, end, rank })
                .filter(|_| kind != NONE && !can_stop && viable(kind));
        }
        let mut candidates = lexicon.outcome(initial).candidates.iter();
        let candidate = candidates.find(|one| {
            let changes_mode = lexicon.effects[one.rank as usize].changes_mode();
            changes_mode && one.tail == NONE && (one.token == SKIP || viable(one.token))
        })?;
        Some(found(candidate, end))
    }

    /// The modes after a token that recovery has made up. They change as if it had been read.
    pub(super) fn modes_after(&mut self, mut modes: Modes, kind: u32) -> Modes {
        let lexicon = self.lexicon;
        let mode = lexicon
            .modes
            .get(self.stacks.top(modes.stack).mode as usize);
        let mut changes = mode.into_iter().flat_map(|mode| mode.changes.iter());
        if let Some(change) = changes.find(|change| change.token == kind) {
            let effect = &lexicon.effects[change.rank as usize];
            modes.stack = self.stacks.changed(modes.stack, effect);
        }
        modes
    }
}
