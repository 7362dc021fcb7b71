//! `L(q, p)`: what may follow the rule instance that position `p` of state `q` belongs to.
//!
//! It flows forward along edges, and into the start of each rule that an edge calls. This is
//! DeRemer and Pennello's computation without its `lookback` step (Kannapinn §8.3).

use std::collections::VecDeque;

use super::{Machine, StateId};
use crate::analysis::{Prefixes, Sets, bits};
use crate::automaton::{Edge, Network, PositionId};
use crate::grammar::Symbol;
use crate::source::{Budget, Diagnostic, IdVec};

/// One set of strings for each node of a machine.
#[derive(Clone, Debug)]
pub(crate) struct Lookaheads(pub(super) Sets);

impl Lookaheads {
    pub(crate) fn new(
        network: &Network,
        prefixes: &Prefixes,
        machine: &Machine,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut sets = Sets::new(machine.node_count(), prefixes.strings.len(), steps)?;
        let mut closure = Closure::new(network, prefixes);
        // A node is dirty while it has lookahead that it has not passed on.
        let mut dirty = vec![true; machine.node_count()];
        let mut queued = machine.states.map(|_| true);
        let mut pending: VecDeque<StateId> = machine.states.ids().collect();
        let mut targets = vec![StateId::default(); network.symbol_count()];
        let mut set = sets.blank();
        let mut closed = Vec::new();
        while let Some(state) = pending.pop_front() {
            queued[state] = false;
            closure.close(machine, state, &mut sets, &mut dirty, steps)?;
            for (symbol, target) in machine.transitions(state) {
                targets[network.index(symbol)] = target;
            }
            // What a loop brings back into this state stays dirty, as it has yet to be closed.
            closed.extend(
                machine
                    .nodes(state)
                    .filter(|&(node, _)| std::mem::take(&mut dirty[node])),
            );
            for (node, position) in closed.drain(..) {
                let edges = &network.positions[position].edges;
                steps.spend(edges.len() * (2 + set.len() / 4))?;
                set.copy_from_slice(sets.row(node));
                for edge in edges {
                    let target = targets[network.index(edge.symbol)];
                    if let Some(next) = machine.node(target, edge.to)
                        && bits::union(sets.row_mut(next), &set)
                    {
                        dirty[next] = true;
                        if !std::mem::replace(&mut queued[target], true) {
                            pending.push_back(target);
                        }
                    }
                }
            }
        }
        Ok(Self(sets))
    }

    /// The set of a node, as [`Machine::node`] numbers them.
    pub(crate) fn of(&self, node: usize) -> &[u64] {
        self.0.row(node)
    }
}

/// An edge that calls a rule.
pub(super) struct Call {
    /// The start of the called rule.
    pub(super) start: PositionId,
    /// The position after the call.
    pub(super) after: PositionId,
}

/// The flow within one state, from callers to the starts of the rules that they call.
pub(super) struct Closure<'c> {
    prefixes: &'c Prefixes,
    pub(super) calls: IdVec<PositionId, Vec<Call>>,
    pending: Vec<(usize, PositionId)>,
    set: Vec<u64>,
}

impl<'c> Closure<'c> {
    pub(super) fn new(network: &Network, prefixes: &'c Prefixes) -> Self {
        let call = |edge: &Edge| match edge.symbol {
            Symbol::Rule(rule) => Some(Call {
                start: network.start(rule),
                after: edge.to,
            }),
            Symbol::Token(_) => None,
        };
        let calls = network
            .positions
            .map(|position| position.edges.iter().filter_map(call).collect());
        Self {
            prefixes,
            calls,
            pending: Vec::new(),
            set: prefixes.blank(),
        }
    }

    /// Spreads the sets of the `dirty` nodes of `state`, and marks those that grow as dirty too.
    pub(super) fn close(
        &mut self,
        machine: &Machine,
        state: StateId,
        sets: &mut Sets,
        dirty: &mut [bool],
        steps: &mut Budget,
    ) -> Result<(), Diagnostic> {
        self.pending
            .extend(machine.nodes(state).filter(|&(node, _)| dirty[node]));
        while let Some((node, position)) = self.pending.pop() {
            for &Call { start, after } in &self.calls[position] {
                self.set.fill(0);
                steps.spend(4 + self.prefixes.after(after, sets.row(node), &mut self.set))?;
                if let Some(called) = machine.node(state, start)
                    && bits::union(sets.row_mut(called), &self.set)
                {
                    dirty[called] = true;
                    self.pending.push((called, start));
                }
            }
        }
        Ok(())
    }
}
