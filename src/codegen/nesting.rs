//! Refuses a rule whose types would nest too deeply for the Rust compiler.

use crate::grammar::{Expr, ExprKind, Form, Syntax, Term};
use crate::source::{Diagnostic, Limit, Limits};

/// The compiler gives up at 128 levels, of which `Result`, `Token` and the like take a few. Only the
/// root of the user's crate can raise that limit.
const DEEPEST_TYPE: usize = 120;

pub(super) fn check(syntax: &Syntax, limits: &Limits) -> Result<(), Diagnostic> {
    let usual = Limits::default().get(Limit::Nesting);
    if limits.get(Limit::Nesting) > usual {
        return Ok(());
    }
    for rule in syntax.rules.iter() {
        let depth = type_depth(&rule.body);
        if depth > DEEPEST_TYPE {
            let message = format!(
                "the types of `{}` would nest {depth} deep, and the Rust compiler takes {DEEPEST_TYPE}",
                rule.name.text
            );
            return Err(Diagnostic::refusal(message)
                .at(rule.name.span)
                .help("give an inner group a rule of its own")
                .help(format!(
                    "or raise `#![recursion_limit]` in your crate, and add `--limit nesting={}`",
                    2 * usual
                )));
        }
    }
    Ok(())
}

/// Each operator is a type around those of its operands, and so is a sequence with several fields.
fn type_depth(expr: &Expr<Term>) -> usize {
    let children = expr.children();
    let is_own_type = match &expr.kind {
        ExprKind::Atom(_) => false,
        ExprKind::Sequence(items) => {
            items.iter().filter(|item| !is_fixed_literal(item)).count() > 1
        }
        _ => true,
    };
    let inner = children.into_iter().map(type_depth).max().unwrap_or(0);
    inner + usize::from(is_own_type)
}

fn is_fixed_literal(expr: &Expr<Term>) -> bool {
    matches!(&expr.kind, ExprKind::Atom(Term::Leaf(leaf)) if matches!(leaf.form, Form::Fixed(_)))
}
