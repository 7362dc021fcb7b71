//! Packs the rules as automata, for the parsers that build a forest and choose a tree in it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::step_code;
use crate::analysis::{Prefixes, cycles_on_same_text, left_recursions};
use crate::automaton::{Network, PositionId, Step, WayId};
use crate::grammar::{Operand, RuleId, Syntax, TreeOrder};
use crate::runtime::format::NONE;
use crate::runtime::glr::format::{Automata, Edge, Position};
use crate::source::Id;

/// The automata, and the numbers that their edges have got.
pub(crate) struct PackedAutomata {
    pub(crate) automata: Automata,
    numbers: FxHashMap<(PositionId, Option<PositionId>), u32>,
}

impl PackedAutomata {
    pub(crate) fn new(syntax: &Syntax, network: &Network, prefixes: &Prefixes) -> Self {
        let mut packed = Self {
            automata: Automata {
                positions: Vec::new(),
                edges: Vec::new(),
                steps: Vec::new(),
            },
            numbers: FxHashMap::default(),
        };
        let mut known_ways = FxHashMap::default();
        for from in network.positions.ids() {
            for branch in branches(syntax, network, from) {
                let steps = &mut packed.automata.steps;
                let (steps_start, steps_end) = *known_ways.entry(branch.way).or_insert_with(|| {
                    let start = steps.len();
                    steps.extend(network.ways.backwards(branch.way).map(step_code));
                    steps[start..].reverse();
                    (start as u32, steps.len() as u32)
                });
                let rule = syntax.rules.get(network.positions[from].rule.index());
                let is_greedy = rule.is_some_and(|rule| rule.greedy.is_some());
                let edges = &mut packed.automata.edges;
                packed.numbers.insert((from, branch.to), edges.len() as u32);
                edges.push(Edge {
                    from: from.0,
                    steps_start,
                    steps_end,
                    weight: branch.weight,
                    is_ambiguous: !is_greedy && network.forked.contains(&(from, branch.to)),
                });
            }
        }
        packed.add_positions(syntax, network, prefixes);
        packed
    }

    /// The number of the edge between two positions, or with no `to` that of the rule's end.
    pub(crate) fn edge(&self, from: PositionId, to: Option<PositionId>) -> u32 {
        self.numbers[&(from, to)]
    }

    fn add_positions(&mut self, syntax: &Syntax, network: &Network, prefixes: &Prefixes) {
        let on_same_text = cycles_on_same_text(network, prefixes);
        let left_recursions = left_recursions(network, prefixes);
        let predecessors = network.predecessors();
        // Forks have the columns after those of the rules, in the order of their positions.
        let mut next_column = network.rules.len() as u32;
        for (at, position) in network.positions.entries() {
            let mut edge_in = NONE;
            let mut fork = NONE;
            match predecessors[at][..] {
                [] => {}
                [(only, _)] => edge_in = self.edge(only, Some(at)),
                _ => {
                    fork = next_column;
                    next_column += 1;
                }
            }
            // A left-recursive rule is a loop in disguise, and loops are greedy in every order.
            let is_left_recursive = left_recursions[network.start(position.rule)].is_some();
            // Two matches of a rule with operators are compared step by step.
            let mut firsts = network.positions[network.start(position.rule)].edges.iter();
            let has_operators = !syntax.choice.operands.is_empty()
                && position.symbol.is_none()
                && firsts.any(|edge| network.operand(syntax, edge.to).is_some());
            let operand = network.operand(syntax, at);
            self.automata.positions.push(Position {
                rule: position.rule.0,
                edge_in,
                fork,
                cycle: on_same_text[at].unwrap_or(NONE),
                composite: network.rules[position.rule].composite,
                prefers_longer: !has_operators
                    && (syntax.choice.order == TreeOrder::Longest || is_left_recursive),
                operator_level: match operand {
                    Some(Operand::Left { level }) => level,
                    _ => 0,
                },
                least_level: match operand {
                    Some(Operand::Right { least }) => least,
                    _ => 0,
                },
            });
        }
    }
}

/// An edge, or with no `to` the end of the rule.
struct Branch {
    to: Option<PositionId>,
    way: WayId,
    weight: i32,
}

/// What can come after a position, the best first.
fn branches(syntax: &Syntax, network: &Network, from: PositionId) -> Vec<Branch> {
    let position = &network.positions[from];
    let branch = |to, way| Branch {
        to,
        way,
        weight: weight(syntax, network, from, way),
    };
    let edges = position.edges.iter();
    let mut all: Vec<_> = edges.map(|edge| branch(Some(edge.to), edge.way)).collect();
    if let Some(exit) = position.exit {
        all.insert(exit.rank, branch(None, exit.way));
    }
    all.sort_by_key(|branch| Reverse(branch.weight));
    all
}

/// The weights of the rule and the alternative that `way` enters, and of the copies that it leaves.
fn weight(syntax: &Syntax, network: &Network, from: PositionId, way: WayId) -> i32 {
    let choice = &syntax.choice;
    if choice.weights.is_empty() {
        return 0;
    }
    let of = |rule: RuleId, alternative| choice.weights.get(&(rule, alternative)).copied();
    let mut sum = 0;
    let mut first_step = None;
    for step in network.ways.backwards(way) {
        if let Step::Leave(copied) = step {
            sum += of(copied, None).unwrap_or(0);
        }
        first_step = Some(step);
    }
    let rule = network.positions[from].rule;
    if from == network.start(rule) {
        sum += of(rule, None).unwrap_or(0);
        if let Some(Step::Decide(alternative)) = first_step {
            sum += of(rule, Some(alternative)).unwrap_or(0);
        }
    }
    sum
}
