//! An NFA over bytes, and what its labels stand for.

use crate::grammar::{Fence, ModeChange, TokenId};
use crate::source::{Id, IdVec, id_type};

/// What the automaton reads after the last byte of the input. UTF-8 never has this byte.
pub(crate) const END_OF_TEXT: u8 = 0xFF;

id_type! {
    /// A state of a [`ByteNfa`].
    NfaState
}

/// An edge on an inclusive range of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ByteEdge {
    pub(crate) low: u8,
    pub(crate) high: u8,
    pub(crate) to: NfaState,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct StateData {
    pub(crate) edges: Vec<ByteEdge>,
    /// ε-edges, the preferred one first. The order matters only after a lazy repetition.
    pub(crate) empty: Vec<NfaState>,
    /// Whether a lazy repetition decides here if it goes round.
    pub(crate) is_lazy: bool,
    /// The start of a piece that contains itself. It is matched before the ε-edge is taken.
    pub(crate) call: Option<NfaState>,
    pub(super) label: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ByteNfa {
    pub(crate) states: IdVec<NfaState, StateData>,
}

impl ByteNfa {
    /// A copy of the states from `first` on, which have no edge to an earlier one. They are
    /// numbered from 0.
    pub(super) fn part_from(&self, first: NfaState) -> Self {
        let moved = |state: NfaState| NfaState(state.0 - first.0);
        let copy = |data: &StateData| StateData {
            edges: (data.edges.iter())
                .map(|edge| ByteEdge {
                    to: moved(edge.to),
                    ..*edge
                })
                .collect(),
            empty: data.empty.iter().copied().map(moved).collect(),
            is_lazy: data.is_lazy,
            call: data.call.map(moved),
            label: None,
        };
        let states: &[StateData] = &self.states;
        Self {
            states: states[first.index()..].iter().map(copy).collect(),
        }
    }

    /// Numbers the bytes so that those which no edge tells apart have one number.
    pub(super) fn byte_classes(&self) -> [u8; 256] {
        let mut starts_class = [false; 257];
        for edge in self.states.iter().flat_map(|data| &data.edges) {
            starts_class[usize::from(edge.low)] = true;
            starts_class[usize::from(edge.high) + 1] = true;
        }
        let mut classes = [0; 256];
        for byte in 1..256 {
            classes[byte] = classes[byte - 1] + u8::from(starts_class[byte]);
        }
        classes
    }
}

impl ByteEdge {
    /// The classes of the bytes that the edge reads.
    pub(super) fn classes(&self, classes: &[u8; 256]) -> std::ops::RangeInclusive<usize> {
        usize::from(classes[usize::from(self.low)])..=usize::from(classes[usize::from(self.high)])
    }
}

/// What a label of the automaton stands for.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    /// `None` for text that is skipped, or that is only the front of a token.
    pub(crate) token: Option<TokenId>,
    /// Whether the text is the front of whatever is matched next.
    pub(crate) is_front: bool,
    pub(crate) change: ModeChange,
    /// Present if the automaton has matched only the beginning of the token.
    pub(crate) tail: Option<Tail>,
}

impl Match {
    /// Whether the text is an opening bracket, after which no other token has a chance.
    pub(super) fn is_opener(&self) -> bool {
        matches!(self.tail, Some(Tail::Nested { .. } | Tail::Fenced(_)))
    }
}

/// The part of a token that no finite automaton can match.
#[derive(Clone, Debug)]
pub(crate) enum Tail {
    Nested {
        open: String,
        close: String,
    },
    Fenced(Fence),
    /// The whole token, as an automaton with calls. State 0 ends a call or the token.
    Recursive {
        nfa: ByteNfa,
        start: NfaState,
    },
}
