//! The cycles on which a parser goes from position to position with no token read.

use super::{Prefixes, cycles};
use crate::automaton::{Network, PositionId};
use crate::grammar::Symbol;
use crate::source::IdVec;

/// For each position on a cycle, a number that it shares with the others on that cycle.
type Cycles = IdVec<PositionId, Option<u32>>;

/// The cycles of left recursion, hidden or not, and of loops that can match nothing.
pub(crate) fn left_recursions(network: &Network, prefixes: &Prefixes) -> Cycles {
    leftmost_cycles(network, prefixes, |_| true)
}

/// The cycles that read no token on the way back either, so that a node can contain itself.
pub(crate) fn cycles_on_same_text(network: &Network, prefixes: &Prefixes) -> Cycles {
    leftmost_cycles(network, prefixes, |after| prefixes.is_nullable(after))
}

/// Goes over rules that match nothing, and into those called rules for which `may_enter` holds of
/// the place after the call.
fn leftmost_cycles(
    network: &Network,
    prefixes: &Prefixes,
    may_enter: impl Fn(PositionId) -> bool,
) -> Cycles {
    cycles(&network.positions.map(|position| {
        let mut next = Vec::new();
        for edge in &position.edges {
            let Symbol::Rule(called) = edge.symbol else {
                continue;
            };
            if prefixes.is_nullable(network.start(called)) {
                next.push(edge.to);
            }
            if may_enter(edge.to) {
                next.push(network.start(called));
            }
        }
        next
    }))
}
