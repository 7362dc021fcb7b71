//! The lookahead that has to be exact, and where it comes from.
//!
//! A decision marks the strings that it depends on. These flow into its state from earlier states
//! and from callers, so the marks are traced back against that flow. A trace ends where a string
//! is there whatever came before, as `"x"` is for `A` in `S = A "x"`.

use super::lookahead::Closure;
use super::{Lookaheads, Machine, StateId};
use crate::analysis::{Prefixes, Sets, StringId, bits};
use crate::automaton::{Network, PositionId};
use crate::source::{Budget, Diagnostic, Id};

/// What it costs to look for a position in a state.
const STEPS_PER_LOOKUP: usize = 4;

/// For each node of a machine, the strings whose presence has to be exact.
pub(crate) struct Marks(Sets);

impl Marks {
    pub(crate) fn none(
        machine: &Machine,
        prefixes: &Prefixes,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        Sets::new(machine.node_count(), prefixes.strings.len(), steps).map(Self)
    }

    pub(crate) fn all(lookaheads: &Lookaheads) -> Self {
        Self(lookaheads.0.clone())
    }

    pub(crate) fn insert(&mut self, node: usize, string: StringId) {
        bits::insert(self.0.row_mut(node), string.index());
    }

    pub(super) fn of(&self, node: usize) -> &[u64] {
        self.0.row(node)
    }

    pub(super) fn any(&self, machine: &Machine, state: StateId) -> bool {
        machine
            .nodes(state)
            .any(|(node, _)| !bits::is_empty(self.0.row(node)))
    }
}

/// A position in a state.
#[derive(Clone, Copy)]
struct Place {
    state: StateId,
    node: usize,
    at: PositionId,
}

/// Adds marks wherever a marked string can come from.
pub(super) struct Tracer<'t> {
    pub(super) network: &'t Network,
    pub(super) prefixes: &'t Prefixes,
    pub(super) machine: &'t Machine,
    pub(super) lookaheads: &'t Lookaheads,
    pub(super) closure: &'t Closure<'t>,
    /// What each node has even if the kernel of its state has nothing.
    pub(super) always: &'t Sets,
}

impl Tracer<'_> {
    pub(super) fn trace(
        &self,
        Marks(marks): &mut Marks,
        steps: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let machine = self.machine;
        let earlier_states = machine.predecessors();
        let earlier_positions = self.network.predecessors();
        let mut traced = Sets::new(machine.node_count(), self.prefixes.strings.len(), steps)?;
        let mut pending = Vec::new();
        for state in machine.states.ids() {
            pending.extend(
                machine
                    .nodes(state)
                    .map(|(node, at)| Place { state, node, at }),
            );
        }
        let mut fresh = self.prefixes.blank();
        while let Some(place) = pending.pop() {
            // A string that is never here, or always, needs no telling apart further back.
            fresh.copy_from_slice(marks.row(place.node));
            bits::intersect(&mut fresh, self.lookaheads.of(place.node));
            bits::subtract(&mut fresh, self.always.row(place.node));
            bits::subtract(&mut fresh, traced.row(place.node));
            if !bits::union(traced.row_mut(place.node), &fresh) {
                continue;
            }
            if self.network.is_start(place.at) {
                self.mark_callers(place, &fresh, marks, &mut pending, steps)?;
                continue;
            }
            // Along an edge, lookahead flows unchanged.
            let sources = &earlier_positions[place.at];
            for &state in &earlier_states[place.state] {
                steps.spend(sources.len() * (STEPS_PER_LOOKUP + fresh.len()))?;
                for &(at, _) in sources {
                    if let Some(node) = machine.node(state, at)
                        && bits::union(marks.row_mut(node), &fresh)
                    {
                        pending.push(Place { state, node, at });
                    }
                }
            }
        }
        Ok(())
    }

    /// Traces the `strings` at the `start` of a rule to its callers in the same state.
    fn mark_callers(
        &self,
        start: Place,
        strings: &[u64],
        marks: &mut Sets,
        pending: &mut Vec<Place>,
        steps: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let state = start.state;
        for (node, at) in self.machine.nodes(state) {
            let calls = &self.closure.calls[at];
            steps.spend(1 + calls.len())?;
            for call in calls.iter().filter(|call| call.start == start.at) {
                let needed = self.needed_after(call.after, strings, steps)?;
                if bits::union(marks.row_mut(node), &needed) {
                    pending.push(Place { state, node, at });
                }
            }
        }
        Ok(())
    }

    /// What is left of `strings` when the rest of a rule after `at` has matched their fronts.
    fn needed_after(
        &self,
        at: PositionId,
        strings: &[u64],
        steps: &mut Budget,
    ) -> Result<Vec<u64>, Diagnostic> {
        let prefixes = self.prefixes;
        let mut needed = prefixes.blank();
        if prefixes.is_nullable(at) {
            needed.copy_from_slice(strings);
        }
        for front in bits::iter(prefixes.whole(at)) {
            let sequels = prefixes.strings.sequels(StringId::new(front));
            steps.spend(sequels.len())?;
            for (back, whole) in sequels {
                if bits::has(strings, whole.index()) {
                    bits::insert(&mut needed, back.index());
                }
            }
        }
        Ok(needed)
    }
}
