//! Syntax diagrams: rules that are given as automata.

use std::collections::BTreeSet;

use super::{Atom, Expr};
use crate::source::{IdVec, Span, id_type};

id_type! {
    /// A node of one [`Diagram`].
    NodeId
}

/// Any automaton: it may have ε-edges, several edges with one label, and edges back to its start.
///
/// It is never determinised, because the tree of a diagram rule is the path taken.
#[derive(Clone, Debug)]
pub(crate) struct Diagram<A = Atom> {
    /// The author's name for each node, or one made up from its number.
    pub(crate) nodes: IdVec<NodeId, String>,
    pub(crate) start: NodeId,
    pub(crate) ends: Vec<NodeId>,
    pub(crate) edges: Vec<DiagramEdge<A>>,
}

#[derive(Clone, Debug)]
pub(crate) struct DiagramEdge<A = Atom> {
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    /// `None` on an ε-edge.
    pub(crate) label: Option<Expr<A>>,
    pub(crate) span: Span,
}

impl<A> Diagram<A> {
    /// The labels that one which is `wanted` can directly follow.
    pub(crate) fn labels_before(&self, wanted: impl Fn(&Expr<A>) -> bool) -> Vec<&Expr<A>> {
        let mut sources = self.nodes.map(|_| Vec::new());
        let mut pending = Vec::new();
        for edge in &self.edges {
            match &edge.label {
                Some(label) => pending.extend(wanted(label).then_some(edge.from)),
                None => sources[edge.to].push(edge.from),
            }
        }
        let mut leads_there = self.nodes.map(|_| false);
        while let Some(node) = pending.pop() {
            leads_there[node] = true;
            pending.append(&mut sources[node]);
        }
        self.edges
            .iter()
            .filter(|edge| leads_there[edge.to])
            .filter_map(|edge| edge.label.as_ref())
            .collect()
    }

    pub(crate) fn has_loop(&self) -> bool {
        let mut incoming = self.nodes.map(|_| 0);
        let mut targets = self.nodes.map(|_| Vec::new());
        for edge in &self.edges {
            incoming[edge.to] += 1;
            targets[edge.from].push(edge.to);
        }
        let mut free: Vec<_> = self
            .nodes
            .ids()
            .filter(|&node| incoming[node] == 0)
            .collect();
        while let Some(node) = free.pop() {
            for &target in &targets[node] {
                incoming[target] -= 1;
                free.extend((incoming[target] == 0).then_some(target));
            }
        }
        incoming.iter().any(|&count| count > 0)
    }

    /// The values that arrive at the ends, if `values` set out from the start and `through` says what
    /// each label makes of them.
    pub(crate) fn propagate<T: Copy + Ord, E>(
        &self,
        values: BTreeSet<T>,
        mut through: impl FnMut(&Expr<A>, BTreeSet<T>) -> Result<BTreeSet<T>, E>,
    ) -> Result<BTreeSet<T>, E> {
        let mut seen = self.nodes.map(|_| BTreeSet::new());
        let mut arrivals = vec![(self.start, values)];
        while let Some((node, arrived)) = arrivals.pop() {
            let fresh = &arrived - &seen[node];
            if fresh.is_empty() {
                continue;
            }
            seen[node].extend(&fresh);
            for edge in self.edges.iter().filter(|edge| edge.from == node) {
                let behind = match &edge.label {
                    Some(label) => through(label, fresh.clone())?,
                    None => fresh.clone(),
                };
                arrivals.push((edge.to, behind));
            }
        }
        let at_ends = self.ends.iter().flat_map(|&end| &seen[end]);
        Ok(at_ends.copied().collect())
    }

    /// Whether an end can be reached over ε-edges and the edges whose label is `open`.
    pub(crate) fn has_path(&self, mut open: impl FnMut(&Expr<A>) -> bool) -> bool {
        let mut targets = self.nodes.map(|_| Vec::new());
        for edge in self
            .edges
            .iter()
            .filter(|edge| edge.label.as_ref().is_none_or(&mut open))
        {
            targets[edge.from].push(edge.to);
        }
        let mut seen = self.nodes.map(|_| false);
        let mut pending = vec![self.start];
        while let Some(node) = pending.pop() {
            seen[node] = true;
            pending.append(&mut targets[node]);
        }
        self.ends.iter().any(|&end| seen[end])
    }
}
