//! A graph as nested blocks and loops, so that the state is the place in the code (after Ramsey,
//! "Beyond Relooper"). The code reads `bytes` from `at` on, and never backs up.

use indexmap::IndexMap;
use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::graph::{Edge, Graph, NodeId};
use crate::tables::format::NONE;

/// A class with more bounds than this is read byte by byte.
const MOST_BOUNDS: usize = 8;
/// With more arms than this, a match lists single bytes, which makes it one jump.
const MOST_RANGED_ARMS: usize = 4;

pub(super) struct Writer<'w> {
    pub(super) graph: &'w Graph,
    /// An expression that leaves the code with a winner, which may be `NONE`.
    pub(super) exit: &'w dyn Fn(u32) -> TokenStream,
}

fn label(kind: &str, node: NodeId) -> Lifetime {
    Lifetime::new(&format!("'{kind}{}", node.0), Span::call_site())
}

fn byte_literal(byte: u8) -> Literal {
    if byte.is_ascii() { Literal::byte_character(byte) } else { Literal::u8_unsuffixed(byte) }
}

/// A pattern for `bytes`, which are in order.
pub(super) fn pattern(bytes: &[u8], with_ranges: bool) -> TokenStream {
    let ranges = bytes.chunk_by(|&one, &next| (with_ranges || !one.is_ascii()) && one + 1 == next).map(|range| {
        let (first, last) = (byte_literal(range[0]), byte_literal(range[range.len() - 1]));
        if range.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#ranges)|*)
}

impl Writer<'_> {
    /// Statements that always end in an exit.
    pub(super) fn code(&self) -> TokenStream {
        self.node(NodeId(0))
    }

    fn node(&self, id: NodeId) -> TokenStream {
        let nodes = &self.graph.0;
        let mut joins: Vec<_> = nodes.entries().filter(|(_, node)| node.entries > 1 && node.dominator == id).collect();
        joins.sort_by_key(|(_, node)| node.rank);
        let (run, branch) = (self.run(id), self.branch(id));
        let code = joins.into_iter().fold(quote!(#run #branch), |inner, (join, _)| {
            let (label, after) = (label("to", join), self.node(join));
            quote!(#label: { #inner } #after)
        });
        let label = label("again", id);
        if nodes[id].heads_loop { quote!(#label: loop { #code }) } else { code }
    }

    /// Reads all that leads from the node to itself.
    fn run(&self, id: NodeId) -> TokenStream {
        let stays = |byte: u8| self.graph.0[id].edges[usize::from(byte)].target() == Some(id);
        let class: Vec<u8> = (0..=u8::MAX).filter(|&byte| stays(byte)).collect();
        let bounds = (0..0x80).filter(|&byte| stays(byte) != (byte > 0 && stays(byte - 1)));
        let bounds: Vec<_> = bounds.map(byte_literal).collect();
        let (wide, pattern) = (stays(0x80), pattern(&class, true));
        if class.is_empty() {
            quote!()
        } else if bounds.len() > MOST_BOUNDS {
            quote!(while matches!(byte(bytes, at), #pattern) {
                at += 1;
            })
        } else {
            quote!(at = run(bytes, at, [#(#bounds),*], #wide);)
        }
    }

    fn branch(&self, id: NodeId) -> TokenStream {
        let node = &self.graph.0[id];
        let mut arms: IndexMap<Edge, Vec<u8>> = IndexMap::new();
        for (byte, &edge) in (0..=u8::MAX).zip(&node.edges).filter(|(_, edge)| edge.target() != Some(id)) {
            let edge = if edge == Edge::Unsure && node.winner == NONE { Edge::Stop } else { edge };
            arms.entry(edge).or_default().push(byte);
        }
        arms.shift_remove(&Edge::Stop);
        let stop = (self.exit)(node.winner);
        if arms.is_empty() {
            return quote!(#stop;);
        }
        let with_ranges = arms.len() <= MOST_RANGED_ARMS;
        // A node that is written in place must be so only once, however many arms lead to it.
        let mut merged: IndexMap<Option<NodeId>, (Vec<u8>, Vec<Edge>)> = IndexMap::new();
        for (edge, bytes) in arms {
            let (all, edges) = merged.entry(edge.target()).or_default();
            all.extend(bytes);
            edges.push(edge);
        }
        let arms = merged.into_iter().map(|(target, (bytes, edges))| {
            let pattern = pattern(&bytes, with_ranges);
            let advance = match edges[..] {
                [Edge::Byte(_)] => quote!(at += 1;),
                _ => quote!(at += width(bytes, at);),
            };
            let code = target.map_or_else(
                || (self.exit)(NONE),
                |to| {
                    let next = self.jump(id, to);
                    quote!({ #advance #next })
                },
            );
            quote!(#pattern => #code)
        });
        quote!(match byte(bytes, at) { #(#arms,)* _ => #stop })
    }

    fn jump(&self, from: NodeId, to: NodeId) -> TokenStream {
        let (again, ahead) = (label("again", to), label("to", to));
        match &self.graph.0[to] {
            target if target.rank < self.graph.0[from].rank => quote!(continue #again;),
            target if target.entries > 1 => quote!(break #ahead;),
            _ => self.node(to),
        }
    }
}
