//! Splits states, but only by the lookahead that some decision depends on.
//!
//! Marks are traced back from the decisions to where their strings arise. The machine is then built
//! again as the canonical LR(k) machine would be, with all unmarked lookahead left out. Marked
//! lookahead is exact in the result, and a state that no trace passes stays one state. With every
//! string marked at every node, the result is the canonical machine.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::lookahead::Closure;
use super::{Lookaheads, Machine, StateId};
use crate::analysis::{Prefixes, Sets, StringId, bits};
use crate::automaton::Network;
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits};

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

    fn any(&self, machine: &Machine, state: StateId) -> bool {
        machine
            .nodes(state)
            .any(|(node, _)| !bits::is_empty(self.0.row(node)))
    }
}

/// The split machine, or `None` if no state of `base` has to be split.
pub(crate) fn split(
    network: &Network,
    prefixes: &Prefixes,
    (base, lookaheads): (&Machine, &Lookaheads),
    mut marks: Marks,
    limits: &Limits,
    steps: &mut Budget,
) -> Result<Option<Machine>, Diagnostic> {
    if !base.states.ids().any(|state| marks.any(base, state)) {
        return Ok(None);
    }
    // What a state's closure has whatever the kernel has.
    let mut closure = Closure::new(network, prefixes);
    let mut local = Sets::new(base.node_count(), prefixes.strings.len(), steps)?;
    let mut dirty = vec![true; base.node_count()];
    for state in base.states.ids() {
        closure.close(base, state, &mut local, &mut dirty, steps)?;
    }
    trace(
        network,
        prefixes,
        (base, lookaheads),
        &closure,
        &local,
        &mut marks,
        steps,
    )?;

    let marked: IdVec<StateId, bool> = base
        .states
        .ids()
        .map(|state| marks.any(base, state))
        .collect();
    let words = prefixes.blank().len();
    let is_kernel = |&(_, position): &(usize, _)| network.positions[position].symbol.is_some();
    // A state is one of `base` with the marked lookahead of its kernel, if it has marks.
    let mut keys: IndexSet<(StateId, Vec<u64>), FxBuildHasher> = base
        .states
        .ids()
        .take(network.goals.len())
        .map(|state| (state, Vec::new()))
        .collect();
    let mut all_targets: Vec<Box<[StateId]>> = Vec::new();
    let mut unmarked = base.states.map(|_| None);
    let mut kernels: IdVec<StateId, Vec<u64>> = base.states.map(|_| Vec::new());
    let mut targets = vec![StateId::default(); network.symbol_count()];
    while let Some((state, kernel)) = keys.get_index(all_targets.len()) {
        let state = *state;
        steps.spend(20 + 2 * base.states[state].targets.len())?;
        if base.states[state]
            .targets
            .iter()
            .any(|&target| marked[target])
        {
            for (node, _) in base.nodes(state) {
                local.row_mut(node).fill(0);
                dirty[node] = true;
            }
            for ((node, _), set) in base
                .nodes(state)
                .filter(is_kernel)
                .zip(kernel.chunks(words))
            {
                local.row_mut(node).copy_from_slice(set);
            }
            closure.close(base, state, &mut local, &mut dirty, steps)?;
            for (symbol, target) in base.transitions(state) {
                targets[network.index(symbol)] = target;
            }
            for (node, position) in base.nodes(state) {
                for edge in &network.positions[position].edges {
                    let target = targets[network.index(edge.symbol)];
                    if !marked[target] {
                        continue;
                    }
                    let slots = base.nodes(target).filter(is_kernel);
                    kernels[target].resize(slots.clone().count() * words, 0);
                    steps.spend(10 + 2 * kernels[target].len())?;
                    for ((next, _), set) in slots
                        .zip(kernels[target].chunks_mut(words))
                        .filter(|((_, to), _)| *to == edge.to)
                    {
                        bits::union(set, local.row(node));
                        bits::intersect(set, marks.0.row(next));
                    }
                }
            }
        }
        let new_targets = base.states[state].targets.iter().map(|&target| {
            let mut intern = || {
                StateId::new(
                    keys.insert_full((target, std::mem::take(&mut kernels[target])))
                        .0,
                )
            };
            if marked[target] {
                intern()
            } else {
                *unmarked[target].get_or_insert_with(intern)
            }
        });
        all_targets.push(new_targets.collect());
        limits.check(Limit::States, keys.len())?;
    }
    if keys.len() == base.states.len() {
        return Ok(None);
    }
    let mut machine = Machine::default();
    for ((state, _), targets) in keys.into_iter().zip(all_targets) {
        machine.push(
            base.states[state].symbol,
            base.states[state].positions.clone(),
            targets,
        );
    }
    Ok(Some(machine))
}

/// Adds marks wherever a marked string can come from.
fn trace(
    network: &Network,
    prefixes: &Prefixes,
    (base, lookaheads): (&Machine, &Lookaheads),
    closure: &Closure,
    always: &Sets,
    Marks(marks): &mut Marks,
    steps: &mut Budget,
) -> Result<(), Diagnostic> {
    let earlier_states = base.predecessors();
    let earlier_positions = network.predecessors();
    let mut done = Sets::new(base.node_count(), prefixes.strings.len(), steps)?;
    let mut pending: Vec<_> = base
        .states
        .ids()
        .flat_map(|state| base.nodes(state).map(move |node| (state, node)))
        .collect();
    let mut fresh = prefixes.blank();
    let mut needed = prefixes.blank();
    while let Some((state, (node, position))) = pending.pop() {
        for (i, word) in fresh.iter_mut().enumerate() {
            *word = marks.row(node)[i]
                & lookaheads.of(node)[i]
                & !always.row(node)[i]
                & !done.row(node)[i];
        }
        if !bits::union(done.row_mut(node), &fresh) {
            continue;
        }
        for &earlier in earlier_states[state]
            .iter()
            .filter(|_| network.positions[position].symbol.is_some())
        {
            steps.spend(earlier_positions[position].len() * (4 + fresh.len()))?;
            for &(before, _) in &earlier_positions[position] {
                if let Some(source) = base
                    .node(earlier, before)
                    .filter(|&source| bits::union(marks.row_mut(source), &fresh))
                {
                    pending.push((earlier, (source, before)));
                }
            }
        }
        for (source, caller) in base
            .nodes(state)
            .filter(|_| network.positions[position].symbol.is_none())
        {
            steps.spend(1 + closure.calls[caller].len())?;
            for &(_, after) in closure.calls[caller]
                .iter()
                .filter(|&&(start, _)| start == position)
            {
                needed.fill(0);
                if prefixes.is_nullable(after) {
                    needed.copy_from_slice(&fresh);
                }
                for front in bits::iter(prefixes.whole(after)) {
                    let sequels = prefixes.strings.sequels(StringId::new(front));
                    steps.spend(sequels.len())?;
                    for (back, _) in sequels
                        .iter()
                        .filter(|(_, whole)| bits::has(&fresh, whole.index()))
                    {
                        bits::insert(&mut needed, back.index());
                    }
                }
                if bits::union(marks.row_mut(source), &needed) {
                    pending.push((state, (source, caller)));
                }
            }
        }
    }
    Ok(())
}
