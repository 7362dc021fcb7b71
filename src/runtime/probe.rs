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
    /// From an entry, the segment that has uncovered it and a token, to the last such pair of the run.
    shortcuts: BTreeMap<(u32, u32, u32), (u32, u32)>,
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
pub struct Stacks(pub(super) u32, Vec<u32>);

impl Stacks {
    pub(super) fn new(first: u32, others: &[u32]) -> Self {
        Self(first, others.to_vec())
    }

    pub(super) fn tops(&self) -> impl Iterator<Item = u32> + '_ {
        core::iter::once(self.0).chain(self.1.iter().copied())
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
        (
            Self {
                forking: None,
                parser,
                entries,
                steps: 0,
                pending: Vec::new(),
                shortcuts: BTreeMap::new(),
            },
            Stacks(0, Vec::new()),
        )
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
        self.shortcuts.split_off(&(count as u32, 0, 0));
    }

    /// Whether the same inputs can follow both, as far as their states show it.
    pub(super) fn agree(&mut self, one: &Stacks, other: &Stacks) -> bool {
        one.1.len() == other.1.len()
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
        let (mut last, mut descents, mut trail) = ((NONE, NONE), 0, Vec::new());
        let outcome = loop {
            if below < known {
                descents += u32::from(below != last.0);
                // They start at one entry in 16, which Fibonacci hashing spreads over any stack.
                if descents >= LONG_RUN && below.wrapping_mul(0x9E37_79B9) >> 28 == 0 {
                    match self.shortcuts.get(&(below, segment, token)) {
                        Some(&end) => (below, segment) = end,
                        None => trail.push((below, segment, token)),
                    }
                }
                last = (below, segment);
            }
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
            if let Action::Peek(peek) = action {
                action = Some(&parser.peeks[peek as usize])
                    .filter(|it| it.depth == 0)
                    .map_or(action, |it| it.action(token));
            }
            let Action::Reduce(next) = action else {
                break (
                    state.map_or(below, |state| self.push(state, below, read)),
                    action,
                );
            };
            // An entry that would be popped at once is not pushed.
            below = match (state, parser.segments[next as usize].pops) {
                (Some(state), 0) => self.push(state, below, read),
                (_, pops) => self.pop(below, pops - u32::from(state.is_some())),
            };
            segment = next;
        };
        trail
            .into_iter()
            .for_each(|key| _ = self.shortcuts.insert(key, last));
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
        let (known, Entry { state, read, .. }) =
            (self.entries.len(), self.entries[from.0 as usize]);
        let mut first = (from.0, self.parser.action(state, token));
        if from.1.is_empty() {
            if let Action::Reduce(segment) = first.1 {
                self.steps += 1;
                first = self.reduce(from.0, segment, token, read, known as u32);
            }
            if let (top, Action::Shift(state)) = first {
                self.steps += 1;
                return Some(Stacks(self.push(state, top, read + 1), Vec::new()));
            }
        }
        self.pending.push(first);
        self.branch(&from.1, token, read, known)
    }
}

impl Probe<'_> {
    /// The rest of `advance`, for the action that is pending and for the `others` of the tops.
    fn branch(&mut self, others: &[u32], token: u32, read: u32, known: usize) -> Option<Stacks> {
        let (parser, mut result) = (self.parser, None::<Stacks>);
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
                        None => result = Some(Stacks(top, Vec::new())),
                        Some(stacks) if stacks.tops().any(|old| self.same(old, top)) => {}
                        Some(stacks) => stacks.1.push(top),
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
