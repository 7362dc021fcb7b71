//! An LR recogniser whose stacks persist, so that any token can be tried at any earlier place.
//!
//! Where the parser would look further ahead, it follows every branch. The wrong ones die within
//! that many tokens.

use alloc::vec::Vec;

use super::diagnose::Recognise;
use super::format::{Action, NONE, Parser};

pub struct Probe<'t> {
    parser: &'t Parser,
    /// A state, and the entry below it.
    entries: Vec<(u32, u32)>,
    pending: Vec<(u32, Action)>,
}

/// The top entries of the stacks that are alive.
#[derive(Clone, Debug)]
pub struct Stacks(u32, Vec<u32>);

impl<'t> Probe<'t> {
    /// A recogniser, and its configuration in the initial state `start`.
    pub fn new(parser: &'t Parser, start: u32) -> (Self, Stacks) {
        (Self { parser, entries: Vec::from([(start, NONE)]), pending: Vec::new() }, Stacks(0, Vec::new()))
    }

    fn state(&self, top: u32) -> u32 {
        self.entries[top as usize].0
    }

    fn push(&mut self, state: u32, below: u32) -> u32 {
        self.entries.push((state, below));
        self.entries.len() as u32 - 1
    }

    fn same(&self, mut one: u32, mut other: u32) -> bool {
        while one != other {
            match (self.entries.get(one as usize), self.entries.get(other as usize)) {
                (Some(a), Some(b)) if a.0 == b.0 => (one, other) = (a.1, b.1),
                _ => return false,
            }
        }
        true
    }
}

impl Recognise for Probe<'_> {
    type Configuration = Stacks;

    fn advance(&mut self, from: &Stacks, token: u32) -> Option<Stacks> {
        let (parser, known) = (self.parser, self.entries.len());
        let mut result: Option<Stacks> = None;
        for &top in core::iter::once(&from.0).chain(&from.1) {
            self.pending.push((top, parser.action(self.state(top), token)));
        }
        while let Some((top, action)) = self.pending.pop() {
            match action {
                Action::Error => {}
                Action::Shift(state) => {
                    let top = self.push(state, top);
                    match &mut result {
                        None => result = Some(Stacks(top, Vec::new())),
                        Some(Stacks(first, rest)) if rest.iter().chain([&*first]).any(|&old| self.same(old, top)) => {}
                        Some(stacks) => stacks.1.push(top),
                    }
                }
                Action::Reduce(segment) => {
                    let segment = &parser.segments[segment as usize];
                    let below = (0..segment.pops).fold(top, |top, _| self.entries[top as usize].1);
                    let next = if segment.fork == NONE {
                        let state = parser.goto(self.state(below), segment.rule);
                        (self.push(state, below), parser.action(state, token))
                    } else {
                        (below, Action::unpack(parser.goto(self.state(below), segment.fork)))
                    };
                    self.pending.push(next);
                }
                Action::Peek(index) => {
                    let peek = &parser.peeks[index as usize];
                    let first = self.pending.len();
                    for branch in peek.branches.iter().filter(|branch| peek.depth > 0 || branch.0 == token) {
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
