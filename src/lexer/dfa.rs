//! The subset construction over classes of bytes, and Moore's minimisation.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::nfa::{ByteNfa, NfaState};
use crate::grammar::ModeId;
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits, id_type};

id_type! {
    /// A state of a [`Dfa`].
    DfaState
}

impl DfaState {
    /// The state from which nothing matches.
    pub(crate) const DEAD: Self = Self(0);
}

/// Minimising only saves space, so it gets one part in so many of the steps that are left.
const SHARE_FOR_MINIMISING: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    /// Bytes of one class lead to the same state everywhere.
    pub(crate) classes: [u8; 256],
    /// The number of classes.
    pub(crate) width: usize,
    /// A row for each state, with a column for each class.
    next: Vec<DfaState>,
    /// Sorted. A state with none accepts nothing.
    pub(crate) labels: IdVec<DfaState, Vec<u32>>,
    pub(crate) starts: IdVec<ModeId, DfaState>,
}

impl Dfa {
    /// The automaton with a start state for each of `starts`. No transition leaves a state whose
    /// labels `stop`.
    pub(super) fn new(
        nfa: &ByteNfa,
        starts: &[NfaState],
        stops: impl Fn(&[u32]) -> bool,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut dfa = Self::without_states(nfa.byte_classes());
        // A kernel is what edges on bytes lead to, before ε-edges are followed. Its index is its
        // state, so the empty kernel is the dead state.
        let mut kernels: IndexSet<Vec<NfaState>, FxBuildHasher> = IndexSet::default();
        kernels.insert(Vec::new());
        for &start in starts {
            let (index, _) = kernels.insert_full(vec![start]);
            dfa.starts.push(DfaState::new(index));
        }

        let mut last_seen_in = nfa.states.map(|_| usize::MAX);
        let mut successors = vec![Vec::new(); dfa.width];
        let mut row = Vec::new();
        while let Some(kernel) = kernels.get_index(dfa.labels.len()) {
            let current = dfa.labels.len();
            let mut pending = kernel.clone();
            let mut labels = Vec::new();
            while let Some(state) = pending.pop() {
                if last_seen_in[state] == current {
                    continue;
                }
                last_seen_in[state] = current;
                let data = &nfa.states[state];
                steps.spend(4 + 4 * data.edges.len())?;
                pending.extend(&data.empty);
                labels.extend(data.label);
                for edge in &data.edges {
                    for successor in &mut successors[edge.classes(&dfa.classes)] {
                        successor.push(edge.to);
                    }
                }
            }
            labels.sort_unstable();
            let is_stopped = stops(&labels);
            for successor in &mut successors {
                steps.spend(1 + successor.len())?;
                successor.sort_unstable();
                successor.dedup();
                row.push(if is_stopped || successor.is_empty() {
                    DfaState::DEAD
                } else {
                    let known = kernels.get_index_of(successor);
                    DfaState::new(known.unwrap_or_else(|| kernels.insert_full(successor.clone()).0))
                });
                successor.clear();
            }
            dfa.push_state(row.drain(..), labels);
            limits.check(Limit::LexerStates, kernels.len())?;
        }
        Ok(dfa)
    }

    pub(super) fn without_states(classes: [u8; 256]) -> Self {
        Self {
            classes,
            width: usize::from(classes[255]) + 1,
            next: Vec::new(),
            labels: IdVec::default(),
            starts: IdVec::default(),
        }
    }

    pub(super) fn push_state(&mut self, row: impl Iterator<Item = DfaState>, labels: Vec<u32>) {
        self.next.extend(row);
        self.labels.push(labels);
    }

