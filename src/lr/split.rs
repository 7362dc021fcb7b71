//! Splits states, but only by the lookahead that some decision depends on.
//!
//! Marks are traced back from the decisions to where their strings arise. The machine is then built
//! again as the canonical LR(k) machine would be, with all unmarked lookahead left out. Marked
//! lookahead is exact in the result, and a state that no trace passes stays one state. With every
//! string marked at every node, the result is the canonical machine.
//!
//! In `S = "a" A "x" | "a" B "y" | "b" A "y" | "b" B "x"` with `A = "c"` and `B = "c"`, the LR(0)
//! machine has one state after `"c"`, in which both rules can end before `"x"` and before `"y"`.
//! That conflict marks the two tokens there. They arrive differently after `"a"` and after `"b"`,
//! so this state becomes two, and no other changes.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::lookahead::Closure;
use super::marks::Tracer;
use super::{Machine, Marks, Sites, StateId};
use crate::analysis::{Sets, bits};
use crate::automaton::{Network, PositionId};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits};

/// What it costs to make a state, and to carry lookahead over an edge, besides their sizes.
const STEPS_PER_STATE: usize = 20;
const STEPS_PER_EDGE: usize = 10;

/// What tells the states of the split machine apart.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    /// The state of the unsplit machine that it is a copy of.
    state: StateId,
    /// The marked lookahead of each position of its kernel, one set after the other. Empty if the
    /// state has no marks.
    kernel: Vec<u64>,
}

/// The split machine, or `None` if no state of the machine of `coarse` has to be split.
pub(crate) fn split(
    coarse: Sites,
    marks: Marks,
    limits: &Limits,
    steps: &mut Budget,
) -> Result<Option<Machine>, Diagnostic> {
    let base = coarse.machine;
    if !base.states.ids().any(|state| marks.any(base, state)) {
        return Ok(None);
    }
    let mut flow = Flow::new(coarse, marks, steps)?;
    let mut keys: IndexSet<Key, FxBuildHasher> = IndexSet::default();
    for state in base.states.ids().take(coarse.network.goals.len()) {
        keys.insert(Key {
            state,
            kernel: Vec::new(),
        });
    }
    // A state without marks has one copy. Its number is kept here, which saves most of the hashing.
    let mut only_copies = base.states.map(|_| None);
    let mut all_targets: Vec<Box<[StateId]>> = Vec::new();
    while let Some(key) = keys.get_index(all_targets.len()) {
        let old_targets = &base.states[key.state].targets;
        steps.spend(STEPS_PER_STATE + 2 * old_targets.len())?;
        if old_targets.iter().any(|&target| flow.is_marked[target]) {
            flow.close(key, steps)?;
            flow.pass_on(key.state, steps)?;
        }
        let mut copy_of = |state: StateId| {
            if let Some(copy) = only_copies[state] {
                return copy;
            }
            let kernel = std::mem::take(&mut flow.kernels[state]);
            let copy = StateId::new(keys.insert_full(Key { state, kernel }).0);
            if !flow.is_marked[state] {
                only_copies[state] = Some(copy);
            }
            copy
        };
        all_targets.push(old_targets.iter().map(|&target| copy_of(target)).collect());
        limits.check(Limit::States, keys.len())?;
    }
    if keys.len() == base.states.len() {
        return Ok(None);
    }
    let mut machine = Machine::default();
    for (key, targets) in keys.into_iter().zip(all_targets) {
        let original = &base.states[key.state];
        machine.push(original.symbol, original.positions.clone(), targets);
    }
    Ok(Some(machine))
}

/// Carries the marked lookahead of one state at a time into the kernels of its targets.
struct Flow<'f> {
    network: &'f Network,
    base: &'f Machine,
    marks: Marks,
    is_marked: IdVec<StateId, bool>,
    closure: Closure<'f>,
    /// The length of one set.
    words: usize,
    /// The lookahead of the nodes of the state at hand, and which of them are yet to be closed.
    sets: Sets,
    dirty: Vec<bool>,
    /// The target of the state at hand for each symbol, and the kernel that each target gets.
    targets: Vec<StateId>,
    kernels: IdVec<StateId, Vec<u64>>,
}

impl<'f> Flow<'f> {
    fn new(coarse: Sites<'f>, mut marks: Marks, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let Sites {
            network,
            prefixes,
            machine,
            lookaheads,
        } = coarse;
        // Closing empty kernels shows what each state has whatever came before it.
        let mut closure = Closure::new(network, prefixes);
        let mut sets = Sets::new(machine.node_count(), prefixes.strings.len(), steps)?;
        let mut dirty = vec![true; machine.node_count()];
        for state in machine.states.ids() {
            closure.close(machine, state, &mut sets, &mut dirty, steps)?;
        }
        let tracer = Tracer {
            network,
            prefixes,
            machine,
            lookaheads,
            closure: &closure,
            always: &sets,
        };
        tracer.trace(&mut marks, steps)?;
        Ok(Self {
            network,
            base: machine,
            is_marked: machine
                .states
                .ids()
                .map(|state| marks.any(machine, state))
                .collect(),
            marks,
            closure,
            words: prefixes.blank().len(),
            sets,
            dirty,
            targets: vec![StateId::default(); network.symbol_count()],
            kernels: machine.states.map(|_| Vec::new()),
        })
    }

    /// The nodes of a state that are not added by its closure.
    fn kernel(&self, state: StateId) -> impl Iterator<Item = (usize, PositionId)> + use<'f> {
        let network = self.network;
        self.base
            .nodes(state)
            .filter(move |&(_, at)| !network.is_start(at))
    }

    /// Works out the lookahead of all nodes of one copy of a state.
    fn close(&mut self, key: &Key, steps: &mut Budget) -> Result<(), Diagnostic> {
        for (node, _) in self.base.nodes(key.state) {
            self.sets.row_mut(node).fill(0);
            self.dirty[node] = true;
        }
        for ((node, _), set) in self.kernel(key.state).zip(key.kernel.chunks(self.words)) {
            self.sets.row_mut(node).copy_from_slice(set);
        }
        self.closure
            .close(self.base, key.state, &mut self.sets, &mut self.dirty, steps)
    }

    /// Fills the kernels of the marked targets of the state that has just been closed.
    fn pass_on(&mut self, state: StateId, steps: &mut Budget) -> Result<(), Diagnostic> {
        let network = self.network;
        for (symbol, target) in self.base.transitions(state) {
            self.targets[network.index(symbol)] = target;
        }
        for (node, at) in self.base.nodes(state) {
            for edge in &network.positions[at].edges {
                let target = self.targets[network.index(edge.symbol)];
                if !self.is_marked[target] {
                    continue;
                }
                let length = self.kernel(target).count() * self.words;
                self.kernels[target].resize(length, 0);
                steps.spend(STEPS_PER_EDGE + 2 * length)?;
                for ((next, to), set) in self
                    .kernel(target)
                    .zip(self.kernels[target].chunks_mut(self.words))
                {
                    if to == edge.to {
                        bits::union(set, self.sets.row(node));
                        bits::intersect(set, self.marks.of(next));
                    }
                }
            }
        }
        Ok(())
    }
}
