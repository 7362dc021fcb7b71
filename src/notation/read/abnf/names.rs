//! Names in ABNF ignore case, so each takes the spelling of its definition.

use rustc_hash::{FxHashMap, FxHashSet};

use super::CORE_RULES;
use crate::grammar::{Atom, Definition, ExprKind};
use crate::notation::read::reading::Reading;

pub(super) fn unify(reading: &mut Reading) {
    let mut spellings: FxHashMap<String, String> = FxHashMap::default();
    let rules = reading.grammar.rules.iter();
    let defined = rules.map(|rule| rule.name.text.as_str());
    for name in defined.chain(CORE_RULES.map(|(name, _)| name)) {
        spellings
            .entry(name.to_lowercase())
            .or_insert_with(|| name.to_owned());
    }
    let mut respell = |name: &mut String| {
        let spelling = spellings.entry(name.to_lowercase());
        name.clone_from(spelling.or_insert_with(|| name.clone()));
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
