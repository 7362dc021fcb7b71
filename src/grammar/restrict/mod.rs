//! Builds restrictions into the rules and tokens of a syntax, so that every parser obeys them.

mod adjacent;
mod boundaries;
mod flow;
mod formula;
mod inserted;
mod ordered;
mod split;
mod twins;
mod variants;

use std::collections::BTreeSet;

use super::{Check, Expr, RuleId, Syntax, Term};
use crate::source::{Diagnostic, Limits};
use flow::Flow;
use formula::Formulas;
pub(super) use split::split_literals;

/// `ordered` has the rules that `%ordered` names.
pub(super) fn apply(
    syntax: &mut Syntax,
    ordered: &BTreeSet<RuleId>,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    // From here on, no lookahead in a token reaches beyond the token's end.
    boundaries::apply(syntax, warnings);
    // From here on, the order of alternatives is said by lookaheads, as far as it can be.
    ordered::apply(syntax, ordered, warnings);
    inserted::apply(syntax);
    adjacent::add_checks(syntax, warnings)?;
    if !syntax.has_restrictions() {
        return Ok(());
    }
    if syntax.has_spellings() {
        return Err(Diagnostic::error(
            "under `%characters`, lookaheads cannot be combined with a subtraction of more than one character",
        )
        .help("give the subtraction a rule of its own, and name that with `%token`"));
    }
    // From here on, all that a restriction asks about shows in the kinds of tokens.
    let tested = Formulas::new(syntax, &mut Vec::new()).token_sets();
    let spellings = twins::for_soft_keywords(syntax, &tested);
    adjacent::add_twins(syntax);
    twins::for_line_ends(syntax);
    // From here on, each rule has the variants that the restrictions call for.
    let readings = twins::other_readings(syntax, spellings);
    let formulas = Formulas::new(syntax, warnings).with_readings(readings);
    let flow = Flow::new(syntax);
    variants::add(syntax, formulas, &flow, limits, warnings)
}

impl Syntax {
    /// What the lookaheads look for.
    fn looked_for(&self) -> impl Iterator<Item = &Expr<Term>> {
        let checks = self.restrictions.checks.iter();
        checks.filter_map(|check| match check {
            Check::Lookahead(_, operand) => Some(operand),
            _ => None,
        })
    }

    /// Calls `change` on the body of each rule, and on what each lookahead looks for.
    fn change_bodies(&mut self, mut change: impl FnMut(&mut Expr<Term>)) {
        self.rules
            .iter_mut()
            .for_each(|rule| change(&mut rule.body));
        for check in self.restrictions.checks.iter_mut() {
            if let Check::Lookahead(_, operand) = check {
                change(operand);
            }
        }
    }

    /// Whether `expr` has at most `size` parts once all calls are written out, and only parts that
    /// are `allowed`. So it is false for a recursive expression.
    fn fits(&self, expr: &Expr<Term>, size: usize, allowed: fn(&Expr<Term>) -> bool) -> bool {
        let mut pending = vec![expr];
        for _ in 0..=size {
            let Some(part) = pending.pop() else {
                return true;
            };
            if !allowed(part) {
                return false;
            }
            pending.extend(part.children());
            if let Some(called) = part.called() {
                pending.push(&self.rules[called].body);
            }
            if let Some(Check::Lookahead(_, operand)) = self.check_of(part) {
                pending.push(operand);
            }
        }
        false
    }

    fn check_of(&self, expr: &Expr<Term>) -> Option<&Check> {
        Some(&self.restrictions.checks[expr.restriction?])
    }
}

/// Calls `change` on `expr` and on each expression within it, the outer ones first.
fn change_parts(expr: &mut Expr<Term>, mut change: impl FnMut(&mut Expr<Term>)) {
    let mut pending = vec![expr];
    while let Some(part) = pending.pop() {
        change(part);
        pending.extend(part.children_mut().into_iter().rev());
    }
}
