//! The lexer for grammars with modes, and the matches that have no text.

use super::format::{END, NONE, SKIP};
use super::found::{Found, found};
use super::mode_stack::Modes;
use super::scan::{Cursor, Scanner};
use super::token::Token;

/// The most matches of no text at one place. Without a bound, two modes could call each other for ever.
const MOST_EMPTY_MATCHES: u32 = 64;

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
            if offset == 0 && self.starts_with_preamble(found.kind, viable) {
                let end = self.end_of_first_line();
                return (Token::new(SKIP, 0, end), at.moved_to(end));
            }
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
