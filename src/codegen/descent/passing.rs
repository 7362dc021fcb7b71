//! How each function of recursive descent hands over its node.
//!
//! A node that is returned by value is stored field by field and then copied whole, which stalls
//! the processor. So a small rule is inlined, and a larger one puts its node into the arena itself.

use crate::codegen::model::{Model, Shape};
use crate::grammar::{Expr, ExprKind, RuleId, Syntax, Term};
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

/// The `merged` rules are loops, whatever their bodies look like.
pub(super) fn passing(model: &Model, merged: &[RuleId]) -> IdVec<RuleId, Passing> {
    let mut passing = model.rules.map(|rule| {
        if rule.is_boxed {
            Passing::ByReference
        } else {
            Passing::ByValue
        }
    });
    let sequences = model.types.iter().flat_map(|one| one.body.sequences());
    let fields = sequences.flat_map(|sequence| sequence.fields().map(|(_, shape)| shape));
    let values = model.rules.iter().map(|rule| &*rule.value);
    for rule in fields.chain(values).filter_map(listed) {
        passing[rule] = Passing::ByValue;
    }
    for &start in &model.syntax.starts {
        passing[start] = Passing::ByValue;
    }
    for rule in inlined(model.syntax, merged) {
        passing[rule] = Passing::Inlined;
    }
    passing
}

fn inlined(syntax: &Syntax, merged: &[RuleId]) -> Vec<RuleId> {
    // The atoms that a call of each rule adds to its caller, once that is known.
    let mut sizes: IdVec<RuleId, Option<usize>> = syntax.rules.map(|_| None);
    for (id, rule) in syntax.rules.entries() {
        if has_loop(&rule.body) || merged.contains(&id) || rule.body.atoms().len() > MOST_ATOMS {
            sizes[id] = Some(0);
        }
    }
    // A rule is taken once all that it calls are known, so no cycle is inlined.
    let mut inlined = Vec::new();
    for _ in 0..MOST_ATOMS {
        for (id, rule) in syntax.rules.entries() {
            if sizes[id].is_some() {
                continue;
            }
            let atoms = rule.body.atoms().into_iter().map(|(term, _)| match term {
                Term::Call(called) => sizes[*called].map(|size| 1 + size),
                Term::Leaf(_) => Some(1),
            });
            match atoms.sum::<Option<usize>>() {
                Some(size) if size <= MOST_ATOMS => {
                    sizes[id] = Some(size);
                    inlined.push(id);
                }
                Some(_) => sizes[id] = Some(0),
                None => {}
            }
        }
    }
    inlined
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
