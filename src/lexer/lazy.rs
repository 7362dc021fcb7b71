//! The DFA of a pattern with a lazy repetition.
//!
//! In `"(.*?)"[a-z]*`, the lazy loop would rather stop than go round. So the paths through the NFA
//! have an order of preference, and a state of the DFA is a list of them, not a set. Once a path
//! has reached the end of the pattern, those after it that have been through a lazy loop are
//! dropped. After `"x"` the list is: in `[a-z]*`, at the end, in `.*?`. The last is dropped, so a
//! second quote does not make the match longer, and a suffix still does.

use std::collections::hash_map::Entry;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::dfa::{Dfa, DfaState};
use super::nfa::{ByteNfa, NfaState};
use crate::source::{Budget, Diagnostic, Id, Limit, Limits};

/// The state at which the pattern ends.
const END: NfaState = NfaState(0);

/// Where a path through the NFA has come to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Path {
    state: NfaState,
    was_lazy: bool,
}

/// A state of the DFA: all that matters of a list of paths once its ε-edges are followed.
#[derive(Default, PartialEq, Eq, Hash)]
struct State {
    /// The paths that can read a byte, the preferred one first.
    paths: Vec<Path>,
    accepts: bool,
}

/// The automaton for the paths from `start` to state 0. Its accepting states have the label 0.
pub(super) fn determinise(
    nfa: &ByteNfa,
    start: NfaState,
    limits: &Limits,
    steps: &mut Budget,
) -> Result<Dfa, Diagnostic> {
    let mut dfa = Dfa::without_states(nfa.byte_classes());
    let first = Path {
        state: start,
        was_lazy: false,
    };
    // The state with no paths comes first, as it is the dead one.
    let mut states: IndexSet<State, FxBuildHasher> = IndexSet::default();
    states.insert(State::default());
    let (index, _) = states.insert_full(closure(nfa, &[first], steps)?);
    dfa.starts.push(DfaState::new(index));

    // Most classes of bytes lead to a kernel that has been closed before.
    let mut state_of_kernel: FxHashMap<Vec<Path>, DfaState> = FxHashMap::default();
    while let Some(state) = states.get_index(dfa.labels.len()) {
        let labels = if state.accepts { vec![0] } else { Vec::new() };
        let mut row = Vec::new();
        for kernel in successors(nfa, &dfa, &state.paths, steps)? {
            row.push(match state_of_kernel.entry(kernel) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    let (index, _) = states.insert_full(closure(nfa, new.key(), steps)?);
                    *new.insert(DfaState::new(index))
                }
            });
        }
        dfa.push_state(row.into_iter(), labels);
        limits.check(Limit::LexerStates, states.len())?;
    }
    Ok(dfa)
}

/// For each class of bytes, its *kernel*: where it takes `paths`, before ε-edges are followed.
fn successors(
    nfa: &ByteNfa,
    dfa: &Dfa,
    paths: &[Path],
    steps: &mut Budget,
) -> Result<Vec<Vec<Path>>, Diagnostic> {
    let mut kernels = vec![Vec::new(); dfa.width];
    for path in paths {
        for edge in &nfa.states[path.state].edges {
            for kernel in &mut kernels[edge.classes(&dfa.classes)] {
                steps.spend(1)?;
                kernel.push(Path {
                    state: edge.to,
                    was_lazy: path.was_lazy,
                });
            }
        }
    }
    Ok(kernels)
}

/// The state that ε-edges lead to from `kernel`.
fn closure(nfa: &ByteNfa, kernel: &[Path], steps: &mut Budget) -> Result<State, Diagnostic> {
    let mut closed = State::default();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<Path> = kernel.iter().rev().copied().collect();
    while let Some(mut path) = pending.pop() {
        steps.spend(8)?;
        let data = &nfa.states[path.state];
        path.was_lazy |= data.is_lazy;
        if closed.accepts && path.was_lazy || !seen.insert(path) {
            continue;
        }
        closed.accepts |= path.state == END;
        // An earlier path at the same state that was not lazy goes wherever this one could.
        let greedy_twin = Path {
            was_lazy: false,
            ..path
        };
        let is_needless = path.was_lazy && seen.contains(&greedy_twin);
        if !data.edges.is_empty() && !is_needless {
            closed.paths.push(path);
        }
        pending.extend(data.empty.iter().rev().map(|&state| Path { state, ..path }));
    }
    Ok(closed)
}
