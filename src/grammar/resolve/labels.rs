//! Puts the names of `%label` declarations on a rule.

use std::borrow::Cow;

use crate::grammar::{Atom, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Name, Rule};
use crate::source::Diagnostic;

pub(super) fn apply<'g>(grammar: &Grammar, rule: &'g Rule) -> Result<Cow<'g, Expr>, Diagnostic> {
    let mut body = Cow::Borrowed(&rule.body);
    for declaration in grammar
        .declarations
        .iter()
        .filter(|one| one.directive == Directive::Label)
    {
        let Some((_, names)) = declaration
            .items
            .split_first()
            .filter(|(first, _)| first.is_word(rule.written_name()))
        else {
            continue;
        };
        match names.split_first() {
            Some((
                Item {
                    kind: ItemKind::Number(number),
                    span,
                },
                names,
            )) => {
                let alternative = match &mut body.to_mut().kind {
                    ExprKind::Choice(all) => (*number as usize)
                        .checked_sub(1)
                        .and_then(|i| all.get_mut(i)),
                    _ => None,
                };
                let missing = || {
                    Diagnostic::error(format!("`{}` has no alternative {number}", rule.name.text))
                        .at(*span)
                };
                name_parts(alternative.ok_or_else(missing)?, names)?;
            }
            _ => name_parts(body.to_mut(), names)?,
        }
    }
    Ok(body)
}

/// Names the alternatives of a choice, or the items of a sequence that are not literals. `_` skips one.
fn name_parts(expr: &mut Expr, names: &[Item]) -> Result<(), Diagnostic> {
    let is_field = |item: &&mut Expr| {
        let has_no_value = matches!(
            item.kind,
            ExprKind::Atom(Atom::Literal(_) | Atom::Restriction(_))
        );
        !has_no_value && (!item.is_empty() || item.label.is_some())
    };
    let slots: Vec<_> = match &mut expr.kind {
        ExprKind::Choice(alternatives) => alternatives
            .iter_mut()
            .map(|one| &mut one.variant)
            .collect(),
        ExprKind::Sequence(items) => items
            .iter_mut()
            .filter(is_field)
            .map(|item| &mut item.label)
            .collect(),
        _ => vec![&mut expr.label],
    };
    if let Some(extra) = names.get(slots.len()) {
        return Err(Diagnostic::error(format!("there are more labels than the {} parts to name", slots.len()))
            .at(extra.span)
            .note("labels name the alternatives of a choice, or the items of a sequence other than literals"));
    }
    for (slot, item) in slots
        .into_iter()
        .zip(names)
        .filter(|(_, item)| !item.is_word("_"))
    {
        *slot = Some(Box::new(Name {
            text: item.name()?.to_owned(),
            span: item.span,
        }));
    }
    Ok(())
}
