//! Gives each alternative the level that it has for Bison, with a `%prec` where elr would find another.

use rustc_hash::FxHashSet;

use crate::grammar::{Expr, ExprKind, Grammar, Item, ItemKind};
use crate::notation::bison::{Levels, symbol_of};

/// With no `has_default_precedence`, only `%prec` gives an alternative a level.
pub(super) fn spell_out(grammar: &mut Grammar, has_default_precedence: bool) {
    let original = grammar.clone();
    let levels = Levels::new(&original);
    let ranking = Ranking {
        operator_rules: levels.operator_rules().into_keys().collect(),
        levels,
        has_default_precedence,
    };
    for rule in &mut grammar.rules {
        match &mut rule.body.kind {
            ExprKind::Choice(alternatives) => alternatives
                .iter_mut()
                .for_each(|one| ranking.spell_out(one)),
            _ => ranking.spell_out(&mut rule.body),
        }
    }
}

struct Ranking<'g> {
    levels: Levels<'g>,
    operator_rules: FxHashSet<&'g str>,
    has_default_precedence: bool,
}

impl Ranking<'_> {
    fn spell_out(&self, alternative: &mut Expr) {
        let explicit = alternative.precedence.take();
        let ranking_token = match &explicit {
            Some(token) => Some(Item::clone(token)),
            None if self.has_default_precedence => self.levels.last_token(alternative.items()),
            None => None,
        };
        let ranking_token = ranking_token.filter(|token| self.levels.of(token).is_some());
        let mut symbols = alternative.items().iter().filter_map(symbol_of);
        let last_operator = symbols.rfind(|symbol| self.is_operator(symbol));
        let precedence = match (ranking_token, last_operator) {
            (None, None) => None,
            (None, Some(operator)) => Some(Item {
                kind: ItemKind::Name(Item::NO_LEVEL.to_owned()),
                span: operator.span,
            }),
            (Some(token), Some(operator)) if token.kind == operator.kind && explicit.is_none() => {
                None
            }
            (Some(token), _) => Some(token),
        };
        alternative.precedence = precedence.map(Box::new);
    }

    /// Whether elr could take the level of an alternative from `symbol`.
    fn is_operator(&self, symbol: &Item) -> bool {
        match self.levels.rule(symbol) {
            Some(rule) => self.operator_rules.contains(rule),
            None => self.levels.of(symbol).is_some(),
        }
    }
}