    /// The equivalent automaton with the fewest states and classes, or this one if that takes too long.
    pub(super) fn minimal(self, steps: &mut Budget) -> Self {
        let Some(blocks) = self.equivalent_states(&mut steps.share(SHARE_FOR_MINIMISING)) else {
            return self;
        };
        let block_of = |state: DfaState| DfaState(blocks.part_of[state.index()]);
        let target = |state: usize, class: usize| block_of(self.next[state * self.width + class]);
        let column = |class: usize| -> Vec<DfaState> {
            let states = blocks.firsts.iter();
            states.map(|&state| target(state, class)).collect()
        };
        let classes = Partition::of((0..self.width).map(column));

        let mut minimal = Self {
            classes: (self.classes).map(|class| classes.part_of[usize::from(class)] as u8),
            width: classes.firsts.len(),
            next: Vec::new(),
            labels: IdVec::default(),
            starts: self.starts.map(|&start| block_of(start)),
        };
        for &state in &blocks.firsts {
            let row = classes.firsts.iter().map(|&class| target(state, class));
            minimal.push_state(row, self.labels[DfaState::new(state)].clone());
        }
        minimal
    }

    /// Starts from the states with equal labels, and parts them until no byte tells two of a block apart.
    fn equivalent_states(&self, steps: &mut Budget) -> Option<Partition> {
        let mut blocks = Partition::of(self.labels.iter());
        loop {
            steps.spend(self.next.len()).ok()?;
            let signature = |state: DfaState| -> Vec<u32> {
                let with_successors = std::iter::once(&state).chain(self.row(state));
                with_successors
                    .map(|to| blocks.part_of[to.index()])
                    .collect()
            };
            let finer = Partition::of(self.labels.ids().map(signature));
            if finer.firsts.len() == blocks.firsts.len() {
                return Some(blocks);
            }
            blocks = finer;
        }
    }

    /// The start state of the main mode.
    pub(crate) fn start(&self) -> DfaState {
        self.starts[ModeId::MAIN]
    }

    /// The next state for each class of bytes.
    pub(crate) fn row(&self, state: DfaState) -> &[DfaState] {
        &self.next[state.index() * self.width..][..self.width]
    }

    pub(crate) fn step(&self, state: DfaState, byte: u8) -> DfaState {
        self.row(state)[usize::from(self.classes[usize::from(byte)])]
    }

    /// The live transitions of a state, as inclusive ranges of bytes.
    pub(crate) fn ranges(&self, state: DfaState) -> Vec<(u8, u8, DfaState)> {
        let mut ranges: Vec<(u8, u8, DfaState)> = Vec::new();
        for byte in 0..=u8::MAX {
            let to = self.step(state, byte);
            match ranges.last_mut() {
                Some((_, high, last)) if *last == to => *high = byte,
                _ => ranges.push((byte, byte, to)),
            }
        }
        ranges.retain(|&(_, _, to)| to != DfaState::DEAD);
        ranges
    }

    /// For each state, whether it is one of `from` or can be reached from one.
    pub(crate) fn reach(&self, from: impl Iterator<Item = DfaState>) -> IdVec<DfaState, bool> {
        let mut is_reached = self.labels.map(|_| false);
        let mut pending: Vec<DfaState> = from.collect();
        while let Some(state) = pending.pop() {
            if !is_reached[state] {
                is_reached[state] = true;
                pending.extend(self.row(state).iter().filter(|&&to| !is_reached[to]));
            }
        }
        is_reached
    }
}

/// A list of values, cut into parts of equal ones.
struct Partition {
    /// For each value, the number of its part, from 0.
    part_of: Vec<u32>,
    /// For each part, the index of its first value.
    firsts: Vec<usize>,
}

impl Partition {
    fn of<T: Eq + std::hash::Hash>(values: impl Iterator<Item = T>) -> Self {
        let mut distinct: IndexSet<T, FxBuildHasher> = IndexSet::default();
        let mut part_of = Vec::new();
        let mut firsts = Vec::new();
        for (index, value) in values.enumerate() {
            let (part, is_new) = distinct.insert_full(value);
            part_of.push(part as u32);
            if is_new {
                firsts.push(index);
            }
        }
        Self { part_of, firsts }
    }
}
