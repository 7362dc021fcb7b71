//! What the edits of an overlay share: `%drop` and its kin in `edit`, and `%merge` in `merge`.

use super::resolve::no_such_rule;
use super::{Expr, ExprKind, Grammar, Item, Name};
use crate::source::Diagnostic;

/// The index of the rule that `item` names.
pub(super) fn rule_index(grammar: &Grammar, item: &Item) -> Result<usize, Diagnostic> {
    let name = Name {
        text: item.name()?.to_owned(),
        span: item.span,
    };
    let index = grammar
        .rules
        .iter()
        .position(|rule| rule.name.text == name.text);
    index.ok_or_else(|| no_such_rule(&name, grammar))
}

/// A choice that has one alternative left is that alternative.
pub(super) fn unwrap_single_choices(expr: &mut Expr) {
    for child in expr.children_mut() {
        unwrap_single_choices(child);
    }
    if let ExprKind::Choice(alternatives) = &mut expr.kind
        && alternatives.len() == 1
    {
        let mut only = alternatives.remove(0);
        only.label = only.label.or(expr.label.take());
        only.variant = expr.variant.take();
        *expr = only;
    }
}
