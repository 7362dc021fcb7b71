//! The lexer's automaton with a column for every byte.

use std::array;

use crate::runtime::fast::quick::{Found, found};
use crate::runtime::format::{Lexicon, NONE, SKIP};

/// A state takes half a kilobyte, so a larger automaton is not unpacked.
const MOST_STATES: usize = 1 << 13;
/// The number of the state in which nothing can match any more.
const DEAD: u16 = 0;
/// Indentation is skipped in pieces of this size.
const INDENT: &[u8] = b"    ";

struct State {
    next: [u16; 256],
    /// The token or `SKIP` that has matched, or `NONE`.
    winner: u32,
}

pub(super) struct WideLexer {
    states: Vec<State>,
    start: usize,
    /// The bytes that can be skipped one by one, without the automaton.
    is_blank: [bool; 256],
    /// For a byte that is a token and starts no longer one, that token. Else `NONE`.
    whole_token: [u32; 256],
}

impl WideLexer {
    pub(super) fn new(lexicon: &Lexicon) -> Option<Self> {
        if lexicon.has_layout() || lexicon.has_modes() {
            return None;
        }
        // A packed row has its outcome, and then a column for each class of bytes.
        let width = u32::from(*lexicon.classes.iter().max()?) + 2;
        if lexicon.rows.len() / width as usize > MOST_STATES {
            return None;
        }
        let unpack = |row: u32| State {
            next: array::from_fn(|byte| (lexicon.step(row, byte as u8) / width) as u16),
            winner: lexicon.outcome(row).winner,
        };
        let rows = (0..lexicon.rows.len() as u32).step_by(width as usize);
        let states: Vec<State> = rows.map(unpack).collect();

        let start = (lexicon.start / width) as usize;
        let whole_token = states[start].next.map(|next| {
            let state = &states[usize::from(next)];
            let is_last = state.next == [DEAD; 256];
            if is_last { state.winner } else { NONE }
        });
        Some(Self {
            is_blank: blanks(&states, &states[start]),
            whole_token,
            states,
            start,
        })
    }

    /// The longest match after what is skipped, or `NONE` with how far the automaton came.
    #[inline(always)]
    pub(super) fn longest_match(&self, bytes: &[u8], mut start: usize) -> Found {
        loop {
            let Some(first) = self.skip_blanks(bytes, &mut start) else {
                return found(NONE, start, start);
            };
            let token = self.whole_token[usize::from(first)];
            if token != NONE {
                return found(token, start, start + 1);
            }
            match self.run(bytes, start, first) {
                (_, end) if end == start => return found(NONE, start, end),
                (SKIP, end) => start = end,
                (winner, end) => return found(winner, start, end),
            }
        }
    }

    /// Moves `at` to the next byte that is no blank, and gives that byte.
    #[inline(always)]
    fn skip_blanks(&self, bytes: &[u8], at: &mut usize) -> Option<u8> {
        loop {
            let byte = *bytes.get(*at)?;
            if !self.is_blank[usize::from(byte)] {
                return Some(byte);
            }
            *at += 1;
            if self.is_blank[usize::from(b' ')] {
                while bytes.get(*at..*at + INDENT.len()) == Some(INDENT) {
                    *at += INDENT.len();
                }
            }
        }
    }

    /// The winner of the last live state and the offset there. `first` is the byte at `end`.
    #[inline(always)]
    fn run(&self, bytes: &[u8], mut end: usize, first: u8) -> (u32, usize) {
        let states = &self.states[..];
        let mut state = &states[self.start];
        let mut next = state.next[usize::from(first)];
        while next != DEAD {
            let current = next;
            state = &states[usize::from(current)];
            // While the state stays the same, no step has to wait for the one before it.
            while next == current {
                end += 1;
                next = match bytes.get(end) {
                    Some(&byte) => state.next[usize::from(byte)],
                    None => DEAD,
                };
            }
        }
        (state.winner, end)
    }
}

/// The bytes after which the automaton can only skip, and only more such bytes.
///
/// It makes no difference then whether a run of them is skipped as a whole or byte by byte.
/// With `%skip /[ \n]+/`, both bytes are blanks. With `%skip /[ \n]+x?/`, neither is: a skip of
/// one byte would leave the `x` behind.
fn blanks(states: &[State], start: &State) -> [bool; 256] {
    let mut is_blank = start
        .next
        .map(|next| states[usize::from(next)].winner == SKIP);
    loop {
        let still_blank = array::from_fn(|byte| {
            is_blank[byte] && only_skips(states, start.next[byte], &is_blank)
        });
        if still_blank == is_blank {
            return is_blank;
        }
        is_blank = still_blank;
    }
}

/// Whether every state that `first` leads to skips its text, and goes on only with blanks.
fn only_skips(states: &[State], first: u16, is_blank: &[bool; 256]) -> bool {
    let mut is_seen = vec![false; states.len()];
    let mut waiting = vec![first];
    while let Some(number) = waiting.pop() {
        let state = &states[usize::from(number)];
        if state.winner != SKIP {
            return false;
        }
        for (&next, &is_blank) in state.next.iter().zip(is_blank) {
            if next == DEAD {
                continue;
            }
            if !is_blank {
                return false;
            }
            if !is_seen[usize::from(next)] {
                is_seen[usize::from(next)] = true;
                waiting.push(next);
            }
        }
    }
    true
}
