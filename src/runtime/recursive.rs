//! Tokens that contain themselves, such as `Comment : '/*' (Comment | .)*? '*/'`.
//!
//! All paths through the token's NFA are followed at once, in the order of preference, and each has
//! a stack of the calls that it is in. Once a path has reached the token's end, those after it that
//! have been through a lazy repetition are dropped. The last end that is reached counts.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::format::{Candidate, END_OF_TEXT, NONE, Tail};
use super::found::{Found, found};

/// With more paths than this at one place, the token does not match. That bounds the work per byte.
const MOST_PATHS: usize = 1 << 14;

/// The state that ends a call, or the token.
const RETURN: u32 = 0;

/// The recursive tokens that one scan has tried.
#[derive(Default)]
pub(super) struct Attempts {
    ranks: Vec<u32>,
    best: Option<Found>,
}

impl Attempts {
    /// Matches the token whose front is `opener` at `start`, unless that has been done.
    pub(super) fn attempt(&mut self, opener: &Candidate, tail: &Tail, bytes: &[u8], start: usize) {
        if self.ranks.contains(&opener.rank) {
            return;
        }
        self.ranks.push(opener.rank);
        let length = length(tail, &bytes[start..]).filter(|&length| length > 0);
        self.best = self.against(length.map(|length| found(opener, start + length)));
    }

    /// The better of `other` and the best match here: the longer, and then the one of lower rank.
    pub(super) fn against(&self, other: Option<Found>) -> Option<Found> {
        let both = self.best.into_iter().chain(other);
        both.max_by_key(|one| (one.end, core::cmp::Reverse(one.rank)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Path {
    state: u32,
    /// The innermost call that the path is in, or `NONE`.
    call: u32,
    was_lazy: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Call {
    returns_to: u32,
    /// The call around this one, or `NONE`.
    outer: u32,
}

/// All calls so far. Equal stacks have one number, so that equal paths are seen to be equal.
#[derive(Default)]
struct Calls {
    all: Vec<Call>,
    numbers: BTreeMap<Call, u32>,
}

impl Calls {
    fn number(&mut self, call: Call) -> u32 {
        *self.numbers.entry(call).or_insert_with(|| {
            self.all.push(call);
            self.all.len() as u32 - 1
        })
    }
}

/// The length of the token at the front of `bytes`.
fn length(tail: &Tail, bytes: &[u8]) -> Option<usize> {
    let mut calls = Calls::default();
    let mut length = None;
    // The preferred path is last.
    let mut pending = Vec::from([Path {
        state: tail.start,
        call: NONE,
        was_lazy: false,
    }]);
    // After the last byte comes `END_OF_TEXT`, and then one more round to see where that has led.
    for offset in 0..bytes.len() + 2 {
        let byte = bytes.get(offset).copied().unwrap_or(END_OF_TEXT);
        let mut next = Vec::new();
        let mut seen = BTreeSet::new();
        let mut has_ended = false;
        while let Some(mut path) = pending.pop() {
            let data = &tail.states[path.state as usize];
            path.was_lazy |= data.is_lazy;
            if has_ended && path.was_lazy || !seen.insert(path) {
                continue;
            }
            if seen.len() > MOST_PATHS {
                return None;
            }
            let to = |state: u32, call: u32| Path {
                state,
                call,
                was_lazy: path.was_lazy,
            };
            if path.state == RETURN {
                match calls.all.get(path.call as usize) {
                    Some(call) => pending.push(to(call.returns_to, call.outer)),
                    None => has_ended = true,
                }
            } else if data.call != NONE {
                let call = calls.number(Call {
                    returns_to: data.empty[0],
                    outer: path.call,
                });
                pending.push(to(data.call, call));
            } else {
                let edges = data.edges.iter();
                let open = edges.filter(|edge| (edge.low..=edge.high).contains(&byte));
                next.extend(open.map(|edge| to(edge.to, path.call)));
                pending.extend(data.empty.iter().rev().map(|&state| to(state, path.call)));
            }
        }
        if has_ended {
            length = Some(offset.min(bytes.len()));
        }
        if next.is_empty() {
            break;
        }
        pending.extend(next.into_iter().rev());
    }
    length
}
