//! A graph as nested blocks and loops, so that the state is the place in the code (after Ramsey,
//! "Beyond Relooper"). The code reads `bytes` from `at` on, where `first` stands, and never backs up.

use indexmap::IndexMap;
use proc_macro2::{Literal, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::Contested;
use super::graph::{BlockId, Edge, Graph};
use crate::runtime::fast::feed::UNCONTESTED;
use crate::runtime::format::{Lexicon, NONE};

/// A class with more bounds than this is read byte by byte.
const MOST_BOUNDS: usize = 10;
/// With more arms than this, a match lists single bytes, which makes it one jump.
const MOST_RANGED_ARMS: usize = 4;

pub(super) struct Writer<'w> {
    pub(super) graph: &'w Graph,
    pub(super) lexicon: &'w Lexicon,
    /// If there are any, the code has a variable `viable` with the mask of those that can follow.
    pub(super) contested: &'w Contested,
    /// An expression that leaves the code with a winner, which may be `NONE`.
    pub(super) exit: &'w dyn Fn(u32) -> TokenStream,
    /// Arms for first bytes that the graph leaves out.
    pub(super) first_arms: TokenStream,
}

fn label(kind: &str, block: BlockId) -> TokenStream {
    let tick = Punct::new('\'', Spacing::Joint);
    let name = format_ident!("{kind}{}", block.0);
    quote!(#tick #name)
}

fn byte_literal(byte: u8) -> Literal {
    if byte.is_ascii() {
        Literal::byte_character(byte)
    } else {
        Literal::u8_unsuffixed(byte)
    }
}

/// A pattern for `bytes`, which are in order.
pub(super) fn pattern(bytes: &[u8], with_ranges: bool) -> TokenStream {
    let ranges = bytes
        .chunk_by(|&one, &next| (with_ranges || !one.is_ascii()) && one + 1 == next)
        .map(|range| {
            let first = byte_literal(range[0]);
            let last = byte_literal(range[range.len() - 1]);
            if range.len() == 1 {
                quote!(#first)
            } else {
                quote!(#first..=#last)
            }
        });
    quote!(#(#ranges)|*)
}

/// The type and the value of the `Class` of `bytes`, which has all bytes beyond ASCII or none.
pub(super) fn class(bytes: &[u8]) -> (TokenStream, TokenStream) {
    let bounds = bounds(bytes);
    let wide = bytes.contains(&0x80);
    let count = Literal::usize_unsuffixed(bounds.len());
    (
        quote!(Class<#count>),
        quote!(Class::new([#(#bounds),*], #wide)),
    )
}

/// A reference to the `Class` of `bytes`.
pub(in crate::codegen) fn class_constant(bytes: &[u8]) -> TokenStream {
    let (_, class) = class(bytes);
    quote!(const { &#class })
}

/// An expression for the end of the run of `bytes` from the offset `from`, and the byte there.
pub(super) fn run(bytes: &[u8], from: &TokenStream) -> TokenStream {
    let class = class_constant(bytes);
    // A class with blanks and letters is the inside of a string or a comment.
    let is_text = bytes.contains(&b' ') && bytes.contains(&b'e');
    let method = if bounds(bytes).len() > MOST_BOUNDS {
        quote!(pass)
    } else if is_text {
        quote!(scan_far)
    } else {
        quote!(scan)
    };
    quote!(#class.#method(bytes, #from))
}

/// The ASCII bytes at which membership in `class` changes.
fn bounds(class: &[u8]) -> Vec<Literal> {
    let is_bound = |&byte: &u8| class.contains(&byte) != (byte > 0 && class.contains(&(byte - 1)));
    (0..0x80).filter(is_bound).map(byte_literal).collect()
}

impl Writer<'_> {
    /// Statements that always end in an exit.
    pub(super) fn code(&self) -> TokenStream {
        self.block(BlockId(0))
    }

    fn block(&self, id: BlockId) -> TokenStream {
        let blocks = &self.graph.0;
        let mut joins: Vec<_> = blocks
            .entries()
            .filter(|(_, block)| block.entries > 1 && block.dominator == id)
            .collect();
        joins.sort_by_key(|(_, block)| block.rank);
        let (run, subject) = self.run(id);
        let branch = self.branch(id, &subject);
        let code = joins
            .into_iter()
            .fold(quote!(#run #branch), |inner, (join, _)| {
                let label = label("to", join);
                let after = self.block(join);
                quote!(#label: { #inner } #after)
            });
        let label = label("again", id);
        if blocks[id].heads_loop {
            quote!(#label: loop { #code })
        } else {
            code
        }
    }

    /// An expression that leaves the code with the best match that ends in the block.
    fn stop(&self, id: BlockId) -> TokenStream {
        let mut code = (self.exit)(NONE);
        for &token in self
            .contested
            .winners(self.lexicon, self.graph.0[id].state)
            .iter()
            .rev()
        {
            let exit = self.exit_unless_at_boundary(token);
            code = match self.contested.bit(token) {
                UNCONTESTED => exit,
                bit => quote!(if viable & #bit != 0 { #exit } else { #code }),
            };
        }
        code
    }

    /// An expression that leaves the code with `token`, or with `NONE` if the next byte may start
    /// a boundary of it.
    fn exit_unless_at_boundary(&self, token: u32) -> TokenStream {
        let exit = (self.exit)(token);
        let facts = self.lexicon.tokens.get(token as usize);
        let boundaries = facts.into_iter().flat_map(|facts| &facts.boundary);
        let mut firsts: Vec<u8> = boundaries.filter_map(|text| text.bytes().next()).collect();
        if firsts.is_empty() {
            return exit;
        }
        firsts.dedup();
        let firsts = pattern(&firsts, true);
        let unsure = (self.exit)(NONE);
        quote!(if matches!(byte(bytes, at), #firsts) { #unsure } else { #exit })
    }

    /// A statement that stops in the block `from` if no match that goes on to `to` can follow.
    fn early_stop(&self, from: BlockId, to: BlockId) -> Option<TokenStream> {
        let state = |id: BlockId| self.graph.0[id].state;
        let beyond = self.contested.beyond(self.lexicon, state(from), state(to));
        if beyond == 0 || beyond & UNCONTESTED != 0 {
            return None;
        }
        let stop = self.stop(from);
        Some(quote!(if viable & #beyond == 0 { #stop; }))
    }

    /// Statements that read all that leads from the block to itself, and an expression for the byte after that.
    fn run(&self, id: BlockId) -> (TokenStream, TokenStream) {
        let stays = |&byte: &u8| self.graph.0[id].edges[usize::from(byte)].target() == Some(id);
        let bytes: Vec<u8> = (0..=u8::MAX).filter(stays).collect();
        if bytes.is_empty() {
            let next = if id == BlockId(0) {
                quote!(first)
            } else {
                quote!(byte(bytes, at))
            };
            return (quote!(), next);
        }
        let run = run(&bytes, &quote!(at));
        (quote!(let stop; (at, stop) = #run;), quote!(stop))
    }

    fn branch(&self, id: BlockId, subject: &TokenStream) -> TokenStream {
        let block = &self.graph.0[id];
        let has_no_winner = self.contested.winners(self.lexicon, block.state).is_empty();
        let mut arms: IndexMap<Edge, Vec<u8>> = IndexMap::new();
        for (byte, &edge) in (0..=u8::MAX)
            .zip(&block.edges)
            .filter(|(_, edge)| edge.target() != Some(id))
        {
            let edge = if edge == Edge::Unsure && has_no_winner {
                Edge::Stop
            } else {
                edge
            };
            arms.entry(edge).or_default().push(byte);
        }
        arms.shift_remove(&Edge::Stop);
        let stop = self.stop(id);
        let others = Some(&self.first_arms).filter(|arms| id == BlockId(0) && !arms.is_empty());
        if arms.is_empty() && others.is_none() {
            return quote!(#stop;);
        }
        let with_ranges = arms.len() <= MOST_RANGED_ARMS && others.is_none();
        // A block that is written in place must be so only once, however many arms lead to it.
        let mut merged: IndexMap<Option<BlockId>, (Vec<u8>, Vec<Edge>)> = IndexMap::new();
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
                    let early_stop = self.early_stop(id, to);
                    let next = self.jump(id, to);
                    quote!({ #early_stop #advance #next })
                },
            );
            quote!(#pattern => #code)
        });
        quote!(match #subject { #others #(#arms,)* _ => #stop })
    }

    fn jump(&self, from: BlockId, to: BlockId) -> TokenStream {
        let again = label("again", to);
        let ahead = label("to", to);
        match &self.graph.0[to] {
            target if target.rank < self.graph.0[from].rank => quote!(continue #again;),
            target if target.entries > 1 => quote!(break #ahead;),
            _ => self.block(to),
        }
    }
}
