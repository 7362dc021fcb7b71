//! Which symbols of the diagrams a conflict marks.

use std::collections::{BTreeMap, BTreeSet};

use super::Report;
use crate::grammar::RuleId;
use crate::render::railroad::spans_within;
use crate::source::Span;

/// The rules that are concerned, by their indices in the grammar, each with its marked symbols.
pub(super) type Marks = BTreeMap<usize, BTreeSet<Span>>;

/// Leads from what an explanation names to the rules as they are written, by their indices.
pub(super) struct Owners {
    of_symbol: BTreeMap<Span, usize>,
    of_rule: BTreeMap<RuleId, usize>,
    /// The keys of `of_symbol`.
    symbols: BTreeSet<Span>,
}

impl Owners {
    pub(super) fn new(report: &Report) -> Self {
        let mut of_symbol = BTreeMap::new();
        let mut of_rule = BTreeMap::new();
        for (index, rule) in report.grammar.rules.iter().enumerate() {
            for (_, span) in rule.body.atoms() {
                of_symbol.insert(span, index);
            }
            for &id in report.ids.get(&*rule.name.text).into_iter().flatten() {
                of_rule.insert(id, index);
            }
        }
        let symbols = of_symbol.keys().copied().collect();
        Self {
            of_symbol,
            of_rule,
            symbols,
        }
    }

    /// Marks the symbols within `places`. Each of `rules` is concerned even if it gets no mark.
    pub(super) fn marks(&self, rules: &[RuleId], places: impl Iterator<Item = Span>) -> Marks {
        let mut marks = Marks::new();
        for &index in rules.iter().filter_map(|rule| self.of_rule.get(rule)) {
            marks.entry(index).or_default();
        }
        for symbol in places.flat_map(|place| spans_within(&self.symbols, place)) {
            marks
                .entry(self.of_symbol[&symbol])
                .or_default()
                .insert(symbol);
        }
        marks
    }
}
