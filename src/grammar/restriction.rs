//! The restrictions of a syntax, as a finite automaton that runs beside the rules.
//!
//! Its state is what is *pending*: what the restrictions passed so far still demand of the tokens
//! to come. After `!( "let" "[" )`, the token `let` leaves "no `[`" pending, and any other token
//! leaves nothing. A rule has one variant for each pair of what is pending at its start and at its
//! end. So the rules and their automata stay context-free, and no parser knows of restrictions.

use std::collections::{BTreeSet, HashMap};

use super::{Expr, Polarity, RestrictionId, RuleId, Term, TokenId};
use crate::source::{IdVec, id_type};

id_type! {
    /// What is demanded of the rest of the input.
    PendingId
}

impl PendingId {
    pub(crate) const NOTHING: Self = Self(0);
}

/// A restriction with its names resolved.
#[derive(Clone, Debug)]
pub(crate) enum Check {
    /// A guard that fails in this variant of its rule.
    Never,
    /// Holds by the tokens on its sides, once those that stand at a line end have twins.
    SameLine,
    /// The next token has no skipped text before it. Leaving an `%adjacent` rule lifts this demand.
    NoGap,
    Lookahead(Polarity, Expr<Term>),
}

/// Something on the way through a rule that changes what is pending, or bars the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Check(RestrictionId),
    Token(TokenId),
    /// A demand is dropped here if every token that starts the rule meets it.
    Enter(RuleId),
    /// A demand is dropped here if every token that follows the rule meets it.
    Leave(RuleId),
}

/// The variant that a call leads to, and what is pending after it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Callee {
    pub(crate) variant: RuleId,
    pub(crate) leaves: PendingId,
}

/// Which matches of a rule's body belong to one of its variants.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    /// The rule as calls name it.
    pub(crate) rule: RuleId,
    pub(crate) enters: PendingId,
    /// One value, but for a start rule.
    pub(crate) leaves: BTreeSet<PendingId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Restrictions {
    pub(super) checks: IdVec<RestrictionId, Check>,
    /// Has every move that some rule can make; `None` where the way is barred.
    pub(super) moves: HashMap<(PendingId, Gate), Option<PendingId>>,
    pub(super) callees: HashMap<(PendingId, RuleId), Vec<Callee>>,
    pub(super) passages: HashMap<RuleId, Passage>,
}

impl Restrictions {
    /// What is pending behind `gate`, if it can be passed.
    pub(crate) fn pass(&self, pending: PendingId, gate: Gate) -> Option<PendingId> {
        if pending == PendingId::NOTHING && !matches!(gate, Gate::Check(_)) {
            return Some(pending);
        }
        self.moves.get(&(pending, gate)).copied().flatten()
    }

    /// The variants that a call of `rule` can take.
    pub(crate) fn callees(&self, pending: PendingId, rule: RuleId) -> &[Callee] {
        self.pass(pending, Gate::Enter(rule))
            .and_then(|pending| self.callees.get(&(pending, rule)))
            .map_or(&[], Vec::as_slice)
    }

    /// The rule that calls of `variant` name.
    pub(crate) fn called_as(&self, variant: RuleId) -> RuleId {
        self.passages.get(&variant).map_or(variant, |one| one.rule)
    }

    /// A rule itself stands for those of its matches that have nothing pending at either end.
    pub(crate) fn passage(&self, variant: RuleId) -> Passage {
        let unrestricted = || Passage {
            rule: variant,
            enters: PendingId::NOTHING,
            leaves: BTreeSet::from([PendingId::NOTHING]),
        };
        (self.passages.get(&variant).cloned()).unwrap_or_else(unrestricted)
    }
}
