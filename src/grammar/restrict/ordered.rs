//! Ordered choice, said by lookaheads.
//!
//! A PEG tries `b` in `a / b` only where `a` does not match, so it means `a | !a b`. Likewise it
//! leaves out `a?`, and stops `a*`, only before `!a`. This matters only where `a` can start with
//! the same token as what would be read in its place. There the lookahead is added if `a` has a
//! bounded length. Otherwise both readings stay, and the author is told.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::flow::{Flow, Tokens};
use crate::grammar::{
    Check, Expr, ExprKind, Polarity, Reservation, RestrictionId, RuleId, Syntax, Term, TokenId,
    TreeOrder,
};
use crate::source::{Diagnostic, Id, IdVec, Span, count};

/// The most parts that an expression may have to become a lookahead.
const MOST_PARTS: usize = 300;
const MOST_PLACES_SHOWN: usize = 3;

struct Orderer<'s> {
    syntax: &'s Syntax,
    flow: Flow,
    /// For each soft keyword, the named tokens that match it too.
    names: IdVec<TokenId, Vec<TokenId>>,
    /// These follow the checks that the syntax has.
    added: Vec<Check>,
    /// The parts that are tried where a PEG would not try them.
    inexact: Vec<(Span, &'static str)>,
}

pub(super) fn apply(
    syntax: &mut Syntax,
    ordered: &BTreeSet<RuleId>,
    warnings: &mut Vec<Diagnostic>,
) {
    if ordered.is_empty() {
        return;
    }
    let names = |id| match syntax.tokens[id].reservation {
        Reservation::Soft => super::twins::names_matching(syntax, id),
        _ => Vec::new(),
    };
    let mut orderer = Orderer {
        syntax,
        flow: Flow::new(syntax),
        names: syntax.tokens.ids().map(names).collect(),
        added: Vec::new(),
        inexact: Vec::new(),
    };
    let mut rules = syntax.rules.clone();
    let mut checks = syntax.restrictions.checks.clone();
    let mut inexact_rules = IndexSet::new();
    for &id in ordered {
        let known = orderer.inexact.len();
        for written in restrictions_in(&syntax.rules[id].body) {
            if let Check::Lookahead(_, operand) = &mut checks[written] {
                orderer.order(operand, &orderer.flow.all.clone());
            }
        }
        orderer.order(&mut rules[id].body, &orderer.flow.follow[id].clone());
        if orderer.inexact.len() > known {
            inexact_rules.insert(&*syntax.rules[id].name.text);
        }
    }
    // An author who has written `%glr` knows that choices can stay open.
    if !inexact_rules.is_empty() && !syntax.choice.is_generalised {
        warnings.push(warning(&orderer.inexact, &inexact_rules));
    }
    syntax.restrictions.checks = checks.into_iter().chain(orderer.added).collect();
    syntax.rules = rules;
    syntax.choice.is_generalised = true;
    syntax.choice.order = TreeOrder::FirstTried;
}

fn restrictions_in(expr: &Expr<Term>) -> Vec<RestrictionId> {
    let inner = expr.children().into_iter().flat_map(restrictions_in);
    inner.chain(expr.restriction).collect()
}

impl Orderer<'_> {
    /// Adds the lookaheads to `expr`, behind which `next` can come.
    fn order(&mut self, expr: &mut Expr<Term>, next: &Tokens) {
        // Which parts can be looked for is judged before they get lookaheads of their own.
        let bounded: Vec<bool> = (expr.children().into_iter())
            .map(|part| self.is_bounded(part))
            .collect();
        let behind = self.flow.behind_children(expr, next);
        for (part, next) in expr.children_mut().into_iter().zip(&behind) {
            self.order(part, next);
        }
        match &mut expr.kind {
            ExprKind::Choice(alternatives) => self.order_choice(alternatives, &bounded, next),
            ExprKind::Repeat(_, bounds) if bounds.max == Some(bounds.min) => {}
            ExprKind::Option(body) | ExprKind::Repeat(body, _) => {
                if !self.competes(body, next) {
                    return;
                }
                if bounded[0] {
                    expr.restriction = Some(self.forbid(body.as_ref().clone()));
                } else {
                    let effect = "this can leave to what follows what a PEG would take";
                    self.inexact.push((expr.span, effect));
                }
            }
            _ => {}
        }
    }

    fn order_choice(&mut self, alternatives: &mut [Expr<Term>], bounded: &[bool], next: &Tokens) {
        let written = alternatives.to_vec();
        for (index, alternative) in alternatives.iter_mut().enumerate() {
            let span = alternative.span;
            let first = self.flow.before(alternative, next);
            let rivals = (0..index).filter(|&earlier| self.competes(&written[earlier], &first));
            let (short, long): (Vec<usize>, Vec<usize>) = rivals.partition(|&one| bounded[one]);
            if !long.is_empty() {
                let effect = "this is tried even where an earlier alternative matches";
                self.inexact.push((span, effect));
            }
            if short.is_empty() {
                continue;
            }
            let earlier = short.into_iter().map(|one| written[one].clone());
            let mut lookahead = Expr::empty(span);
            lookahead.restriction = Some(self.forbid(Expr::choice(earlier.collect(), span)));
            let mut inner = std::mem::replace(alternative, Expr::empty(span));
            alternative.variant = inner.variant.take();
            alternative.precedence = inner.precedence.take();
            alternative.kind = ExprKind::Sequence(vec![lookahead, inner]);
        }
    }

    /// Whether `preferred` can match where the input goes on with one of the `others`.
    fn competes(&self, preferred: &Expr<Term>, others: &Tokens) -> bool {
        let first = self.flow.first_of(preferred);
        let can_be_read_as = |keywords: &Tokens, names: &Tokens| {
            let mut readings = keywords.iter().flat_map(|&keyword| &self.names[keyword]);
            readings.any(|name| names.contains(name))
        };
        self.flow.is_nullable(preferred)
            || !first.is_disjoint(others)
            || can_be_read_as(&first, others)
            || can_be_read_as(others, &first)
    }

    fn is_bounded(&self, expr: &Expr<Term>) -> bool {
        self.syntax.fits(expr, MOST_PARTS, |part| match &part.kind {
            ExprKind::Repeat(_, bounds) => bounds.max.is_some(),
            ExprKind::Diagram(_) => false,
            _ => true,
        })
    }

    fn forbid(&mut self, operand: Expr<Term>) -> RestrictionId {
        let id = RestrictionId::new(self.syntax.restrictions.checks.len() + self.added.len());
        self.added
            .push(Check::Lookahead(Polarity::Negative, operand));
        id
    }
}

fn warning(places: &[(Span, &str)], rules: &IndexSet<&str>) -> Diagnostic {
    let mut warning = Diagnostic::warning(format!(
        "at {}, more may be accepted than by a PEG",
        count(places.len(), "place")
    ));
    for &(span, effect) in places.iter().take(MOST_PLACES_SHOWN) {
        warning = warning.label(span, effect);
    }
    let rules: Vec<&str> = rules.iter().copied().collect();
    warning
        .note("a PEG keeps the first match of a part, even if the rest then fails; elr does so only for parts of bounded length")
        .note(format!("the places are in `{}`", rules.join("`, `")))
        .help("where several readings fit, the earlier is taken; to agree, say `%glr ordered` in an overlay")
}
