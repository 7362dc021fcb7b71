//! FIRST and FOLLOW of the rules as they are written, by the names of their tokens.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::analysis::{Prefixes, Sets, Strings, bits};
use crate::automaton::{Expansion, Network};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::source::{Budget, Diagnostic, Id, Limit, Limits};

pub(crate) struct RuleSets<'s> {
    syntax: &'s Syntax,
    /// A rule with flags is parsed as several rules of one name. Its sets are those of them all.
    variants: FxHashMap<&'s str, Vec<RuleId>>,
    pub(super) network: Network,
    prefixes: Prefixes,
    follows: Sets,
}

impl<'s> RuleSets<'s> {
    pub(crate) fn new(syntax: &'s Syntax, limits: &Limits) -> Result<Self, Diagnostic> {
        let network = Network::new(syntax, &Expansion::default(), limits)?;
        let steps = &mut limits.budget(Limit::Steps);
        let prefixes = Prefixes::new(&network, Strings::singles(network.token_count), steps)?;
        let follows = follows(&network, &prefixes, steps)?;
        Ok(Self {
            syntax,
            variants: rules_by_name(syntax),
            network,
            prefixes,
            follows,
        })
    }

    /// The parsed rules that are called `name`.
    pub(crate) fn rules(&self, name: &str) -> &[RuleId] {
        self.variants.get(name).map_or(&[], Vec::as_slice)
    }

    /// With `ε` in front if the rule can match nothing.
    pub(crate) fn first(&self, name: &str) -> Vec<&'s str> {
        let starts = self
            .rules(name)
            .iter()
            .map(|&rule| self.network.start(rule));
        let mut names = self.names(starts.clone().map(|start| self.prefixes.first(start)));
        if starts.clone().any(|start| self.prefixes.is_nullable(start)) {
            names.insert(0, "ε");
        }
        names
    }

    pub(crate) fn follow(&self, name: &str) -> Vec<&'s str> {
        self.names(
            self.rules(name)
                .iter()
                .map(|rule| self.follows.row(rule.index())),
        )
    }

    fn names<'b>(&self, sets: impl Iterator<Item = &'b [u64]>) -> Vec<&'s str> {
        let tokens = &self.syntax.tokens;
        let mut names = IndexSet::new();
        for set in sets {
            for token in bits::iter(set).take_while(|&bit| bit < tokens.len()) {
                names.insert(&*tokens[TokenId::new(token)].name);
            }
        }
        names.into_iter().collect()
    }
}

pub(super) fn rules_by_name(syntax: &Syntax) -> FxHashMap<&str, Vec<RuleId>> {
    let mut rules: FxHashMap<&str, Vec<RuleId>> = FxHashMap::default();
    for (id, rule) in syntax.rules.entries() {
        rules.entry(&rule.name.text).or_default().push(id);
    }
    rules
}

/// What can follow a rule is handed down to the rules that it calls, until no set grows.
fn follows(network: &Network, prefixes: &Prefixes, steps: &mut Budget) -> Result<Sets, Diagnostic> {
    let mut follows = Sets::new(network.rules.len(), prefixes.strings.len(), steps)?;
    let mut pending: VecDeque<RuleId> = network.goals.iter().copied().collect();
    let mut is_reached = network.rules.map(|_| false);
    while let Some(rule) = pending.pop_front() {
        let follow = follows.row(rule.index()).to_vec();
        for at in network.positions_of(rule) {
            let Some(Symbol::Rule(called)) = network.positions[at].symbol else {
                continue;
            };
            let mut after = prefixes.blank();
            steps.spend(prefixes.after(at, &follow, &mut after))?;
            let has_grown = bits::union(follows.row_mut(called.index()), &after);
            let is_new = !std::mem::replace(&mut is_reached[called], true);
            if has_grown || is_new {
                pending.push_back(called);
            }
        }
    }
    Ok(follows)
}
