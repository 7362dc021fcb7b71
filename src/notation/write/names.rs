//! The names of a converted grammar: legal in the target, and as distinct as they were.

use rustc_hash::{FxHashMap, FxHashSet};

use super::losses::Losses;
use super::target::Target;
use crate::grammar::Grammar;
use crate::notation::read::CORE_RULES;

pub(super) struct Names {
    target: Target,
    spellings: FxHashMap<String, String>,
    taken: FxHashSet<String>,
    /// The last number that was put behind each stem.
    numbers: FxHashMap<String, usize>,
}

impl Names {
    pub(super) fn new(grammar: &Grammar, target: Target, losses: &mut Losses) -> Self {
        let mut names = Self {
            target,
            spellings: Default::default(),
            taken: Default::default(),
            numbers: Default::default(),
        };
        let defined = grammar
            .rules
            .iter()
            .map(|rule| (rule.name.text.as_str(), rule.name.span));
        let all: Vec<_> = defined
            .chain(grammar.rules.iter().flat_map(|rule| rule.body.names()))
            .collect();
        let is_rule = |name: &str| {
            grammar
                .rules
                .iter()
                .any(|rule| names.key(&rule.name.text) == names.key(name))
        };
        // These would take on the meaning that the notation gives them.
        let reserved: Vec<&str> = match target {
            Target::Abnf => CORE_RULES
                .iter()
                .map(|(name, _)| *name)
                .filter(|name| !is_rule(name))
                .collect(),
            Target::Bnf => ["empty"]
                .into_iter()
                .filter(|name| !is_rule(name))
                .collect(),
            Target::Yacc => vec!["error"],
            _ => Vec::new(),
        };
        names.taken = reserved.into_iter().map(|name| names.key(name)).collect();
        for &(name, _) in &all {
            if target.respell(name) == name && names.taken.insert(names.key(name)) {
                names.spellings.insert(name.to_owned(), name.to_owned());
            }
        }
        for (name, span) in all {
            if !names.spellings.contains_key(name) {
                let spelling = names.fresh(name);
                losses.add(
                    "every name as it is spelt",
                    "such a name is written in the nearest way that is free",
                    span,
                );
                names.spellings.insert(name.to_owned(), spelling);
            }
        }
        names
    }

    pub(super) fn of(&self, name: &str) -> String {
        self.spellings
            .get(name)
            .cloned()
            .unwrap_or_else(|| self.target.respell(name))
    }

    /// A name like `stem` that nothing has yet.
    pub(super) fn fresh(&mut self, stem: &str) -> String {
        let stem = self.target.respell(stem);
        let mut name = stem.clone();
        while !self.taken.insert(self.key(&name)) {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}{number}");
        }
        name
    }

    fn key(&self, name: &str) -> String {
        if self.target == Target::Abnf {
            name.to_lowercase()
        } else {
            name.to_owned()
        }
    }
}
