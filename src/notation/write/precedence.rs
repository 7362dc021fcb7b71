//! Rewrites rules so that Bison finds the same precedence in them as elr does.
//!
//! Bison gives an alternative one level, from a token that stands in the alternative itself. So
//! `e = e op e . op = "+" | "*" .` becomes `e: e '+' e | e '*' e`, and choices and options around
//! operators are multiplied out in the same way. Helper rules would hide the operators.

use rustc_hash::FxHashMap;

use super::losses::Losses;
use crate::grammar::{Declaration, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Outline};
use crate::notation::bison::{Levels, symbol_of};
use crate::notation::survey::reachable;
use crate::source::Span;

/// An alternative is not multiplied out into more rows than this.
const MOST_ROWS: usize = 256;

/// `grammar` has one rule for each name.
pub(super) fn for_bison(grammar: &Grammar, losses: &mut Losses) -> Grammar {
    let levels = Levels::new(grammar);
    let mut rewritten = grammar.clone();
    if levels.is_empty() {
        return rewritten;
    }
    let mut flattening = Flattening {
        operator_rules: levels.operator_rules(),
        levels: &levels,
        losses,
    };
    for rule in &mut rewritten.rules {
        let is_parsed = levels
            .rule(&named(&rule.name.text, rule.name.span))
            .is_some();
        if is_parsed {
            let alternatives = rule.body.alternatives().iter();
            let flat = alternatives.flat_map(|one| flattening.alternative(one));
            rule.body = Expr::choice(flat.collect(), rule.body.span);
        }
    }
    for declaration in &mut rewritten.declarations {
        replace_ranked_rules(declaration, &levels);
    }
    drop_copied_rules(&mut rewritten, grammar);
    rewritten
}

fn named(name: &str, span: Span) -> Item {
    let kind = ItemKind::Name(name.to_owned());
    Item { kind, span }
}

/// The token that stands for the level of `rule`, as only tokens have levels in Bison.
fn stand_in(rule: &str, span: Span) -> Item {
    named(&format!("{rule}_level"), span)
}

/// Lists a stand-in for each rule on a line of precedence, and those of its operators that have no level.
fn replace_ranked_rules(declaration: &mut Declaration, levels: &Levels) {
    use Directive::{Left, Nonassoc, Precedence, Right};
    if !matches!(declaration.directive, Left | Right | Nonassoc | Precedence) {
        return;
    }
    for item in std::mem::take(&mut declaration.items) {
        let Some(rule) = levels.rule(&item) else {
            declaration.items.push(item);
            continue;
        };
        declaration.items.push(stand_in(rule, item.span));
        let rows = levels.listed_rows(rule).unwrap_or_default();
        let operators = rows.into_iter().flatten().filter_map(symbol_of);
        let unranked = operators.filter(|operator| levels.of(operator).is_none());
        declaration.items.extend(unranked);
    }
}

/// Drops the rules of operators that have been copied into all their callers.
fn drop_copied_rules(rewritten: &mut Grammar, original: &Grammar) {
    let starts = Outline::new(original).and_then(|outline| outline.starts(&[]));
    let Ok(starts) = starts else { return };
    let mut copied = reachable(original, starts.iter().copied());
    let still_used = reachable(rewritten, starts.iter().copied());
    copied.retain(|name| !still_used.contains(name));
    let is_kept = |name: &str| !copied.contains(name);
    rewritten.rules.retain(|rule| is_kept(&rule.name.text));
}

/// One path through the choices and options of an alternative.
#[derive(Clone, Default)]
struct Row {
    items: Vec<Expr>,
    /// What gives the row its level in elr.
    ranking: Option<Item>,
    /// Whether that is a `%prec`.
    is_explicit: bool,
}

/// Where an expression stands in its alternative. elr sees through a rule of operators only where
/// an operand follows and no `%prec` overrules it.
#[derive(Clone, Copy, Default)]
struct Place {
    is_under_prec: bool,
    is_before_operand: bool,
}

struct Flattening<'a> {
    levels: &'a Levels<'a>,
    operator_rules: FxHashMap<&'a str, Vec<&'a [Expr]>>,
    losses: &'a mut Losses,
}

