//! Keeps a misprint from changing the start rule.
//!
//! A misprinted rule becomes prose, and so a token, which the search for the first rule would pass over.
//! It is therefore declared the start, with the place of its own name.

use super::reading::Reading;
use crate::grammar::{Declaration, Definition, Directive, Grammar, Item, ItemKind, Name, Outline};
use crate::notation::survey::declared;

impl Reading {
    /// Declares the first rule the start if it is misprinted, or says which rule follows text that is no rule.
    pub(super) fn keep_start(&mut self) {
        let unread = self.unread();
        let Self {
            grammar, misprints, ..
        } = self;
        if declared(grammar, Directive::Start).next().is_some() {
            return;
        }
        let first = grammar
            .rules
            .iter()
            .find(|rule| unread.contains(&rule.name.span) || !Outline::is_token_body(&rule.body));
        let Some(name) = first.map(|rule| &rule.name) else {
            return;
        };
        if unread.contains(&name.span) {
            let items = vec![Item {
                kind: ItemKind::Name(name.text.clone()),
                span: name.span,
            }];
            grammar.declarations.insert(
                0,
                Declaration {
                    directive: Directive::Start,
                    items,
                    span: name.span,
                },
            );
        } else if let Some(misprint) = misprints.first_mut()
            && misprint
                .error
                .labels
                .first()
                .is_some_and(|label| label.span < name.span)
        {
            misprint.error.notes.push(format!(
                "the first rule that can be read is `{}`",
                name.text
            ));
        }
    }
}

/// Takes back the start that a misprint has declared: in an overlay, and where an overlay says what the rule is.
pub(crate) fn withdraw_start(grammar: &mut Grammar, overlays: &mut [Grammar]) {
    let is_settled = |name: &Name| {
        overlays.iter().any(|overlay| {
            let mut lexical = [Directive::Token, Directive::Skip]
                .into_iter()
                .flat_map(|one| declared(overlay, one));
            overlay
                .rules
                .iter()
                .any(|rule| rule.name.text == name.text && rule.definition == Definition::Whole)
                || lexical.any(|other| other == name.text)
        })
    };
    withdraw(grammar, is_settled);
    overlays
        .iter_mut()
        .for_each(|overlay| withdraw(overlay, |_| true));
}

fn withdraw(
    Grammar {
        rules,
        declarations,
    }: &mut Grammar,
    is_settled: impl Fn(&Name) -> bool,
) {
    declarations.retain(|one| {
        one.directive != Directive::Start
            || !rules
                .iter()
                .any(|rule| rule.name.span == one.span && is_settled(&rule.name))
    });
}
