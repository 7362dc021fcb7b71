//! Makes strings of lookahead one token longer.

use super::Sites;
use crate::analysis::{StringId, Strings, bits};
use crate::grammar::{Symbol, TokenId};
use crate::source::{Budget, Diagnostic, Id};

/// What it costs to store a string, besides the work that grows with its length.
const STEPS_PER_STRING: usize = 100;

/// Adds each of `fronts` with each token that can follow its last one, and gives those strings.
pub(super) fn extend(
    strings: &mut Strings,
    fronts: &[Vec<TokenId>],
    followers: &[Vec<TokenId>],
    steps: &mut Budget,
) -> Result<Vec<StringId>, Diagnostic> {
    let mut longer = Vec::new();
    for front in fronts {
        let Some(last) = front.last() else {
            continue;
        };
        for &next in &followers[last.index()] {
            let count = strings.len();
            longer.push(strings.insert(&[front, &[next][..]].concat()));
            // Each new part is looked up in two halves at each of its cuts.
            steps
                .spend((1 + strings.len() - count) * (STEPS_PER_STRING + front.len().pow(2) / 4))?;
        }
    }
    Ok(longer)
}

/// For each token, those that can come directly after it.
pub(crate) fn token_followers(sites: Sites) -> Vec<Vec<TokenId>> {
    let mut sets = vec![sites.prefixes.blank(); sites.network.token_count];
    for (id, state) in sites.machine.states.entries() {
        let Some(Symbol::Token(token)) = state.symbol else {
            continue;
        };
        // The starts in the state add nothing that their callers do not have.
        for (node, at) in sites.machine.nodes(id) {
            if !sites.network.is_start(at) {
                let follow = sites.lookaheads.of(node);
                sites.prefixes.after(at, follow, &mut sets[token.index()]);
            }
        }
    }
    let tokens = |set: &Vec<u64>| {
        bits::iter(set)
            .take_while(|&bit| bit < sets.len())
            .map(TokenId::new)
            .collect()
    };
    sets.iter().map(tokens).collect()
}
