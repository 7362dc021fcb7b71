//! Which literals ignore case, in rules and inside tokens alike.

use std::collections::HashMap;

use crate::grammar::{Case, Directive, Grammar, ItemKind, Literal};
use crate::source::Diagnostic;

/// What the `%caseless` declarations say.
#[derive(Default)]
pub(super) struct Cases<'g> {
    listed: HashMap<&'g str, Case>,
    others_ignore_case: bool,
}

impl<'g> Cases<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Result<Self, Diagnostic> {
        let mut cases = Self::default();
        let declarations = grammar.declarations.iter();
        for declaration in declarations.filter(|one| one.directive == Directive::Caseless) {
            let (items, case) = match &declaration.items[..] {
                [] => (&[][..], Case::Exact),
                [first, exceptions @ ..] if first.is_word("except") => (exceptions, Case::Exact),
                items => (items, Case::Ignored),
            };
            // A list of exceptions, even an empty one, speaks of all other literals.
            if case == Case::Exact {
                cases.others_ignore_case = true;
            }
            for item in items {
                let text = match &item.kind {
                    ItemKind::Literal(literal) => &literal.text,
                    _ => item.name()?,
                };
                cases.listed.insert(text, case);
            }
        }
        Ok(cases)
    }

    /// The literal that `text` is under the declarations, if it was `written` with this case.
    pub(super) fn of(&self, text: &str, written: Case) -> Literal {
        let case = match self.listed.get(text) {
            _ if !text.contains(|c: char| c.is_ascii_alphabetic()) => Case::Exact,
            Some(&listed) => listed,
            None if self.others_ignore_case => Case::Ignored,
            None => written,
        };
        Literal {
            text: text.to_owned(),
            case,
        }
    }
}
