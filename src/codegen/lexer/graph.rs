//! The part of a lexer's automaton that is written as code, in a form that nests.
//!
//! The input is UTF-8, so a step reads a whole character. Wherever code would be large or tangled,
//! an edge is cut: it says "unsure", and the tables lex that token.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::FxHashSet;

use crate::source::{Id, IdVec, id_type};
use crate::tables::format::Lexicon;

id_type! {
    /// A state of the automaton as a block of code, in the order of a breadth-first search. The first is the start.
    BlockId
}

const MOST_BLOCKS: usize = 600;
/// The most steps from the start, and the most blocks with several entries: both make code nest.
const MOST_DEPTH: usize = 24;
const MOST_JOINS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Edge {
    /// The match ends before this byte.
    Stop,
    Unsure,
    /// Over an ASCII byte.
    Byte(BlockId),
    /// Over any other character.
    Wide(BlockId),
}

impl Edge {
    pub(super) fn target(self) -> Option<BlockId> {
        if let Self::Byte(block) | Self::Wide(block) = self {
            Some(block)
        } else {
            None
        }
    }
}

pub(super) struct Block {
    /// The state of the automaton. The start has the dead one, since nothing has matched there.
    pub(super) state: u32,
    /// By byte. The last one stands for the end of the input.
    pub(super) edges: [Edge; 256],
    /// The last block that every path here passes.
    pub(super) dominator: BlockId,
    /// Its place in an order in which only loops lead back.
    pub(super) rank: usize,
    /// How many blocks of lower rank lead here.
    pub(super) entries: usize,
    /// Whether a block of higher rank leads here.
    pub(super) heads_loop: bool,
}

/// Reducible: an edge that leads back leads to a dominator.
pub(super) struct Graph(pub(super) IdVec<BlockId, Block>);

/// The state that all characters beyond ASCII lead to, if that is one.
fn wide_target(lexicon: &Lexicon, state: u32) -> Option<u32> {
    let mut targets = FxHashSet::default();
    for sequence in Utf8Sequences::new('\u{80}', char::MAX) {
        let mut states = FxHashSet::from_iter([state]);
        for range in &sequence {
            states = states
                .iter()
                .flat_map(|&from| {
                    (range.start..=range.end).map(move |byte| lexicon.step(from, byte))
                })
                .collect();
            if states.contains(&0) {
                return None;
            }
        }
        targets.extend(states);
    }
    targets
        .iter()
        .next()
        .copied()
        .filter(|_| targets.len() == 1)
}

impl Graph {
    /// The matches from the state `start` whose first byte `is_first`.
    pub(super) fn new(lexicon: &Lexicon, start: u32, is_first: impl Fn(u8) -> bool) -> Self {
        let mut most = MOST_BLOCKS;
        loop {
            let mut graph = Self::explore(lexicon, start, &is_first, most);
            graph.nest();
            match graph
                .0
                .ids()
                .filter(|&id| graph.0[id].entries > 1)
                .nth(MOST_JOINS)
            {
                Some(first_too_many) => most = first_too_many.index(),
                None => return graph,
            }
        }
    }

    /// Whether the graph has run out of blocks, as it does on hundreds of keywords.
    pub(super) fn is_full(&self) -> bool {
        self.0.len() >= MOST_BLOCKS
    }

    fn explore(lexicon: &Lexicon, start: u32, is_first: &impl Fn(u8) -> bool, most: usize) -> Self {
        // The start has a block of its own, so that no edge enters it.
        let mut depths = IndexMap::from([(None, 0)]);
        let mut blocks = IdVec::default();
        while let Some((&key, &depth)) = depths.get_index(blocks.len()) {
            let state = key.unwrap_or(start);
            let wide = wide_target(lexicon, state);
            let mut block = |target: u32| {
                if depths.len() < most && depth < MOST_DEPTH {
                    depths.entry(Some(target)).or_insert(depth + 1);
                }
                depths.get_index_of(&Some(target)).map(BlockId::new)
            };
            let edges = std::array::from_fn(|byte| {
                match (byte as u8, lexicon.step(state, byte as u8), wide) {
                    (byte, ..) if byte == u8::MAX || key.is_none() && !is_first(byte) => Edge::Stop,
                    (0x80.., _, Some(target)) => block(target).map_or(Edge::Unsure, Edge::Wide),
                    (_, 0, _) => Edge::Stop,
                    (0x80.., ..) => Edge::Unsure,
                    (_, target, _) => block(target).map_or(Edge::Unsure, Edge::Byte),
                }
            });
            blocks.push(Block {
                state: key.unwrap_or(0),
                edges,
                dominator: BlockId(0),
                rank: 0,
                entries: 0,
                heads_loop: false,
            });
        }
        Self(blocks)
    }

    fn targets(&self, from: BlockId) -> BTreeSet<BlockId> {
        self.0[from]
            .edges
            .iter()
            .filter_map(|edge| edge.target())
            .filter(|&to| to != from)
            .collect()
    }

    /// Reverse postorder.
    fn order(&self) -> Vec<BlockId> {
        let mut order = Vec::new();
        let mut seen = self.0.map(|_| false);
        let mut open = vec![(BlockId(0), self.targets(BlockId(0)))];
        while let Some((block, targets)) = open.last_mut() {
            match targets.pop_first() {
                Some(next) if std::mem::replace(&mut seen[next], true) => {}
                Some(next) => open.push((next, self.targets(next))),
                None => {
                    order.push(*block);
                    open.pop();
                }
            }
        }
        order.reverse();
        order
    }

    /// Finds the dominators over the edges that lead forward, and cuts those that lead back elsewhere.
    fn nest(&mut self) {
        let order = self.order();
        for (rank, &block) in order.iter().enumerate() {
            self.0[block].rank = rank;
        }
        for &from in &order {
            for to in self.targets(from) {
                if self.0[to].rank > self.0[from].rank {
                    let known = if self.0[to].entries == 0 {
                        from
                    } else {
                        self.0[to].dominator
                    };
                    self.0[to].dominator = self.common_dominator(known, from);
                    self.0[to].entries += 1;
                } else if self.common_dominator(to, from) == to {
                    self.0[to].heads_loop = true;
                } else {
                    // A jump into the middle of a loop cannot be written with `break` and `continue`.
                    for edge in &mut self.0[from].edges {
                        if edge.target() == Some(to) {
                            *edge = Edge::Unsure;
                        }
                    }
                }
            }
        }
    }

    fn common_dominator(&self, mut one: BlockId, mut other: BlockId) -> BlockId {
        while one != other {
            let later = if self.0[one].rank > self.0[other].rank {
                &mut one
            } else {
                &mut other
            };
            *later = self.0[*later].dominator;
        }
        one
    }
}