impl Flattening<'_> {
    /// The alternatives that take the place of `alternative`.
    fn alternative(&mut self, alternative: &Expr) -> Vec<Expr> {
        let mut rows = vec![Row::default()];
        if !self.has_operator(alternative) {
            return vec![alternative.clone()];
        }
        self.extend(&mut rows, alternative, Place::default());
        if let Some(name) = &alternative.variant {
            self.losses.add_label(name.span);
        }
        let rows = rows.into_iter();
        rows.map(|row| self.finish(row, alternative.span)).collect()
    }

    /// Whether anything in `expr` can set a level.
    fn has_operator(&self, expr: &Expr) -> bool {
        let is_operator = |symbol: Item| {
            let rule = self.levels.rule(&symbol);
            self.levels.of(&symbol).is_some()
                || rule.is_some_and(|rule| self.operator_rules.contains_key(rule))
        };
        expr.precedence.is_some()
            || symbol_of(expr).is_some_and(is_operator)
            || expr
                .children()
                .into_iter()
                .any(|one| self.has_operator(one))
    }

    fn is_ranked(&self, expr: &Expr) -> bool {
        symbol_of(expr).is_some_and(|symbol| self.levels.of(&symbol).is_some())
    }

    fn has_call(&self, expr: &Expr) -> bool {
        let mut names = expr.names().into_iter();
        names.any(|(name, span)| self.levels.rule(&named(name, span)).is_some())
    }

    /// Continues each of `rows` with each path through `expr`.
    fn extend(&mut self, rows: &mut Vec<Row>, expr: &Expr, mut place: Place) {
        place.is_under_prec |= expr.precedence.is_some();
        let sees_through = place.is_before_operand && !place.is_under_prec;
        let symbol = symbol_of(expr);
        let rule = symbol.as_ref().and_then(|symbol| self.levels.rule(symbol));
        let operators = rule.and_then(|rule| self.operator_rules.get(rule));
        let branches: Vec<Expr> = match (&expr.kind, operators) {
            (_, Some(operators)) if sees_through && !self.is_ranked(expr) => {
                let row = |items: &&[Expr]| Expr::sequence(items.to_vec(), expr.span);
                operators.iter().map(row).collect()
            }
            (ExprKind::Choice(alternatives), _) => alternatives.clone(),
            (ExprKind::Option(body), _) => vec![Expr::empty(expr.span), Expr::clone(body)],
            _ => Vec::new(),
        };
        if let ExprKind::Sequence(items) = &expr.kind {
            let last_ranked = items.iter().rposition(|item| self.is_ranked(item));
            for (index, item) in items.iter().enumerate() {
                let next = items.get(index + 1);
                let has_operand = next.map_or(place.is_before_operand, |next| self.has_call(next));
                // The last operator gives the level, so one before a ranked token has no say.
                let is_overruled = last_ranked.is_some_and(|last| index < last);
                let is_before_operand = has_operand && !is_overruled;
                self.extend(
                    rows,
                    item,
                    Place {
                        is_before_operand,
                        ..place
                    },
                );
            }
        } else if !branches.is_empty() && rows.len() * branches.len() <= MOST_ROWS {
            let before = std::mem::take(rows);
            for branch in &branches {
                let mut longer = before.clone();
                self.extend(&mut longer, branch, place);
                rows.append(&mut longer);
            }
        } else {
            self.append(rows, expr);
        }
        if let Some(item) = &expr.precedence {
            for row in rows {
                row.ranking = Some(Item::clone(item));
                row.is_explicit = true;
            }
        }
    }

    /// Adds `expr` to each of `rows` as one item.
    fn append(&mut self, rows: &mut [Row], expr: &Expr) {
        let item = Expr {
            precedence: None,
            ..expr.clone()
        };
        let symbol = symbol_of(&item);
        if symbol.is_none() && self.has_operator(&item) {
            self.losses.add(
                "precedence within a repetition, a diagram or a very large choice",
                "that part gets a rule of its own, so Bison may report conflicts",
                expr.span,
            );
        }
        let operator = symbol.filter(|symbol| self.levels.of(symbol).is_some());
        for row in rows {
            row.items.push(item.clone());
            if operator.is_some() {
                row.ranking.clone_from(&operator);
                row.is_explicit = false;
            }
        }
    }

    /// `row` as an alternative, with a `%prec` if it had one or if Bison would find another level.
    fn finish(&self, row: Row, span: Span) -> Expr {
        let level = |symbol: &Option<Item>| self.levels.of(symbol.as_ref()?);
        let own_level = level(&row.ranking);
        let is_implied = own_level == level(&self.levels.last_token(&row.items));
        let precedence = match row.ranking {
            _ if is_implied && (!row.is_explicit || own_level.is_none()) => None,
            Some(symbol) => match self.levels.rule(&symbol) {
                Some(rule) => Some(stand_in(rule, symbol.span)),
                None => Some(symbol),
            },
            None => None,
        };
        Expr {
            precedence: precedence.map(Box::new),
            ..Expr::sequence(row.items, span)
        }
    }
}
