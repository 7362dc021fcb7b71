//! Which rules are copied into the automata of their callers.
//!
//! In `E = E op E` with `op = "+" | "*"`, the precedence of a handle depends on what `op` matched.
//! With `op` copied into `E`, the positions after `"+"` and after `"*"` differ, and so can those
//! after the second `E`.

use std::collections::BTreeSet;

use crate::grammar::{Expr, ExprKind, RuleId, Syntax, Term};

/// How far automata go beyond the rules as they are written. The default is not at all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expansion {
    /// Operator rules that are copied into their callers; `None` leaves precedence out altogether.
    operators: Option<BTreeSet<RuleId>>,
    /// Rules that are copied into their callers to put a decision off.
    pub(crate) inlined: BTreeSet<RuleId>,
}

impl Expansion {
    /// Makes each final position carry one precedence: that of the last operator before it.
    pub(crate) fn for_precedence(syntax: &Syntax) -> Self {
        if syntax.levels.is_empty() {
            return Self::default();
        }
        let mut candidates = called_before_operands(syntax);
        let mut operators = BTreeSet::new();
        while let Some(rule) = candidates.pop_first() {
            // A list of operators may be made of further lists.
            if lists_ranked_operators(syntax, rule) && operators.insert(rule) {
                candidates.extend(calls(&syntax.rules[rule].body));
            }
        }
        Self {
            operators: Some(operators),
            inlined: BTreeSet::new(),
        }
    }

    pub(super) fn has_precedence(&self) -> bool {
        self.operators.is_some()
    }

    pub(super) fn is_operator(&self, rule: RuleId) -> bool {
        self.operators
            .as_ref()
            .is_some_and(|operators| operators.contains(&rule))
    }
}

/// The rules that are called right before another call. Only an operator before an operand gives
/// its level to a handle that could go on.
fn called_before_operands(syntax: &Syntax) -> BTreeSet<RuleId> {
    let has_call = |expr: &Expr<Term>| calls(expr).next().is_some();
    let mut called = BTreeSet::new();
    let mut pending: Vec<&Expr<Term>> = syntax.rules.iter().map(|rule| &rule.body).collect();
    while let Some(expr) = pending.pop() {
        // A `%prec` sets the level, whatever operators stand inside.
        if expr.precedence.is_some() {
            continue;
        }
        pending.extend(expr.children());
        for pair in expr.items().windows(2) {
            if has_call(&pair[1]) {
                called.extend(calls(&pair[0]));
            }
        }
        if let ExprKind::Diagram(diagram) = &expr.kind {
            for label in diagram.labels_before(has_call) {
                called.extend(calls(label));
            }
        }
    }
    called
}

fn lists_ranked_operators(syntax: &Syntax, rule: RuleId) -> bool {
    let tokens = syntax.operators(rule).unwrap_or_default();
    let ranked = tokens
        .iter()
        .filter(|&&token| syntax.tokens[token].level.is_some())
        .count();
    // A long list of keywords is no list of operators for having a few with a level.
    let is_mostly_ranked = ranked > 0 && 2 * ranked >= tokens.len();
    is_mostly_ranked && syntax.rules[rule].level.is_none()
}

fn calls(expr: &Expr<Term>) -> impl Iterator<Item = RuleId> {
    expr.atoms().into_iter().filter_map(|(term, _)| match term {
        Term::Call(rule) => Some(*rule),
        Term::Leaf(_) => None,
    })
}
