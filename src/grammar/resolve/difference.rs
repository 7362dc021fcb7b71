//! A subtraction in a grammar that spells out every character.
//!
//! In XML's `'<?' Name (Char* - (Char* '?>' Char*)) '?>'`, the subtraction has to stop before the
//! `?>`. A token would take the longest match, and so the `?` too. So the subtraction becomes an
//! automaton over single characters, and the parser decides where it ends, as it does for any loop.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use regex_syntax::hir::{Hir, HirKind};

use crate::grammar::matching::{char_set, regex_class};
use crate::grammar::{
    Bounds, Case, CharSet, ExprKind, Lexeme, Pattern, Spelling, SpellingState, TokenId,
};
use crate::source::{Budget, Diagnostic};

/// The classes and characters in `pattern`. `None` if it has a part that is a token in any
/// grammar, such as a regex with a loop.
pub(super) fn classes(pattern: &Pattern, steps: &mut Budget) -> Option<Vec<CharSet>> {
    let mut classes = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        steps.spend(10).ok()?;
        match &pattern.kind {
            ExprKind::Atom(Lexeme::Regex(hir)) => classes.extend(characters(hir)?),
            ExprKind::Atom(Lexeme::Piece(piece)) => pending.push(&piece.pattern),
            ExprKind::Atom(Lexeme::Except(both)) => pending.extend(both.iter()),
            ExprKind::Atom(_) | ExprKind::Diagram(_) => return None,
            _ => pending.extend(pattern.children()),
        }
    }
    Some(classes)
}

/// One set for each character of a regex that only spells a literal or a class.
fn characters(hir: &Hir) -> Option<Vec<CharSet>> {
    match hir.kind() {
        HirKind::Literal(literal) => {
            let text = str::from_utf8(&literal.0).ok()?;
            Some(text.chars().map(|c| char_set(c, Case::Exact)).collect())
        }
        HirKind::Concat(parts) => {
            let parts: Option<Vec<_>> = parts.iter().map(characters).collect();
            Some(parts?.concat())
        }
        _ => Some(vec![regex_class(hir)?]),
    }
}

/// The automaton of `pattern`, for which [`classes`] has given some.
pub(super) fn spelling(
    pattern: &Pattern,
    tokens_of: &mut dyn FnMut(&CharSet) -> Vec<TokenId>,
    size: &mut Budget,
) -> Result<Spelling, Diagnostic> {
    let mut builder = Builder {
        states: Vec::new(),
        tokens_of,
        size,
    };
    builder.difference(pattern, None)
}

/// A state of an NFA over tokens.
#[derive(Default)]
struct State {
    edges: Vec<(TokenId, usize)>,
    empty: Vec<usize>,
}

/// Builds each part of a pattern in front of the state `next`, and gives the part's start.
struct Builder<'b> {
    states: Vec<State>,
    tokens_of: &'b mut dyn FnMut(&CharSet) -> Vec<TokenId>,
    size: &'b mut Budget,
}

