//! How closely rules are tied by the names that they share, which tells a grammar from examples.

use rustc_hash::FxHashSet;

use crate::grammar::{ExprKind, Rule};

/// Rules that are tied by so many names are no example.
pub(crate) const ENOUGH_LINKS: usize = 8;

/// The names that some rules define, and those that they use.
#[derive(Default)]
pub(crate) struct Names<'a> {
    pub(crate) defined: FxHashSet<&'a str>,
    used: FxHashSet<&'a str>,
}

impl<'a> Names<'a> {
    pub(crate) fn of(rules: impl IntoIterator<Item = &'a Rule>) -> Self {
        let mut names = Self::default();
        names.add(rules);
        names
    }

    pub(crate) fn add(&mut self, rules: impl IntoIterator<Item = &'a Rule>) {
        for rule in rules {
            self.defined.insert(&rule.name.text);
            self.used.extend(others_in(rule));
        }
    }

    pub(crate) fn lacks(&self, name: &str) -> bool {
        self.used.contains(name) && !self.defined.contains(name)
    }

    /// Whether `rule` uses one of the rules.
    pub(crate) fn is_used_by(&self, rule: &Rule) -> bool {
        others_in(rule).any(|name| self.defined.contains(name))
    }

    /// How much speaks for `rule` as one of a grammar. An example may well share its name with one.
    pub(crate) fn weight(&self, rule: &Rule) -> usize {
        2 * usize::from(self.is_used_by(rule))
            + usize::from(self.used.contains(rule.name.text.as_str()))
            + usize::from(has_operator(rule))
    }

    /// How many names are both defined and used.
    pub(crate) fn links(&self) -> usize {
        self.defined.intersection(&self.used).count()
    }
}

pub(crate) fn has_operator(rule: &Rule) -> bool {
    rule.body
        .items()
        .iter()
        .any(|item| !matches!(item.kind, ExprKind::Atom(_)))
}

/// The names in the body of `rule`, but for its own.
fn others_in(rule: &Rule) -> impl Iterator<Item = &str> {
    rule.body
        .names()
        .into_iter()
        .map(|(name, _)| name)
        .filter(|name| *name != rule.name.text)
}
