//! What a grammar says about the messages that its end users see.

use std::collections::BTreeMap;

use super::{RuleId, Symbol, TokenId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    /// From `%name`. A rule with variants is here as it is written.
    pub(crate) names: BTreeMap<Symbol, String>,
    /// From `%message`. The first that fits an error is taken.
    pub(crate) messages: Vec<Message>,
}

/// The author's own message for the errors that meet all of its conditions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Message {
    pub(crate) text: String,
    /// The token that was found is one of these, unless there are none.
    pub(crate) found: Vec<TokenId>,
    /// One of these could have come, unless there are none.
    pub(crate) expected: Vec<TokenId>,
    /// The innermost rule that is being read.
    pub(crate) rule: Option<RuleId>,
}