impl Builder<'_> {
    fn state(
        &mut self,
        edges: Vec<(TokenId, usize)>,
        empty: Vec<usize>,
    ) -> Result<usize, Diagnostic> {
        self.size.spend(1 + edges.len())?;
        self.states.push(State { edges, empty });
        Ok(self.states.len() - 1)
    }

    fn pattern(&mut self, pattern: &Pattern, mut next: usize) -> Result<usize, Diagnostic> {
        match &pattern.kind {
            ExprKind::Atom(Lexeme::Regex(hir)) => {
                for set in characters(hir).unwrap_or_default().iter().rev() {
                    let tokens = (self.tokens_of)(set).into_iter();
                    next = self.state(tokens.map(|token| (token, next)).collect(), Vec::new())?;
                }
            }
            ExprKind::Atom(Lexeme::Piece(piece)) => return self.pattern(&piece.pattern, next),
            ExprKind::Atom(Lexeme::Except(both)) => {
                let inner = self.difference(&both[0], Some(&both[1]))?;
                let first = self.states.len();
                for state in inner.states {
                    let edges = state
                        .edges
                        .into_iter()
                        .map(|(token, to)| (token, first + to));
                    self.state(
                        edges.collect(),
                        Vec::from_iter(state.is_final.then_some(next)),
                    )?;
                }
                return Ok(first);
            }
            ExprKind::Sequence(items) => {
                for item in items.iter().rev() {
                    next = self.pattern(item, next)?;
                }
            }
            ExprKind::Choice(alternatives) => {
                let starts = alternatives.iter().map(|one| self.pattern(one, next));
                let starts = starts.collect::<Result<_, _>>()?;
                return self.state(Vec::new(), starts);
            }
            ExprKind::Option(body) => return self.repeat(body, Bounds::OPTION, next),
            ExprKind::Repeat(body, bounds) => return self.repeat(body, *bounds, next),
            ExprKind::Atom(_) | ExprKind::Diagram(_) => {
                debug_assert!(false, "`classes` refuses this")
            }
        }
        Ok(next)
    }

    fn repeat(&mut self, body: &Pattern, bounds: Bounds, next: usize) -> Result<usize, Diagnostic> {
        let mut at = self.state(Vec::new(), vec![next])?;
        if bounds.max.is_none() {
            let round = self.pattern(body, at)?;
            self.states[at].empty.push(round);
        }
        for round in (0..bounds.max.unwrap_or(bounds.min)).rev() {
            let mut starts = vec![self.pattern(body, at)?];
            if round >= bounds.min {
                starts.push(next);
            }
            at = self.state(Vec::new(), starts)?;
        }
        Ok(at)
    }

    /// The subset construction on both sides at once.
    fn difference(
        &mut self,
        kept: &Pattern,
        removed: Option<&Pattern>,
    ) -> Result<Spelling, Diagnostic> {
        let kept_end = self.state(Vec::new(), Vec::new())?;
        let removed_end = self.state(Vec::new(), Vec::new())?;
        let mut starts = vec![self.pattern(kept, kept_end)?];
        if let Some(removed) = removed {
            starts.push(self.pattern(removed, removed_end)?);
        }
        let mut subsets = IndexSet::from([self.closure(starts)]);
        let mut states = Vec::new();
        while let Some(subset) = subsets.get_index(states.len()) {
            let is_final = subset.contains(&kept_end) && !subset.contains(&removed_end);
            let mut targets: BTreeMap<TokenId, Vec<usize>> = BTreeMap::new();
            for &(token, to) in subset.iter().flat_map(|&state| &self.states[state].edges) {
                targets.entry(token).or_default().push(to);
            }
            self.size.spend(1 + targets.len())?;
            let edges = targets.into_iter();
            let edges = edges.map(|(token, to)| (token, subsets.insert_full(self.closure(to)).0));
            states.push(SpellingState {
                edges: edges.collect(),
                is_final,
            });
        }
        drop_dead_ends(&mut states);
        Ok(Spelling { states })
    }

    /// What ε-edges lead to from `pending`, without the states that only pass on.
    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if reached.insert(state) {
                pending.extend(&self.states[state].empty);
            }
        }
        reached.retain(|&state| {
            self.states[state].empty.is_empty() || !self.states[state].edges.is_empty()
        });
        reached
    }
}

/// Removes the edges after which no match can end, so that an error is found at its first character.
fn drop_dead_ends(states: &mut [SpellingState]) {
    let mut sources = vec![Vec::new(); states.len()];
    for (from, state) in states.iter().enumerate() {
        for &(_, to) in &state.edges {
            sources[to].push(from);
        }
    }
    let mut is_live = vec![false; states.len()];
    let mut pending: Vec<usize> = (0..states.len())
        .filter(|&at| states[at].is_final)
        .collect();
    while let Some(state) = pending.pop() {
        is_live[state] = true;
        pending.append(&mut sources[state]);
    }
    for state in states {
        state.edges.retain(|&(_, to)| is_live[to]);
    }
}
