//! Keeps a misprint from changing the start rule.
//!
//! A misprinted rule becomes prose, and so a token, which the search for the first rule would pass over.
//! It is therefore inferred to be the start.

use crate::grammar::{Declaration, Directive, Item, ItemKind, Origin, Outline};
use crate::notation::read::reading::Reading;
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
                    origin: Origin::Inferred,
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
