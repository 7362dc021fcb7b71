//! Tells two reductions apart as ILALR does: by the lookahead in the state where the shorter handle
//! starts, which is less merged than that at its end (Kannapinn §8.2).

use std::collections::BTreeSet;

use crate::analysis::{StringId, bits};
use crate::automaton::PositionId;
use crate::lr::{Choice, Sites, StateId};
use crate::source::{Budget, Diagnostic, Id, IdVec};

/// Walks back through the handles of a plain network, to where ILALR reads its lookahead.
pub(super) struct Handles<'h> {
    sites: Sites<'h>,
    earlier_states: IdVec<StateId, Vec<StateId>>,
    earlier_positions: IdVec<PositionId, Option<PositionId>>,
}

impl<'h> Handles<'h> {
    pub(super) fn new(sites: Sites<'h>) -> Self {
        let earlier_positions = sites
            .network
            .predecessors()
            .map(|all| all.first().map(|&(before, _)| before));
        Self {
            sites,
            earlier_states: sites.machine.predecessors(),
            earlier_positions,
        }
    }

    /// Two of the choices that ILALR cannot tell apart, or none. A shift is decided as in LALR.
    pub(super) fn clash(
        &self,
        state: StateId,
        choices: &[Choice],
        string: StringId,
        steps: &mut Budget,
    ) -> Result<Vec<Choice>, Diagnostic> {
        for (i, &one) in choices.iter().enumerate() {
            for &other in &choices[i + 1..] {
                let (Choice::At(p), Choice::At(q)) = (one, other) else {
                    return Ok(vec![one, other]);
                };
                if self.start_together(state, [p, q], string, steps)? {
                    return Ok(vec![one, other]);
                }
            }
        }
        Ok(Vec::new())
    }

    /// Whether both items have the string in some state where the shorter handle starts.
    fn start_together(
        &self,
        state: StateId,
        mut both: [PositionId; 2],
        string: StringId,
        steps: &mut Budget,
    ) -> Result<bool, Diagnostic> {
        let Sites {
            machine,
            lookaheads,
            ..
        } = self.sites;
        let mut states = BTreeSet::from([state]);
        while let [Some(one), Some(other)] = both.map(|at| self.earlier_positions[at]) {
            both = [one, other];
            let earlier = states
                .iter()
                .flat_map(|&state| &self.earlier_states[state])
                .copied();
            steps.spend(10 + 10 * earlier.clone().count())?;
            let has = |state, at| {
                machine
                    .node(state, at)
                    .is_some_and(|node| bits::has(lookaheads.of(node), string.index()))
            };
            states = earlier
                .filter(|&state| has(state, one) && has(state, other))
                .collect();
        }
        Ok(!states.is_empty())
    }
}
