//! Shortest derivations: from each position to its rule's end, and from a goal to each position.
//!
//! The first is Knuth's generalisation of Dijkstra's algorithm, so following the chosen edges
//! always comes to an end, in cyclic grammars too.
//!
//! In `S = A A | "x" "y" "z"` with `A = "a"`, the search starts at the ends of both rules and goes
//! backwards. It cannot pass a call of `A` until it has come to the start of `A` and knows its
//! length, 1. Then `A A` has the length 2, and gets to the start of `S` first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automaton::{Edge, Network, PositionId, WayId};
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

/// The shortest path from a position to the end of its rule.
#[derive(Clone, Copy, Debug)]
struct Rest {
    length: u32,
    /// `None` if the rule ends right there.
    first_edge: Option<Edge>,
}

/// All of the shortest sentence through a position but the rest of its rule.
#[derive(Clone, Copy, Debug)]
struct Context {
    length: u32,
    arrival: Arrival,
}

/// A path from `at` to the end that may be the shortest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RestOffer {
    length: u32,
    at: PositionId,
    /// The target and the way of its first edge.
    first_edge: Option<(PositionId, WayId)>,
}

/// A context of `at` that may be the shortest. Of equal ones the earliest wins.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ContextOffer {
    length: u32,
    /// An index into the list of all arrivals that were offered.
    arrival: usize,
    at: PositionId,
}

/// Lengths count tokens, and stop growing at `u32::MAX`.
#[derive(Clone, Debug)]
pub(crate) struct Shortest {
    /// The length of the symbol that leads into each position.
    entries: IdVec<PositionId, u32>,
    /// `None` in a rule that matches no input.
    rests: IdVec<PositionId, Option<Rest>>,
    /// `None` where no sentence leads.
    contexts: IdVec<PositionId, Option<Context>>,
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
        // For each rule, the positions after its calls that wait for its length.
        let mut waiting = network.rules.map(|_| Vec::new());
        let mut queue = BinaryHeap::new();
        for (at, position) in network.positions.entries() {
            if position.exit.is_some() {
                queue.push(Reverse(RestOffer {
                    length: 0,
                    at,
                    first_edge: None,
                }));
            }
        }
        while let Some(Reverse(offer)) = queue.pop() {
            if self.rests[offer.at].is_some() {
                continue;
            }
            let first_edge = offer.first_edge.and_then(|(to, way)| {
                let symbol = network.positions[to].symbol?;
                Some(Edge { to, symbol, way })
            });
            self.rests[offer.at] = Some(Rest {
                length: offer.length,
                first_edge,
            });
            // The positions for which both the rest and the entering symbol are known by now.
            let position = &network.positions[offer.at];
            let ready = match position.symbol {
                None => std::mem::take(&mut waiting[position.rule]),
                Some(Symbol::Rule(rule)) if self.rests[network.start(rule)].is_none() => {
                    waiting[rule].push(offer.at);
                    continue;
                }
                Some(_) => vec![offer.at],
            };
            for to in ready {
                if let Some(Symbol::Rule(rule)) = network.positions[to].symbol {
                    self.entries[to] = self.rest(network.start(rule));
                }
                let length = self.entering(to).saturating_add(self.rest(to));
                for &(at, way) in &predecessors[to] {
                    let first_edge = Some((to, way));
                    queue.push(Reverse(RestOffer {
                        length,
                        at,
                        first_edge,
                    }));
                }
            }
        }
    }

    /// Dijkstra's algorithm from the goals. Passing a symbol costs its length, and entering a rule
    /// costs what the caller has left to read after it.
    fn find_contexts(&mut self, network: &Network) {
        let mut arrivals = vec![Arrival::Goal];
        let mut queue: BinaryHeap<_> = network
            .goals
            .iter()
            .map(|&goal| {
                Reverse(ContextOffer {
                    length: 0,
                    arrival: 0,
                    at: network.start(goal),
                })
            })
            .collect();
        while let Some(Reverse(ContextOffer {
            length,
            arrival,
            at,
        })) = queue.pop()
        {
            if self.contexts[at].is_some() {
                continue;
            }
            let arrival = arrivals[arrival];
            self.contexts[at] = Some(Context { length, arrival });
            let mut offer = |to: PositionId, more: u32, arrival| {
                if self.contexts[to].is_none() {
                    queue.push(Reverse(ContextOffer {
                        length: length.saturating_add(more),
                        arrival: arrivals.len(),
                        at: to,
                    }));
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
        self.rests[at].map_or(u32::MAX, |rest| rest.length)
    }

    /// The edges of that path.
    pub(crate) fn edges(&self, at: PositionId) -> impl Iterator<Item = Edge> {
        let next = |at: PositionId| self.rests[at].and_then(|rest| rest.first_edge);
        std::iter::successors(next(at), move |edge| next(edge.to))
    }

    /// The symbols on the shortest path from the start of its rule to `at`.
    pub(crate) fn path_to(&self, network: &Network, mut at: PositionId) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while let Arrival::From(earlier) = self.arrival(at) {
            symbols.extend(network.positions[at].symbol);
            at = earlier;
        }
        symbols.reverse();
        symbols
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
        self.contexts[at].map_or(u32::MAX, |context| context.length)
    }

    pub(crate) fn arrival(&self, at: PositionId) -> Arrival {
        self.contexts[at].map_or(Arrival::Goal, |context| context.arrival)
    }
}
