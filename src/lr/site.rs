//! The places where a parser has to choose, and the lookahead for each choice.

use std::collections::BTreeMap;

use super::{Lookaheads, Machine, Marks, StateId};
use crate::analysis::{Prefixes, StringId, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::Symbol;
use crate::source::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Site {
    /// The state is on top of the stack: shift, or end a rule?
    Action(StateId),
    /// Readback stands at the position and has uncovered the state: which edge led here?
    Readback(StateId, PositionId),
}

impl Site {
    pub(crate) fn state(self) -> StateId {
        let (Self::Action(state) | Self::Readback(state, _)) = self;
        state
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Choice {
    Shift,
    /// The rule ends at this position of the state, or readback steps back to it.
    At(PositionId),
}

impl Choice {
    pub(super) fn position(self) -> Option<PositionId> {
        if let Self::At(position) = self {
            Some(position)
        } else {
            None
        }
    }
}

/// A machine with its lookahead.
#[derive(Clone, Copy)]
pub(crate) struct Sites<'s> {
    pub(crate) network: &'s Network,
    pub(crate) prefixes: &'s Prefixes,
    pub(crate) machine: &'s Machine,
    pub(crate) lookaheads: &'s Lookaheads,
}

impl Sites<'_> {
    /// The sites of a state with their choices: the action first, and then each step of readback into
    /// a position that `is_fork`.
    pub(crate) fn of(
        &self,
        state: StateId,
        is_fork: impl Fn(PositionId) -> bool,
    ) -> Vec<(Site, Vec<Choice>)> {
        let shifts = self
            .machine
            .transitions(state)
            .next()
            .is_some_and(|(symbol, _)| matches!(symbol, Symbol::Token(_)));
        let mut actions: Vec<_> = shifts.then_some(Choice::Shift).into_iter().collect();
        let mut steps: BTreeMap<PositionId, Vec<Choice>> = BTreeMap::new();
        for &at in &self.machine.states[state].positions {
            let position = &self.network.positions[at];
            actions.extend(position.exit.map(|_| Choice::At(at)));
            for edge in position.edges.iter().filter(|edge| is_fork(edge.to)) {
                steps.entry(edge.to).or_default().push(Choice::At(at));
            }
        }
        let steps = steps
            .into_iter()
            .map(|(position, choices)| (Site::Readback(state, position), choices));
        std::iter::once((Site::Action(state), actions))
            .chain(steps)
            .collect()
    }

    /// The strings that the rest of the input can start with if `choice` is right.
    pub(crate) fn lookahead(&self, state: StateId, choice: Choice) -> Vec<u64> {
        let mut set = self.prefixes.blank();
        if let Choice::At(position) = choice {
            self.machine
                .node(state, position)
                .into_iter()
                .for_each(|node| set.copy_from_slice(self.lookaheads.of(node)));
            return set;
        }
        let mut after = self.prefixes.blank();
        for (node, position) in self.machine.nodes(state) {
            for edge in &self.network.positions[position].edges {
                let Symbol::Token(token) = edge.symbol else {
                    continue;
                };
                bits::insert(&mut set, token.index());
                let sequels = self.prefixes.strings.sequels(StringId(token.0));
                if !sequels.is_empty() {
                    after.fill(0);
                    self.prefixes
                        .after(edge.to, self.lookaheads.of(node), &mut after);
                    for (_, whole) in sequels
                        .iter()
                        .filter(|(back, _)| bits::has(&after, back.index()))
                    {
                        bits::insert(&mut set, whole.index());
                    }
                }
            }
        }
        set
    }

    /// Asks a split to make it exact whether `string` is in the lookahead of `choice`.
    pub(crate) fn mark(&self, state: StateId, choice: Choice, string: StringId, marks: &mut Marks) {
        let strings = &self.prefixes.strings;
        let tokens = strings.get(string);
        match choice {
            Choice::At(position) => self
                .machine
                .node(state, position)
                .into_iter()
                .for_each(|node| marks.insert(node, string)),
            Choice::Shift if tokens.len() > 1 => {
                for (node, position) in self.machine.nodes(state) {
                    let edges = self.network.positions[position].edges.iter();
                    for edge in edges.filter(|edge| edge.symbol == Symbol::Token(tokens[0])) {
                        for cut in 1..tokens.len() {
                            let ends_here = match strings.find(&tokens[1..cut]) {
                                Some(middle) => {
                                    bits::has(self.prefixes.whole(edge.to), middle.index())
                                }
                                None => self.prefixes.is_nullable(edge.to),
                            };
                            strings
                                .find(&tokens[cut..])
                                .filter(|_| ends_here)
                                .into_iter()
                                .for_each(|back| marks.insert(node, back));
                        }
                    }
                }
            }
            Choice::Shift => {}
        }
    }
}
