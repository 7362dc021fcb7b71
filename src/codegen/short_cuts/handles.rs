//! The short handles that a reduction can have, found by reading back through the tables for all
//! stacks at once.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::lr::{Machine, StateId};
use crate::source::IdVec;
use crate::tables::format::{Action, NONE, Parser};

/// The most handles of one reduction, and the most stretches of readback that are tried for them.
const MOST_HANDLES: usize = 8;
const MOST_TRIED: usize = 32;
const MOST_CHILDREN: u32 = 12;
/// The code of a handle grows with its decisions, even if those only leave options out.
const MOST_STEPS: usize = 32;
/// The most handles of a grammar, which bounds the time to compile them.
const MOST_IN_ALL: usize = 400;

/// One path through a rule.
pub(super) struct Handle {
    pub(super) rule: u32,
    pub(super) composite: bool,
    pub(super) length: u32,
    /// Packed, from last to first.
    pub(super) steps: Vec<u32>,
    /// What the stack has to say at the forks where it could say otherwise.
    pub(super) tests: Vec<Test>,
}

/// The state `depth` entries below the top goes on with `segment` at `fork`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Test {
    pub(super) depth: u32,
    pub(super) fork: u32,
    pub(super) segment: u32,
}

/// By the segment that a reduction starts with, its shortest handles.
pub(super) fn shortest(
    parser: &Parser,
    machine: &Machine,
    token_count: u32,
) -> BTreeMap<u32, Vec<Handle>> {
    let mut tops: BTreeMap<u32, BTreeSet<StateId>> = BTreeMap::new();
    for state in machine.states.ids() {
        let mut actions: Vec<_> = (0..token_count)
            .map(|token| parser.action(state.0, token))
            .collect();
        actions.dedup();
        while let Some(action) = actions.pop() {
            match action {
                Action::Reduce(segment) => _ = tops.entry(segment).or_default().insert(state),
                Action::Peek(peek) => {
                    actions.extend(
                        parser.peeks[peek as usize]
                            .branches
                            .iter()
                            .map(|branch| Action::unpack(branch.1)),
                    );
                }
                Action::Error | Action::Shift(_) => {}
            }
        }
    }
    // In a large grammar, the short ones are the frequent ones.
    let mut tops = Vec::from_iter(tops);
    tops.sort_by_key(|&(segment, _)| parser.segments[segment as usize].pops);
    let search = Search {
        parser,
        predecessors: machine.predecessors(),
    };
    let mut found = BTreeMap::new();
    let mut count = 0;
    for (segment, states) in tops {
        let handles = search.handles(segment, states);
        count += handles.len();
        if count > MOST_IN_ALL {
            break;
        }
        if !handles.is_empty() {
            found.insert(segment, handles);
        }
    }
    found
}

struct Search<'s> {
    parser: &'s Parser,
    predecessors: IdVec<StateId, Vec<StateId>>,
}

impl Search<'_> {
    fn handles(&self, first: u32, tops: BTreeSet<StateId>) -> Vec<Handle> {
        let mut handles = Vec::new();
        // The segments so far, the states that can lie above the last one, and the tests among them.
        let mut pending = VecDeque::from([(vec![first], tops, Vec::new())]);
        for _ in 0..MOST_TRIED {
            let Some((path, mut states, tests)) =
                pending.pop_front().filter(|_| handles.len() < MOST_HANDLES)
            else {
                break;
            };
            let segments: Vec<_> = path
                .iter()
                .map(|&segment| &self.parser.segments[segment as usize])
                .collect();
            let length = segments.iter().map(|segment| segment.pops).sum();
            let step_count: usize = segments.iter().map(|segment| segment.steps.len()).sum();
            let is_short = length <= MOST_CHILDREN && step_count <= MOST_STEPS;
            let Some(last) = segments.last().filter(|_| is_short) else {
                continue;
            };
            if last.fork == NONE {
                let steps = segments
                    .iter()
                    .flat_map(|segment| &segment.steps)
                    .copied()
                    .collect();
                handles.push(Handle {
                    rule: last.rule,
                    composite: last.composite,
                    length,
                    steps,
                    tests,
                });
                continue;
            }
            for _ in 0..last.pops {
                states = states
                    .iter()
                    .flat_map(|&state| &self.predecessors[state])
                    .copied()
                    .collect();
            }
            let mut branches: BTreeMap<u32, BTreeSet<StateId>> = BTreeMap::new();
            for state in states {
                branches
                    .entry(self.parser.goto(state.0, last.fork))
                    .or_default()
                    .insert(state);
            }
            let is_open = branches.len() > 1;
            for (packed, states) in branches {
                // Further rounds of a loop, and what takes lookahead, are left to the engine.
                if let Action::Reduce(segment) = Action::unpack(packed)
                    && !path.contains(&segment)
                {
                    let test = is_open.then_some(Test {
                        depth: length,
                        fork: last.fork,
                        segment,
                    });
                    pending.push_back((
                        [&path[..], &[segment]].concat(),
                        states,
                        tests.iter().copied().chain(test).collect(),
                    ));
                }
            }
        }
        handles
    }
}
