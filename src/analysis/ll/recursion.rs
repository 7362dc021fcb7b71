//! Left recursion: rules that can call themselves before a token is read.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::lookahead::Lookahead;
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol, Syntax};
use crate::source::{Budget, Diagnostic, IdVec};

/// What it costs to follow a call.
const STEPS_PER_CALL: usize = 20;

/// A call that can come first in its rule.
#[derive(Clone, Copy)]
struct LeftCall {
    after: PositionId,
    called: RuleId,
}

/// Calls of which each stands in the rule that the one before it calls, and the first in that of the last.
pub(super) struct Cycle(Vec<LeftCall>);

/// Shortest cycles, so many that each left-recursive rule is on one.
pub(super) fn cycles(lookahead: &Lookahead, steps: &mut Budget) -> Result<Vec<Cycle>, Diagnostic> {
    let calls = left_calls(lookahead);
    let open = near_cycles(&calls);
    let mut cycles = Vec::new();
    let mut shown = calls.map(|_| false);
    for rule in calls.ids().filter(|&rule| open[rule]) {
        if !shown[rule]
            && let Some(cycle) = shortest_cycle(lookahead.network, &calls, &open, rule, steps)?
        {
            for call in &cycle.0 {
                shown[call.called] = true;
            }
            cycles.push(cycle);
        }
    }
    Ok(cycles)
}

/// Searches breadth first from `rule` back to it, among the rules that are `open`.
fn shortest_cycle(
    network: &Network,
    calls: &IdVec<RuleId, Vec<LeftCall>>,
    open: &IdVec<RuleId, bool>,
    rule: RuleId,
    steps: &mut Budget,
) -> Result<Option<Cycle>, Diagnostic> {
    // The call by which each rule was first reached.
    let mut reached: BTreeMap<RuleId, LeftCall> = BTreeMap::new();
    let mut pending = VecDeque::from([rule]);
    while !reached.contains_key(&rule) {
        let Some(from) = pending.pop_front() else {
            return Ok(None);
        };
        steps.spend(STEPS_PER_CALL * calls[from].len())?;
        for &call in calls[from].iter().filter(|call| open[call.called]) {
            reached.entry(call.called).or_insert_with(|| {
                pending.push_back(call.called);
                call
            });
        }
    }
    // Each call is taken out as it is passed, so the walk back stops once it has gone round.
    let mut cycle = Vec::new();
    let mut called = rule;
    while let Some(call) = reached.remove(&called) {
        cycle.push(call);
        called = network.positions[call.after].rule;
    }
    cycle.reverse();
    Ok(Some(Cycle(cycle)))
}

/// The places after the calls that can come first in their rules and lie on a cycle of such calls.
pub(super) fn cyclic_calls(
    lookahead: &Lookahead,
    steps: &mut Budget,
) -> Result<BTreeSet<PositionId>, Diagnostic> {
    let calls = left_calls(lookahead);
    let open = near_cycles(&calls);
    let mut cyclic = BTreeSet::new();
    for called in calls.ids().filter(|&rule| open[rule]) {
        let mut reached = BTreeSet::from([called]);
        let mut pending = vec![called];
        while let Some(from) = pending.pop() {
            steps.spend(STEPS_PER_CALL * calls[from].len())?;
            for call in calls[from].iter().filter(|call| open[call.called]) {
                if call.called == called {
                    cyclic.insert(call.after);
                }
                if reached.insert(call.called) {
                    pending.push(call.called);
                }
            }
        }
    }
    Ok(cyclic)
}

/// Whether a cycle leads to each rule, and the rule to a cycle.
fn near_cycles(calls: &IdVec<RuleId, Vec<LeftCall>>) -> IdVec<RuleId, bool> {
    let mut open = calls.map(|_| true);
    let forwards = calls
        .entries()
        .flat_map(|(rule, calls)| calls.iter().map(move |call| (rule, call.called)));
    peel(&mut open, forwards.clone());
    peel(&mut open, forwards.map(|(from, to)| (to, from)));
    open
}

fn left_calls(lookahead: &Lookahead) -> IdVec<RuleId, Vec<LeftCall>> {
    let network = lookahead.network;
    let mut calls = network.rules.map(|_| Vec::new());
    let mut seen = network.positions.map(|_| false);
    let mut pending: VecDeque<PositionId> =
        lookahead.rules().map(|rule| network.start(rule)).collect();
    while let Some(at) = pending.pop_front() {
        for edge in &network.positions[at].edges {
            let was_seen = std::mem::replace(&mut seen[edge.to], true);
            let Symbol::Rule(called) = edge.symbol else {
                continue;
            };
            if was_seen {
                continue;
            }
            calls[network.positions[at].rule].push(LeftCall {
                after: edge.to,
                called,
            });
            // If the called rule can be empty, the calls after it can come first too.
            if lookahead.prefixes.is_nullable(network.start(called)) {
                pending.push_back(edge.to);
            }
        }
    }
    calls
}

/// Closes the rules that no cycle of `edges` leads to.
fn peel(open: &mut IdVec<RuleId, bool>, edges: impl Iterator<Item = (RuleId, RuleId)>) {
    let mut entering = open.map(|_| 0usize);
    let mut targets = open.map(|_| Vec::new());
    for (from, to) in edges {
        entering[to] += 1;
        targets[from].push(to);
    }
    let mut pending: Vec<RuleId> = open.ids().filter(|&rule| entering[rule] == 0).collect();
    while let Some(rule) = pending.pop() {
        open[rule] = false;
        for &to in &targets[rule] {
            entering[to] -= 1;
            if entering[to] == 0 {
                pending.push(to);
            }
        }
    }
}

/// Calls beyond these get no label.
const MOST_LABELS: usize = 8;

impl Cycle {
    pub(super) fn diagnostic(&self, syntax: &Syntax, network: &Network) -> Diagnostic {
        let name = |rule| syntax.name(Symbol::Rule(rule));
        let names: Vec<&str> = self
            .0
            .last()
            .into_iter()
            .chain(&self.0)
            .map(|call| name(call.called))
            .collect();
        let first = names.first().copied().unwrap_or_default();
        let mut diagnostic = Diagnostic::error(format!(
            "`{first}` is left-recursive: {}",
            names.join(" → ")
        ));
        for call in self.0.iter().take(MOST_LABELS) {
            let position = &network.positions[call.after];
            let text = format!(
                "`{}` can start with `{}`",
                name(position.rule),
                name(call.called)
            );
            diagnostic = diagnostic.label(position.span, text);
        }
        diagnostic
            .note("a top-down parser would go round this cycle without reading a token")
            .help(
                "`elr transform --left-recursion` rewrites it, into a loop where that is possible",
            )
    }
}
