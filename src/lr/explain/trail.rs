//! What the search for an example hands to the replay: the moves by which two derivations grew.

use super::clash::{Clash, Side};
use super::routes::Call;
use crate::automaton::PositionId;

/// One step by which the derivations grow. The first three go right, the others left.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// Both read a symbol, and come to these positions.
    Read([PositionId; 2]),
    /// One enters the rule that the edge to this position calls.
    Enter(Side, PositionId),
    /// One ends its innermost rule.
    Exit(Side),
    /// Both left ends step back over a symbol, to these positions.
    Back([PositionId; 2]),
    /// One left end, which is the start of a rule, steps out to a call of that rule.
    Caller(Side, Call),
}

/// How an example grew.
pub(super) struct Trail<'t> {
    pub(super) clash: &'t Clash,
    /// The left ends before the first move.
    pub(super) origins: [PositionId; 2],
    pub(super) moves: Vec<Move>,
}
