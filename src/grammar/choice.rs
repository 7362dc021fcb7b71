//! Which tree a text gets if it has several: `%glr`, `%prefer` and `%avoid`.

use std::collections::BTreeMap;

use super::RuleId;

#[derive(Clone, Debug, Default)]
pub(crate) struct TreeChoice {
    /// Whether `%glr` is declared, so that conflicts are no fault.
    pub(crate) is_generalised: bool,
    pub(crate) order: TreeOrder,
    /// What each use of a rule, or of its alternative with some index, adds to the score of a tree.
    pub(crate) weights: BTreeMap<Weighed, i32>,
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
