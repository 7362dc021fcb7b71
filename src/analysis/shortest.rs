//! Shortest derivations: from each position to its rule's end, and from a goal to each position.
//!
//! The first is Knuth's generalisation of Dijkstra's algorithm, so following the chosen edges
//! always comes to an end, in cyclic grammars too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automaton::{Edge, Network, PositionId};
use crate::grammar::{Symbol, TokenId};
use crate::source::IdVec;

/// How a shortest sentence comes to a position.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Arrival {
    /// The position starts a goal.
    Goal,
    /// Over an edge from this position.
    From(PositionId),
    /// The position starts a rule, which the edge between these two calls.
    Called(PositionId, PositionId),
}

/// Lengths count tokens, and stop growing at `u32::MAX`.
#[derive(Clone, Debug)]
pub(crate) struct Shortest {
    /// The length of the symbol that leads into each position.
    entries: IdVec<PositionId, u32>,
    /// The length of the rest of the rule and its first edge. `None` in a rule that matches nothing.
    rests: IdVec<PositionId, Option<(u32, Option<Edge>)>>,
    /// The length of all in a sentence but that rest.
    contexts: IdVec<PositionId, Option<(u32, Arrival)>>,
}

impl Shortest {
    pub(crate) fn new(network: &Network) -> Self {
        Self::weighted(network, &|_| 1)
    }

    /// Counts each token as its `length`.
    pub(crate) fn weighted(network: &Network, length: &dyn Fn(TokenId) -> u32) -> Self {
        let entries = network.positions.map(|at| {
            if let Some(Symbol::Token(token)) = at.symbol {
                length(token)
            } else {
                0
            }
        });
        let mut shortest = Self {
            entries,
            rests: network.positions.map(|_| None),
            contexts: network.positions.map(|_| None),
        };
        shortest.find_rests(network);
        shortest.find_contexts(network);
        shortest
    }

    fn find_rests(&mut self, network: &Network) {
        let predecessors = network.predecessors();
        let mut waiting = network.rules.map(|_| Vec::new());
        let ends = network
            .positions
            .entries()
            .filter(|(_, position)| position.exit.is_some());
        let mut queue: BinaryHeap<_> = ends.map(|(id, _)| Reverse((0, id, None))).collect();
        while let Some(Reverse((length, at, next))) = queue.pop() {
            if self.rests[at].is_some() {
                continue;
            }
            let position = &network.positions[at];
            let edge = next.and_then(|(to, way)| {
                Some(Edge {
                    to,
                    way,
                    symbol: network.positions[to].symbol?,
                })
            });
            self.rests[at] = Some((length, edge));
            let ready = match position.symbol {
                None => std::mem::take(&mut waiting[position.rule]),
                Some(Symbol::Rule(rule)) if self.rests[network.start(rule)].is_none() => {
                    waiting[rule].push(at);
                    continue;
                }
                Some(_) => vec![at],
            };
            for to in ready {
                if let Some(Symbol::Rule(rule)) = network.positions[to].symbol {
                    self.entries[to] = self.rest(network.start(rule));
                }
                let length = self.entering(to).saturating_add(self.rest(to));
                queue.extend(
                    predecessors[to]
                        .iter()
                        .map(|&(from, way)| Reverse((length, from, Some((to, way))))),
                );
            }
        }
    }

    fn find_contexts(&mut self, network: &Network) {
        let mut arrivals = vec![Arrival::Goal];
        let mut queue: BinaryHeap<_> = network
            .goals
            .iter()
            .map(|&goal| Reverse((0, 0, network.start(goal))))
            .collect();
        while let Some(Reverse((length, arrival, at))) = queue.pop() {
            if self.contexts[at].is_some() {
                continue;
            }
            self.contexts[at] = Some((length, arrivals[arrival]));
            let mut offer = |to: PositionId, more: u32, arrival| {
                if self.contexts[to].is_none() {
                    queue.push(Reverse((length.saturating_add(more), arrivals.len(), to)));
                    arrivals.push(arrival);
                }
            };
            for edge in &network.positions[at].edges {
                offer(edge.to, self.entering(edge.to), Arrival::From(at));
                if let Symbol::Rule(rule) = edge.symbol {
                    offer(
                        network.start(rule),
                        self.rest(edge.to),
                        Arrival::Called(at, edge.to),
                    );
                }
            }
        }
    }

    /// The length of the shortest word of the symbol that leads into `at`.
    pub(crate) fn entering(&self, at: PositionId) -> u32 {
        self.entries[at]
    }

    /// The length of the shortest path from `at` to the end of its rule.
    pub(crate) fn rest(&self, at: PositionId) -> u32 {
        self.rests[at].map_or(u32::MAX, |(length, _)| length)
    }

    /// The edges of that path.
    pub(crate) fn edges(&self, at: PositionId) -> impl Iterator<Item = Edge> {
        let next = |at: PositionId| self.rests[at].and_then(|(_, edge)| edge);
        std::iter::successors(next(at), move |edge| next(edge.to))
    }

    /// The shortest word that `symbols` derive, without `$end`, unless its derivation has more than `most` symbols.
    pub(crate) fn word(
        &self,
        network: &Network,
        symbols: &[Symbol],
        most: usize,
    ) -> Option<Vec<TokenId>> {
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        let mut word = Vec::new();
        for _ in 0..most {
            match pending.pop() {
                None => return Some(word),
                Some(Symbol::Token(TokenId::END)) => {}
                Some(Symbol::Token(token)) => word.push(token),
                Some(Symbol::Rule(rule)) => {
                    let depth = pending.len();
                    pending.extend(self.edges(network.start(rule)).map(|edge| edge.symbol));
                    pending[depth..].reverse();
                }
            }
        }
        None
    }

    /// The length of the shortest sentence through `at`, less the rest of its rule.
    pub(crate) fn context(&self, at: PositionId) -> u32 {
        self.contexts[at].map_or(u32::MAX, |(length, _)| length)
    }

    pub(crate) fn arrival(&self, at: PositionId) -> Arrival {
        self.contexts[at].map_or(Arrival::Goal, |(_, arrival)| arrival)
    }
}
