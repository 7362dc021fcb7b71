//! The parts of rules that declarations have put out of the parser's reach.

use std::collections::{BTreeMap, BTreeSet};

use super::{Choice, LrParser, Site};
use crate::analysis::{StringId, bits};
use crate::grammar::{RuleId, Symbol};
use crate::source::{Id, Span};

/// What no input leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Barred {
    /// Reading the token at this place.
    Token(Span),
    /// The end of the rule after this place.
    End(Span, RuleId),
}

impl LrParser {
    /// What loses in every state that has it. What only comes after such a thing is left out.
    pub(crate) fn barred(&self) -> BTreeSet<Barred> {
        let network = &self.network;
        let machine = &self.machine;
        if self.overruled.is_empty() {
            return BTreeSet::new();
        }
        let lost = |state, choice| self.overruled.lookahead(Site::Action(state), choice);
        let is_reduced = |state, choice| {
            let lost = lost(state, choice);
            if lost.is_empty() {
                return true;
            }
            let lookahead = self.sites().lookahead(state, choice);
            bits::iter(&lookahead)
                .take_while(|&bit| bit < network.token_count)
                .any(|token| !lost.contains(&StringId::new(token)))
        };
        // For each position, whether its symbol is read and whether its rule ends there, once that has come up.
        let mut read = network.positions.map(|_| None);
        let mut ended = network.positions.map(|_| None);
        let mut seen = machine.states.map(|_| false);
        let mut pending = Vec::from_iter(machine.states.ids().take(network.goals.len()));
        while let Some(state) = pending.pop() {
            let lost_shifts = lost(state, Choice::Shift);
            let is_shifted = |symbol| match symbol {
                Symbol::Token(token) => !lost_shifts.contains(&StringId(token.0)),
                Symbol::Rule(_) => true,
            };
            for (_, target) in machine
                .transitions(state)
                .filter(|&(symbol, _)| is_shifted(symbol))
            {
                pending.extend((!std::mem::replace(&mut seen[target], true)).then_some(target));
            }
            for &at in &machine.states[state].positions {
                let position = &network.positions[at];
                for edge in &position.edges {
                    *read[edge.to].get_or_insert(false) |= is_shifted(edge.symbol);
                }
                if position.exit.is_some() {
                    *ended[at].get_or_insert(false) |= is_reduced(state, Choice::At(at));
                }
            }
        }
        // Copies of a rule share its places, and one that is used is enough.
        let mut used: BTreeMap<Barred, bool> = BTreeMap::new();
        for (at, position) in network.positions.entries() {
            let both = [
                (Barred::Token(position.span), read[at]),
                (Barred::End(position.span, position.rule), ended[at]),
            ];
            for (thing, is_used) in both {
                is_used
                    .into_iter()
                    .for_each(|is_used| *used.entry(thing).or_default() |= is_used);
            }
        }
        used.into_iter()
            .filter_map(|(thing, is_used)| (!is_used).then_some(thing))
            .collect()
    }
}
