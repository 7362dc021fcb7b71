//! What the look of a grammar's rules tells, before any name is resolved.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Atom, Expr, Grammar};

/// The rules that lead to no recursion. A name with no rule leads nowhere.
pub(crate) fn regular_rules(grammar: &Grammar) -> FxHashSet<&str> {
    let mut waiting: FxHashMap<&str, usize> = grammar.rules.iter().map(|rule| (rule.name.text.as_str(), 0)).collect();
    let mut users: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for rule in &grammar.rules {
        for (name, _) in rule.body.names() {
            if waiting.contains_key(name) {
                users.entry(name).or_default().push(&rule.name.text);
                *waiting.entry(&rule.name.text).or_default() += 1;
            }
        }
    }
    let mut ready: Vec<&str> = waiting.iter().filter(|(_, count)| **count == 0).map(|(name, _)| *name).collect();
    let mut regular = FxHashSet::default();
    while let Some(name) = ready.pop() {
        regular.insert(name);
        for &user in users.get(name).into_iter().flatten() {
            let count = waiting.entry(user).or_default();
            *count -= 1;
            ready.extend((*count == 0).then_some(user));
        }
    }
    regular
}

/// The names that `roots` lead to, and `roots` themselves.
pub(crate) fn reachable<'a>(grammar: &'a Grammar, roots: impl IntoIterator<Item = &'a str>) -> FxHashSet<&'a str> {
    let mut bodies: FxHashMap<&str, Vec<&Expr>> = FxHashMap::default();
    for rule in &grammar.rules {
        bodies.entry(&rule.name.text).or_default().push(&rule.body);
    }
    let mut pending: Vec<&str> = roots.into_iter().collect();
    let mut reached = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if reached.insert(name) {
            pending.extend(bodies.get(name).into_iter().flatten().flat_map(|body| body.names()).map(|(name, _)| name));
        }
    }
    reached
}

/// Whether `body` has only white space in it, and the blank among that.
pub(crate) fn spells_white_space(body: &Expr) -> bool {
    let mut blank = false;
    let mut white = |c: char| {
        blank |= c == ' ';
        c.is_whitespace()
    };
    let only_white = body.atoms().into_iter().all(|(atom, _)| match atom {
        Atom::Literal(literal) => literal.text.chars().all(&mut white),
        Atom::Class(set) => set.iter().flat_map(|range| range.start()..=range.end()).all(&mut white),
        _ => false,
    });
    only_white && blank
}
