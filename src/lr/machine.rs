//! The LR(0) machine: a state is a closed set of positions, and `goto` follows every edge of a symbol.
//!
//! On a plain network this is the textbook's canonical machine. On Glushkov automata it is the
//! reduced machine of the right-linear grammar (Kannapinn §6, §9.5), in which states that differ
//! only in the edges by which their positions were reached are one.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::{Network, PositionId};
use crate::grammar::Symbol;
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits, id_type};

id_type! {
    /// A state of a [`Machine`]. The first states are the initial ones, one for each goal.
    StateId
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// What every transition into the state reads.
    pub(crate) symbol: Option<Symbol>,
    /// Sorted. The starts among them are the closure, and the others the kernel.
    pub(crate) positions: Box<[PositionId]>,
    /// Sorted by their symbols.
    pub(crate) targets: Box<[StateId]>,
    /// The number of positions in all earlier states.
    offset: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Machine {
    pub(crate) states: IdVec<StateId, State>,
}

impl Machine {
    pub(crate) fn lr0(
        network: &Network,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut kernels: IndexSet<Box<[PositionId]>, FxBuildHasher> = network
            .goals
            .iter()
            .map(|&goal| Box::from([network.start(goal)]))
            .collect();
        let mut machine = Self::default();
        let mut closed_in = network.rules.map(|_| usize::MAX);
        let mut buckets = vec![Vec::new(); network.symbol_count()];
        let mut used = Vec::new();
        while let Some(kernel) = kernels.get_index(machine.states.len()) {
            let number = machine.states.len();
            let symbol = kernel
                .first()
                .and_then(|&first| network.positions[first].symbol);
            let mut positions = kernel.to_vec();
            let mut next = 0;
            while let Some(&at) = positions.get(next) {
                next += 1;
                let edges = &network.positions[at].edges;
                steps.spend(20 + 4 * edges.len())?;
                for edge in edges {
                    let index = network.index(edge.symbol);
                    if buckets[index].is_empty() {
                        used.push(index);
                    }
                    buckets[index].push(edge.to);
                    if let Symbol::Rule(rule) = edge.symbol
                        && std::mem::replace(&mut closed_in[rule], number) != number
                    {
                        positions.push(network.start(rule));
                    }
                }
            }
            positions.sort_unstable();
            used.sort_unstable();
            let targets = used.drain(..).map(|index| {
                let kernel = &mut buckets[index];
                kernel.sort_unstable();
                kernel.dedup();
                let target = kernels
                    .get_index_of(&kernel[..])
                    .unwrap_or_else(|| kernels.insert_full(kernel[..].into()).0);
                kernel.clear();
                StateId::new(target)
            });
            machine.push(symbol, positions.into(), targets.collect());
            limits.check(Limit::States, kernels.len())?;
        }
        Ok(machine)
    }

    pub(super) fn push(
        &mut self,
        symbol: Option<Symbol>,
        positions: Box<[PositionId]>,
        targets: Box<[StateId]>,
    ) {
        let offset = self.node_count();
        self.states.push(State {
            symbol,
            positions,
            targets,
            offset,
        });
    }

    /// The number of pairs of a state and one of its positions.
    pub(crate) fn node_count(&self) -> usize {
        self.states
            .last()
            .map_or(0, |last| last.offset + last.positions.len())
    }

    /// The number of such a pair, if the state has the position.
    #[inline]
    pub(crate) fn node(&self, state: StateId, position: PositionId) -> Option<usize> {
        let state = &self.states[state];
        state
            .positions
            .binary_search(&position)
            .ok()
            .map(|index| state.offset + index)
    }

    /// The positions of a state, each with the number of its pair.
    pub(crate) fn nodes(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = (usize, PositionId)> + Clone {
        let state = &self.states[state];
        (state.offset..).zip(state.positions.iter().copied())
    }

    pub(crate) fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        self.states[state]
            .targets
            .iter()
            .filter_map(|&target| Some((self.states[target].symbol?, target)))
    }

    pub(crate) fn goto(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        let targets = &self.states[state].targets;
        targets
            .binary_search_by_key(&Some(symbol), |&target| self.states[target].symbol)
            .ok()
            .map(|index| targets[index])
    }

    /// For each state, those with a transition to it.
    pub(crate) fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut predecessors = self.states.map(|_| Vec::new());
        for (id, state) in self.states.entries() {
            state
                .targets
                .iter()
                .for_each(|&target| predecessors[target].push(id));
        }
        predecessors
    }
}
