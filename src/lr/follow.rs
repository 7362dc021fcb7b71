//! SLR's lookahead: what may follow a rule anywhere, whatever the state.

use super::{Lookaheads, Machine};
use crate::analysis::{Sets, bits};
use crate::automaton::Network;
use crate::source::{Budget, Diagnostic, Id};

impl Lookaheads {
    /// Gives every node the FOLLOW set of its rule, which is the union of the sets at the rule's starts.
    pub(super) fn pool(
        &mut self,
        network: &Network,
        machine: &Machine,
        width: usize,
        steps: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let mut follows = Sets::new(network.rules.len(), width, steps)?;
        let nodes = machine.states.ids().flat_map(|state| machine.nodes(state));
        let nodes = nodes.map(|(node, at)| (node, network.positions[at].rule.index()));
        for (node, rule) in nodes.clone() {
            bits::union(follows.row_mut(rule), self.of(node));
        }
        nodes.for_each(|(node, rule)| self.0.row_mut(node).copy_from_slice(follows.row(rule)));
        Ok(())
    }
}
