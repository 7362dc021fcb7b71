//! An LR recogniser whose stacks persist, so that any token can be tried at any earlier place.
//!
//! Where the parser would look further ahead, it follows every branch. The wrong ones die within
//! that many tokens. A long run of reductions leaves shortcuts, so that trying the same token
//! again and again on a growing stack takes linear time.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::diagnose::Recognise;
use super::format::{Action, NONE, Parser};

/// A run of reductions uses shortcuts once it has gone down this often.
const LONG_RUN: u32 = 8;

/// The stacks of a parser whose cells hold several actions. They share entries, and the probe sees
/// only the first link of each, which is enough to find a continuation.
pub trait Forking {
    /// Like [`Recognise::advance`]. Adds the new entries to `entries`, and its work to `steps`.
    fn advance(
        &mut self,
        from: &Stacks,
        token: u32,
        as_name_too: bool,
        entries: &mut Vec<Entry>,
        steps: &mut u64,
    ) -> Option<Stacks>;

    /// As [`Recognise::is_soft`].
    fn is_soft(&self, token: u32) -> bool;

    /// Whether the same stacks lie under two entries.
    fn same(&self, one: u32, other: u32, steps: &mut u64) -> bool;
}

pub struct Probe<'t> {
    forking: Option<&'t mut dyn Forking>,
    pub(super) parser: &'t Parser,
    /// An entry comes after those below it.
    pub(super) entries: Vec<Entry>,
    /// The work done so far.
    pub(super) steps: u64,
    pending: Vec<(u32, Action)>,
    /// From a stage of a run of reductions and the next token, to the last stage of that run.
    shortcuts: BTreeMap<(Stage, u32), Stage>,
}

/// A moment in a run of reductions: a segment has popped its entries.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Stage {
    /// The entry that is on top now.
    uncovered: u32,
    segment: u32,
}

/// Shortcuts start at one entry in 16, which Fibonacci hashing spreads over any stack.
fn may_have_shortcut(entry: u32) -> bool {
    entry.wrapping_mul(0x9E37_79B9) >> 28 == 0
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub(super) state: u32,
    pub(super) below: u32,
    /// The number of tokens up to the entry's end.
    pub(super) read: u32,
}

/// The top entries of the stacks that are alive.
#[derive(Clone, Debug)]
pub struct Stacks {
    pub(super) first: u32,
    /// Mostly empty, so that a configuration takes no allocation.
    others: Vec<u32>,
}

impl Stacks {
    pub(super) fn new(first: u32, others: &[u32]) -> Self {
        Self {
            first,
            others: others.to_vec(),
        }
    }

    pub(super) fn tops(&self) -> impl Iterator<Item = u32> + '_ {
        core::iter::once(self.first).chain(self.others.iter().copied())
    }
}

impl<'t> Probe<'t> {
    /// A recogniser, and its configuration in the initial state `start`.
    pub fn new(parser: &'t Parser, start: u32) -> (Self, Stacks) {
        let entries = Vec::from([Entry {
            state: start,
            below: NONE,
            read: 0,
        }]);
        let probe = Self {
            forking: None,
            parser,
            entries,
            steps: 0,
            pending: Vec::new(),
            shortcuts: BTreeMap::new(),
        };
        (probe, Stacks::new(0, &[]))
    }

    /// The same for a parser whose cells hold several actions.
    pub fn forking(parser: &'t Parser, start: u32, forking: &'t mut dyn Forking) -> (Self, Stacks) {
        let (mut probe, stacks) = Self::new(parser, start);
        probe.forking = Some(forking);
        (probe, stacks)
    }

    pub(super) fn state(&self, top: u32) -> u32 {
        self.entries[top as usize].state
    }

    pub(super) fn pop(&mut self, top: u32, count: u32) -> u32 {
        self.steps += 1 + u64::from(count / 4);
        (0..count).fold(top, |top, _| self.entries[top as usize].below)
    }

    fn push(&mut self, state: u32, below: u32, read: u32) -> u32 {
        self.entries.push(Entry { state, below, read });
        self.entries.len() as u32 - 1
    }

    /// Drops all but the first `count` entries, and with them the configurations made since.
    pub(super) fn forget(&mut self, count: usize) {
        self.entries.truncate(count);
        let first_dropped = Stage {
            uncovered: count as u32,
            segment: 0,
        };
        self.shortcuts.split_off(&(first_dropped, 0));
    }

    /// Whether the same inputs can follow both, as far as their states show it.
    pub(super) fn agree(&mut self, one: &Stacks, other: &Stacks) -> bool {
        one.others.len() == other.others.len()
            && one
                .tops()
                .zip(other.tops())
                .all(|(one, other)| self.same(one, other))
    }

    fn same(&mut self, mut one: u32, mut other: u32) -> bool {
        if let Some(forking) = &self.forking {
            return forking.same(one, other, &mut self.steps);
        }
        while one != other {
            match (
                self.entries.get(one as usize),
                self.entries.get(other as usize),
            ) {
                (Some(a), Some(b)) if a.state == b.state => (one, other) = (a.below, b.below),
                _ => return false,
            }
            self.steps += 1;
        }
        true
    }

