//! The rules that a parser could reduce again and again with no token read. No declaration may prefer them.

use std::collections::{HashMap, HashSet};

use super::Sites;
use crate::grammar::{RuleId, Symbol};

pub(super) struct Loops<'s> {
    sites: Sites<'s>,
    cyclic: HashMap<RuleId, bool>,
    /// The rules that match nothing as a part of some loop.
    idle: Option<HashSet<RuleId>>,
}

impl<'s> Loops<'s> {
    pub(super) fn new(sites: Sites<'s>) -> Self {
        Self {
            sites,
            cyclic: HashMap::new(),
            idle: None,
        }
    }

    /// Whether a parser that prefers to end `rule` might go on reducing for ever.
    pub(super) fn has(&mut self, rule: RuleId) -> bool {
        let sites = self.sites;
        let is_cyclic = self
            .cyclic
            .entry(rule)
            .or_insert_with(|| derives_itself(sites, rule));
        if *is_cyclic {
            return true;
        }
        let can_be_empty = empty(sites, Symbol::Rule(rule)).is_some();
        can_be_empty && self.idle.get_or_insert_with(|| idle(sites)).contains(&rule)
    }
}

/// The rule of `symbol`, if it can match nothing.
fn empty(sites: Sites, symbol: Symbol) -> Option<RuleId> {
    let Symbol::Rule(rule) = symbol else {
        return None;
    };
    sites
        .prefixes
        .is_nullable(sites.network.start(rule))
        .then_some(rule)
}

pub(super) fn derives_itself(sites: Sites, rule: RuleId) -> bool {
    let Sites {
        network, prefixes, ..
    } = sites;
    returns(network.start(rule), |at| {
        let edges = network.positions[at].edges.iter();
        let over = edges
            .clone()
            .filter(|edge| empty(sites, edge.symbol).is_some())
            .map(|edge| edge.to);
        let into = edges
            .filter(|edge| prefixes.is_nullable(edge.to))
            .filter_map(|edge| match edge.symbol {
                Symbol::Rule(called) => Some(network.start(called)),
                Symbol::Token(_) => None,
            });
        over.chain(into).collect()
    })
}

/// The empty rules that lead from a state back to itself or stand in a rule that derives itself, and those in them.
fn idle(sites: Sites) -> HashSet<RuleId> {
    let Sites {
        network, machine, ..
    } = sites;
    let within = |rule| {
        network
            .positions_of(rule)
            .filter_map(|at| empty(sites, network.positions[at].symbol?))
    };
    let over_empty = |from| {
        machine
            .transitions(from)
            .filter_map(|(symbol, to)| empty(sites, symbol).map(|_| to))
            .collect()
    };
    let on_cycles = machine
        .states
        .entries()
        .filter_map(|(id, state)| empty(sites, state.symbol?).filter(|_| returns(id, over_empty)));
    let cyclic = network
        .rules
        .ids()
        .filter(|&rule| within(rule).next().is_some() && derives_itself(sites, rule));
    let mut idle = HashSet::new();
    let mut pending = Vec::from_iter(on_cycles.chain(cyclic.flat_map(within)));
    while let Some(rule) = pending.pop() {
        if idle.insert(rule) {
            pending.extend(within(rule));
        }
    }
    idle
}

/// Whether one or more steps lead from `start` to itself.
fn returns<T: Copy + Eq + std::hash::Hash>(start: T, next: impl Fn(T) -> Vec<T>) -> bool {
    let mut seen = HashSet::new();
    let mut pending = next(start);
    while let Some(at) = pending.pop() {
        if seen.insert(at) {
            pending.extend(next(at));
        }
    }
    seen.contains(&start)
}
