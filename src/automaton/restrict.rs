//! Makes the ε-NFA of a rule obey the restrictions: its product with what is pending.
//!
//! A node is copied for each demand that can be pending there, and an edge that a demand forbids
//! is left out. The ε-edges keep their steps, so the trees are those of the rule as written.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};

use super::nfa::{NfaEdge, NfaNode};
use super::{Label, Nfa};
use crate::grammar::{Gate, Passage, PendingId, Restrictions, Symbol};
use crate::source::{Budget, Diagnostic, Id, Span};

/// A node of the product. Places sort like the nodes that they copy, so that positions keep their order.
type Place = (NfaNode, Stage);

/// A symbol edge needs a target of its own, and paths that read it alike have to meet before it. So
/// it gets two places in front of its target.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Before(Symbol, PendingId),
    After(Symbol, PendingId),
    At(PendingId),
    /// The one end of the product.
    End,
}

struct Product<'p> {
    nfa: &'p Nfa,
    /// The gate that is passed on the way into a node.
    gates: &'p HashMap<NfaNode, Gate>,
    restrictions: &'p Restrictions,
    passage: Passage,
}

impl Nfa {
    /// The paths of this automaton that pass all `gates`, and that start and end as `passage` says.
    pub(super) fn restricted(
        &self,
        gates: &HashMap<NfaNode, Gate>,
        restrictions: &Restrictions,
        passage: Passage,
        name: Span,
        size: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let end = (self.end, Stage::End);
        let mut pending = vec![((Self::START, Stage::At(passage.enters)), name)];
        let product = Product {
            nfa: self,
            gates,
            restrictions,
            passage,
        };
        let mut found = BTreeMap::from([(end, Vec::new())]);
        while let Some((place, span)) = pending.pop() {
            if let Entry::Vacant(entry) = found.entry(place) {
                let edges = product.edges(place, span);
                size.spend(1).map_err(|refusal| refusal.at(name))?;
                pending.extend(edges.iter().map(|&(_, to, span)| (to, span)));
                entry.insert(edges);
            }
        }
        let places: Vec<Place> = found.keys().copied().collect();
        let node = |place| NfaNode::new(places.partition_point(|&other| other < place));
        let numbered = |(label, to, span)| NfaEdge {
            label,
            to: node(to),
            span,
        };
        let nodes = found.into_values();
        Ok(Self {
            nodes: (nodes.map(|edges| edges.into_iter().map(numbered).collect())).collect(),
            end: node(end),
            composite: self.composite,
        })
    }
}

impl Product<'_> {
    /// The edges from a place, to which an edge for `span` has led.
    fn edges(&self, (node, stage): Place, span: Span) -> Vec<(Label, Place, Span)> {
        let pending = match stage {
            Stage::Before(symbol, leaves) => {
                let after = (node, Stage::After(symbol, leaves));
                return vec![(Label::Symbol(symbol), after, span)];
            }
            Stage::After(_, leaves) => {
                return vec![(Label::Empty, (node, Stage::At(leaves)), span)];
            }
            Stage::At(pending) => pending,
            Stage::End => return Vec::new(),
        };
        let mut edges = Vec::new();
        for edge in &self.nfa.nodes[node] {
            let to = |stage| (edge.to, stage);
            if let Label::Symbol(symbol) = edge.label {
                let readings = self.readings(pending, symbol).into_iter();
                edges.extend(readings.map(|stage| (Label::Empty, to(stage), edge.span)));
                continue;
            }
            let behind = match self.gates.get(&edge.to) {
                Some(&gate) => self.restrictions.pass(pending, gate),
                None => Some(pending),
            };
            edges.extend(behind.map(|behind| (edge.label, to(Stage::At(behind)), edge.span)));
        }
        let leaves = (self.restrictions).pass(pending, Gate::Leave(self.passage.rule));
        if node == self.nfa.end && leaves.is_some_and(|one| self.passage.leaves.contains(&one)) {
            edges.push((Label::Empty, (node, Stage::End), span));
        }
        edges
    }

    /// The symbols that can be read for `symbol`, each with what it leaves pending.
    fn readings(&self, pending: PendingId, symbol: Symbol) -> Vec<Stage> {
        match symbol {
            Symbol::Token(token) => {
                let leaves = self.restrictions.pass(pending, Gate::Token(token));
                Vec::from_iter(leaves.map(|leaves| Stage::Before(symbol, leaves)))
            }
            Symbol::Rule(rule) => (self.restrictions.callees(pending, rule).iter())
                .map(|callee| Stage::Before(Symbol::Rule(callee.variant), callee.leaves))
                .collect(),
        }
    }
}
