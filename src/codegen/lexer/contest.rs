//! Tokens that only their context tells apart.
//!
//! In TOML, `42` is a key before `=` and an integer after it. The lexer takes the longest match
//! that can follow, so recursive descent has to tell it what can. It does so with a mask that has
//! a bit for each such *contested* token, and the lexer's code tests that mask.

use indexmap::IndexSet;

use super::row_length;
use crate::grammar::TokenId;
use crate::runtime::fast::feed::UNCONTESTED;
use crate::runtime::format::{Candidate, END_OF_TEXT, Lexicon, NONE, SKIP};

/// One bit of a mask stands for all other tokens.
const MOST_CONTESTED: usize = 63;

/// The contested tokens, in the order of their bits. Most grammars have none.
#[derive(Clone, Default)]
pub(in crate::codegen) struct Contested(pub(in crate::codegen) Vec<TokenId>);

impl Contested {
    /// The tokens that match the same text as another. If there are any, also those that go on
    /// from another, as `]]` does from `]`.
    pub(in crate::codegen) fn new(lexicon: &Lexicon) -> Self {
        let mut tokens = IndexSet::new();
        for outcome in &lexicon.outcomes {
            let free: Vec<u32> = free_tokens(lexicon, &outcome.candidates).collect();
            if free.len() > 1 {
                tokens.extend(free);
            }
        }
        if !tokens.is_empty() {
            let matched = |state: u32| &lexicon.outcome(state).candidates;
            let accepting = states(lexicon).filter(|&state| !matched(state).is_empty());
            for state in accepting {
                for &next in targets(lexicon, state) {
                    let is_new = |token: &u32| matched(state).iter().all(|one| one.token != *token);
                    tokens.extend(free_tokens(lexicon, matched(next)).filter(is_new));
                }
            }
        }
        Self(
            tokens
                .into_iter()
                .take(MOST_CONTESTED)
                .map(TokenId)
                .collect(),
        )
    }

    pub(in crate::codegen) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(in crate::codegen) fn bit(&self, token: u32) -> u64 {
        let index = self.0.iter().position(|contested| contested.0 == token);
        index.map_or(UNCONTESTED, |index| 1 << index)
    }

    /// The tokens that can win if the match ends in `state`, the best first. All but the last are
    /// contested. If the last is too and none of them can follow, the tables have to decide.
    /// So they have if the winner stands before something that may be a boundary of it.
    pub(super) fn winners(&self, lexicon: &Lexicon, state: u32) -> Vec<u32> {
        let mut winners = Vec::new();
        if !is_settled_in(lexicon, state) {
            return winners;
        }
        for candidate in &lexicon.outcome(state).candidates {
            if lexicon.has_effect(candidate) || candidate.blocked && !winners.is_empty() {
                break;
            }
            winners.push(candidate.token);
            if self.bit(candidate.token) == UNCONTESTED {
                break;
            }
        }
        winners
    }

    /// If no token of this mask can follow, nothing that goes on from `state` through `target` can
    /// win or put the match in `state` out of the running.
    pub(super) fn beyond(&self, lexicon: &Lexicon, state: u32, target: u32) -> u64 {
        if self.is_empty() || lexicon.outcome(state).winner == NONE {
            return UNCONTESTED;
        }
        let here = lexicon.outcome(state).candidates.iter();
        let facts = here.filter_map(|one| lexicon.tokens.get(one.token as usize));
        let owners: Vec<u32> = facts
            .flat_map(|facts| facts.owners.iter().copied())
            .collect();
        let mut mask = 0;
        let mut reached = IndexSet::from([target]);
        let mut done = 0;
        while let Some(&next) = reached.get_index(done).filter(|_| mask & UNCONTESTED == 0) {
            for candidate in &lexicon.outcome(next).candidates {
                // A keyword is no front of a name, even where no name can follow.
                let is_owner = owners.contains(&candidate.token);
                mask |= if is_owner {
                    UNCONTESTED
                } else {
                    self.bit(candidate.token)
                };
            }
            reached.extend(targets(lexicon, next));
            done += 1;
        }
        mask
    }
}

/// Whether the candidates of `state` are all that can match the text that leads there.
fn is_settled_in(lexicon: &Lexicon, state: u32) -> bool {
    let outcome = lexicon.outcome(state);
    // If none of these is the reason why the tables name no winner, a boundary is.
    let has_tail = outcome.candidates.iter().any(|one| one.tail != NONE);
    let goes_on_at_end = lexicon.step(state, END_OF_TEXT) != 0;
    let may_be_in_recursion = lexicon.tails.iter().any(|tail| !tail.states.is_empty());
    outcome.winner != NONE || !(has_tail || goes_on_at_end || may_be_in_recursion)
}

/// The candidates that win only where they can follow.
fn free_tokens(lexicon: &Lexicon, candidates: &[Candidate]) -> impl Iterator<Item = u32> {
    let unblocked = candidates
        .iter()
        .filter(|one| !one.blocked && one.token != SKIP);
    unblocked
        .map(|one| one.token)
        .filter(|&token| !lexicon.tokens[token as usize].everywhere)
}

pub(super) fn states(lexicon: &Lexicon) -> impl Iterator<Item = u32> {
    (0..lexicon.rows.len() as u32).step_by(row_length(lexicon))
}

fn targets(lexicon: &Lexicon, state: u32) -> &[u32] {
    &lexicon.rows[state as usize..][1..row_length(lexicon)]
}
