//! What is declared of a rule holds for all its variants.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Directive, Grammar, Preference, RuleId, Syntax, SyntaxRule, Winner};

/// Copies what declarations have said of the first variant of each rule to the others.
pub(super) fn share_properties(syntax: &mut Syntax) {
    for id in syntax.rules.ids() {
        if let Some(first) = syntax.rules[id].variant_of {
            syntax.rules[id] = SyntaxRule {
                body: syntax.rules[id].body.clone(),
                variant_of: Some(first),
                ..syntax.rules[first].clone()
            };
        }
    }
}

/// Repeats each `%shift`, `%reduce`, `%prefer` and `%avoid` for the variants of the rules that it names.
pub(super) fn share_preferences(syntax: &mut Syntax) {
    let mut variants: BTreeMap<RuleId, Vec<RuleId>> = BTreeMap::new();
    for id in syntax.rules.ids() {
        variants.entry(syntax.written(id)).or_default().push(id);
    }
    let variants_of = |rule| variants.get(&rule).into_iter().flatten().copied();
    for ((rule, alternative), weight) in std::mem::take(&mut syntax.choice.weights) {
        let copies = variants_of(rule).map(|rule| ((rule, alternative), weight));
        syntax.choice.weights.extend(copies);
    }
    for preference in std::mem::take(&mut syntax.preferences) {
        let winners = match preference.winner {
            Winner::ReduceOver(other) => variants_of(other).map(Winner::ReduceOver).collect(),
            winner => vec![winner],
        };
        for rule in variants_of(preference.rule) {
            let copies = winners.iter().map(|&winner| Preference {
                rule,
                winner,
                ..preference.clone()
            });
            syntax.preferences.extend(copies);
        }
    }
}

/// The rules that `%ordered` names, with their variants.
pub(super) fn ordered_rules(grammar: &Grammar, syntax: &Syntax) -> BTreeSet<RuleId> {
    let mut ordered = BTreeSet::new();
    let declarations = grammar.declarations.iter();
    for declaration in declarations.filter(|one| one.directive == Directive::Ordered) {
        let items = &declaration.items;
        let is_named = |rule: &SyntaxRule| items.iter().any(|item| item.is_word(&rule.name.text));
        let named = syntax.rules.entries();
        let named = named.filter(|(_, rule)| items.is_empty() || is_named(rule));
        ordered.extend(named.map(|(id, _)| id));
    }
    ordered
}
