//! Finds the variants of each rule: what can be pending at its end, given what is at its start.
//!
//! ```text
//! Statement = Block | !"{" Value ";" .
//! Value     = Object | name .
//! Object    = "{" "}" .
//! ```
//!
//! `Statement` enters `Value` with "no `{`" pending, so `Value` gets a variant for that. In it,
//! `Object` cannot be entered, and `name` meets the demand. This is the intersection of a grammar
//! with a finite automaton (Bar-Hillel, Perles and Shamir, 1961), built only as far as it is used.

use std::collections::{BTreeSet, HashMap};

use indexmap::{IndexMap, IndexSet};

use super::flow::{Flow, Tokens};
use super::formula::Formulas;
use crate::grammar::{
    Bounds, Callee, Expr, ExprKind, Gate, Passage, PendingId, RuleId, Syntax, SyntaxRule, Term,
    TokenId,
};
use crate::source::{Budget, Diagnostic, Limit, Limits};

type Pendings = BTreeSet<PendingId>;

/// A rule, and what is pending at its start.
type Entry = (PendingId, RuleId);

#[derive(Default)]
struct Outcome {
    /// What can be pending at the rule's end.
    leaves: Pendings,
    /// The entries whose outcome depends on this one.
    callers: BTreeSet<Entry>,
}

struct Finder<'s> {
    syntax: &'s Syntax,
    flow: &'s Flow,
    formulas: Formulas,
    moves: HashMap<(PendingId, Gate), Option<PendingId>>,
    outcomes: IndexMap<Entry, Outcome>,
    /// The entries whose outcome may be incomplete.
    stale: IndexSet<Entry>,
    current: Entry,
    steps: Budget,
    size: Budget,
}

pub(super) fn add(
    syntax: &mut Syntax,
    formulas: Formulas,
    flow: &Flow,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut finder = Finder {
        syntax,
        flow,
        formulas,
        moves: HashMap::new(),
        outcomes: IndexMap::new(),
        stale: IndexSet::new(),
        current: Entry::default(),
        steps: limits.budget(Limit::Steps),
        size: limits.budget(Limit::AutomatonSize),
    };
    let endings = finder.run().map_err(|limit| {
        let name = &syntax.rules[finder.current.1].name;
        limit.label(
            name.span,
            "while following the lookaheads through this rule",
        )
    })?;
    let Finder {
        moves, outcomes, ..
    } = finder;
    warnings.extend(barred_rule(syntax, &outcomes));
    syntax.restrictions.moves = moves;
    for ((enters, rule), outcome) in outcomes {
        let callee = |leaves| Callee {
            variant: variant(syntax, rule, enters, Pendings::from([leaves])),
            leaves,
        };
        let callees = outcome.leaves.into_iter().map(callee).collect();
        syntax.restrictions.callees.insert((enters, rule), callees);
    }
    for (index, leaves) in endings.into_iter().enumerate() {
        let start = syntax.starts[index];
        if leaves.is_empty() {
            let name = &syntax.rules[start].name;
            let message = format!("restrictions leave no input that `{}` matches", name.text);
            return Err(Diagnostic::error(message).at(name.span));
        }
        syntax.starts[index] = variant(syntax, start, PendingId::NOTHING, leaves);
    }
    Ok(())
}

/// The variant of `rule` for these ends, which is added unless it is the rule itself.
fn variant(syntax: &mut Syntax, rule: RuleId, enters: PendingId, leaves: Pendings) -> RuleId {
    if enters == PendingId::NOTHING && leaves == Pendings::from([PendingId::NOTHING]) {
        return rule;
    }
    let variant = syntax.rules.push(SyntaxRule {
        variant_of: Some(syntax.written(rule)),
        ..syntax.rules[rule].clone()
    });
    let passage = Passage {
        rule,
        enters,
        leaves,
    };
    syntax.restrictions.passages.insert(variant, passage);
    variant
}

/// A warning if some rule is called, but can match in none of its variants.
fn barred_rule(syntax: &Syntax, outcomes: &IndexMap<Entry, Outcome>) -> Option<Diagnostic> {
    let mut matches: IndexMap<RuleId, bool> = IndexMap::new();
    for (&(_, rule), outcome) in outcomes {
        *matches.entry(syntax.written(rule)).or_default() |= !outcome.leaves.is_empty();
    }
    // Callers are found before what they call, so the last is the likeliest cause.
    let mut barred = matches.iter().filter(|(_, matches)| !**matches);
    let (&rule, _) = barred.rfind(|(rule, _)| syntax.rules[**rule].productive)?;
    // For a start rule this is an error, which is told elsewhere.
    if syntax.starts.contains(&rule) {
        return None;
    }
    let name = &syntax.rules[rule].name;
    let message = format!("restrictions leave no input that `{}` matches", name.text);
    Some(Diagnostic::warning(message).at(name.span))
}

