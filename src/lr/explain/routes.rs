//! What the search for examples looks up in an LR parser, most of it against the direction of the edges.

use rustc_hash::FxHashMap;

use crate::analysis::{Shortest, bits};
use crate::automaton::{PositionId, WayId};
use crate::grammar::{RuleId, Symbol};
use crate::lr::{LrParser, StateId};
use crate::source::IdVec;

/// What it costs to look for a position in a state.
const STEPS_PER_LOOKUP: usize = 4;

/// An edge that calls a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    pub(super) from: PositionId,
    pub(super) to: PositionId,
}

pub(super) struct Routes<'a> {
    pub(super) lr_parser: &'a LrParser,
    pub(super) shortest: Shortest,
    pub(super) predecessors: IdVec<PositionId, Vec<(PositionId, WayId)>>,
    /// The edges that call the rule.
    pub(super) calls: IdVec<RuleId, Vec<Call>>,
    /// The tokens that can follow the rule anywhere.
    pub(super) follows: IdVec<RuleId, Vec<u64>>,
    /// The length of a set of tokens. An LR parser's sets go on with longer strings.
    pub(super) words: usize,
    /// The states that hold the position.
    homes: IdVec<PositionId, Vec<StateId>>,
    /// The answers of [`Self::meet`] so far.
    meetings: FxHashMap<[PositionId; 2], bool>,
}

impl<'a> Routes<'a> {
    pub(super) fn new(lr_parser: &'a LrParser) -> Self {
        let LrParser {
            network,
            machine,
            lookaheads,
            ..
        } = lr_parser;
        let words = network.token_count.div_ceil(64);
        let mut calls = network.rules.map(|_| Vec::new());
        for (from, position) in network.positions.entries() {
            for edge in &position.edges {
                if let Symbol::Rule(rule) = edge.symbol {
                    calls[rule].push(Call { from, to: edge.to });
                }
            }
        }
        let mut homes = network.positions.map(|_| Vec::new());
        let mut follows = network.rules.map(|_| vec![0; words]);
        for state in machine.states.ids() {
            for (node, at) in machine.nodes(state) {
                homes[at].push(state);
                bits::union(
                    &mut follows[network.positions[at].rule],
                    lookaheads.of(node),
                );
            }
        }
        let shortest = Shortest::new(network);
        let predecessors = network.predecessors();
        Self {
            lr_parser,
            shortest,
            predecessors,
            calls,
            follows,
            words,
            homes,
            meetings: FxHashMap::default(),
        }
    }

    /// Whether some input leads to both positions. Adds the work that it took to `steps`.
    pub(super) fn meet(&mut self, mut both: [PositionId; 2], steps: &mut usize) -> bool {
        // Going through the states of the rarer position is less work.
        both.sort_by_key(|&at| (self.homes[at].len(), at));
        *self.meetings.entry(both).or_insert_with(|| {
            self.homes[both[0]].iter().any(|&state| {
                *steps += STEPS_PER_LOOKUP;
                self.lr_parser.machine.node(state, both[1]).is_some()
            })
        })
    }
}
