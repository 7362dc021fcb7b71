//! `%adjacent Tag`: nothing is skipped between the items of `Tag = "<" name Attributes ">"`.
//!
//! Behind each item stands the check that the next token has no gap before it, and leaving the rule
//! lifts that demand. A token that follows a gap is a twin, so the check is a lookahead like any other.
//! The rules that `Tag` calls are not affected, but for their first token.

use super::change_parts;
use super::flow::{Flow, Tokens};
use super::twins;
use crate::grammar::{Check, Expr, ExprKind, RuleId, Spot, Syntax, Term};
use crate::source::{Diagnostic, Span};

pub(super) fn add_checks(
    syntax: &mut Syntax,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let Some(declared) = syntax.rules.iter().find_map(|rule| rule.adjacent) else {
        return Ok(());
    };
    if !syntax.modes.all.is_empty() || syntax.modes.is_standalone {
        let message = "`%adjacent` cannot be used together with `%mode` or `%standalone`";
        return Err(Diagnostic::error(message).at(declared));
    }
    let flow = Flow::new(syntax);
    let no_gap = syntax.restrictions.checks.push(Check::NoGap);
    for rule in syntax
        .rules
        .iter_mut()
        .filter(|rule| rule.adjacent.is_some())
    {
        // If such a call matches nothing, the next token is the rule's first, and may follow a gap.
        let unchecked = empty_calls_in_front(&rule.body, &flow);
        change_parts(&mut rule.body, |part| {
            let is_unchecked =
                (part.called()).is_some_and(|id| unchecked.contains(&(id, part.span)));
            if matches!(part.kind, ExprKind::Atom(_)) && !is_unchecked {
                part.restriction = Some(no_gap);
            }
        });
        if rule.variant_of.is_none() {
            warnings.extend(unchecked.into_iter().map(|(_, span)| {
                Diagnostic::warning("text is skipped behind this, although its rule forbids that")
                    .label(span, "this can be empty, and can come first")
                    .help("let it match at least one token, and make it optional here")
            }));
        }
    }
    Ok(())
}

/// The calls that can match nothing at the start of `body`, with more of `body` behind them.
fn empty_calls_in_front(body: &Expr<Term>, flow: &Flow) -> Vec<(RuleId, Span)> {
    let leading = flow.leading(body);
    let mut calls = Vec::new();
    flow.walk(body, Tokens::new(), |part, next| {
        if let ExprKind::Atom(term @ Term::Call(called)) = &part.kind
            && leading.iter().any(|&first| std::ptr::eq(first, term))
            && flow.is_nullable(part)
            && !next.is_empty()
        {
            calls.push((*called, part.span));
        }
    });
    calls
}

/// Gives a twin to each token that can follow an item of its rule where no gap may be.
pub(super) fn add_twins(syntax: &mut Syntax) {
    if syntax.rules.iter().all(|rule| rule.adjacent.is_none()) {
        return;
    }
    let flow = Flow::new(syntax);
    let mut followers = Tokens::new();
    for rule in syntax.rules.iter().filter(|rule| rule.adjacent.is_some()) {
        flow.walk(&rule.body, Tokens::new(), |part, next| {
            if matches!(syntax.check_of(part), Some(Check::NoGap)) {
                followers.extend(next);
            }
        });
    }
    twins::at_spot(syntax, &followers, Spot::AfterGap);
}

/// The twins for "after a gap", and the twins that those have in turn.
pub(super) fn twins_after_gap(syntax: &Syntax) -> Tokens {
    let mut found = Tokens::new();
    for one in &syntax.layout.twins {
        if one.spot == Spot::AfterGap || found.contains(&one.token) {
            found.insert(one.twin);
        }
    }
    found
}
