//! The automata of a rule as graphs, and such a graph in DOT.

use std::fmt::Write;

use crate::automaton::{Label, Network, Nfa, Step};
use crate::grammar::{RuleId, Syntax};
use crate::notation::diagram::dot::quoted;
use crate::source::Id;

/// Nodes are shown by their numbers. Node 0 is the start.
pub(crate) struct Graph {
    pub(super) name: String,
    /// For each node, whether it is an end.
    pub(super) ends: Vec<bool>,
    pub(super) arrows: Vec<Arrow>,
}

pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label: String,
    pub(super) is_empty: bool,
}

impl Graph {
    /// An ε-edge shows the decision that it stands for, if any, as the number behind the ε.
    pub(crate) fn of_nfa(syntax: &Syntax, rule: RuleId, nfa: &Nfa) -> Self {
        let edges = nfa
            .nodes
            .entries()
            .flat_map(|(from, edges)| edges.iter().map(move |edge| (from, edge)));
        let arrows = edges.map(|(from, edge)| {
            let label = match edge.label {
                Label::Symbol(symbol) => syntax.name(symbol).to_owned(),
                Label::Step(Step::Decide(decision)) => format!("ε{decision}"),
                Label::Empty | Label::Step(_) | Label::Level(_) => "ε".to_owned(),
            };
            Arrow {
                from: from.index(),
                to: edge.to.index(),
                label,
                is_empty: !matches!(edge.label, Label::Symbol(_)),
            }
        });
        let ends = nfa.nodes.ids().map(|node| node == nfa.end).collect();
        Self {
            name: syntax.rules[rule].name.text.clone(),
            ends,
            arrows: arrows.collect(),
        }
    }

    pub(crate) fn of_glushkov(syntax: &Syntax, rule: RuleId, network: &Network) -> Self {
        let first = network.start(rule).index();
        let positions = network
            .positions_of(rule)
            .map(|position| &network.positions[position]);
        let arrows = positions.clone().enumerate().flat_map(|(from, position)| {
            position.edges.iter().map(move |edge| Arrow {
                from,
                to: edge.to.index() - first,
                label: syntax.name(edge.symbol).to_owned(),
                is_empty: false,
            })
        });
        let ends = positions.map(|position| position.exit.is_some()).collect();
        Self {
            name: syntax.rules[rule].name.text.clone(),
            ends,
            arrows: arrows.collect(),
        }
    }

    pub(crate) fn dot(&self) -> String {
        let mut out = format!(
            "digraph {} {{\n    rankdir=LR;\n    node [shape=circle];\n",
            quoted(&self.name)
        );
        out.push_str("    start [shape=point];\n");
        for (node, _) in self.ends.iter().enumerate().filter(|&(_, &is_end)| is_end) {
            _ = writeln!(out, "    {node} [shape=doublecircle];");
        }
        out.push_str("    start -> 0;\n");
        for Arrow {
            from,
            to,
            label,
            is_empty,
        } in &self.arrows
        {
            let style = if *is_empty { ", style=dashed" } else { "" };
            _ = writeln!(out, "    {from} -> {to} [label={}{style}];", quoted(label));
        }
        out + "}\n"
    }

    /// The right-linear subgrammar: a rule for each node, with an alternative for each arrow.
    pub(super) fn right_linear(&self) -> String {
        let name = &self.name;
        let mut alternatives = vec![Vec::new(); self.ends.len()];
        for arrow in &self.arrows {
            alternatives[arrow.from].push(format!("{} {name}.{}", arrow.label, arrow.to));
        }
        let mut out = format!("{name} → {name}.0\n");
        for (node, mut alternatives) in alternatives.into_iter().enumerate() {
            if self.ends[node] {
                alternatives.push("ε".to_owned());
            }
            _ = writeln!(out, "{name}.{node} → {}", alternatives.join(" | "));
        }
        out
    }
}
