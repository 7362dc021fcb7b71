//! A graph as Graphviz sees it: nodes and edges with their attributes.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::source::Span;

#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) text: Rc<str>,
    pub(super) span: Span,
}

/// The attributes that bear on the meaning of a diagram.
#[derive(Clone, Debug, Default)]
pub(super) struct Attributes {
    pub(super) label: Option<Value>,
    pub(super) shape: Option<Value>,
    pub(super) style: Option<Value>,
    pub(super) peripheries: Option<Value>,
    pub(super) dir: Option<Value>,
    pub(super) start: Option<Value>,
    pub(super) end: Option<Value>,
}

impl Attributes {
    pub(super) fn set(&mut self, key: &str, value: Value) {
        let attribute = match key {
            "label" => &mut self.label,
            "shape" => &mut self.shape,
            "style" => &mut self.style,
            "peripheries" => &mut self.peripheries,
            "dir" => &mut self.dir,
            "start" | "initial" | "root" => &mut self.start,
            "end" | "final" | "accept" | "accepting" => &mut self.end,
            _ => return,
        };
        *attribute = Some(value);
    }

    /// Those of `self`, and those of `other` that `self` lacks.
    pub(super) fn or(&self, other: &Self) -> Self {
        let pick =
            |of: fn(&Self) -> &Option<Value>| of(self).as_ref().or(of(other).as_ref()).cloned();
        Self {
            label: pick(|a| &a.label),
            shape: pick(|a| &a.shape),
            style: pick(|a| &a.style),
            peripheries: pick(|a| &a.peripheries),
            dir: pick(|a| &a.dir),
            start: pick(|a| &a.start),
            end: pick(|a| &a.end),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct GraphNode {
    /// With the defaults that held where it is first named.
    pub(super) attributes: Attributes,
    /// Those that are written at the node itself.
    pub(super) explicit: Attributes,
    /// Where it is first named.
    pub(super) span: Span,
}

impl GraphNode {
    /// Takes in what a subgraph says of the same node. Defaults count only where a node is first named.
    pub(super) fn merge(&mut self, mut other: Self) {
        if other.span < self.span {
            std::mem::swap(self, &mut other);
        }
        self.attributes = other.explicit.or(&self.attributes);
        self.explicit = other.explicit.or(&self.explicit);
    }
}

#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub(super) from: Rc<str>,
    pub(super) to: Rc<str>,
    pub(super) attributes: Attributes,
    pub(super) span: Span,
}

/// A graph or a named subgraph. Each has nodes of its own, so two rules may use the same names.
#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) name: Option<Value>,
    /// The index of the graph that holds this one.
    pub(super) parent: Option<usize>,
    pub(super) attributes: Attributes,
    pub(super) nodes: IndexMap<Rc<str>, GraphNode>,
    pub(super) edges: Vec<Edge>,
    /// In a strict graph, the index of the edge between each two nodes.
    edge_indices: FxHashMap<[Rc<str>; 2], usize>,
    /// Its head.
    pub(super) span: Span,
}

impl Graph {
    /// A graph with no nodes yet.
    pub(super) fn new(name: Option<Value>, parent: Option<usize>, span: Span) -> Self {
        Self {
            name,
            parent,
            span,
            ..Self::default()
        }
    }

    /// Adds `edge` to a strict graph. If its ends are joined already, the old edge gets the
    /// attributes that are `written` at the new one.
    pub(super) fn add_or_update_edge(&mut self, edge: Edge, written: &Attributes) {
        let ends = [edge.from.clone(), edge.to.clone()];
        let index = *self.edge_indices.entry(ends).or_insert(self.edges.len());
        match self.edges.get_mut(index) {
            Some(old) => old.attributes = written.or(&old.attributes),
            None => self.edges.push(edge),
        }
    }
}
