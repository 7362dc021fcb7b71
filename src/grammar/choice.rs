//! Which tree a text gets if it has several: `%glr`, `%prefer` and `%avoid`.

use std::collections::BTreeMap;

use super::RuleId;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct TreeChoice {
    /// Whether `%glr` is declared, so that conflicts are no fault.
    pub(crate) is_generalised: bool,
    pub(crate) order: TreeOrder,
    /// What each use of a rule, or of its alternative with some index, adds to the score of a tree.
    pub(crate) weights: BTreeMap<Weighed, i32>,
    /// The outer operands in the rules that `%operators` names, by the places of those calls.
    pub(crate) operands: BTreeMap<Span, Operand>,
}

/// A call of a rule at the start or the end of one of its own alternatives. Levels count from 1,
/// and a higher one binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Left {
        level: u32,
    },
    /// Only operators of the level `least` and above can be applied inside it.
    Right {
        least: u32,
    },
}

/// A rule, with the index of one of its alternatives if only that is meant.
pub(crate) type Weighed = (RuleId, Option<u32>);

/// Which of two matches of a called rule wins, if they end at different places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TreeOrder {
    #[default]
    Longest,
    /// The one that a backtracking parser would try first, as `%glr ordered` asks.
    FirstTried,
}
