//! The characters that may follow each subtraction of a grammar: FOLLOW sets, over characters.

use regex_syntax::hir::ClassUnicodeRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::expr::{Atom, Case, CharSet, Expr, ExprKind};
use crate::grammar::rule::Grammar;

/// Each subtraction that no other holds, with the characters that may follow it.
pub(super) fn followers(grammar: &Grammar) -> Vec<(&Expr, CharSet)> {
    let mut sets = Sets::default();
    loop {
        sets.has_grown = false;
        sets.subtractions.clear();
        for rule in &grammar.rules {
            let name = rule.name.text.as_str();
            if sets.is_empty(&rule.body) {
                sets.has_grown |= sets.empty.insert(name);
            }
            let first = sets.first(&rule.body);
            sets.has_grown |= add(
                sets.first.entry(name).or_insert_with(CharSet::empty),
                &first,
            );
            let following = sets
                .follow
                .get(name)
                .cloned()
                .unwrap_or_else(CharSet::empty);
            sets.pass_on(&rule.body, &following);
        }
        if !sets.has_grown {
            return sets.subtractions;
        }
    }
}

/// Whether `more` adds something to `set`.
fn add(set: &mut CharSet, more: &CharSet) -> bool {
    let before = set.clone();
    set.union(more);
    *set != before
}

/// The characters that `c` of a literal matches.
pub(super) fn matched_by(c: char, case: Case) -> CharSet {
    let both = match case {
        Case::Exact => [c, c],
        Case::Ignored => [c.to_ascii_lowercase(), c.to_ascii_uppercase()],
    };
    CharSet::new(both.map(|c| ClassUnicodeRange::new(c, c)))
}

#[derive(Default)]
struct Sets<'g> {
    empty: FxHashSet<&'g str>,
    first: FxHashMap<&'g str, CharSet>,
    follow: FxHashMap<&'g str, CharSet>,
    subtractions: Vec<(&'g Expr, CharSet)>,
    has_grown: bool,
}

impl<'g> Sets<'g> {
    fn is_empty(&self, expr: &Expr) -> bool {
        expr.has_word(&|atom| match atom {
            Atom::Name(name) => self.empty.contains(name.as_str()),
            Atom::Except(left, right) => self.is_empty(left) && !self.is_empty(right),
            _ => false,
        })
    }

    fn first(&self, expr: &Expr) -> CharSet {
        let mut first = CharSet::empty();
        match &expr.kind {
            ExprKind::Atom(Atom::Name(name)) => self
                .first
                .get(name.as_str())
                .into_iter()
                .for_each(|set| first.union(set)),
            ExprKind::Atom(Atom::Literal(literal)) => {
                literal
                    .text
                    .chars()
                    .take(1)
                    .for_each(|c| first.union(&matched_by(c, literal.case)));
            }
            ExprKind::Atom(Atom::Class(set)) => first.union(set),
            ExprKind::Atom(Atom::Except(left, _)) => first = self.first(left),
            ExprKind::Sequence(items) => {
                let empty = items.iter().take_while(|item| self.is_empty(item)).count();
                items
                    .iter()
                    .take(empty + 1)
                    .for_each(|item| first.union(&self.first(item)));
            }
            _ => expr
                .children()
                .into_iter()
                .for_each(|child| first.union(&self.first(child))),
        }
        first
    }

    /// Notes that the `following` characters may follow `expr`.
    fn pass_on(&mut self, expr: &'g Expr, following: &CharSet) {
        match &expr.kind {
            ExprKind::Atom(Atom::Name(name)) => {
                self.has_grown |= add(
                    self.follow.entry(name).or_insert_with(CharSet::empty),
                    following,
                );
            }
            ExprKind::Atom(Atom::Except(..)) => self.subtractions.push((expr, following.clone())),
            ExprKind::Sequence(items) => {
                let mut following = following.clone();
                for item in items.iter().rev() {
                    self.pass_on(item, &following);
                    if !self.is_empty(item) {
                        following = CharSet::empty();
                    }
                    following.union(&self.first(item));
                }
            }
            ExprKind::Repeat(round, _) => {
                let mut next = self.first(round);
                next.union(following);
                self.pass_on(round, &next);
            }
            _ => expr
                .children()
                .into_iter()
                .for_each(|child| self.pass_on(child, following)),
        }
    }
}
