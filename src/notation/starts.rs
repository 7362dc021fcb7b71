//! The start rules of a grammar that is to be written as one file.

use crate::grammar::{Declaration, Directive, Grammar, Item, ItemKind, Origin, likely_spelling};
use crate::source::Diagnostic;

/// Leaves one `%start` at most: with the `chosen` rules, or else with those of the last file that names any.
pub(crate) fn settle_starts(grammar: &mut Grammar, chosen: &[String]) -> Result<(), Diagnostic> {
    let declared = grammar
        .declarations
        .extract_if(.., |one| one.directive == Directive::Start);
    let mut items: Vec<Item> = declared.flat_map(|one| one.items).collect();
    let last_file = items.last().map(|item| item.span.file);
    items.retain(|item| chosen.is_empty() && Some(item.span.file) == last_file);
    for name in chosen {
        let rule = grammar
            .rules
            .iter()
            .find(|rule| rule.name.text == *name)
            .ok_or_else(|| {
                let likely = likely_spelling(
                    name,
                    grammar.rules.iter().map(|rule| rule.name.text.as_str()),
                );
                let refusal = Diagnostic::refusal(format!("there is no rule `{name}`"));
                likely.into_iter().fold(refusal, |refusal, likely| {
                    refusal.help(format!("did you mean `{likely}`?"))
                })
            })?;
        items.push(Item {
            kind: ItemKind::Name(name.clone()),
            span: rule.name.span,
        });
    }
    if let Some(span) = items.first().map(|item| item.span) {
        grammar.declarations.insert(
            0,
            Declaration {
                directive: Directive::Start,
                origin: Origin::Written,
                items,
                span,
            },
        );
    }
    Ok(())
}
