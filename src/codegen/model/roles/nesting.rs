//! Which enums of a compact tree stand by value in a variant of another enum.
//!
//! An enum of tokens and references takes 16 bytes. So does one that also holds one other such enum,
//! as the compiler lets the two share a tag. A second inner enum makes it 24 bytes.
//!
//! In `Exp = number | Var | Call`, where `Var` can be a name and each `Call` is a struct, `Exp` holds
//! `Var` by value and refers to `Call`. That costs a little for each call, and saves 8 bytes for each
//! expression. Most expressions are names and numbers.

use std::collections::BTreeSet;

use super::graph::Passing;
use super::{MOST_NESTING, Roles};
use crate::codegen::model::runs::{called, literal};
use crate::grammar::{ExprKind, RuleId};
use crate::source::IdVec;

/// Each enum is known by the rule that it is named after.
#[derive(Default)]
pub(super) struct Nesting {
    /// The other enums that are all of some variant.
    inner: IdVec<RuleId, BTreeSet<RuleId>>,
    /// Whether some variant is a token.
    has_token: IdVec<RuleId, bool>,
    /// Whether the enums inside it end within [`MOST_NESTING`] levels.
    is_shallow: IdVec<RuleId, bool>,
}

impl Nesting {
    pub(super) fn new(roles: &Roles) -> Self {
        let rules = &roles.graph.syntax.rules;
        let mut inner = rules.map(|_| BTreeSet::new());
        let mut has_token = rules.map(|_| false);
        for (rule, alternatives) in roles.graph.alternatives.entries() {
            let Some(head) = roles.head(rule) else {
                continue;
            };
            for alternative in alternatives {
                if let Passing::Only(callee) = alternative.passing {
                    inner[head].extend(roles.head(callee).filter(|&held| held != head));
                }
                if let [only] = alternative.items[..] {
                    let is_leaf = matches!(only.kind, ExprKind::Atom(_)) && called(only).is_none();
                    has_token[head] |= is_leaf && literal(only).is_none();
                }
            }
        }
        let mut is_shallow = rules.map(|_| false);
        for _ in 0..MOST_NESTING {
            is_shallow = inner.map(|held| held.iter().all(|&one| is_shallow[one]));
        }
        Self {
            inner,
            has_token,
            is_shallow,
        }
    }

    /// Whether a variant of the enum `outer`, or else of a group, refers to the enum `held`.
    pub(super) fn needs_reference(&self, held: RuleId, outer: Option<RuleId>) -> bool {
        let leaves = outer.and_then(|outer| self.only_enum_of_leaves(outer));
        !self.is_shallow[held] || leaves.is_some_and(|leaves| leaves != held)
    }

    /// The one enum inside `outer` that has tokens, if no enum inside `outer` holds a further one.
    fn only_enum_of_leaves(&self, outer: RuleId) -> Option<RuleId> {
        let held = &self.inner[outer];
        if held.iter().any(|&one| !self.inner[one].is_empty()) {
            return None;
        }
        let mut with_tokens = held.iter().filter(|&&one| self.has_token[one]);
        match (with_tokens.next(), with_tokens.next()) {
            (Some(&only), None) => Some(only),
            _ => None,
        }
    }
}
