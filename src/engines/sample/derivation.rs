//! A random walk through the rules that ends within a given size.
//!
//! Each open rule has a number of tokens to spare beyond its shortest completion. It takes only
//! edges that it can afford, lends a share to each rule that it calls, and gets back what is left.

use fastrand::Rng;

use crate::analysis::Shortest;
use crate::automaton::{Edge, Network, PositionId, WayId};
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::source::{Budget, Diagnostic};
use crate::tables::step_code;

/// A derivation in the order in which a bottom-up parser finds it.
pub(super) enum Event {
    Token(TokenId),
    /// The last `length` trees make a node, with these packed steps from last to first.
    Node {
        rule: RuleId,
        steps: Vec<u32>,
        length: usize,
    },
}

/// Edges that cost nothing can form cycles, so after this many moves for each token only the shortest path is taken.
const MOVES_PER_TOKEN: usize = 100;

pub(super) struct Deriver {
    pub(super) network: Network,
    shortest: Shortest,
}

struct Frame {
    at: PositionId,
    spare: u32,
    ways: Vec<WayId>,
}

impl Deriver {
    pub(super) fn new(network: Network, length: &dyn Fn(TokenId) -> u32) -> Self {
        Self {
            shortest: Shortest::weighted(&network, length),
            network,
        }
    }

    /// A derivation from the first start rule, with at most `spare` tokens more than the shortest.
    pub(super) fn derive(
        &self,
        spare: u32,
        rng: &mut Rng,
        steps: &mut Budget,
    ) -> Result<Vec<Event>, Diagnostic> {
        let network = &self.network;
        let open = |rule, spare| Frame {
            at: network.start(rule),
            spare,
            ways: Vec::new(),
        };
        let goal = network
            .goals
            .iter()
            .take(1)
            .flat_map(|&goal| &network.positions[network.start(goal)].edges);
        let mut stack: Vec<Frame> = goal
            .filter_map(|edge| {
                if let Symbol::Rule(start) = edge.symbol {
                    Some(open(start, spare))
                } else {
                    None
                }
            })
            .collect();
        let mut events = Vec::new();
        let mut idle = 0;
        while let Some(mut frame) = stack.pop() {
            let position = &network.positions[frame.at];
            steps.spend(100 + position.edges.len())?;
            idle += 1;
            let edge = if idle < MOVES_PER_TOKEN {
                self.choose(&frame, rng)
            } else {
                self.shortest.edges(frame.at).next()
            };
            let Some(edge) = edge else {
                let ways = position
                    .exit
                    .iter()
                    .map(|exit| &exit.way)
                    .chain(frame.ways.iter().rev());
                let steps = ways
                    .flat_map(|&way| network.ways.backwards(way))
                    .map(step_code)
                    .collect();
                events.push(Event::Node {
                    rule: position.rule,
                    steps,
                    length: frame.ways.len(),
                });
                stack
                    .last_mut()
                    .into_iter()
                    .for_each(|caller| caller.spare += frame.spare);
                continue;
            };
            frame.spare -= self.detour(frame.at, &edge);
            frame.at = edge.to;
            frame.ways.push(edge.way);
            match edge.symbol {
                Symbol::Token(token) => {
                    events.push(Event::Token(token));
                    idle = 0;
                    stack.push(frame);
                }
                Symbol::Rule(rule) => {
                    let next = &network.positions[edge.to];
                    let lends_all = next.edges.is_empty()
                        || frame.ways.len() == 1 && next.exit.is_some() && rng.u8(..4) > 0;
                    let loan = if lends_all {
                        frame.spare
                    } else {
                        rng.u32(..=frame.spare)
                    };
                    frame.spare -= loan;
                    stack.extend([frame, open(rule, loan)]);
                }
            }
        }
        Ok(events)
    }

    /// How much longer the rest of the rule gets over `edge`.
    fn detour(&self, from: PositionId, edge: &Edge) -> u32 {
        let length = self
            .shortest
            .entering(edge.to)
            .saturating_add(self.shortest.rest(edge.to));
        length.saturating_sub(self.shortest.rest(from))
    }

    /// An edge that the frame can afford, or `None` to end its rule. The more it has to spare, the later it ends.
    fn choose(&self, frame: &Frame, rng: &mut Rng) -> Option<Edge> {
        let position = &self.network.positions[frame.at];
        if position.exit.is_some() && rng.u32(..2 + frame.spare / 3) == 0 {
            return None;
        }
        let affordable = position
            .edges
            .iter()
            .filter(|edge| self.detour(frame.at, edge) <= frame.spare);
        pick(rng, &affordable.copied().collect::<Vec<_>>())
    }
}

/// Draws 32 bits, so that a seed gives the same on every machine.
pub(super) fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> Option<T> {
    options
        .get(rng.u32(..options.len().max(1) as u32) as usize)
        .copied()
}
