//! The items of a sequence as the tree sees them: without plain parentheses, and with lists as one.

use std::slice;

use crate::grammar::{Bounds, Expr, ExprKind, Form, Leaf, Term};

/// The items of a sequence, with those of plain parentheses in their place.
pub(super) fn flattened(items: &[Expr<Term>]) -> Vec<&Expr<Term>> {
    let mut flat = Vec::new();
    for item in items {
        match &item.kind {
            ExprKind::Sequence(inner) if item.label.is_none() => flat.extend(flattened(inner)),
            _ => flat.push(item),
        }
    }
    flat
}

pub(super) fn has_field(expr: &Expr<Term>) -> bool {
    expr.label.is_some()
        || !matches!(
            &expr.kind,
            ExprKind::Atom(Term::Leaf(Leaf {
                form: Form::Fixed(_),
                ..
            }))
        )
}

pub(super) fn is_same_atom(one: &Expr<Term>, other: &Expr<Term>) -> bool {
    matches!((&one.kind, &other.kind), (ExprKind::Atom(one), ExprKind::Atom(other)) if one == other)
}

/// The items of a sequence after lists have been found in it.
pub(super) enum Run<'r, 's> {
    One(&'s Expr<Term>),
    List {
        item: &'r [&'s Expr<Term>],
        repeat: &'s Expr<Term>,
        round: Vec<&'s Expr<Term>>,
    },
}

/// Joins each `item { separator item }` into one run.
pub(super) fn runs<'r, 's>(mut items: &'r [&'s Expr<Term>]) -> Vec<Run<'r, 's>> {
    let mut runs = Vec::new();
    while let Some((&last, before)) = items.split_last() {
        items = before;
        let round = match &last.kind {
            ExprKind::Repeat(body, Bounds::STAR) => flattened(slice::from_ref(body)),
            _ => Vec::new(),
        };
        let literals = round.iter().take_while(|item| !has_field(item)).count();
        let item = (0..=literals)
            .map(|separator| &round[separator..])
            .find_map(|again| {
                let item = &before[before.len().checked_sub(again.len())?..];
                (!again.is_empty()
                    && item
                        .iter()
                        .zip(again)
                        .all(|(one, other)| is_alike(one, other)))
                .then_some(item)
            });
        runs.push(match item {
            Some(item) => {
                items = &before[..before.len() - item.len()];
                Run::List {
                    item,
                    repeat: last,
                    round,
                }
            }
            None => Run::One(last),
        });
    }
    runs.reverse();
    runs
}

/// Whether two items are the same atom, and no labels tell them apart.
fn is_alike(one: &Expr<Term>, other: &Expr<Term>) -> bool {
    let labels = one.label.as_ref().zip(other.label.as_ref());
    is_same_atom(one, other) && labels.is_none_or(|(one, other)| one.text == other.text)
}
