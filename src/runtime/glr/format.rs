//! What the generalised parser needs beside the tables of the LR parser.

use super::super::List;
use super::super::format::{Action, FORK, NONE, Parser};

/// The tables that go with a [`Parser`] whose cells may hold several actions.
#[derive(Debug)]
pub struct Generalised {
    pub automata: Automata,
    /// For each segment of the parser, the edge that it steps back over first.
    pub segment_edges: List<u32>,
    /// For each segment, the sum of the weights of its edges. Empty if no edge has a weight.
    pub segment_weights: List<i32>,
    /// Whether some position lies on a cycle.
    pub is_cyclic: bool,
    /// Whether some edge is ambiguous.
    pub has_ambiguous_edges: bool,
    /// For each token, whether the lexer would give another in its place if it could not follow.
    pub has_rivals: List<bool>,
    /// Pairs of a soft keyword and a named token that it is tried as too, in order.
    pub soft_keywords: List<(u32, u32)>,
    /// The steps that an input may take, and may take again for each 50,000 tokens.
    pub step_limit: u64,
}

/// The rules as automata. Readback goes through them one edge at a time, so that the many handles
/// of an ambiguous text can share their parts.
#[derive(Debug)]
pub struct Automata {
    pub positions: List<Position>,
    /// The end of a rule counts as an edge. Of two edges from one position, the better comes first.
    pub edges: List<Edge>,
    /// The packed steps of all edges.
    pub steps: List<u32>,
}

#[derive(Debug)]
pub struct Position {
    pub rule: u32,
    /// The edge into the position if there is exactly one, else `NONE`.
    pub edge_in: u32,
    /// If there are several, the column of the gotos that says which to take, else `NONE`.
    pub fork: u32,
    /// Positions that can lead to each other with no token read share a number. Others have `NONE`.
    pub cycle: u32,
    /// Whether the rule has steps other than decisions.
    pub composite: bool,
    /// Whether the longer of two matches of the rule wins, whichever alternatives they take.
    pub prefers_longer: bool,
    /// After the left operand of an operator that `%operators` ranks, its level. Otherwise 0.
    pub operator_level: u32,
    /// After a right operand, the least level of the operators in it. Otherwise 0.
    pub least_level: u32,
}

#[derive(Debug)]
pub struct Edge {
    pub from: u32,
    /// The range of its steps, which run from first to last.
    pub steps_start: u32,
    pub steps_end: u32,
    /// What `%prefer` and `%avoid` add to the score of a tree that takes the edge.
    pub weight: i32,
    /// Whether the rule's operators can be passed in another way between the same two symbols.
    pub is_ambiguous: bool,
}

impl Generalised {
    #[inline(always)]
    pub fn has_rivals(&self, kind: u32) -> bool {
        self.has_rivals.get(kind as usize) != Some(&false)
    }

    /// The named tokens that a token of this kind is tried as too.
    #[inline]
    pub fn other_kinds(&self, kind: u32) -> impl Iterator<Item = u32> + '_ {
        let first = self.soft_keywords.partition_point(|pair| pair.0 < kind);
        self.soft_keywords[first..]
            .iter()
            .take_while(move |pair| pair.0 == kind)
            .map(|pair| pair.1)
    }
}

impl Position {
    #[inline]
    pub fn is_start(&self) -> bool {
        self.edge_in == NONE && self.fork == NONE
    }
}

/// What a cell of the tables says for the next token.
pub enum Cell<'t> {
    One(Action),
    /// Pairs whose second halves are packed actions.
    Several(&'t [(u32, u32)]),
}

impl<'t> Cell<'t> {
    #[inline(always)]
    pub fn read(parser: &'t Parser, packed: u32, token: u32) -> Self {
        let mut action = Action::unpack(packed);
        while let Action::Peek(index) = action {
            let peek = &parser.peeks[index as usize];
            if peek.depth == FORK {
                return Self::Several(&peek.branches);
            }
            action = peek.action(token);
        }
        Self::One(action)
    }

    #[inline(always)]
    pub fn for_each(self, mut take: impl FnMut(Action)) {
        match self {
            Self::One(action) => take(action),
            Self::Several(branches) => {
                for &(_, packed) in branches {
                    take(Action::unpack(packed));
                }
            }
        }
    }
}
