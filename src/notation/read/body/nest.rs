//! An expression that counts its levels as operators are put around it.

use super::after;
use crate::grammar::{Atom, Bounds, Expr, ExprKind};
use crate::notation::read::symbol::Operator;
use crate::source::{Diagnostic, Limit, Limits, Span};

/// An expression, and the levels of brackets and operators in it.
pub(super) struct Nest {
    pub(super) expr: Expr,
    pub(super) levels: usize,
}

impl Nest {
    pub(super) fn flat(kind: ExprKind, span: Span) -> Self {
        Self {
            expr: Expr::new(kind, span),
            levels: 0,
        }
    }

    /// Puts an operator, or plain parentheses, around this.
    pub(super) fn apply(
        self,
        operator: Option<Operator>,
        span: Span,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let levels = within(limits, self.levels + 1, span)?;
        let expr = match operator {
            None if matches!(self.expr.kind, ExprKind::Atom(_)) => self.expr,
            None => Expr { span, ..self.expr },
            Some(Operator::Option) => Expr::option(self.expr, span),
            Some(Operator::Repeat(Bounds {
                min,
                max: Some(max),
            })) if max < min => {
                return Err(Diagnostic::error(format!(
                    "nothing repeats at least {min} and at most {max} times"
                ))
                .at(span));
            }
            Some(Operator::Repeat(bounds)) => Expr::repeat(self.expr, bounds, span),
        };
        Ok(Self { expr, levels })
    }

    pub(super) fn except(mut self, right: Self, limits: &Limits) -> Result<Self, Diagnostic> {
        let span = self.expr.span.to(right.expr.span);
        if character(&self.expr)
            .zip(character(&right.expr))
            .is_some_and(|(first, last)| first < last)
        {
            return Err(Diagnostic::error(
                "this `-` subtracts one character from another, which does nothing",
            )
            .at(span)
            .help(r#"a range is written `"a".."z"` in the own notation"#));
        }
        let levels = within(limits, self.levels.max(right.levels) + 1, span)?;
        let label = self.expr.label.take();
        let atom = Atom::Except(Box::new(self.expr), Box::new(right.expr));
        Ok(Self {
            expr: Expr {
                label,
                ..Expr::atom(atom, span)
            },
            levels,
        })
    }
}

pub(super) fn character(expr: &Expr) -> Option<char> {
    match &expr.kind {
        ExprKind::Atom(Atom::Literal(literal)) => literal.text.parse().ok(),
        _ => None,
    }
}

pub(super) fn within(limits: &Limits, levels: usize, span: Span) -> Result<usize, Diagnostic> {
    limits
        .check(Limit::Nesting, levels)
        .map(|()| levels)
        .map_err(|refusal| refusal.at(after(span)))
}
