//! Lookaheads as formulas about the rest of the input, and what one token makes of them.
//!
//! `!( "{" | "let" "[" )` becomes "the next token is not `{`, and if it is `let`, the one after is
//! not `[`". Reading a token turns such a formula into one about what comes after that token, as
//! with Brzozowski's derivatives. Lookaheads may stand within lookaheads, so there are both
//! conjunctions and disjunctions. Negations are pushed down to the tests of single tokens.

mod translate;

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::flow::Tokens;
use super::twins::Readings;
use crate::grammar::{PendingId, Polarity, RestrictionId, Syntax, TokenId};
use crate::source::{Budget, Diagnostic, Id, IdVec, id_type};

id_type! {
    /// A formula of [`Formulas`].
    FormulaId
}

const FALSE: FormulaId = FormulaId(0);
const TRUE: FormulaId = FormulaId(1);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Formula {
    /// If the next token is one of `tokens`, then `then` holds behind it. If not, this is `otherwise`.
    Next {
        tokens: Tokens,
        then: FormulaId,
        otherwise: bool,
    },
    /// With no parts, `Any` is false and `All` is true.
    Junction(Junction, BTreeSet<FormulaId>),
    /// The head of a loop: the formula with this index in `heads`. If it comes back to itself
    /// with no token read, that round counts as the junction's neutral value.
    Head(Junction, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Junction {
    Any,
    All,
}

impl Junction {
    /// What joins alternatives in a formula that says that an expression matches, or that it does not.
    fn of_alternatives(polarity: Polarity) -> Self {
        match polarity {
            Polarity::Positive => Self::Any,
            Polarity::Negative => Self::All,
        }
    }

    fn neutral(self) -> FormulaId {
        if self == Self::Any { FALSE } else { TRUE }
    }

    fn dual(self) -> Self {
        if self == Self::Any {
            Self::All
        } else {
            Self::Any
        }
    }
}

/// A disjunction of conjunctions, none of which includes another. Equal demands mostly look equal in
/// this form, and there are only finitely many.
type Demand = BTreeSet<BTreeSet<FormulaId>>;

pub(super) struct Formulas {
    formulas: IndexSet<Formula>,
    heads: Vec<FormulaId>,
    checks: IdVec<RestrictionId, FormulaId>,
    /// The formula of [`Check::NoGap`], if there is such a check.
    no_gap: Option<FormulaId>,
    also_read_as: Readings,
    /// Indexed by [`PendingId`].
    demands: IndexSet<Demand>,
}

impl Formulas {
    /// The formulas of all restrictions. Warns where a lookahead cannot be written out.
    pub(super) fn new(syntax: &Syntax, warnings: &mut Vec<Diagnostic>) -> Self {
        // These get the ids `FALSE` and `TRUE`.
        let constants = [Junction::Any, Junction::All];
        let constants = constants.map(|kind| Formula::Junction(kind, BTreeSet::new()));
        let mut all = Self {
            formulas: constants.into(),
            heads: Vec::new(),
            checks: IdVec::default(),
            no_gap: None,
            also_read_as: Readings::new(),
            demands: IndexSet::from([demand(TRUE)]),
        };
        translate::add_checks(&mut all, syntax, warnings);
        all
    }

    pub(super) fn with_readings(self, also_read_as: Readings) -> Self {
        Self {
            also_read_as,
            ..self
        }
    }

    /// The sets of tokens that the restrictions ask about.
    pub(super) fn token_sets(&self) -> Vec<Tokens> {
        let mut sets = Vec::new();
        let mut seen = BTreeSet::new();
        let mut pending = self.checks.to_vec();
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            match &self.formulas[id.index()] {
                Formula::Next { tokens, then, .. } => {
                    sets.push(tokens.clone());
                    pending.push(*then);
                }
                Formula::Junction(_, parts) => pending.extend(parts),
                Formula::Head(_, head) => pending.push(self.heads[*head]),
            }
        }
        sets
    }

    /// What is pending once the restriction is passed too. `None` if that can never be met.
    pub(super) fn require(&mut self, pending: PendingId, id: RestrictionId) -> Option<PendingId> {
        let both = both(&self.demands[pending.index()], &demand(self.checks[id]));
        self.pending(both)
    }

    /// What is pending once skipped text is allowed again.
    pub(super) fn allowing_gap(&mut self, pending: PendingId) -> PendingId {
        let lifted = BTreeSet::from_iter(self.no_gap);
        let conjunctions = self.demands[pending.index()].iter();
        let rest = reduced(conjunctions.map(|all| all - &lifted).collect());
        PendingId::new(self.demands.insert_full(rest).0)
    }

    /// What is pending after `token`. `None` if the token is not allowed.
    pub(super) fn read(
        &mut self,
        mut pending: PendingId,
        token: TokenId,
        steps: &mut Budget,
    ) -> Result<Option<PendingId>, Diagnostic> {
        let mut seen = BTreeSet::new();
        while seen.insert(pending) {
            let mut after = Demand::new();
            for conjunction in &self.demands[pending.index()] {
                let parts =
                    self.read_all(Junction::All, conjunction, token, &mut Vec::new(), steps);
                after.extend(parts?);
            }
            match self.pending(reduced(after)) {
                // After the end of the input comes the end again, until all is decided.
                Some(next) if token == TokenId::END && next != PendingId::NOTHING => pending = next,
                next => return Ok(next),
            }
        }
        Ok(None)
    }

    fn pending(&mut self, demand: Demand) -> Option<PendingId> {
        if demand.is_empty() {
            return None;
        }
        Some(PendingId::new(self.demands.insert_full(demand).0))
    }

    /// What `formula` demands behind `token`. `open` has the heads that have led here.
    fn read_one(
        &self,
        formula: FormulaId,
        token: TokenId,
        open: &mut Vec<usize>,
        steps: &mut Budget,
    ) -> Result<Demand, Diagnostic> {
        Ok(match &self.formulas[formula.index()] {
            Formula::Next {
                tokens,
                then,
                otherwise,
            } => {
                let mut others = self.also_read_as.get(&token).into_iter().flatten();
                if tokens.contains(&token) || others.any(|other| tokens.contains(other)) {
                    demand(*then)
                } else {
                    demand(if *otherwise { TRUE } else { FALSE })
                }
            }
            Formula::Junction(kind, parts) => self.read_all(*kind, parts, token, open, steps)?,
            Formula::Head(kind, head) if open.contains(head) => demand(kind.neutral()),
            Formula::Head(_, head) => {
                open.push(*head);
                let after = self.read_one(self.heads[*head], token, open, steps)?;
                open.pop();
                after
            }
        })
    }

    fn read_all(
        &self,
        kind: Junction,
        parts: &BTreeSet<FormulaId>,
        token: TokenId,
        open: &mut Vec<usize>,
        steps: &mut Budget,
    ) -> Result<Demand, Diagnostic> {
        let mut joined = demand(kind.neutral());
        for &part in parts {
            let after = self.read_one(part, token, open, steps)?;
            // Reducing compares each conjunction with each other.
            let conjunctions = (joined.len() + 1) * (after.len() + 1);
            steps.spend(conjunctions.saturating_mul(conjunctions + 10))?;
            joined = match kind {
                Junction::Any => reduced(&joined | &after),
                Junction::All => both(&joined, &after),
            };
        }
        Ok(joined)
    }

    fn add(&mut self, formula: Formula) -> FormulaId {
        FormulaId::new(self.formulas.insert_full(formula).0)
    }

    /// Joins `parts`, and makes one test of all those that differ only in their tokens.
    fn join(&mut self, kind: Junction, mut parts: Vec<FormulaId>) -> FormulaId {
        let mut joined = BTreeSet::new();
        let mut tests: Vec<(FormulaId, Tokens)> = Vec::new();
        let otherwise = kind == Junction::All;
        while let Some(part) = parts.pop() {
            match &self.formulas[part.index()] {
                _ if part == kind.dual().neutral() => return part,
                Formula::Junction(inner, more) if *inner == kind => parts.extend(more),
                Formula::Next {
                    tokens,
                    then,
                    otherwise: own,
                } if *own == otherwise => match tests.iter_mut().find(|(other, _)| other == then) {
                    Some((_, all)) => all.extend(tokens),
                    None => tests.push((*then, tokens.clone())),
                },
                _ => _ = joined.insert(part),
            }
        }
        for (then, tokens) in tests {
            joined.insert(self.add(Formula::Next {
                tokens,
                then,
                otherwise,
            }));
        }
        match joined.first() {
            Some(&only) if joined.len() == 1 => only,
            _ => self.add(Formula::Junction(kind, joined)),
        }
    }

    /// The head of a loop, and the index in `heads` at which its formula has to be put.
    fn head(&mut self, kind: Junction) -> (FormulaId, usize) {
        let index = self.heads.len();
        self.heads.push(FALSE);
        (self.add(Formula::Head(kind, index)), index)
    }
}

/// The demand that `formula` holds.
fn demand(formula: FormulaId) -> Demand {
    match formula {
        FALSE => Demand::new(),
        TRUE => Demand::from([BTreeSet::new()]),
        _ => Demand::from([BTreeSet::from([formula])]),
    }
}

/// The conjunction of two demands.
fn both(one: &Demand, other: &Demand) -> Demand {
    let pairs = one.iter().flat_map(|a| other.iter().map(move |b| a | b));
    reduced(pairs.collect())
}

/// Drops each conjunction that includes another, as it allows nothing more.
fn reduced(demand: Demand) -> Demand {
    let is_needed = |long: &&BTreeSet<FormulaId>| {
        let includes = |short: &BTreeSet<FormulaId>| short != *long && short.is_subset(long);
        !demand.iter().any(includes)
    };
    demand.iter().filter(is_needed).cloned().collect()
}
