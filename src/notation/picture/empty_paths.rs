//! Where ε-edges lead from one symbol to the next on several paths, leaves one.
//!
//! Manuals draw "any number of these" as a loop around an option, which has a circle of empty
//! track. No tree can tell how often that was taken, so it should not make the rule ambiguous.
//!
//! An *entry* is the start, or a node after a symbol. All ε-edges are dropped, and each entry gets
//! just one to each node with symbols that they led to.

use super::network::Network;
use crate::grammar::NodeId;
use crate::source::{Budget, Diagnostic, IdVec};

/// The nodes to which ε-edges lead from an entry.
struct Closure {
    nodes: Vec<NodeId>,
    has_two_paths: bool,
}

struct Closures {
    /// The targets of the ε-edges of each node.
    onward: IdVec<NodeId, Vec<NodeId>>,
    /// The last search that came to each node. This saves clearing them before the next.
    visits: IdVec<NodeId, usize>,
    searches: usize,
}

impl Closures {
    fn new<L>(network: &Network<L>) -> Self {
        let mut onward = network.nodes.map(|_| Vec::new());
        for edge in network.edges.iter().filter(|edge| edge.label.is_none()) {
            onward[edge.from].push(edge.to);
        }
        Self {
            onward,
            visits: network.nodes.map(|_| 0),
            searches: 0,
        }
    }

    fn of(&mut self, entry: NodeId, steps: &mut Budget) -> Result<Closure, Diagnostic> {
        self.searches += 1;
        let mut closure = Closure {
            nodes: Vec::new(),
            has_two_paths: false,
        };
        let mut pending = vec![entry];
        while let Some(node) = pending.pop() {
            steps.spend(1)?;
            if self.visits[node] == self.searches {
                closure.has_two_paths = true;
                continue;
            }
            self.visits[node] = self.searches;
            closure.nodes.push(node);
            pending.extend(&self.onward[node]);
        }
        Ok(closure)
    }
}

impl<L> Network<L> {
    pub(crate) fn merge_empty_paths(
        self,
        steps: &mut Budget,
        size: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut entries = vec![self.start];
        let labelled = self.edges.iter().filter(|edge| edge.label.is_some());
        entries.extend(labelled.map(|edge| edge.to));
        entries.sort();
        entries.dedup();
        let mut closures = Closures::new(&self);
        for &entry in &entries {
            if closures.of(entry, steps)?.has_two_paths {
                return self.with_direct_edges(&entries, closures, steps, size);
            }
        }
        // A drawing that needs no change keeps its shape.
        Ok(self)
    }

    fn with_direct_edges(
        mut self,
        entries: &[NodeId],
        mut closures: Closures,
        steps: &mut Budget,
        size: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let was_end = self.nodes.map(|node| node.is_end);
        let mut first_symbol = self.nodes.map(|_| None);
        // The symbols of each node move to a double of it. An edge to the node itself would also
        // lead on to whatever that gets as an entry, and there would be two paths again.
        let doubles: IdVec<NodeId, NodeId> = self.nodes.ids().map(|_| self.node()).collect();
        self.edges.retain(|edge| edge.label.is_some());
        for edge in &mut self.edges {
            first_symbol[edge.from].get_or_insert(edge.span);
            edge.from = doubles[edge.from];
        }
        for &entry in entries {
            let closure = closures.of(entry, steps)?;
            size.spend(closure.nodes.len())?;
            self.nodes[entry].is_end = closure.nodes.iter().any(|&node| was_end[node]);
            for node in closure.nodes {
                if let Some(span) = first_symbol[node] {
                    self.edge(entry, doubles[node], None, span);
                }
            }
        }
        Ok(self.tidy())
    }
}
