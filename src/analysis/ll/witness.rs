//! The search for one context in which two moves start with the same string.
//!
//! It goes outwards from the rule, call by call, and keeps for each move how much of the string
//! has been matched. That makes `(k + 1)²` states per rule, however many contexts there are.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Move;
use super::lookahead::Lookahead;
use crate::analysis::bits;
use crate::automaton::PositionId;
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::source::{Budget, Diagnostic, Id};

/// The innermost calls of such a context, from the inside out, each as the position after it.
pub(super) fn context(
    lookahead: &Lookahead,
    at: PositionId,
    moves: [Move; 2],
    string: &[TokenId],
    steps: &mut Budget,
) -> Result<Option<Vec<PositionId>>, Diagnostic> {
    let matcher = Matcher { lookahead, string };
    let network = lookahead.network;
    type State = (RuleId, [usize; 2]);
    let mut reached: IndexMap<State, Option<(usize, PositionId)>, FxBuildHasher> =
        IndexMap::default();
    let pairs = |[one, other]: [Vec<usize>; 2]| -> Vec<[usize; 2]> {
        one.iter()
            .flat_map(|&i| other.iter().map(move |&j| [i, j]))
            .collect()
    };
    let mut fresh = (
        network.positions[at].rule,
        pairs(moves.map(|one| matcher.after_move(one))),
        None,
    );
    let mut calls = [].iter();
    let mut next = 0;
    let mut link = loop {
        let (rule, matched, link) = fresh;
        steps.spend(40 * (string.len() + matched.len()))?;
        if matched.contains(&[string.len(); 2]) {
            break link;
        }
        for matched in matched {
            reached.entry((rule, matched)).or_insert(link);
        }
        let call = loop {
            if let Some(&call) = calls.next() {
                break call;
            }
            let Some((&(rule, _), _)) = reached.get_index(next) else {
                return Ok(None);
            };
            calls = lookahead.uses[rule].iter();
            next += 1;
        };
        let Some((&(_, matched), _)) = reached.get_index(next - 1) else {
            return Ok(None);
        };
        let matched = pairs(matched.map(|from| matcher.after_rest(call, from)));
        fresh = (
            network.positions[call].rule,
            matched,
            Some((next - 1, call)),
        );
    };
    let mut calls = Vec::new();
    while let Some((inner, call)) = link {
        calls.push(call);
        link = reached[inner];
    }
    calls.reverse();
    Ok(Some(calls))
}

/// Says how many tokens of `string` can have been matched when a rule ends.
struct Matcher<'m> {
    lookahead: &'m Lookahead<'m>,
    string: &'m [TokenId],
}

impl Matcher<'_> {
    fn after_move(&self, one: Move) -> Vec<usize> {
        let Move::Edge(edge) = one else {
            return vec![0];
        };
        let after_symbol = match edge.symbol {
            Symbol::Token(token) => self
                .string
                .starts_with(&[token])
                .then_some(1)
                .into_iter()
                .collect(),
            Symbol::Rule(rule) => self.after_rest(self.lookahead.network.start(rule), 0),
        };
        let mut all: Vec<usize> = after_symbol
            .into_iter()
            .flat_map(|from| self.after_rest(edge.to, from))
            .collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// From position `at` on, with `from` tokens matched before it.
    fn after_rest(&self, at: PositionId, from: usize) -> Vec<usize> {
        let prefixes = &self.lookahead.prefixes;
        let end = self.string.len();
        let has = |set, to| {
            prefixes
                .strings
                .find(&self.string[from..to])
                .is_some_and(|id| bits::has(set, id.index()))
        };
        if from == end || has(prefixes.first(at), end) {
            return vec![end];
        }
        (from..end)
            .filter(|&to| {
                if to == from {
                    prefixes.is_nullable(at)
                } else {
                    has(prefixes.whole(at), to)
                }
            })
            .collect()
    }
}
