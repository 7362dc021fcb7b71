//! Random sentences in which one of some tokens is read, mostly where one of some rules has just ended.
//!
//! That is where a declaration acts, and the sentences that it loses often need several rare
//! choices at once. In Java's `i < n`, a `Name` ends before a `"<"` that stands ten rules further
//! out. In Pascal's `write(a, b:1)`, the parameter behind the comma has a width. One sentence for
//! each edge of the grammar reaches neither.
//!
//! So the calls of the rule are followed outwards, up to each place where such a token comes next.
//! The rule and the rest of that place get random matches, and the place gets a few random callers.
//! All else is as short as can be.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Arrival, Shortest};
use crate::automaton::{Edge, Network, PositionId};
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::source::IdVec;

/// A place is put into fewer random callers than this.
const RANDOM_CALLERS: usize = 5;
/// A sentence is given up after so many symbols of its derivation.
const LONGEST_DERIVATION: usize = 1000;

/// An edge that calls a rule.
#[derive(Clone, Copy)]
struct Call {
    from: PositionId,
    to: PositionId,
}

/// A place where one of the tokens comes next.
struct Place {
    /// The rule that ends there, if any is asked for.
    ended: Option<RuleId>,
    /// The symbols before that, from the start of the rule that has the edge `next`.
    before: Vec<Symbol>,
    /// The edge that starts with the token.
    next: Edge,
}

pub(crate) struct Detours<'n> {
    network: &'n Network,
    shortest: Shortest,
    calls: IdVec<RuleId, Vec<Call>>,
}

impl<'n> Detours<'n> {
    pub(crate) fn new(network: &'n Network) -> Self {
        let mut calls: IdVec<RuleId, Vec<Call>> = network.rules.ids().map(|_| Vec::new()).collect();
        // In a loop over many alternatives, many edges lead to each call. One of them is enough.
        let mut seen = FxHashSet::default();
        for from in network.positions.ids() {
            for edge in &network.positions[from].edges {
                if let Symbol::Rule(called) = edge.symbol
                    && seen.insert(edge.to)
                {
                    calls[called].push(Call { from, to: edge.to });
                }
            }
        }
        Self {
            network,
            shortest: Shortest::new(network),
            calls,
        }
    }

    /// Up to `count` sentences of the first start rule, without `$end`. They are the same in every run.
    pub(crate) fn around(
        &self,
        rules: &[RuleId],
        tokens: &[TokenId],
        count: usize,
    ) -> Vec<Vec<TokenId>> {
        let ends = rules.iter().flat_map(|&rule| self.ends_of(rule, tokens));
        let ends: Vec<Place> = ends.collect();
        let reads = self.reads_of(tokens);
        let mut dice = Dice::default();
        let sentence = |index: usize| {
            // A `%shift` loses sentences in which the rule ends, and a `%reduce` those in which it does not.
            let places = if index.is_multiple_of(3) {
                &reads
            } else {
                &ends
            };
            self.sentence(places.get(dice.below(places.len()))?, &mut dice)
        };
        (0..count).filter_map(sentence).collect()
    }

    /// The places where a rule has one of `tokens` itself.
    fn reads_of(&self, tokens: &[TokenId]) -> Vec<Place> {
        let mut places = Vec::new();
        for from in self.network.positions.ids() {
            for &next in &self.network.positions[from].edges {
                if matches!(next.symbol, Symbol::Token(token) if tokens.contains(&token)) {
                    places.push(Place {
                        ended: None,
                        before: self.path_to(from),
                        next,
                    });
                }
            }
        }
        places
    }

