//! `%dprec`: of two trees for the same input, the one whose alternative has the higher number wins.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::grammar::{Directive, Expr, Item, ItemKind, Name};
use crate::notation::read::reader::Reader;
use crate::source::{Diagnostic, Span};

/// The number after `%dprec`, by the place of its alternative.
pub(super) type Ranks = FxHashMap<Span, u32>;

/// The alternatives of one rule that have a `%dprec`.
struct Ranking {
    rule: Name,
    /// How many alternatives the rule has had so far.
    count: u32,
    /// For each number after `%dprec`, the alternatives that have it, counted from 1.
    tiers: BTreeMap<u32, Vec<u32>>,
    is_recursive: bool,
}

/// Declares `%prefer` for each two neighbouring ranks. The rules must have their final alternatives.
pub(super) fn declare(reader: &mut Reader, ranks: &Ranks) {
    let mut rankings: IndexMap<String, Ranking> = IndexMap::new();
    for rule in &reader.reading.grammar.rules {
        let entry = rankings.entry(rule.name.text.clone());
        let ranking = entry.or_insert_with(|| Ranking {
            rule: rule.name.clone(),
            count: 0,
            tiers: BTreeMap::new(),
            is_recursive: false,
        });
        for alternative in rule.body.alternatives() {
            ranking.add(alternative, ranks.get(&alternative.span).copied());
        }
    }
    for ranking in rankings.into_values() {
        ranking.declare(reader);
    }
}

impl Ranking {
    fn add(&mut self, alternative: &Expr, rank: Option<u32>) {
        self.count += 1;
        if let Some(rank) = rank {
            self.tiers.entry(rank).or_default().push(self.count);
            let mut names = alternative.names().into_iter();
            self.is_recursive |= names.any(|(name, _)| name == self.rule.text);
        }
    }

    fn declare(self, reader: &mut Reader) {
        let span = self.rule.span;
        let listed = |alternatives: &[u32]| {
            let numbers = alternatives.iter().copied().map(ItemKind::Number);
            [
                vec![ItemKind::Name(self.rule.text.clone())],
                numbers.collect(),
            ]
            .concat()
        };
        let tiers: Vec<&Vec<u32>> = self.tiers.values().collect();
        for pair in tiers.windows(2) {
            let over = vec![ItemKind::Name("over".to_owned())];
            let kinds = [listed(pair[1]), over, listed(pair[0])].concat();
            let items = kinds.into_iter().map(|kind| Item { kind, span });
            reader.declare(Directive::Prefer, items.collect(), span);
        }
        // `%prefer` counts the uses of an alternative, and Bison looks only at the top of the two trees.
        // Where both trees use the same alternatives, elr has the earlier one at the top.
        let falls = tiers
            .windows(2)
            .all(|pair| pair[1].last() < pair[0].first());
        if self.is_recursive && !falls {
            reader.warn(
                Diagnostic::warning("`%dprec` does not decide how these alternatives nest")
                    .at(span)
                    .note("the earlier alternative is the outer one")
                    .help("give the operators a precedence with `%left` or `%right`"),
            );
        }
    }
}
