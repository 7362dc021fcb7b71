//! The DFA of a pattern with a lazy repetition.
//!
//! In `"(.*?)"[a-z]*`, the lazy loop would rather stop than go round. So the paths through the NFA
//! have an order of preference, and a state of the DFA is a list of them, not a set. Once a path
//! has reached the end of the pattern, those after it that have been through a lazy loop are
//! dropped. After `"x"` the list is: in `[a-z]*`, at the end, in `.*?`. The last is dropped, so a
//! second quote does not make the match longer, and a suffix still does.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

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
    let mut kernels: IndexSet<Vec<Path>, FxBuildHasher> = IndexSet::default();
    kernels.insert(Vec::new());
    dfa.starts
        .push(DfaState::new(kernels.insert_full(vec![first]).0));

    while let Some(kernel) = kernels.get_index(dfa.labels.len()) {
        let paths = closure(nfa, kernel, steps)?;
        let mut successors = vec![Vec::new(); dfa.width];
        for path in &paths {
            for edge in &nfa.states[path.state].edges {
                for successor in &mut successors[edge.classes(&dfa.classes)] {
                    steps.spend(1)?;
                    successor.push(Path {
                        state: edge.to,
                        was_lazy: path.was_lazy,
                    });
                }
            }
        }
        let row = successors
            .into_iter()
            .map(|successor| DfaState::new(kernels.insert_full(successor).0));
        let accepts = paths.iter().any(|path| path.state == END);
        dfa.push_state(row, if accepts { vec![0] } else { Vec::new() });
        limits.check(Limit::LexerStates, kernels.len())?;
    }
    Ok(dfa)
}

/// The paths that ε-edges lead to from `kernel`, the preferred one first.
fn closure(nfa: &ByteNfa, kernel: &[Path], steps: &mut Budget) -> Result<Vec<Path>, Diagnostic> {
    let mut paths = Vec::new();
    let mut seen = FxHashSet::default();
    let mut has_ended = false;
    let mut pending: Vec<Path> = kernel.iter().rev().copied().collect();
    while let Some(mut path) = pending.pop() {
        steps.spend(8)?;
        let data = &nfa.states[path.state];
        path.was_lazy |= data.is_lazy;
        if has_ended && path.was_lazy || !seen.insert(path) {
            continue;
        }
        has_ended |= path.state == END;
        paths.push(path);
        pending.extend(data.empty.iter().rev().map(|&state| Path { state, ..path }));
    }
    Ok(paths)
}