    /// Reduces until something else is to be done. Shortcuts lie among the first `known` entries.
    fn reduce(
        &mut self,
        top: u32,
        mut segment: u32,
        token: u32,
        read: u32,
        known: u32,
    ) -> (u32, Action) {
        let parser = self.parser;
        let mut below = self.pop(top, parser.segments[segment as usize].pops);
        let mut last = Stage {
            uncovered: NONE,
            segment: NONE,
        };
        let mut descents = 0;
        // The stages that get a shortcut once the end of this run is known.
        let mut trail = Vec::new();
        let outcome = loop {
            if below < known {
                let mut stage = Stage {
                    uncovered: below,
                    segment,
                };
                descents += u32::from(below != last.uncovered);
                if descents >= LONG_RUN && may_have_shortcut(below) {
                    match self.shortcuts.get(&(stage, token)) {
                        Some(&end) => stage = end,
                        None => trail.push(stage),
                    }
                }
                below = stage.uncovered;
                segment = stage.segment;
                last = stage;
            }
            // Either the handle is complete and its rule leads to a state, or readback goes on.
            let done = &parser.segments[segment as usize];
            let (state, mut action) = if done.fork == NONE {
                let state = parser.goto(self.state(below), done.rule);
                (Some(state), parser.action(state, token))
            } else {
                (
                    None,
                    Action::unpack(parser.goto(self.state(below), done.fork)),
                )
            };
            // A look at just the next token needs no branching, as that token is known.
            if let Action::Peek(peek) = action {
                let peek = &parser.peeks[peek as usize];
                if peek.depth == 0 {
                    action = peek.action(token);
                }
            }
            let Action::Reduce(next) = action else {
                let top = state.map_or(below, |state| self.push(state, below, read));
                break (top, action);
            };
            // An entry that would be popped at once is not pushed.
            below = match (state, parser.segments[next as usize].pops) {
                (Some(state), 0) => self.push(state, below, read),
                (_, pops) => self.pop(below, pops - u32::from(state.is_some())),
            };
            segment = next;
        };
        for stage in trail {
            self.shortcuts.insert((stage, token), last);
        }
        outcome
    }
}

impl Recognise for Probe<'_> {
    type Configuration = Stacks;

    fn is_soft(&self, token: u32) -> bool {
        self.forking.as_ref().is_some_and(|it| it.is_soft(token))
    }

    fn advance_soft(&mut self, from: &Stacks, token: u32) -> Option<Stacks> {
        let forking = self.forking.as_mut()?;
        forking.advance(from, token, true, &mut self.entries, &mut self.steps)
    }

    #[inline]
    fn advance(&mut self, from: &Stacks, token: u32) -> Option<Stacks> {
        if let Some(forking) = &mut self.forking {
            return forking.advance(from, token, false, &mut self.entries, &mut self.steps);
        }
        let known = self.entries.len();
        let Entry { state, read, .. } = self.entries[from.first as usize];
        let mut first = (from.first, self.parser.action(state, token));
        // Nearly always there is one stack, and it reduces and then shifts.
        if from.others.is_empty() {
            if let Action::Reduce(segment) = first.1 {
                self.steps += 1;
                first = self.reduce(from.first, segment, token, read, known as u32);
            }
            if let (top, Action::Shift(state)) = first {
                self.steps += 1;
                return Some(Stacks::new(self.push(state, top, read + 1), &[]));
            }
        }
        self.pending.push(first);
        self.branch(&from.others, token, read, known)
    }
}

impl Probe<'_> {
    /// The rest of `advance`, for the action that is pending and for the `others` of the tops.
    fn branch(&mut self, others: &[u32], token: u32, read: u32, known: usize) -> Option<Stacks> {
        let parser = self.parser;
        let mut result: Option<Stacks> = None;
        for &top in others {
            self.pending
                .push((top, parser.action(self.state(top), token)));
        }
        while let Some((top, action)) = self.pending.pop() {
            self.steps += 1;
            match action {
                Action::Error => {}
                Action::Shift(state) => {
                    let top = self.push(state, top, read + 1);
                    match &mut result {
                        None => result = Some(Stacks::new(top, &[])),
                        Some(stacks) if stacks.tops().any(|old| self.same(old, top)) => {}
                        Some(stacks) => stacks.others.push(top),
                    }
                }
                Action::Reduce(segment) => {
                    let next = self.reduce(top, segment, token, read, known as u32);
                    self.pending.push(next);
                }
                Action::Peek(index) => {
                    let first = self.pending.len();
                    for branch in parser.peeks[index as usize].branches.iter() {
                        let next = (top, Action::unpack(branch.1));
                        if !self.pending[first..].contains(&next) {
                            self.pending.push(next);
                        }
                    }
                }
            }
        }
        if result.is_none() {
            self.entries.truncate(known);
        }
        result
    }
}
