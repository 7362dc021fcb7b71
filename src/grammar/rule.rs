//! A grammar as its author wrote it, and how an overlay changes it.

use indexmap::IndexMap;

use super::{Declaration, Expr, ExprKind};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    /// `name = …`
    Whole,
    /// `name |= …`: more alternatives for a rule that stands elsewhere.
    Extension,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: Name,
    pub(crate) definition: Definition,
    pub(crate) body: Expr,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    pub(crate) rules: Vec<Rule>,
    pub(crate) declarations: Vec<Declaration>,
}

impl Grammar {
    /// Lays `overlays` over this grammar. The result has one whole rule per name.
    ///
    /// A rule of an overlay replaces an earlier one in its place. Within one file a second
    /// definition adds alternatives, with a warning.
    pub(crate) fn merge(self, overlays: Vec<Self>, warnings: &mut Vec<Diagnostic>) -> Self {
        let mut rules: IndexMap<String, Rule> = IndexMap::new();
        let mut declarations = Vec::new();
        for layer in std::iter::once(self).chain(overlays) {
            declarations.extend(layer.declarations);
            for rule in layer.rules {
                let Some(old) = rules.get_mut(&rule.name.text) else {
                    rules.insert(
                        rule.name.text.clone(),
                        Rule {
                            definition: Definition::Whole,
                            ..rule
                        },
                    );
                    continue;
                };
                if rule.definition == Definition::Whole {
                    if old.name.span.file != rule.name.span.file {
                        *old = rule;
                        continue;
                    }
                    warnings.push(
                        Diagnostic::warning(format!("`{}` is defined twice", rule.name.text))
                            .label(rule.name.span, "this adds its alternatives")
                            .label(old.name.span, "to those of this rule"),
                    );
                }
                old.body.extend(rule.body);
            }
        }
        Self {
            rules: rules.into_values().collect(),
            declarations,
        }
    }
}

impl Expr {
    fn extend(&mut self, more: Self) {
        let span = self.span;
        let mut alternatives = std::mem::replace(self, Self::empty(span)).into_alternatives();
        alternatives.extend(more.into_alternatives());
        *self = Self::new(ExprKind::Choice(alternatives), span);
    }
}
