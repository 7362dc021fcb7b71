//! Counts conflicts as Bison does, which is what `%expect` speaks of.
//!
//! A conflict is a state and a token with several actions that precedence leaves. States that
//! precedence has put out of reach do not count.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Machine, State, StateId};
use super::productions::{Productions, SymbolId};
use crate::grammar::{Associativity, Grammar};
use crate::source::{Diagnostic, Limit, Limits};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::notation) struct Conflicts {
    pub(in crate::notation) shift_reduce: usize,
    pub(in crate::notation) reduce_reduce: usize,
}

/// The conflicts that Bison reports for `grammar`, whose alternatives are rows of names and literals.
pub(in crate::notation) fn count_conflicts(
    grammar: &Grammar,
    limits: &Limits,
) -> Result<Conflicts, Diagnostic> {
    let mut steps = limits.budget(Limit::Steps);
    let productions = Productions::new(grammar, &mut steps)?;
    let mut machine = Machine::new(&productions, &mut steps)?;
    let mut conflicts = Conflicts::default();
    let mut seen = FxHashSet::from_iter([StateId(0)]);
    let mut pending = vec![StateId(0)];
    while let Some(id) = pending.pop() {
        let state = &mut machine.states[id];
        apply_precedence(state, &productions);
        let mut reductions_on: FxHashMap<SymbolId, usize> = FxHashMap::default();
        for &token in state.reductions.values().flatten() {
            *reductions_on.entry(token).or_default() += 1;
        }
        for (token, count) in reductions_on {
            conflicts.shift_reduce += usize::from(state.transitions.contains_key(&token));
            conflicts.reduce_reduce += count - 1;
        }
        let targets = state.transitions.values().copied();
        pending.extend(targets.filter(|&target| seen.insert(target)));
    }
    Ok(conflicts)
}

/// Takes away the shifts and the lookaheads that lose. A shift that has lost no longer meets later reductions.
fn apply_precedence(state: &mut State, grammar: &Productions) {
    let shifts = &mut state.transitions;
    for (&production, lookahead) in &mut state.reductions {
        let Some(own) = grammar.productions[production].level else {
            continue;
        };
        lookahead.retain(|token| {
            let level = grammar.symbols[*token].level;
            let Some(next) = level.filter(|_| shifts.contains_key(token)) else {
                return true;
            };
            match (own.rank.cmp(&next.rank), own.associativity) {
                (Ordering::Equal, Associativity::Unsaid) => true,
                (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => false,
                (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => {
                    shifts.remove(token);
                    true
                }
                (Ordering::Equal, Associativity::Nonassoc) => {
                    shifts.remove(token);
                    false
                }
            }
        });
    }
}
