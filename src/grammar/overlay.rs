//! Lays overlays over a grammar.
//!
//! A rule of an overlay replaces the earlier rule of its name, in that rule's place. Declarations
//! add up, but one that a reader only inferred is left out where an overlay says otherwise.

use indexmap::IndexMap;
use indexmap::map::Entry;

use super::{
    Declaration, Definition, Directive, Expr, ExprKind, Grammar, ItemKind, Origin, Outline, Rule,
};
use crate::source::{Diagnostic, Span};

/// What a reader made of one file.
#[derive(Default)]
pub(crate) struct Layer {
    pub(crate) grammar: Grammar,
    /// On how the file is written. Those on a rule count only if no overlay replaces the rule.
    pub(crate) warnings: Vec<Diagnostic>,
}

/// The grammar of `base` with its `overlays`. The result has one whole rule per name.
pub(crate) fn lay_over(
    base: Layer,
    overlays: Vec<Layer>,
    warnings: &mut Vec<Diagnostic>,
) -> Grammar {
    let (overlays, overlay_warnings): (Vec<Grammar>, Vec<Vec<Diagnostic>>) = overlays
        .into_iter()
        .map(|layer| (layer.grammar, layer.warnings))
        .unzip();
    let replaced: Vec<Span> = base
        .grammar
        .rules
        .iter()
        .filter(|rule| replacement(&rule.name.text, &overlays).is_some())
        .map(|rule| rule.name.span.to(rule.body.span))
        .collect();
    let base_warnings = base.warnings.into_iter();
    warnings.extend(base_warnings.filter(|warning| !is_only_about(warning, &replaced)));
    warnings.extend(overlay_warnings.into_iter().flatten());
    base.grammar.merge(overlays, warnings)
}

impl Grammar {
    /// Lays `overlays` over this grammar. The result has one whole rule per name.
    ///
    /// Within one file a second definition adds alternatives, with a warning.
    pub(crate) fn merge(mut self, overlays: Vec<Self>, warnings: &mut Vec<Diagnostic>) -> Self {
        self.settle_aliases(&overlays);
        let mut declarations: Vec<Declaration> = self
            .declarations
            .into_iter()
            .filter(|declaration| holds_under(declaration, &overlays))
            .collect();
        let mut rules = IndexMap::new();
        for rule in self.rules {
            add_rule(&mut rules, rule, warnings);
        }
        for overlay in overlays {
            // An overlay's first rule is no start rule, whatever its reader thought.
            let own = overlay.declarations.into_iter();
            declarations.extend(own.filter(|declaration| !is_inferred_start(declaration)));
            for rule in overlay.rules {
                add_rule(&mut rules, rule, warnings);
            }
        }
        Self {
            rules: rules.into_values().collect(),
            declarations,
        }
    }
}

fn add_rule(rules: &mut IndexMap<String, Rule>, rule: Rule, warnings: &mut Vec<Diagnostic>) {
    let old = match rules.entry(rule.name.text.clone()) {
        Entry::Occupied(entry) => entry.into_mut(),
        Entry::Vacant(entry) => {
            entry.insert(Rule {
                definition: Definition::Whole,
                ..rule
            });
            return;
        }
    };
    if rule.definition == Definition::Whole {
        if old.name.span.file != rule.name.span.file {
            *old = rule;
            return;
        }
        warnings.push(
            Diagnostic::warning(format!("`{}` is defined twice", rule.name.text))
                .label(rule.name.span, "this adds its alternatives")
                .label(old.name.span, "to those of this rule"),
        );
    }
    let span = old.body.span;
    let mut alternatives = std::mem::replace(&mut old.body, Expr::empty(span)).into_alternatives();
    alternatives.extend(rule.body.into_alternatives());
    old.body = Expr::new(ExprKind::Choice(alternatives), span);
}

/// Whether a declaration of the base grammar counts, given what the overlays say.
fn holds_under(declaration: &Declaration, overlays: &[Grammar]) -> bool {
    if declaration.origin == Origin::Written {
        return true;
    }
    match declaration.directive {
        // Where the rules spell out every character, nothing is a token or skipped unless the author says so.
        Directive::Token | Directive::Skip => !overlays
            .iter()
            .any(|overlay| overlay.declares(Directive::Characters)),
        Directive::Start => !declaration.items.iter().any(|item| match &item.kind {
            ItemKind::Name(name) => is_made_lexical(name, overlays),
            _ => false,
        }),
        _ => true,
    }
}

fn is_inferred_start(declaration: &Declaration) -> bool {
    declaration.origin == Origin::Inferred && declaration.directive == Directive::Start
}

/// Whether the overlays make a token or skipped text of `name`.
fn is_made_lexical(name: &str, overlays: &[Grammar]) -> bool {
    let is_declared = overlays.iter().any(|overlay| {
        overlay
            .items(Directive::Token)
            .chain(overlay.items(Directive::Skip))
            .any(|item| item.is_word(name))
    });
    is_declared
        || replacement(name, overlays).is_some_and(|rule| Outline::is_token_body(&rule.body))
}

/// The last rule of the overlays that replaces the rule `name`.
fn replacement<'o>(name: &str, overlays: &'o [Grammar]) -> Option<&'o Rule> {
    overlays
        .iter()
        .flat_map(|overlay| &overlay.rules)
        .rfind(|rule| rule.name.text == name && rule.definition == Definition::Whole)
}

/// Whether `warning` has a place, and all its places lie within `rules`.
fn is_only_about(warning: &Diagnostic, rules: &[Span]) -> bool {
    let is_within = |span: Span| rules.iter().any(|rule| rule.contains(span));
    !warning.labels.is_empty() && warning.labels.iter().all(|label| is_within(label.span))
}
