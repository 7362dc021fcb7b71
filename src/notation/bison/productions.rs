//! Plain rules as Bison numbers them: without those that match no input, and under `$accept: start $end`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::levels::{Level, Levels, symbol_of};
use crate::grammar::{Directive, Grammar, Item, ItemKind};
use crate::notation::survey::declared;
use crate::source::{Budget, Diagnostic, IdVec, id_type};

id_type! {
    /// A token or a rule of [`Productions`].
    SymbolId
}

id_type! {
    /// An alternative of a rule. They are numbered in the order in which they are written.
    ProductionId
}

pub(super) struct Symbol {
    pub(super) is_token: bool,
    pub(super) level: Option<Level>,
    pub(super) productions: Vec<ProductionId>,
    pub(super) is_nullable: bool,
}

pub(super) struct Production {
    pub(super) rule: SymbolId,
    pub(super) symbols: Vec<SymbolId>,
    pub(super) level: Option<Level>,
}

#[derive(Default)]
pub(super) struct Productions {
    pub(super) symbols: IdVec<SymbolId, Symbol>,
    pub(super) productions: IdVec<ProductionId, Production>,
    ids: FxHashMap<ItemKind, SymbolId>,
}

impl Productions {
    /// `$accept: start $end`
    pub(super) const ACCEPT: ProductionId = ProductionId(0);

    /// Each alternative of `grammar` must be a row of names and literals.
    pub(super) fn new(grammar: &Grammar, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let levels = Levels::new(grammar);
        let mut all = Self::default();
        let named = |name: &str| Item {
            kind: ItemKind::Name(name.to_owned()),
            span: Default::default(),
        };
        let first_rule = grammar.rules.first().map(|rule| rule.name.text.as_str());
        let start = declared(grammar, Directive::Start).next().or(first_rule);
        let accept = Production {
            rule: all.id(named("$accept"), &levels),
            symbols: vec![
                all.id(named(start.unwrap_or_default()), &levels),
                all.id(named(Item::END_OF_INPUT), &levels),
            ],
            level: None,
        };
        all.productions.push(accept);
        for rule in &grammar.rules {
            for alternative in rule.body.alternatives() {
                let explicit = alternative.precedence.as_deref().cloned();
                let ranking = explicit.or_else(|| levels.last_token(alternative.items()));
                let symbols = alternative.items().iter().filter_map(symbol_of);
                let production = Production {
                    symbols: symbols.map(|symbol| all.id(symbol, &levels)).collect(),
                    rule: all.id(named(&rule.name.text), &levels),
                    level: ranking.and_then(|token| levels.of(&token)),
                };
                all.productions.push(production);
            }
        }
        all.link_productive(steps)?;
        Ok(all)
    }

    fn id(&mut self, symbol: Item, levels: &Levels) -> SymbolId {
        let facts = Symbol {
            is_token: levels.rule(&symbol).is_none(),
            level: levels.of(&symbol),
            productions: Vec::new(),
            is_nullable: false,
        };
        let entry = self.ids.entry(symbol.kind);
        *entry.or_insert_with(|| self.symbols.push(facts))
    }

    /// Gives each rule those of its productions that match some input, and marks the nullable rules.
    fn link_productive(&mut self, steps: &mut Budget) -> Result<(), Diagnostic> {
        let tokens = self.symbols.ids().filter(|&id| self.symbols[id].is_token);
        let productive = self.derivable_from(tokens.collect(), steps)?;
        for (id, production) in self.productions.entries().skip(1) {
            if production
                .symbols
                .iter()
                .all(|one| productive.contains(one))
            {
                self.symbols[production.rule].productions.push(id);
            }
        }
        for rule in self.derivable_from(FxHashSet::default(), steps)? {
            self.symbols[rule].is_nullable = true;
        }
        Ok(())
    }

    /// The `known` symbols, and the rules that derive some row of them.
    fn derivable_from(
        &self,
        mut known: FxHashSet<SymbolId>,
        steps: &mut Budget,
    ) -> Result<FxHashSet<SymbolId>, Diagnostic> {
        loop {
            steps.spend(self.productions.len())?;
            let count = known.len();
            for production in self.productions.iter().rev() {
                if production.symbols.iter().all(|one| known.contains(one)) {
                    known.insert(production.rule);
                }
            }
            if known.len() == count {
                return Ok(known);
            }
        }
    }
}
