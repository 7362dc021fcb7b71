//! The table that messages and recovery use: how each state's rules end soonest, and how rules start.

use std::collections::{BTreeMap, BTreeSet};

use super::format::NONE;
use super::packing::Shared;
use crate::analysis::{Shortest, bits};
use crate::automaton::{Network, PositionId, WayId};
use crate::grammar::{RuleId, Symbol};
use crate::lr::LrParser;
use crate::source::{Budget, Diagnostic, Id, IdVec};

type Predecessors = IdVec<PositionId, Vec<(PositionId, WayId)>>;

/// `columns` has the column of each fork, and `NONE` for other positions.
pub(super) fn guide(
    lr_parser: &LrParser,
    predecessors: &Predecessors,
    columns: &IdVec<PositionId, u32>,
    steps: &mut Budget,
) -> Result<Vec<u32>, Diagnostic> {
    let network = &lr_parser.network;
    let shortest = Shortest::new(network);
    let stretches = stretches(network, predecessors, columns);
    let first_tokens = first_tokens(network, &shortest);
    let mut rows = Shared::default();
    let mut offsets = Vec::new();
    let mut add = |row: Vec<u32>| {
        let length = row.len();
        offsets.push(rows.add([length as u32].into_iter().chain(row).collect()));
        length
    };
    let goals: BTreeMap<RuleId, u32> = (network.goals.iter())
        .filter_map(|&goal| Some((goal, called(network, network.start(goal)).next()?)))
        .collect();
    for state in lr_parser.machine.states.iter() {
        let mut endings = BTreeMap::new();
        let mut calls = Vec::new();
        for &at in &state.positions {
            let position = &network.positions[at];
            let readback = match goals.get(&position.rule) {
                Some(&start) => [NONE, start, NONE],
                None if position.symbol.is_none() => continue,
                None => [stretches[at].0, position.rule.0, stretches[at].1],
            };
            let soonest = [shortest.rest(at), first_tokens[at]];
            endings
                .entry(readback)
                .and_modify(|old| *old = soonest.min(*old))
                .or_insert(soonest);
            calls.extend(called(network, at));
        }
        add(endings
            .into_iter()
            .flat_map(|(readback, soonest)| soonest.into_iter().chain(readback))
            .collect());
        add(solid(network, &shortest, calls));
    }
    add(network
        .rules
        .ids()
        .filter(|&rule| lists_tokens(network, rule))
        .map(|rule| rule.0)
        .collect());
    for rule in network.rules.ids() {
        let first = bits::iter(lr_parser.prefixes.first(network.start(rule)))
            .take_while(|&bit| bit < network.token_count);
        steps.spend(add(first.map(|token| token as u32).collect()))?;
    }
    let front = offsets.len() as u32;
    Ok(offsets
        .into_iter()
        .map(|offset| front + offset)
        .chain(rows.cells)
        .collect())
}

fn called(network: &Network, at: PositionId) -> impl Iterator<Item = u32> {
    network.positions[at]
        .edges
        .iter()
        .filter_map(|edge| match edge.symbol {
            Symbol::Rule(rule) => Some(rule.0),
            Symbol::Token(_) => None,
        })
}

/// Puts the rules that an optional rule starts with in its place: `statement` says more than `block`.
fn solid(network: &Network, shortest: &Shortest, mut rules: Vec<u32>) -> Vec<u32> {
    let start = |rule| network.start(RuleId(rule));
    let mut seen = BTreeSet::new();
    while let Some(rule) = rules.pop() {
        if seen.insert(rule) && shortest.rest(start(rule)) == 0 {
            rules.extend(called(network, start(rule)));
        }
    }
    seen.into_iter()
        .filter(|&rule| shortest.rest(start(rule)) > 0)
        .collect()
}

fn lists_tokens(network: &Network, rule: RuleId) -> bool {
    let start = &network.positions[network.start(rule)];
    let is_last = |at: PositionId| network.positions[at].edges.is_empty();
    start.edges.len() > 2
        && start
            .edges
            .iter()
            .all(|edge| matches!(edge.symbol, Symbol::Token(_)) && is_last(edge.to))
}

/// For each position, the entries that readback passes up to the next fork or the start, and that fork.
fn stretches(
    network: &Network,
    predecessors: &Predecessors,
    columns: &IdVec<PositionId, u32>,
) -> IdVec<PositionId, (u32, u32)> {
    let mut stretches = columns.map(|&fork| (u32::from(fork != NONE), fork));
    let mut pending: Vec<_> = network
        .positions
        .ids()
        .filter(|&at| predecessors[at].len() != 1)
        .collect();
    while let Some(at) = pending.pop() {
        for edge in network.positions[at]
            .edges
            .iter()
            .filter(|edge| predecessors[edge.to].len() == 1)
        {
            stretches[edge.to] = (stretches[at].0 + 1, stretches[at].1);
            pending.push(edge.to);
        }
    }
    stretches
}

/// For each position, the first token of the shortest path to its rule's end, or `NONE` if that is empty.
fn first_tokens(network: &Network, shortest: &Shortest) -> IdVec<PositionId, u32> {
    let mut tokens = network.positions.map(|_| NONE);
    for mut at in network.positions.ids().filter(|&at| shortest.rest(at) > 0) {
        let mut trail = Vec::new();
        while tokens[at] == NONE
            && let Some(edge) = shortest.edges(at).next()
        {
            trail.push(at);
            match edge.symbol {
                Symbol::Token(token) => tokens[at] = token.index() as u32,
                Symbol::Rule(rule) if shortest.rest(network.start(rule)) > 0 => {
                    at = network.start(rule)
                }
                Symbol::Rule(_) => at = edge.to,
            }
        }
        trail
            .into_iter()
            .for_each(|earlier| tokens[earlier] = tokens[at]);
    }
    tokens
}
