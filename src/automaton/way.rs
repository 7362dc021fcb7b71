//! Ways: what an ε-path says about the operators that it passes.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::grammar::RuleId;
use crate::source::id_type;

/// One thing that the builder of a tree learns on the way through a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// What happens at the next operator, from left to right:
    ///
    /// - a choice: the alternative, from 0;
    /// - an option: 1 if it is there, else 0;
    /// - a repetition: 1 before each round, and 0 after the last;
    /// - a diagram: one more than the index of each labelled edge before it, and 0 at the end.
    Decide(u32),
    /// The next symbol. Only composite rules, which have the steps below, mention it.
    Take,
    /// The last two tokens are one leaf.
    Join,
    /// The copy of a called rule begins.
    Enter,
    /// It ends, and what was taken since is one node.
    Leave(RuleId),
}

id_type! {
    /// A sequence of steps in [`Ways`].
    WayId
}

impl WayId {
    pub(crate) const EMPTY: Self = Self(0);
}

/// A trie in which each way is a shorter way and its last step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ways(IndexSet<(WayId, Step), FxBuildHasher>);

impl Ways {
    pub(super) fn extend(&mut self, way: WayId, step: Step) -> WayId {
        WayId(self.0.insert_full((way, step)).0 as u32 + 1)
    }

    /// The steps of `way` from last to first, which is the order of readback.
    pub(crate) fn backwards(&self, mut way: WayId) -> impl Iterator<Item = Step> {
        std::iter::from_fn(move || {
            let &(shorter, step) = self.0.get_index((way.0 as usize).checked_sub(1)?)?;
            way = shorter;
            Some(step)
        })
    }
}
