//! General LR(k) machines (Kannapinn §3): automata over viable prefixes that give each its right contexts.
//!
//! Both smaller machines are quotients of the canonical one. The reduced machine forgets of each
//! item all but its rest (§6, Lemmas 6.1 and 6.2). The minimal machine keeps two states apart only if
//! some continuation gives them different right contexts (§4.1).

use std::collections::BTreeMap;
use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{ItemMachine, TableKind};
use crate::analysis::bits;
use crate::automaton::Plain;
use crate::grammar::{RuleId, Symbol};
use crate::lr::StateId;
use crate::source::{Budget, Diagnostic, Id, IdVec, Limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MachineKind {
    Canonical,
    Reduced,
    Minimal,
}

impl MachineKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Canonical => "canonical",
            Self::Reduced => "reduced",
            Self::Minimal => "minimal",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct GeneralState {
    /// The first of the canonical states that it stands for.
    pub(super) sample: StateId,
    /// Sorted by their symbols. Transitions into one state may read different symbols.
    pub(crate) transitions: Vec<(Symbol, StateId)>,
}

pub(crate) struct GeneralMachine<'p> {
    pub(crate) kind: MachineKind,
    pub(crate) canonical: ItemMachine<'p>,
    /// The first states are the initial ones, one for each goal.
    pub(crate) states: IdVec<StateId, GeneralState>,
}

/// For each canonical state its block. Blocks are numbered in the order of their first states.
type Partition = IdVec<StateId, StateId>;

impl<'p> GeneralMachine<'p> {
    pub(crate) fn new(
        plain: &'p Plain,
        kind: MachineKind,
        k: usize,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let canonical = ItemMachine::new(plain, TableKind::Lr, k, limits, steps)?;
        let blocks = match kind {
            MachineKind::Canonical => canonical.machine.states.ids().collect(),
            MachineKind::Reduced => by_rests(&canonical, steps)?,
            MachineKind::Minimal => by_contexts(&canonical, steps)?,
        };
        let mut states = IdVec::default();
        for (sample, block) in blocks.entries() {
            if block.index() == states.len() {
                let transitions = canonical
                    .machine
                    .transitions(sample)
                    .map(|(symbol, to)| (symbol, blocks[to]));
                states.push(GeneralState {
                    sample,
                    transitions: transitions.collect(),
                });
            }
        }
        Ok(Self {
            kind,
            canonical,
            states,
        })
    }
}

impl ItemMachine<'_> {
    /// The item rests of a state, each with its lookahead.
    pub(super) fn rests(&self, state: StateId) -> BTreeMap<&[Symbol], Vec<u64>> {
        let mut rests = BTreeMap::new();
        for (item, set) in self.items(state) {
            bits::union(
                rests
                    .entry(self.plain.rest(item))
                    .or_insert_with(|| vec![0; set.len()]),
                set,
            );
        }
        rests
    }

    /// The rules whose handles can start in a state, each with what can follow it from there.
    pub(super) fn contexts(&self, state: StateId) -> Vec<(RuleId, &[u64])> {
        let starts = self
            .items(state)
            .filter(|(item, _)| item.dot == 0 && !self.plain.is_goal(item.production));
        let mut contexts: Vec<_> = starts
            .map(|(item, set)| (self.plain.productions[item.production].rule, set))
            .collect();
        contexts.dedup_by_key(|(rule, _)| *rule);
        contexts
    }
}

/// Numbers values in the order in which they first come.
pub(super) struct Numbering<T>(pub(super) IndexSet<T, FxBuildHasher>);

impl<T: Hash + Eq> Numbering<T> {
    pub(super) fn new() -> Self {
        Self(IndexSet::default())
    }

    pub(super) fn of(&mut self, value: T) -> u32 {
        self.0.insert_full(value).0 as u32
    }
}

fn partition<K: Hash + Eq>(
    canonical: &ItemMachine,
    mut key: impl FnMut(StateId) -> Result<K, Diagnostic>,
) -> Result<Partition, Diagnostic> {
    let mut keys = Numbering::new();
    canonical
        .machine
        .states
        .ids()
        .map(|state| Ok(StateId(keys.of(key(state)?))))
        .collect()
}

fn by_rests(canonical: &ItemMachine, steps: &mut Budget) -> Result<Partition, Diagnostic> {
    let mut rests = Numbering::new();
    partition(canonical, |state| {
        let own = canonical.rests(state);
        steps.spend(
            own.iter()
                .map(|(rest, set)| 8 + rest.len() + set.len())
                .sum(),
        )?;
        Ok(own
            .into_iter()
            .map(|rest| rests.of(rest))
            .collect::<Vec<_>>())
    })
}

/// Moore's minimisation, with the right contexts as the output of a state.
fn by_contexts(canonical: &ItemMachine, steps: &mut Budget) -> Result<Partition, Diagnostic> {
    let mut blocks = partition(canonical, |state| {
        Ok((canonical.shifts(state), canonical.contexts(state)))
    })?;
    loop {
        // States of one block have transitions on the same symbols.
        let finer = partition(canonical, |state| {
            let targets = &canonical.machine.states[state].targets;
            steps.spend(10 + targets.len())?;
            Ok((
                blocks[state],
                targets.iter().map(|&to| blocks[to]).collect::<Vec<_>>(),
            ))
        })?;
        if finer == blocks {
            return Ok(blocks);
        }
        blocks = finer;
    }
}
