//! General LR(k) machines (Kannapinn §3): automata over viable prefixes that give each its right contexts.
//!
//! Both smaller machines are quotients of the canonical one. The reduced machine forgets of each
//! item all but its rest (§6, Lemmas 6.1 and 6.2). The minimal machine keeps two states apart only if
//! some continuation gives them different right contexts (§4.1).
//!
//! After `"a"` and after `"b"`, the items `A → "a" • "x"` and `B → "b" • "x"` make two canonical
//! states. If the same can follow `A` and `B`, both have just the rest `"x"` with the same
//! lookahead, and the reduced machine has one state for them.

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

/// What it costs to compare one item rest with the others, besides its symbols and lookahead.
const STEPS_PER_REST: usize = 8;
/// What one round of minimisation costs for a state, besides its transitions.
const STEPS_PER_STATE: usize = 10;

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
            // The first state of each block stands for all of them.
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
            let rest = self.plain.rest(item);
            let lookahead = rests.entry(rest).or_insert_with(|| vec![0; set.len()]);
            bits::union(lookahead, set);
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
pub(super) struct Numbering<T>(IndexSet<T, FxBuildHasher>);

impl<T: Hash + Eq> Numbering<T> {
    pub(super) fn new() -> Self {
        Self(IndexSet::default())
    }

    pub(super) fn of(&mut self, value: T) -> u32 {
        self.0.insert_full(value).0 as u32
    }

    pub(super) fn get(&self, number: u32) -> &T {
        &self.0[number as usize]
    }

    pub(super) fn into_values(self) -> impl Iterator<Item = T> {
        self.0.into_iter()
    }
}

/// Puts the states with equal keys into one block.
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
    // Many states share a rest, so a key holds the numbers of its rests and no copies.
    let mut numbering = Numbering::new();
    partition(canonical, |state| {
        let mut key = Vec::new();
        for (rest, lookahead) in canonical.rests(state) {
            steps.spend(STEPS_PER_REST + rest.len() + lookahead.len())?;
            key.push(numbering.of((rest, lookahead)));
        }
        Ok(key)
    })
}

/// Moore's minimisation, with the right contexts as the output of a state.
fn by_contexts(canonical: &ItemMachine, steps: &mut Budget) -> Result<Partition, Diagnostic> {
    let mut blocks = partition(canonical, |state| {
        Ok((canonical.shifts(state), canonical.contexts(state)))
    })?;
    loop {
        // States of one block have transitions on the same symbols. They stay together only
        // if these lead to the same blocks.
        let finer = partition(canonical, |state| {
            let targets = &canonical.machine.states[state].targets;
            steps.spend(STEPS_PER_STATE + targets.len())?;
            let target_blocks: Vec<StateId> = targets.iter().map(|&to| blocks[to]).collect();
            Ok((blocks[state], target_blocks))
        })?;
        if finer == blocks {
            return Ok(blocks);
        }
        blocks = finer;
    }
}
