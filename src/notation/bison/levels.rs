//! The precedence of an alternative, which Bison and elr find in different ways.
//!
//! Bison looks at the last token alone. elr takes the last operator that has a level, and sees
//! through rules that only list operators. With `%right '?'`:
//!
//! | Alternative | Bison | elr |
//! |---|---|---|
//! | `e '?' e` | `'?'` | `'?'` |
//! | `e '?' e ':' e` | none, as `':'` has none | `'?'` |
//! | `e op e`, where `op: '?'` | none | `'?'` |
//!
//! Wherever the two differ, the reader and the writer spell the level out with `%prec`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{
    Associativity, Atom, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Outline,
};
use crate::notation::survey::declared;

/// A line of precedence. A greater rank binds tighter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::notation) struct Level {
    pub(super) rank: usize,
    pub(super) associativity: Associativity,
}

pub(in crate::notation) struct Levels<'g> {
    levels: FxHashMap<&'g ItemKind, Level>,
    /// The bodies of the rules that are no tokens. A yacc file may define a rule in pieces.
    rules: FxHashMap<&'g str, Vec<&'g Expr>>,
}

/// The name or the literal that `expr` is, as a declaration would list it.
pub(in crate::notation) fn symbol_of(expr: &Expr) -> Option<Item> {
    let kind = match &expr.kind {
        ExprKind::Atom(Atom::Name(name)) => ItemKind::Name(name.clone()),
        ExprKind::Atom(Atom::Literal(literal)) => ItemKind::Literal(literal.clone()),
        _ => return None,
    };
    let span = expr.span;
    Some(Item { kind, span })
}

impl<'g> Levels<'g> {
    pub(in crate::notation) fn new(grammar: &'g Grammar) -> Self {
        let mut levels = FxHashMap::default();
        for (rank, declaration) in grammar.declarations.iter().enumerate() {
            let associativity = match declaration.directive {
                Directive::Left => Associativity::Left,
                Directive::Right => Associativity::Right,
                Directive::Nonassoc => Associativity::Nonassoc,
                Directive::Precedence => Associativity::Unsaid,
                _ => continue,
            };
            let level = Level {
                rank,
                associativity,
            };
            levels.extend(declaration.items.iter().map(|item| (&item.kind, level)));
        }
        let tokens: FxHashSet<&str> = declared(grammar, Directive::Token).collect();
        let mut rules: FxHashMap<&str, Vec<&Expr>> = FxHashMap::default();
        for rule in &grammar.rules {
            let name = rule.name.text.as_str();
            if !tokens.contains(name) && !Outline::is_token_body(&rule.body) {
                rules.entry(name).or_default().push(&rule.body);
            }
        }
        Self { levels, rules }
    }

    pub(in crate::notation) fn is_empty(&self) -> bool {
        self.levels.is_empty()
    }

    pub(in crate::notation) fn of(&self, symbol: &Item) -> Option<Level> {
        self.levels.get(&symbol.kind).copied()
    }

    /// The rule that `symbol` names, unless it is a token.
    pub(in crate::notation) fn rule(&self, symbol: &Item) -> Option<&'g str> {
        match &symbol.kind {
            ItemKind::Name(name) => Some(self.rules.get_key_value(name.as_str())?.0),
            _ => None,
        }
    }

    /// The token from which Bison takes the level of a row of `items` that has no `%prec`.
    pub(in crate::notation) fn last_token(&self, items: &[Expr]) -> Option<Item> {
        let mut symbols = items.iter().filter_map(symbol_of);
        symbols.rfind(|symbol| self.rule(symbol).is_none())
    }

    /// The rows of tokens that `rule` stands for, if it has nothing else, directly or through other such rules.
    pub(in crate::notation) fn listed_rows(&self, rule: &'g str) -> Option<Vec<&'g [Expr]>> {
        let mut rows = Vec::new();
        let mut seen = FxHashSet::from_iter([rule]);
        let mut pending = vec![rule];
        while let Some(current) = pending.pop() {
            let bodies = self.rules[current].iter();
            for alternative in bodies.flat_map(|body| body.alternatives()) {
                let items = alternative.items();
                let symbols: Vec<Item> = items.iter().map(symbol_of).collect::<Option<_>>()?;
                match symbols.iter().find_map(|symbol| self.rule(symbol)) {
                    None => rows.push(items),
                    Some(called) if items.len() == 1 && seen.insert(called) => pending.push(called),
                    Some(_) => return None,
                }
            }
        }
        Some(rows)
    }

    /// The rules that elr sees through, each with its rows of operators: at least half of those have a level.
    pub(in crate::notation) fn operator_rules(&self) -> FxHashMap<&'g str, Vec<&'g [Expr]>> {
        let mut operator_rules = FxHashMap::default();
        if self.is_empty() {
            return operator_rules;
        }
        for &rule in self.rules.keys() {
            let rows = self.listed_rows(rule).unwrap_or_default();
            let tokens: Vec<Item> = rows
                .iter()
                .copied()
                .flatten()
                .filter_map(symbol_of)
                .collect();
            let ranked = tokens.iter().filter_map(|token| self.of(token)).count();
            if ranked > 0 && 2 * ranked >= tokens.len() {
                operator_rules.insert(rule, rows);
            }
        }
        operator_rules
    }
}
