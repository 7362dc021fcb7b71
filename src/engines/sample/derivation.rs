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
/// What a move costs, besides the edges that it chooses among.
const STEPS_PER_MOVE: usize = 100;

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
        let mut stack = Vec::from_iter(self.start_rule().map(|rule| self.open(rule, spare)));
        let mut events = Vec::new();
        let mut moves_since_token = 0;
        while let Some(mut frame) = stack.pop() {
            steps.spend(STEPS_PER_MOVE + network.positions[frame.at].edges.len())?;
            moves_since_token += 1;
            let edge = if moves_since_token < MOVES_PER_TOKEN {
                self.choose(&frame, rng)
            } else {
                self.shortest.edges(frame.at).next()
            };
            let Some(edge) = edge else {
                events.push(self.node(&frame));
                if let Some(caller) = stack.last_mut() {
                    caller.spare += frame.spare;
                }
                continue;
            };
            frame.spare -= self.detour(frame.at, &edge);
            frame.at = edge.to;
            frame.ways.push(edge.way);
            match edge.symbol {
                Symbol::Token(token) => {
                    events.push(Event::Token(token));
                    moves_since_token = 0;
                    stack.push(frame);
                }
                Symbol::Rule(rule) => {
                    let loan = self.loan(&frame, rng);
                    frame.spare -= loan;
                    stack.extend([frame, self.open(rule, loan)]);
                }
            }
        }
        Ok(events)
    }

    /// The rule that the first goal calls.
    fn start_rule(&self) -> Option<RuleId> {
        let goal = self.network.start(*self.network.goals.first()?);
        match self.network.positions[goal].edges.first()?.symbol {
            Symbol::Rule(rule) => Some(rule),
            Symbol::Token(_) => None,
        }
    }

    fn open(&self, rule: RuleId, spare: u32) -> Frame {
        Frame {
            at: self.network.start(rule),
            spare,
            ways: Vec::new(),
        }
    }

    /// The node of a rule that ends where its frame stands.
    fn node(&self, frame: &Frame) -> Event {
        let position = &self.network.positions[frame.at];
        let exit = position.exit.map(|exit| exit.way);
        let ways = exit.into_iter().chain(frame.ways.iter().rev().copied());
        let steps = ways.flat_map(|way| self.network.ways.backwards(way));
        Event::Node {
            rule: position.rule,
            steps: steps.map(step_code).collect(),
            length: frame.ways.len(),
        }
    }

    /// How much of what it has to spare a frame lends to the rule that it has just called.
    fn loan(&self, frame: &Frame, rng: &mut Rng) -> u32 {
        let next = &self.network.positions[frame.at];
        // A call that can be all of its rule gets everything three times in four. Otherwise each
        // level of a chain such as `Sum = Term { "+" Term }` would halve what reaches the bottom.
        let may_be_whole_rule = frame.ways.len() == 1 && next.exit.is_some();
        if next.edges.is_empty() || (may_be_whole_rule && rng.u8(..4) > 0) {
            return frame.spare;
        }
        rng.u32(..=frame.spare)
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
