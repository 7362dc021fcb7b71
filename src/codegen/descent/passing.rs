//! How each function of recursive descent hands over its node.
//!
//! A node that is returned by value is stored field by field and then copied whole, which stalls
//! the processor. So a small rule is inlined, and a larger one puts its node into the arena itself.

use crate::codegen::model::{Model, Shape};
use crate::grammar::{Expr, ExprKind, RuleId, Term};
use crate::source::IdVec;

/// The most atoms of an inlined rule, with those of the rules that are inlined in it.
const MOST_ATOMS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passing {
    Inlined,
    /// For a start rule, and for one whose nodes stand in a list.
    ByValue,
    ByReference,
}

pub(super) fn passing(model: &Model) -> IdVec<RuleId, Passing> {
    let rules = &model.syntax.rules;
    let mut passing = model.rules.map(|rule| {
        if rule.is_boxed {
            Passing::ByReference
        } else {
            Passing::ByValue
        }
    });
    let sequences = model.types.iter().flat_map(|one| one.body.sequences());
    let fields = sequences.flat_map(|sequence| sequence.fields().map(|(_, shape)| shape));
    let values = model.rules.iter().map(|rule| &rule.value);
    for rule in fields.chain(values).filter_map(listed) {
        passing[rule] = Passing::ByValue;
    }
    model
        .syntax
        .starts
        .iter()
        .for_each(|&start| passing[start] = Passing::ByValue);

    // A rule is taken once all that it calls are settled, so no cycle is inlined.
    let mut sizes = rules
        .map(|rule| (has_loop(&rule.body) || rule.body.atoms().len() > MOST_ATOMS).then_some(0));
    for _ in 0..MOST_ATOMS {
        for (id, rule) in rules.entries() {
            let size = |(term, _): (&Term, _)| {
                if let Term::Call(called) = term {
                    Some(1 + sizes[*called]?)
                } else {
                    Some(1)
                }
            };
            if sizes[id].is_none()
                && let Some(size) = rule
                    .body
                    .atoms()
                    .into_iter()
                    .map(size)
                    .sum::<Option<usize>>()
            {
                sizes[id] = Some(if size <= MOST_ATOMS { size } else { 0 });
                passing[id] = if size <= MOST_ATOMS {
                    Passing::Inlined
                } else {
                    passing[id]
                };
            }
        }
    }
    passing
}

fn has_loop(expr: &Expr<Term>) -> bool {
    matches!(expr.kind, ExprKind::Repeat(..) | ExprKind::Diagram(_))
        || expr.children().into_iter().any(has_loop)
}

/// The rule whose nodes are the items of a list in `shape`.
fn listed(shape: &Shape) -> Option<RuleId> {
    let item = match shape.value() {
        Shape::Option(_, body) | Shape::OptionalList(_, body) => return listed(body),
        Shape::Repeat(list) => &list.item,
        Shape::Separated(list) => &list.item,
        _ => return None,
    };
    if let Shape::Call(_, rule) = item.value() {
        Some(*rule)
    } else {
        listed(item)
    }
}
