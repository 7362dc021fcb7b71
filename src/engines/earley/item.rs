//! Items, and the links between them from which trees are read off.

use super::guide::GuardId;
use crate::automaton::PositionId;
use crate::grammar::{RuleId, TokenId};
use crate::lr::StateId;
use crate::source::id_type;

id_type! {
    /// An item of a chart.
    ItemId
}

id_type! {
    /// A set of a chart: the items of one level that are in one state of the guide.
    SetId
}

id_type! {
    /// An [`End`] of a chart.
    EndId
}

id_type! {
    /// A [`Rival`] of a chart.
    RivalId
}

/// What tells the items of one level apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Head {
    pub(super) at: PositionId,
    /// Where the rule began.
    pub(super) origin: SetId,
    pub(super) state: StateId,
    pub(super) guard: GuardId,
}

/// How an item came about. `before` is the item of the position before, or [`ItemId::START`].
#[derive(Clone, Copy, Debug)]
pub(super) enum Link {
    Start,
    Token {
        before: ItemId,
    },
    Node {
        before: ItemId,
        child: EndId,
    },
    /// Over a chain of rules that the end of `bottom` ends before `token`.
    Chain {
        bottom: EndId,
        token: TokenId,
    },
}

impl ItemId {
    /// The start of the goal. It also stands for the start of any rule that is predicted with no item.
    pub(super) const START: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub(super) head: Head,
    pub(super) link: Link,
    /// The latest of its other links.
    pub(super) rival: Option<RivalId>,
}

/// A link of an item other than its first.
pub(super) struct Rival {
    pub(super) link: Link,
    /// The one before it of the same item.
    pub(super) earlier: Option<RivalId>,
}

/// An item that ends its rule before some token.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub(super) item: ItemId,
    /// Another that ends the same rule over the same text.
    pub(super) rival: Option<EndId>,
}

/// One call of a rule: the rule, and the set in which it began.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub(super) origin: SetId,
    pub(super) rule: RuleId,
}
