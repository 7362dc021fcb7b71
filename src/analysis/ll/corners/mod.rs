//! Left-corner plans, which take recursive descent to left recursion and to alternatives that
//! start with the same rule.
//!
//! The *corner* of an alternative is the rule that it starts with. A *climbed* alternative is not
//! predicted before its corner but after it: the parser reads a node, sees from the next tokens what
//! that node is the corner of, and goes on so until it has the rule that it was called for.
//!
//! This file has the plans. `search` looks for them in rounds, `round` makes those of one round,
//! and `climb` makes its climbs.

mod climb;
mod entrance;
mod round;
mod search;

use std::collections::{BTreeMap, BTreeSet};

use super::plan::After;
use super::subsets::Subset;
use super::{ContextId, Move, Prediction, Procedure};
use crate::automaton::{Network, PositionId};
use crate::grammar::{Expr, ExprKind, RuleId, Syntax, Term, TokenId};
use crate::source::IdVec;
pub(crate) use search::corner_plans;

/// An alternative at the top of a rule. A rule that is no choice has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Alternative {
    pub(crate) rule: RuleId,
    pub(crate) index: usize,
}

impl Alternative {
    /// The one that a move from the start of `rule` enters.
    pub(crate) fn entered(syntax: &Syntax, network: &Network, rule: RuleId, first: Move) -> Self {
        let is_choice = matches!(syntax.rules[rule].body.kind, ExprKind::Choice(_));
        Self {
            rule,
            index: first
                .decisions(network)
                .first()
                .filter(|_| is_choice)
                .map_or(0, |&index| index as usize),
        }
    }

    pub(crate) fn expr(self, syntax: &Syntax) -> &Expr<Term> {
        &syntax.rules[self.rule].body.alternatives()[self.index]
    }
}

/// What to prefer where the lookahead leaves a doubt.
#[derive(Default)]
pub(crate) struct TieBreaks {
    /// No rule ends before one of these if it could read it.
    pub(crate) greedy: BTreeSet<TokenId>,
    /// An alternative that is only its corner is not taken before these.
    pub(crate) banned: BTreeMap<Alternative, BTreeSet<TokenId>>,
    /// Tokens before which a rule must not end at one place, though it may at others. Only a merged
    /// rule can keep to that.
    pub(crate) greedy_at: BTreeMap<PositionId, BTreeSet<TokenId>>,
    /// The rules that have bans on their last calls, which a merged rule could not keep to.
    pub(crate) unmergeable: BTreeSet<RuleId>,
}

/// A choice among alternatives. A value is an index of `alternatives`, and the one after those says to stop.
pub(crate) struct Branching {
    pub(crate) prediction: Prediction,
    pub(crate) alternatives: Vec<Alternative>,
}

/// How a called rule is reached from below.
pub(crate) struct Climb {
    /// Among the alternatives that are not climbed.
    pub(crate) first: Branching,
    /// For each rule of the climb that is the corner of something.
    pub(crate) corners: BTreeMap<RuleId, Branching>,
}

#[derive(Default)]
pub(crate) struct Climbs {
    /// By the rule that is called.
    pub(crate) of_goal: BTreeMap<RuleId, Climb>,
    /// The rules that take part in some climb. Their plans do not predict their alternatives.
    pub(crate) split: BTreeSet<RuleId>,
    /// The climbed alternatives, with their corners.
    pub(crate) corners: BTreeMap<Alternative, RuleId>,
}

pub(crate) struct CornerPlans {
    /// Each rule has one context, with its own number.
    pub(crate) procedures: IdVec<ContextId, Procedure>,
    pub(crate) climbs: Climbs,
    /// These rules have no plan in their procedures.
    pub(crate) merged: BTreeMap<RuleId, Merged>,
    /// Whether some prediction looks beyond the next token.
    pub(crate) peeks: bool,
}

/// A rule whose readings are followed all at once.
pub(crate) struct Merged {
    /// The rules that are reduced inside it, and not called.
    pub(crate) partners: BTreeSet<RuleId>,
    pub(crate) subsets: Vec<Subset>,
    /// For each subset, which of its options to take.
    pub(crate) predictions: Vec<Prediction>,
    /// For each subset, what can come next.
    pub(crate) afters: Vec<After>,
}

/// Why a grammar has no plans.
pub(crate) enum Obstacle {
    /// The rule can match the same symbols in two manners.
    Ambiguous(RuleId),
    /// The rule is left-recursive behind an option, in a group or after a rule that can be empty.
    HiddenRecursion(RuleId),
    /// The next tokens do not decide how these rules go on.
    Undecided(BTreeSet<RuleId>),
}
