//! The LALR(1) machine as Bison builds it, after DeRemer and Pennello (1982).
//!
//! elr's own machines have other states, and take grammars that this one does not. It exists only
//! because the number after `%expect` counts the conflicts of this very machine.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::productions::{ProductionId, Productions, SymbolId};
use crate::source::{Budget, Diagnostic, Id, IdVec, id_type};

id_type! {
    /// A state of a [`Machine`]. The first is the start.
    StateId
}

id_type! {
    /// A transition on a rule.
    GotoId
}

pub(super) type Tokens = FxHashSet<SymbolId>;

#[derive(Default)]
pub(super) struct State {
    pub(super) transitions: BTreeMap<SymbolId, StateId>,
    /// The productions that end here, each with its lookahead.
    pub(super) reductions: BTreeMap<ProductionId, Tokens>,
}

pub(super) struct Machine {
    pub(super) states: IdVec<StateId, State>,
}

/// A production, of which `dot` symbols have been read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct LrItem {
    production: ProductionId,
    dot: usize,
}

/// A transition on a rule, and what may come after it.
struct Goto {
    from: StateId,
    rule: SymbolId,
    follow: Tokens,
    /// The transitions whose `follow` includes this one's.
    heirs: Vec<GotoId>,
    /// Where a production of the rule ends, if it started in `from`.
    ends: Vec<(StateId, ProductionId)>,
}

impl Machine {
    pub(super) fn new(grammar: &Productions, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let mut machine = Self::lr0(grammar, steps)?;
        let mut gotos = machine.gotos(grammar, steps)?;
        propagate(&mut gotos, steps)?;
        for goto in gotos {
            for (state, production) in goto.ends {
                steps.spend(1 + goto.follow.len() / 16)?;
                let lookahead = machine.states[state].reductions.entry(production);
                lookahead.or_default().extend(&goto.follow);
            }
        }
        Ok(machine)
    }

    fn lr0(grammar: &Productions, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let start_of = |production| LrItem { production, dot: 0 };
        let mut kernels = IndexSet::from([vec![start_of(Productions::ACCEPT)]]);
        let mut states = IdVec::default();
        while let Some(kernel) = kernels.get_index(states.len()) {
            let mut successors: BTreeMap<SymbolId, Vec<LrItem>> = BTreeMap::new();
            let mut pending = kernel.clone();
            while let Some(LrItem { production, dot }) = pending.pop() {
                steps.spend(10)?;
                let Some(&next) = grammar.productions[production].symbols.get(dot) else {
                    continue;
                };
                let advanced = successors.entry(next).or_default();
                // The first item before a rule brings that rule's productions into the closure.
                if advanced.is_empty() {
                    let productions = grammar.symbols[next].productions.iter();
                    pending.extend(productions.copied().map(start_of));
                }
                let dot = dot + 1;
                advanced.push(LrItem { production, dot });
            }
            let mut state = State::default();
            for (symbol, mut kernel) in successors {
                kernel.sort();
                let target = StateId::new(kernels.insert_full(kernel).0);
                state.transitions.insert(symbol, target);
            }
            states.push(state);
        }
        Ok(Self { states })
    }

    /// Every transition on a rule, with the tokens that are read after it, its heirs and its ends.
    fn gotos(
        &self,
        grammar: &Productions,
        steps: &mut Budget,
    ) -> Result<IdVec<GotoId, Goto>, Diagnostic> {
        let mut gotos: IdVec<GotoId, Goto> = IdVec::default();
        let mut ids = FxHashMap::default();
        for (from, state) in self.states.entries() {
            for (&rule, &target) in &state.transitions {
                if !grammar.symbols[rule].is_token {
                    let goto = Goto {
                        from,
                        rule,
                        follow: self.tokens_read_from(target, grammar, steps)?,
                        heirs: Vec::new(),
                        ends: Vec::new(),
                    };
                    ids.insert((from, rule), gotos.push(goto));
                }
            }
        }
        for goto in gotos.iter_mut() {
            for &production in &grammar.symbols[goto.rule].productions {
                let mut state = goto.from;
                // The calls that only nullable symbols have followed so far.
                let mut last_calls = Vec::new();
                for symbol in &grammar.productions[production].symbols {
                    steps.spend(5)?;
                    if !grammar.symbols[*symbol].is_nullable {
                        last_calls.clear();
                    }
                    last_calls.extend(ids.get(&(state, *symbol)).copied());
                    state = self.states[state].transitions[symbol];
                }
                goto.heirs.append(&mut last_calls);
                goto.ends.push((state, production));
            }
        }
        Ok(gotos)
    }

    /// The tokens that can be shifted in `state`, or after nullable rules from there on.
    fn tokens_read_from(
        &self,
        state: StateId,
        grammar: &Productions,
        steps: &mut Budget,
    ) -> Result<Tokens, Diagnostic> {
        let mut tokens = Tokens::default();
        let mut seen = FxHashSet::from_iter([state]);
        let mut pending = vec![state];
        while let Some(current) = pending.pop() {
            let transitions = &self.states[current].transitions;
            steps.spend(1 + transitions.len())?;
            for (&symbol, &target) in transitions {
                if grammar.symbols[symbol].is_token {
                    tokens.insert(symbol);
                } else if grammar.symbols[symbol].is_nullable && seen.insert(target) {
                    pending.push(target);
                }
            }
        }
        Ok(tokens)
    }
}

/// Hands each `follow` on to its heirs, until none grows.
fn propagate(gotos: &mut IdVec<GotoId, Goto>, steps: &mut Budget) -> Result<(), Diagnostic> {
    let mut pending: IndexSet<GotoId> = gotos.ids().collect();
    while let Some(id) = pending.pop() {
        let follow = gotos[id].follow.clone();
        for heir in gotos[id].heirs.clone() {
            steps.spend(1 + follow.len() / 16)?;
            let count = gotos[heir].follow.len();
            gotos[heir].follow.extend(&follow);
            if gotos[heir].follow.len() > count {
                pending.insert(heir);
            }
        }
    }
    Ok(())
}
