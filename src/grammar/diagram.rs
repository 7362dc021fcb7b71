//! Syntax diagrams: rules that are given as automata.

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
