//! What the look of a grammar's rules tells, before any name is resolved.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Atom, Directive, Expr, ExprKind, Grammar, ItemKind, Rule};
use crate::source::Span;

/// The rules that lead to no recursion, each after those that it uses. A name with no rule leads nowhere.
pub(crate) fn bottom_up(grammar: &Grammar) -> Vec<&Rule> {
    let rules = &grammar.rules;
    let mut definitions: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, rule) in rules.iter().enumerate() {
        definitions.entry(&rule.name.text).or_default().push(index);
    }
    let mut waiting = vec![0usize; rules.len()];
    let mut users: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, rule) in rules.iter().enumerate() {
        for (name, _) in rule.body.names() {
            waiting[index] += definitions.get(name).map_or(0, Vec::len);
            users.entry(name).or_default().push(index);
        }
    }
    let mut ready: Vec<usize> = (0..rules.len())
        .filter(|&index| waiting[index] == 0)
        .collect();
    let mut order = Vec::new();
    while let Some(index) = ready.pop() {
        order.push(&rules[index]);
        for &user in users
            .get(rules[index].name.text.as_str())
            .into_iter()
            .flatten()
        {
            waiting[user] -= 1;
            ready.extend((waiting[user] == 0).then_some(user));
        }
    }
    order
}

/// The names that `roots` lead to, and `roots` themselves.
pub(crate) fn reachable<'a>(
    grammar: &'a Grammar,
    roots: impl IntoIterator<Item = &'a str>,
) -> FxHashSet<&'a str> {
    reachable_up_to(grammar, roots, |_| false)
}

/// As [`reachable`], but with no look into the rules that are a `border`.
pub(crate) fn reachable_up_to<'a>(
    grammar: &'a Grammar,
    roots: impl IntoIterator<Item = &'a str>,
    border: impl Fn(&str) -> bool,
) -> FxHashSet<&'a str> {
    let mut bodies: FxHashMap<&str, Vec<&Expr>> = FxHashMap::default();
    for rule in &grammar.rules {
        bodies.entry(&rule.name.text).or_default().push(&rule.body);
    }
    let mut pending: Vec<&str> = roots.into_iter().collect();
    let mut reached = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if reached.insert(name) && !border(name) {
            pending.extend(
                bodies
                    .get(name)
                    .into_iter()
                    .flatten()
                    .flat_map(|body| body.names())
                    .map(|(name, _)| name),
            );
        }
    }
    reached
}

/// The names that declarations with `directive` list.
pub(crate) fn declared(grammar: &Grammar, directive: Directive) -> impl Iterator<Item = &str> {
    let items = grammar
        .declarations
        .iter()
        .filter(move |one| one.directive == directive)
        .flat_map(|one| &one.items);
    items.filter_map(|item| {
        if let ItemKind::Name(name) = &item.kind {
            Some(name.as_str())
        } else {
            None
        }
    })
}

/// Whether `body` is a pattern, which makes its rule a token.
pub(crate) fn is_pattern(body: &Expr) -> bool {
    matches!(
        body.kind,
        ExprKind::Atom(Atom::Regex(_) | Atom::Nested { .. } | Atom::Fenced(_))
    )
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
        Atom::Class(set) => set
            .iter()
            .flat_map(|range| range.start()..=range.end())
            .all(&mut white),
        _ => false,
    });
    only_white && blank
}

/// A use of a rule that is named for white space, if `rules` have so many that they spell it out.
pub(crate) fn named_white_space<'g>(
    grammar: &Grammar,
    rules: impl Iterator<Item = &'g Rule>,
) -> Option<Span> {
    const NAMES: [&str; 3] = ["ws", "wsp", "whitespace"];
    /// A rule for a string or a comment may mention white space once or twice.
    const FEWEST_USES: usize = 3;
    let is_white = |name: &&str| NAMES.contains(&&*name.to_lowercase().replace(['-', '_'], ""));
    let defined = grammar.rules.iter().map(|rule| rule.name.text.as_str());
    let white: Vec<&str> = defined.filter(is_white).collect();
    let others = rules.filter(|rule| !white.contains(&rule.name.text.as_str()));
    let names = others.flat_map(|rule| rule.body.names());
    let uses: Vec<(&str, Span)> = names.filter(|(name, _)| white.contains(name)).collect();
    (uses.len() >= FEWEST_USES).then(|| uses[0].1)
}

/// The texts of the literals in `rules`.
pub(crate) fn literals<'g>(rules: impl Iterator<Item = &'g Rule>) -> FxHashSet<&'g str> {
    let atoms = rules.flat_map(|rule| rule.body.atoms());
    let texts = atoms.filter_map(|(atom, _)| match atom {
        Atom::Literal(literal) => Some(literal.text.as_str()),
        _ => None,
    });
    texts.collect()
}
