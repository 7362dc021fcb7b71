//! Names in ABNF ignore case, so each takes the spelling of its definition.
//!
//! Not every document keeps to that. RFC 2616 defines both `Trailer` and `trailer`, and its
//! `Host = "Host" ":" host` is no recursion. Such spellings stay apart, with a warning.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::CORE_RULES;
use crate::grammar::{Atom, Definition, ExprKind, Name, Rule};
use crate::notation::read::reading::Reading;
use crate::source::Diagnostic;

pub(super) fn unify(reading: &mut Reading) {
    let apart = spellings_apart(&reading.grammar.rules);
    let mut spellings: FxHashMap<String, String> = FxHashMap::default();
    let rules = reading.grammar.rules.iter();
    let defined = rules.map(|rule| rule.name.text.as_str());
    for name in defined.chain(CORE_RULES.map(|(name, _)| name)) {
        spellings
            .entry(name.to_lowercase())
            .or_insert_with(|| name.to_owned());
    }
    let mut respell = |name: &mut String| {
        if !apart.contains_key(name) {
            let spelling = spellings.entry(name.to_lowercase());
            name.clone_from(spelling.or_insert_with(|| name.clone()));
        }
    };
    for rule in &mut reading.grammar.rules {
        respell(&mut rule.name.text);
    }
    reading.rewrite(|expr| {
        if let ExprKind::Atom(Atom::Name(name)) = &mut expr.kind {
            respell(name);
        }
    });
    start_with_definitions(reading);
}

pub(super) fn warn_of_spellings_apart(reading: &mut Reading) {
    for (spelling, other) in spellings_apart(&reading.grammar.rules) {
        let message = format!("`{}` and `{spelling}` are taken for two rules", other.text);
        let warning = Diagnostic::warning(message).at(other.span);
        reading
            .warnings
            .push(warning.note("in ABNF the case of a name means nothing"));
    }
}

/// The spellings that do not mean the first rule of their name, each with that rule.
fn spellings_apart(rules: &[Rule]) -> IndexMap<String, Name> {
    let mut apart = IndexMap::new();
    let mut first_rules: FxHashMap<String, &Name> = FxHashMap::default();
    for rule in rules
        .iter()
        .filter(|rule| rule.definition == Definition::Whole)
    {
        let own = &rule.name.text;
        let first = *first_rules.entry(own.to_lowercase()).or_insert(&rule.name);
        if first.text != *own {
            apart.insert(own.clone(), first.clone());
            continue;
        }
        // A rule that could never end if it called itself means another one.
        let is_twin = |name: &str| name != own && name.eq_ignore_ascii_case(own);
        let can_end = rule
            .body
            .has_word(&|atom| !matches!(atom, Atom::Name(name) if is_twin(name)));
        let twin = rule
            .body
            .names()
            .into_iter()
            .find(|(name, _)| is_twin(name));
        if let Some((twin, _)) = twin.filter(|_| !can_end) {
            apart.insert(twin.to_owned(), first.clone());
        }
    }
    apart
}

/// A document may print `a =/ …` before `a = …`. That is no second definition, so the two swap their signs.
fn start_with_definitions(reading: &mut Reading) {
    let rules = &mut reading.grammar.rules;
    let mut seen = FxHashSet::default();
    let mut early_extensions: FxHashMap<String, usize> = FxHashMap::default();
    for index in 0..rules.len() {
        let name = rules[index].name.text.clone();
        let is_first = seen.insert(name.clone());
        match rules[index].definition {
            Definition::Extension if is_first => _ = early_extensions.insert(name, index),
            Definition::Extension => {}
            Definition::Whole => {
                if let Some(earlier) = early_extensions.remove(&name) {
                    rules[earlier].definition = Definition::Whole;
                    rules[index].definition = Definition::Extension;
                }
            }
        }
    }
}