impl Finder<'_> {
    /// Completes all outcomes. Gives, for each start rule, what may be pending at the end of the input.
    fn run(&mut self) -> Result<Vec<Pendings>, Diagnostic> {
        let syntax = self.syntax;
        for &start in &syntax.starts {
            self.enter((PendingId::NOTHING, start))?;
        }
        while let Some(entry @ (enters, rule)) = self.stale.pop() {
            self.current = entry;
            let at_end = self.after(&syntax.rules[rule].body, Pendings::from([enters]))?;
            let leaves = self.pass_all(&at_end, Gate::Leave(rule))?;
            let outcome = &mut self.outcomes[&entry];
            if leaves != outcome.leaves {
                outcome.leaves = leaves;
                self.stale.extend(&outcome.callers);
            }
        }
        let mut endings = Vec::new();
        for &start in &syntax.starts {
            let mut allowed = Pendings::new();
            for pending in self.outcomes[&(PendingId::NOTHING, start)].leaves.clone() {
                if self.pass(pending, Gate::Token(TokenId::END))?.is_some() {
                    allowed.insert(pending);
                }
            }
            endings.push(allowed);
        }
        Ok(endings)
    }

    fn enter(&mut self, entry: Entry) -> Result<&mut Outcome, Diagnostic> {
        if !self.outcomes.contains_key(&entry) {
            // Each variant is a copy of the rule, with an automaton of its own.
            let atoms = self.syntax.rules[entry.1].body.atoms().len();
            self.size.spend(4 * (atoms + 1))?;
            self.stale.insert(entry);
        }
        Ok(self.outcomes.entry(entry).or_default())
    }

    /// What can be pending behind `expr`, if one of `before` is in front of it.
    fn after(&mut self, expr: &Expr<Term>, before: Pendings) -> Result<Pendings, Diagnostic> {
        self.steps.spend(10 * (before.len() + 1))?;
        let mut after = Pendings::new();
        match &expr.kind {
            _ if before.is_empty() => {}
            ExprKind::Atom(Term::Leaf(leaf)) => {
                after = before;
                for piece in &leaf.pieces {
                    let before = std::mem::take(&mut after);
                    for &token in piece {
                        after.extend(self.pass_all(&before, Gate::Token(token))?);
                    }
                }
                after = self.check(expr, &after)?;
            }
            ExprKind::Atom(Term::Call(rule)) => {
                let caller = self.current;
                for pending in self.pass_all(&before, Gate::Enter(*rule))? {
                    let outcome = self.enter((pending, *rule))?;
                    outcome.callers.insert(caller);
                    after.extend(&outcome.leaves);
                }
                after = self.check(expr, &after)?;
            }
            ExprKind::Sequence(items) => {
                after = self.check(expr, &before)?;
                for item in items {
                    after = self.after(item, after)?;
                }
            }
            ExprKind::Choice(alternatives) => {
                for alternative in alternatives {
                    after.extend(self.after(alternative, before.clone())?);
                }
            }
            ExprKind::Option(body) => {
                after = self.check(expr, &before)?;
                after.extend(self.after(body, before)?);
            }
            ExprKind::Repeat(body, bounds) => after = self.repeat(expr, body, *bounds, before)?,
            ExprKind::Diagram(diagram) => {
                after = diagram.propagate(before, |label, at| self.after(label, at))?;
            }
        }
        Ok(after)
    }

    fn repeat(
        &mut self,
        expr: &Expr<Term>,
        body: &Expr<Term>,
        bounds: Bounds,
        mut now: Pendings,
    ) -> Result<Pendings, Diagnostic> {
        for _ in 0..bounds.min {
            now = self.after(body, now)?;
        }
        let mut after = Pendings::new();
        let mut seen = Pendings::new();
        let mut rounds = bounds.min;
        while !now.is_empty() && Some(rounds) != bounds.max {
            after.extend(self.check(expr, &now)?);
            seen.extend(&now);
            now = self.after(body, now)?;
            rounds = rounds.saturating_add(1);
            if bounds.max.is_none() {
                now = &now - &seen;
            }
        }
        after.extend(now);
        Ok(after)
    }

    /// Passes the restriction of `expr`, if it has one.
    fn check(&mut self, expr: &Expr<Term>, before: &Pendings) -> Result<Pendings, Diagnostic> {
        match expr.restriction {
            Some(id) => self.pass_all(before, Gate::Check(id)),
            None => Ok(before.clone()),
        }
    }

    fn pass_all(&mut self, before: &Pendings, gate: Gate) -> Result<Pendings, Diagnostic> {
        let after = before.iter().map(|&pending| self.pass(pending, gate));
        after.filter_map(Result::transpose).collect()
    }

    fn pass(&mut self, pending: PendingId, gate: Gate) -> Result<Option<PendingId>, Diagnostic> {
        if pending == PendingId::NOTHING && !matches!(gate, Gate::Check(_)) {
            return Ok(Some(pending));
        }
        if let Some(&known) = self.moves.get(&(pending, gate)) {
            return Ok(known);
        }
        let flow = self.flow;
        let after = match gate {
            Gate::Check(id) => self.formulas.require(pending, id),
            Gate::Token(token) => self.formulas.read(pending, token, &mut self.steps)?,
            Gate::Enter(rule) if flow.is_nullable(&self.syntax.rules[rule].body) => Some(pending),
            Gate::Enter(rule) => self.foresee(pending, &flow.first[rule])?,
            Gate::Leave(rule) if self.syntax.rules[rule].adjacent.is_some() => {
                let rest = self.formulas.allowing_gap(pending);
                self.foresee(rest, &flow.follow[rule])?
            }
            Gate::Leave(rule) => self.foresee(pending, &flow.follow[rule])?,
        };
        self.moves.insert((pending, gate), after);
        Ok(after)
    }

    /// Decides a demand at once if it comes out the same for all tokens that can be `next`.
    fn foresee(
        &mut self,
        pending: PendingId,
        next: &Tokens,
    ) -> Result<Option<PendingId>, Diagnostic> {
        let mut results = BTreeSet::new();
        for &token in next {
            results.insert(self.pass(pending, Gate::Token(token))?);
        }
        Ok(if results.iter().all(Option::is_none) {
            None
        } else if results == BTreeSet::from([Some(PendingId::NOTHING)]) {
            Some(PendingId::NOTHING)
        } else {
            Some(pending)
        })
    }
}
