//! Takes out the alternatives that only serve recovery from errors, as they are no part of the language.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Expr, Rule};
use crate::notation::read::reader::Reader;
use crate::source::Diagnostic;

const ERROR: &str = "error";

/// Drops the alternatives that hold `error`, or call a rule that has nothing else.
pub(super) fn leave_out(reader: &mut Reader) {
    let rules = &mut reader.reading.grammar.rules;
    if rules.iter().any(|rule| rule.name.text == ERROR) {
        return;
    }
    let recovering = recovering_names(rules);
    let recovers = |alternative: &Expr| {
        let mut names = alternative.names().into_iter();
        names.any(|(name, _)| recovering.contains(name))
    };
    // A file whose first rule is all recovery would be left with another start rule.
    if rules
        .first()
        .is_some_and(|rule| recovering.contains(&rule.name.text))
    {
        return;
    }
    let mut places = Vec::new();
    rules.retain_mut(|rule| {
        let alternatives = rule.body.alternatives().iter().cloned();
        let (dropped, kept): (Vec<Expr>, Vec<Expr>) = alternatives.partition(recovers);
        places.extend(dropped.iter().map(|alternative| alternative.span));
        if kept.is_empty() {
            return false;
        }
        rule.body = Expr::choice(kept, rule.body.span);
        true
    });
    let Some(&span) = places.first() else { return };
    let message = match places.len() {
        1 => "the alternative with `error` is left out".to_owned(),
        count => format!("the {count} alternatives with `error` are left out"),
    };
    reader.warn(
        Diagnostic::warning(message)
            .at(span)
            .note("parsers recover from errors with no rules for it"),
    );
}

/// `error`, and the rules of which every alternative holds such a name.
fn recovering_names(rules: &[Rule]) -> FxHashSet<String> {
    // For each alternative, its rule until it is found to recover.
    let mut owners: Vec<Option<&str>> = Vec::new();
    let mut alternatives_left: FxHashMap<&str, usize> = FxHashMap::default();
    let mut users: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for rule in rules {
        for alternative in rule.body.alternatives() {
            for (name, _) in alternative.names() {
                users.entry(name).or_default().push(owners.len());
            }
            owners.push(Some(&rule.name.text));
            *alternatives_left.entry(&rule.name.text).or_default() += 1;
        }
    }
    let mut recovering = FxHashSet::default();
    let mut pending = vec![ERROR];
    while let Some(name) = pending.pop() {
        recovering.insert(name.to_owned());
        for &alternative in users.get(name).into_iter().flatten() {
            let Some(owner) = owners[alternative].take() else {
                continue;
            };
            let left = alternatives_left.entry(owner).or_default();
            *left -= 1;
            if *left == 0 {
                pending.push(owner);
            }
        }
    }
    recovering
}
