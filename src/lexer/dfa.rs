//! The subset construction over classes of bytes, and Moore's minimisation.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::nfa::{ByteNfa, Node};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits, id_type};

id_type! {
    /// A state of a [`Dfa`].
    DfaState
}

impl DfaState {
    /// The state from which nothing matches.
    pub(crate) const DEAD: Self = Self(0);
}

#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    /// Bytes of one class lead to the same state everywhere.
    pub(crate) classes: [u8; 256],
    pub(crate) width: usize,
    next: Vec<DfaState>,
    /// Sorted. A state with none accepts nothing.
    pub(crate) labels: IdVec<DfaState, Vec<u32>>,
    pub(crate) start: DfaState,
}

impl Dfa {
    /// No transition leaves a state whose labels `stop`.
    pub(super) fn new(
        nfa: &ByteNfa,
        stops: impl Fn(&[u32]) -> bool,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut cuts = [false; 257];
        for &(low, high, _) in nfa.nodes.iter().flat_map(|node| &node.edges) {
            cuts[usize::from(low)] = true;
            cuts[usize::from(high) + 1] = true;
        }
        let mut classes = [0; 256];
        for byte in 1..256 {
            classes[byte] = classes[byte - 1] + u8::from(cuts[byte]);
        }
        let width = usize::from(classes[255]) + 1;
        let mut dfa = Self {
            classes,
            width,
            next: Vec::new(),
            labels: IdVec::default(),
            start: DfaState(1),
        };

        let mut kernels: IndexSet<Vec<Node>, FxBuildHasher> =
            [Vec::new(), vec![nfa.start]].into_iter().collect();
        let mut seen_in = nfa.nodes.map(|_| usize::MAX);
        let mut buckets = vec![Vec::new(); width];
        while let Some(kernel) = kernels.get_index(dfa.labels.len()) {
            let (mut pending, mut labels) = (kernel.clone(), Vec::new());
            while let Some(node) = pending.pop() {
                if std::mem::replace(&mut seen_in[node], dfa.labels.len()) == dfa.labels.len() {
                    continue;
                }
                let data = &nfa.nodes[node];
                steps.spend(4 + 4 * data.edges.len())?;
                pending.extend(&data.empty);
                labels.extend(data.label);
                for &(low, high, to) in &data.edges {
                    let range = usize::from(classes[usize::from(low)])
                        ..=usize::from(classes[usize::from(high)]);
                    buckets[range].iter_mut().for_each(|bucket| bucket.push(to));
                }
            }
            labels.sort_unstable();
            let stopped = stops(&labels);
            for bucket in &mut buckets {
                steps.spend(1 + bucket.len())?;
                bucket.sort_unstable();
                bucket.dedup();
                let known = if stopped || bucket.is_empty() {
                    Some(0)
                } else {
                    kernels.get_index_of(bucket)
                };
                dfa.next.push(DfaState::new(
                    known.unwrap_or_else(|| kernels.insert_full(bucket.clone()).0),
                ));
                bucket.clear();
            }
            dfa.labels.push(labels);
            limits.check(Limit::LexerStates, kernels.len())?;
        }
        Ok(dfa)
    }

    /// The equivalent automaton with the fewest states and classes, or this one if that takes too long.
    pub(super) fn minimal(self, steps: &mut Budget) -> Self {
        let mut steps = steps.share(4);
        let mut blocks = numbered(self.labels.iter());
        loop {
            if steps.spend(self.next.len()).is_err() {
                return self;
            }
            let signature = |state: DfaState| {
                std::iter::once(&state)
                    .chain(self.row(state))
                    .map(|to| blocks.0[to.index()])
                    .collect::<Vec<_>>()
            };
            let finer = numbered(self.labels.ids().map(signature));
            if finer.1.len() == blocks.1.len() {
                break;
            }
            blocks = finer;
        }
        let (block_of, states) = blocks;
        let target = |state: usize, class: usize| {
            DfaState(block_of[self.next[state * self.width + class].index()])
        };
        let column = |class| {
            states
                .iter()
                .map(|&state| target(state, class))
                .collect::<Vec<_>>()
        };
        let (class_of, classes) = numbered((0..self.width).map(column));
        Self {
            classes: self.classes.map(|class| class_of[usize::from(class)] as u8),
            width: classes.len(),
            next: states
                .iter()
                .flat_map(|&state| classes.iter().map(move |&class| target(state, class)))
                .collect(),
            labels: states
                .iter()
                .map(|&state| self.labels[DfaState::new(state)].clone())
                .collect(),
            start: DfaState(block_of[self.start.index()]),
        }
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
}

/// Gives equal values one number, from 0. Also gives the index of the first value with each number.
fn numbered<T: Eq + std::hash::Hash>(values: impl Iterator<Item = T>) -> (Vec<u32>, Vec<usize>) {
    let mut distinct: IndexSet<T, FxBuildHasher> = IndexSet::default();
    let mut firsts = Vec::new();
    let number = |(index, value)| {
        let (number, fresh) = distinct.insert_full(value);
        firsts.extend(fresh.then_some(index));
        number as u32
    };
    (values.enumerate().map(number).collect(), firsts)
}
