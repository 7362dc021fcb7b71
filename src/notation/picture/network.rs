//! An automaton while it is read or drawn.
//!
//! A drawing has many more junctions than its rule needs nodes. Tidying removes them, and maps
//! paths one to one as it does, so a network is ambiguous afterwards exactly if it was before.

use std::collections::BTreeMap;

use crate::grammar::{Diagram, DiagramEdge, Expr, NodeId};
use crate::source::{IdVec, Span};

#[derive(Clone, Debug)]
pub(crate) struct Edge<L> {
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) label: Option<L>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Junction {
    pub(crate) name: Option<String>,
    pub(crate) is_end: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Network<L> {
    pub(crate) nodes: IdVec<NodeId, Junction>,
    pub(crate) start: NodeId,
    pub(crate) edges: Vec<Edge<L>>,
}

impl<L> Network<L> {
    /// A network of its start alone.
    pub(crate) fn new() -> Self {
        let mut nodes = IdVec::default();
        let start = nodes.push(Junction::default());
        Self {
            nodes,
            start,
            edges: Vec::new(),
        }
    }

    /// The nodes and edges of `diagram`, with each label turned by `label`.
    pub(crate) fn of<'g>(diagram: &'g Diagram, mut label: impl FnMut(&'g Expr) -> L) -> Self {
        let mut nodes = diagram.nodes.map(|name| Junction {
            name: Some(name.clone()),
            is_end: false,
        });
        for &end in &diagram.ends {
            nodes[end].is_end = true;
        }
        let edges = diagram.edges.iter().map(|edge| Edge {
            from: edge.from,
            to: edge.to,
            label: edge.label.as_ref().map(&mut label),
            span: edge.span,
        });
        Self {
            nodes,
            start: diagram.start,
            edges: edges.collect(),
        }
    }

    pub(crate) fn node(&mut self) -> NodeId {
        self.nodes.push(Junction::default())
    }

    pub(crate) fn edge(&mut self, from: NodeId, to: NodeId, label: Option<L>, span: Span) {
        self.edges.push(Edge {
            from,
            to,
            label,
            span,
        });
    }

    /// Which nodes lie on some path from the start to an end.
    pub(crate) fn useful(&self) -> IdVec<NodeId, bool> {
        let mut successors = self.nodes.map(|_| Vec::new());
        let mut predecessors = self.nodes.map(|_| Vec::new());
        for edge in &self.edges {
            successors[edge.from].push(edge.to);
            predecessors[edge.to].push(edge.from);
        }
        let from_start = reachable(vec![self.start], &successors);
        let to_end = reachable(self.ends(), &predecessors);
        self.nodes
            .ids()
            .map(|node| from_start[node] && to_end[node])
            .collect()
    }

    fn ends(&self) -> Vec<NodeId> {
        self.nodes
            .ids()
            .filter(|&node| self.nodes[node].is_end)
            .collect()
    }

    /// Drops what is useless, and every junction that decides nothing.
    pub(crate) fn tidy(mut self) -> Self {
        let useful = self.useful();
        self.edges
            .retain(|edge| useful[edge.from] && useful[edge.to]);
        self.merge_equal_junctions();
        self.contract()
    }

    /// Nodes that only lead on, by ε-edges, to the same nodes are one junction.
    fn merge_equal_junctions(&mut self) {
        // The targets of each node, or `None` once it is seen to read a symbol.
        let mut onward = self.nodes.map(|_| Some(Vec::new()));
        for edge in &self.edges {
            match (&edge.label, &mut onward[edge.from]) {
                (None, Some(targets)) => targets.push(edge.to),
                (_, targets) => *targets = None,
            }
        }
        let mut first = BTreeMap::new();
        let mut kept: IdVec<NodeId, NodeId> = self.nodes.ids().collect();
        for (node, targets) in self.nodes.ids().zip(onward) {
            if let Some(mut targets) = targets.filter(|targets| !targets.is_empty()) {
                targets.sort();
                kept[node] = *first
                    .entry((targets, self.nodes[node].is_end))
                    .or_insert(node);
            }
        }
        self.edges.retain(|edge| kept[edge.from] == edge.from);
        for edge in &mut self.edges {
            edge.to = kept[edge.to];
        }
        self.start = kept[self.start];
    }

    /// Joins the ends of each ε-edge that is the only exit of one or the only entry of the other.
    fn contract(mut self) -> Self {
        let mut entries = self.nodes.map(|_| 0);
        let mut exits = self.nodes.map(|node| usize::from(node.is_end));
        entries[self.start] = 1;
        for edge in &self.edges {
            exits[edge.from] += 1;
            entries[edge.to] += 1;
        }
        let mut groups = Groups::new(self.nodes.len());
        let nodes = &mut self.nodes;
        self.edges.retain(|edge| {
            let from = groups.find(edge.from);
            let to = groups.find(edge.to);
            // Were these joined, what enters `to` could take the other exits of `from`.
            let decides = exits[from] > 1 && entries[to] > 1;
            // One node can end only once, so a second path to an end would be lost.
            let both_end = nodes[from].is_end && nodes[to].is_end;
            if edge.label.is_some() || from == to || decides || both_end {
                return true;
            }
            groups.join(from, to);
            entries[from] += entries[to] - 1;
            exits[from] = exits[from] - 1 + exits[to];
            let gone = std::mem::take(&mut nodes[to]);
            nodes[from].is_end |= gone.is_end;
            nodes[from].name = nodes[from].name.take().or(gone.name);
            false
        });

        self.renumbered(|node| groups.find(node))
    }

    /// Moves the start along the ε-edges that only point at the real one.
    pub(crate) fn without_lead_in(mut self) -> Self {
        // The first such edge is the reader's own, and the second the author's arrow.
        for _ in 0..2 {
            let start = self.start;
            let mut touching = self
                .edges
                .iter()
                .enumerate()
                .filter(|(_, edge)| edge.from == start || edge.to == start);
            match (touching.next(), touching.next()) {
                (Some((index, edge)), None)
                    if edge.label.is_none() && edge.to != start && !self.nodes[start].is_end =>
                {
                    self.start = self.edges.remove(index).to;
                }
                _ => break,
            }
        }
        self.renumbered(|node| node)
    }

    /// The nodes that `same` gives for the start and the ends of the edges, in the order of first use.
    fn renumbered(mut self, mut same: impl FnMut(NodeId) -> NodeId) -> Self {
        let mut tidy = Self {
            nodes: IdVec::default(),
            start: NodeId::default(),
            edges: Vec::new(),
        };
        let mut numbers = self.nodes.map(|_| None);
        let mut number = |node: NodeId| {
            let node = same(node);
            *numbers[node]
                .get_or_insert_with(|| tidy.nodes.push(std::mem::take(&mut self.nodes[node])))
        };
        tidy.start = number(self.start);
        let edges = self.edges.into_iter().map(|edge| Edge {
            from: number(edge.from),
            to: number(edge.to),
            ..edge
        });
        tidy.edges = edges.collect();
        tidy
    }

    /// A name for each node: its own, or else the lowest number that is free.
    pub(crate) fn names(&self) -> IdVec<NodeId, String> {
        let taken: rustc_hash::FxHashSet<_> = self
            .nodes
            .iter()
            .filter_map(|node| node.name.as_ref())
            .collect();
        let mut free = (0..)
            .map(|number: usize| number.to_string())
            .filter(|name| !taken.contains(name));
        let mut used = rustc_hash::FxHashSet::default();
        let mut own = |node: &Junction| node.name.clone().filter(|name| used.insert(name.clone()));
        self.nodes
            .map(|node| own(node).or_else(|| free.next()).unwrap_or_default())
    }
}

/// The nodes that are `pending`, and those to which `next` leads from them.
fn reachable(mut pending: Vec<NodeId>, next: &IdVec<NodeId, Vec<NodeId>>) -> IdVec<NodeId, bool> {
    let mut is_reached = next.map(|_| false);
    while let Some(node) = pending.pop() {
        if !is_reached[node] {
            is_reached[node] = true;
            pending.extend(&next[node]);
        }
    }
    is_reached
}

impl Network<Expr> {
    pub(crate) fn into_diagram(self) -> Diagram {
        let nodes = self.names();
        let ends = self.ends();
        let edges = self.edges.into_iter().map(|edge| DiagramEdge {
            from: edge.from,
            to: edge.to,
            label: edge.label,
            span: edge.span,
        });
        Diagram {
            nodes,
            start: self.start,
            ends,
            edges: edges.collect(),
        }
    }
}

/// Nodes that have been found to be one.
pub(crate) struct Groups(IdVec<NodeId, NodeId>);

impl Groups {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count as u32).map(NodeId).collect())
    }

    pub(crate) fn find(&mut self, mut node: NodeId) -> NodeId {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    /// The group of `kept` takes in that of `other`.
    pub(crate) fn join(&mut self, kept: NodeId, other: NodeId) {
        let kept = self.find(kept);
        let other = self.find(other);
        self.0[other] = kept;
    }
}
