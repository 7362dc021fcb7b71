//! Lookaheads inside a token, as in `"$" !"{"`.
//!
//! What a lookahead looks for becomes a DFA of its own, which starts where the lookahead stands and
//! runs beside the token's NFA until it accepts or dies. The product of the two is an NFA again.
//! A lookahead that is still open at the token's end counts as met; `grammar` has made a boundary
//! of it, or has warned.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexSet;

use super::nfa::{ByteEdge, ByteNfa, NfaState, StateData};
use super::{Dfa, DfaState};
use crate::grammar::Polarity;
use crate::source::{Budget, Diagnostic, Id};

pub(super) struct Lookahead {
    pub(super) polarity: Polarity,
    pub(super) dfa: Dfa,
}

/// By the state of the NFA at which each stands.
pub(super) type Lookaheads = HashMap<NfaState, Lookahead>;

/// The lookaheads that are not yet decided, each with the state of its DFA.
type Open = BTreeSet<(NfaState, DfaState)>;

/// Adds the product to `nfa`, and gives the state that takes the place of `start`.
pub(super) fn obey(
    nfa: &mut ByteNfa,
    start: NfaState,
    lookaheads: &Lookaheads,
    size: &mut Budget,
) -> Result<NfaState, Diagnostic> {
    let first = nfa.states.len();
    let mut places = IndexSet::from([(start, Open::new())]);
    while let Some((state, mut open)) = places.get_index(nfa.states.len() - first).cloned() {
        let original = nfa.states[state].clone();
        open.extend(lookaheads.get(&state).map(|one| (state, one.dfa.start())));
        let mut place = |state, open| NfaState::new(first + places.insert_full((state, open)).0);
        let mut copy = StateData::default();
        if let Some(open) = undecided(open, lookaheads) {
            copy.label = original.label;
            copy.empty = (original.empty.iter().map(|&to| place(to, open.clone()))).collect();
            for edge in &original.edges {
                if open.is_empty() {
                    let to = place(edge.to, Open::new());
                    copy.edges.push(ByteEdge { to, ..*edge });
                    continue;
                }
                for byte in edge.low..=edge.high {
                    let step = |&(at, state)| (at, lookaheads[&at].after(state, byte));
                    if let Some(open) = undecided(open.iter().map(step).collect(), lookaheads) {
                        add_edge(&mut copy.edges, byte, place(edge.to, open));
                    }
                }
            }
        }
        size.spend(1 + copy.edges.len())?;
        nfa.states.push(copy);
    }
    Ok(NfaState::new(first))
}

impl Lookahead {
    fn after(&self, state: DfaState, byte: u8) -> DfaState {
        self.dfa.row(state)[usize::from(self.dfa.classes[usize::from(byte)])]
    }
}

/// `open` without the lookaheads that are met, or `None` if one has failed.
fn undecided(open: Open, lookaheads: &Lookaheads) -> Option<Open> {
    let mut left = Open::new();
    for (at, state) in open {
        let lookahead = &lookaheads[&at];
        let has_matched = !lookahead.dfa.labels[state].is_empty();
        if !has_matched && state != DfaState::DEAD {
            left.insert((at, state));
        } else if has_matched != (lookahead.polarity == Polarity::Positive) {
            return None;
        }
    }
    Some(left)
}

fn add_edge(edges: &mut Vec<ByteEdge>, byte: u8, to: NfaState) {
    match edges.last_mut() {
        Some(last) if last.to == to && last.high.checked_add(1) == Some(byte) => last.high = byte,
        _ => edges.push(ByteEdge {
            low: byte,
            high: byte,
            to,
        }),
    }
}
