//! Short sentences that together pass through every part of a grammar, after Purdom (1972).
//!
//! For each edge there is the shortest sentence that takes it. Where the edge calls a rule, there is
//! then one for each edge of that rule in that place and each edge after the call, and so on, until
//! there are enough.

use std::collections::{BTreeSet, VecDeque};

use super::{Arrival, Shortest};
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol, TokenId};

/// So many sentences are made beyond the one for each edge.
const MOST_NESTED: usize = 4000;
/// A sentence is given up after so many symbols of its derivation.
const LONGEST_DERIVATION: usize = 1000;

/// The symbols on both sides of a rule in a sentence.
#[derive(Default)]
struct Context {
    before: Vec<Symbol>,
    after: Vec<Symbol>,
}

/// Sentences of the first start rule, without `$end`. The shorter come first.
pub(crate) fn sentences(network: &Network) -> Vec<Vec<TokenId>> {
    let grammar = Paths {
        network,
        shortest: Shortest::new(network),
    };
    let mut pending: VecDeque<(RuleId, Context)> = network
        .rules
        .ids()
        .filter_map(|rule| Some((rule, grammar.shortest_context(rule)?)))
        .collect();
    // Each rule in its shortest context is always done. The deeper ones after them are counted.
    let mut rules_left = pending.len();
    let mut nested = 0;
    let mut all = BTreeSet::new();
    while let Some((rule, outer)) = pending.pop_front() {
        let is_nested = rules_left == 0;
        rules_left = rules_left.saturating_sub(1);
        for at in network.positions_of(rule) {
            let position = &network.positions[at];
            if is_nested {
                nested += 1 + position.edges.len();
            }
            if nested > MOST_NESTED {
                break;
            }
            let before = [&outer.before[..], &grammar.shortest.path_to(network, at)].concat();
            if position.exit.is_some() {
                all.extend(grammar.word(&[&before, &outer.after]));
            }
            for edge in &position.edges {
                let after = [&grammar.path_from(edge.to)[..], &outer.after].concat();
                all.extend(grammar.word(&[&before, &[edge.symbol], &after]));
                if let Symbol::Rule(called) = edge.symbol {
                    let room = (rules_left + MOST_NESTED).saturating_sub(pending.len());
                    for rest in grammar.paths_from(edge.to).into_iter().take(room) {
                        let context = Context {
                            before: before.clone(),
                            after: [&rest[..], &outer.after].concat(),
                        };
                        pending.push_back((called, context));
                    }
                }
            }
        }
    }
    let mut all = Vec::from_iter(all);
    all.sort_by_key(Vec::len);
    all
}

struct Paths<'n> {
    network: &'n Network,
    shortest: Shortest,
}

impl Paths<'_> {
    /// The symbols on the shortest path from `at` to the end of its rule.
    fn path_from(&self, at: PositionId) -> Vec<Symbol> {
        self.shortest.edges(at).map(|edge| edge.symbol).collect()
    }

    /// For each edge from `at`, and for the rule's end there, the shortest path that begins with it.
    fn paths_from(&self, at: PositionId) -> Vec<Vec<Symbol>> {
        let position = &self.network.positions[at];
        let mut paths = Vec::from_iter(position.exit.map(|_| Vec::new()));
        for edge in &position.edges {
            paths.push([&[edge.symbol][..], &self.path_from(edge.to)].concat());
        }
        paths
    }

    /// `None` if the shortest sentence with `rule` in it is not one of the first start rule.
    fn shortest_context(&self, mut rule: RuleId) -> Option<Context> {
        let mut context = Context::default();
        while let Arrival::Called(from, to) = self.shortest.arrival(self.network.start(rule)) {
            context
                .before
                .splice(..0, self.shortest.path_to(self.network, from));
            context.after.extend(self.path_from(to));
            rule = self.network.positions[from].rule;
            if context.before.len() + context.after.len() > LONGEST_DERIVATION {
                return None;
            }
        }
        (self.network.goals.first() == Some(&rule)).then_some(context)
    }

    /// The shortest word that the symbols of `parts` derive, unless it is very long.
    fn word(&self, parts: &[&[Symbol]]) -> Option<Vec<TokenId>> {
        self.shortest
            .word(self.network, &parts.concat(), LONGEST_DERIVATION)
    }
}
