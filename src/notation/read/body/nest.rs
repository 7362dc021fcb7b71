//! An expression that counts its levels as operators are put around it.

use super::after;
use crate::grammar::{Atom, Bounds, Expr, ExprKind};
use crate::notation::read::symbol::{ListLength, Operator};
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

    /// Takes the last of `nests` as the item of a list whose separator stands at `sign`.
    ///
    /// An option alone makes no item, so that of `name [ value ] "," ...` starts at `name`.
    pub(super) fn take_item(nests: &mut Vec<Self>, sign: Span) -> Self {
        let is_needed = |nest: &Self| !matches!(nest.expr.kind, ExprKind::Option(_));
        let start = nests.iter().rposition(is_needed).unwrap_or(0);
        let parts = nests.split_off(start);
        let levels = parts.iter().map(|part| part.levels).max().unwrap_or(0);
        let span = parts.iter().map(|part| part.expr.span).reduce(Span::to);
        let items = parts.iter().flat_map(|part| part.expr.items()).cloned();
        Self {
            expr: Expr::sequence(items.collect(), span.unwrap_or(sign)),
            levels,
        }
    }

    /// A list of this item.
    pub(super) fn list(
        self,
        separator: Self,
        length: ListLength,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let span = self.expr.span.to(separator.expr.span);
        let list = Self {
            levels: within(limits, self.levels.max(separator.levels) + 1, span)?,
            expr: separated(&self.expr, &separator.expr, span)?,
        };
        match length {
            ListLength::ZeroOrMore => list.apply(Some(Operator::Option), span, limits),
            ListLength::OneOrMore => Ok(list),
        }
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

/// `item { separator item }`
pub(crate) fn separated(item: &Expr, separator: &Expr, span: Span) -> Result<Expr, Diagnostic> {
    /// The list holds its item twice, so lists within lists could grow without bound.
    const MOST_ATOMS_IN_ITEM: usize = 1000;
    if item.all_atoms().len() > MOST_ATOMS_IN_ITEM {
        return Err(Diagnostic::error("the item of this list is too large").at(span));
    }
    let round = separator.items().iter().chain(item.items()).cloned();
    let more = Expr::repeat(Expr::sequence(round.collect(), span), Bounds::STAR, span);
    let all = item.items().iter().cloned().chain([more]);
    Ok(Expr::sequence(all.collect(), span))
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
