//! Subtractions in a grammar whose tokens are single characters.
//!
//! A subtraction is matched as one token, and a token takes all that it can. In
//!
//! ```text
//! %characters
//! S = A "b" .
//! A = %[a-z]+ - "x" .
//! ```
//!
//! it would take the last `b` of `abb` too, and the sentence would be lost. So where a character that
//! may follow a subtraction could also go on with it, the subtraction becomes a diagram over single characters.

mod automaton;
mod neighbours;

use std::borrow::Cow;

use super::declaration::Directive;
use super::expr::{Atom, Expr, ExprKind};
use super::rule::{Grammar, Name, Rule};
use crate::source::{Limit, Limits};
use automaton::{Automaton, Bodies};
use neighbours::followers;

pub(super) fn spell_out<'g>(grammar: Cow<'g, Grammar>, limits: &Limits) -> Cow<'g, Grammar> {
    let has_lexer = [Directive::Skip, Directive::Token, Directive::Mode];
    let has_subtraction = |rule: &Rule| {
        rule.body
            .atoms()
            .iter()
            .any(|(atom, _)| matches!(atom, Atom::Except(..)))
    };
    if !grammar.declares(Directive::Characters)
        || has_lexer
            .iter()
            .any(|&directive| grammar.declares(directive))
        || !grammar.rules.iter().any(has_subtraction)
    {
        return grammar;
    }
    let bodies: Bodies = grammar
        .rules
        .iter()
        .map(|rule| (rule.name.text.as_str(), &rule.body))
        .collect();
    let mut diagrams = Vec::new();
    for (subtraction, mut following) in followers(&grammar) {
        // One that is too large or not regular stays a token, and is reported as such.
        let Some(automaton) = Automaton::of(subtraction, &bodies, limits.get(Limit::Nesting))
        else {
            continue;
        };
        following.intersect(&automaton.continuations());
        if !following.ranges().is_empty() {
            let diagram = automaton.into_diagram(subtraction.span);
            diagrams.push(Expr::new(
                ExprKind::Diagram(Box::new(diagram)),
                subtraction.span,
            ));
        }
    }
    if diagrams.is_empty() {
        return grammar;
    }
    let mut grammar = grammar.into_owned();
    let mut helpers = Vec::new();
    for rule in &mut grammar.rules {
        let first_helper = helpers.len();
        let original = rule.clone();
        let is_whole = matches!(rule.body.kind, ExprKind::Atom(_));
        replace(&mut rule.body, &diagrams, &mut |diagram| {
            if is_whole {
                return diagram.kind.clone();
            }
            // Only the whole body of a rule can be a diagram.
            let text = format!(
                "{}-except-{}",
                original.name.text,
                helpers.len() - first_helper + 1
            );
            let name = Name {
                text: text.clone(),
                span: diagram.span,
            };
            helpers.push(Rule {
                name,
                body: diagram.clone(),
                ..original.clone()
            });
            ExprKind::Atom(Atom::Name(text))
        });
    }
    grammar.rules.append(&mut helpers);
    Cow::Owned(grammar)
}

/// Replaces each subtraction that has the place of one of the `diagrams` by what `make` gives for that.
fn replace(expr: &mut Expr, diagrams: &[Expr], make: &mut impl FnMut(&Expr) -> ExprKind) {
    match &mut expr.kind {
        ExprKind::Atom(Atom::Except(..)) => {
            if let Some(diagram) = diagrams.iter().find(|diagram| diagram.span == expr.span) {
                expr.kind = make(diagram);
            }
        }
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            parts
                .iter_mut()
                .for_each(|part| replace(part, diagrams, make));
        }
        ExprKind::Option(body) | ExprKind::Repeat(body, _) => replace(body, diagrams, make),
        ExprKind::Atom(_) | ExprKind::Diagram(_) => {}
    }
}