    /// The places where `rule` ends before one of `tokens`.
    fn ends_of(&self, rule: RuleId, tokens: &[TokenId]) -> Vec<Place> {
        let starts_with_token = |edge: &&Edge| {
            let word = self
                .shortest
                .word(self.network, &[edge.symbol], LONGEST_DERIVATION);
            word.is_some_and(|word| word.first().is_some_and(|first| tokens.contains(first)))
        };
        let mut places = Vec::new();
        let mut seen = FxHashSet::from_iter([rule]);
        // The rules that can end with `rule`, each with what stands before that.
        let mut pending = VecDeque::from([(rule, Vec::new())]);
        while let Some((inner, before_in_inner)) = pending.pop_front() {
            for call in &self.calls[inner] {
                let before = [&self.path_to(call.from)[..], &before_in_inner].concat();
                let behind = &self.network.positions[call.to];
                for &next in behind.edges.iter().filter(starts_with_token) {
                    places.push(Place {
                        ended: Some(rule),
                        before: before.clone(),
                        next,
                    });
                }
                if behind.exit.is_some()
                    && before.len() < LONGEST_DERIVATION
                    && seen.insert(behind.rule)
                {
                    pending.push_back((behind.rule, before));
                }
            }
        }
        places
    }

    fn sentence(&self, place: &Place, dice: &mut Dice) -> Option<Vec<TokenId>> {
        let mut detour = Vec::from_iter(place.ended.map(Symbol::Rule));
        detour.push(place.next.symbol);
        detour.extend(self.random_path(place.next.to, 1, dice)?);
        let mut symbols = [&place.before[..], &self.random_match(&detour, dice)?].concat();

        let mut rule = self.network.positions[place.next.to].rule;
        let mut random_callers = dice.below(RANDOM_CALLERS);
        while self.network.goals.first() != Some(&rule) {
            let call = if random_callers > 0 {
                random_callers -= 1;
                *self.calls[rule].get(dice.below(self.calls[rule].len()))?
            } else {
                self.shortest_call(rule)?
            };
            symbols.splice(..0, self.path_to(call.from));
            symbols.extend(self.shortest.edges(call.to).map(|edge| edge.symbol));
            rule = self.network.positions[call.from].rule;
        }
        self.shortest
            .word(self.network, &symbols, LONGEST_DERIVATION)
    }

    /// The call of `rule` in the shortest sentence that has it.
    fn shortest_call(&self, rule: RuleId) -> Option<Call> {
        match self.shortest.arrival(self.network.start(rule)) {
            Arrival::Called(from, to) => Some(Call { from, to }),
            _ => None,
        }
    }

    fn path_to(&self, at: PositionId) -> Vec<Symbol> {
        self.shortest.path_to(self.network, at)
    }

    /// The tokens of a match of `symbols`. The deeper a called rule lies, the rarer are its detours.
    fn random_match(&self, symbols: &[Symbol], dice: &mut Dice) -> Option<Vec<Symbol>> {
        let mut tokens = Vec::new();
        let mut pending: Vec<_> = symbols.iter().rev().map(|&symbol| (symbol, 1)).collect();
        for _ in 0..LONGEST_DERIVATION {
            match pending.pop() {
                None => return Some(tokens),
                Some((Symbol::Rule(called), depth)) => {
                    let path = self.random_path(self.network.start(called), depth, dice)?;
                    pending.extend(path.into_iter().rev().map(|symbol| (symbol, depth + 1)));
                }
                Some((token, _)) => tokens.push(token),
            }
        }
        None
    }

    /// A path from `at` to the end of its rule. One step in `rarity` is random, and the others are the shortest.
    fn random_path(
        &self,
        mut at: PositionId,
        rarity: usize,
        dice: &mut Dice,
    ) -> Option<Vec<Symbol>> {
        let mut symbols = Vec::new();
        while symbols.len() < LONGEST_DERIVATION {
            let position = &self.network.positions[at];
            let can_end = position.exit.is_some();
            let edge = if dice.below(rarity) == 0 {
                let choices = position.edges.len() + usize::from(can_end);
                position.edges.get(dice.below(choices)).copied()
            } else {
                self.shortest.edges(at).next()
            };
            let Some(edge) = edge else {
                return can_end.then_some(symbols);
            };
            symbols.push(edge.symbol);
            at = edge.to;
        }
        None
    }
}

/// Knuth's linear congruential generator. The library has no need of a better one.
#[derive(Default)]
struct Dice(u64);

impl Dice {
    /// A number below `end`, or 0.
    fn below(&mut self, end: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        // The low bits have short periods.
        (self.0 >> 33) as usize % end.max(1)
    }
}
