//! The figure of a rule's expression.

use super::figure::{Figure, Symbol};
use super::network::Network;
use super::reduce::reduce;
use crate::grammar::{Bounds, Expr, ExprKind};

/// A counted repetition of a symbol is drawn in full up to this many copies.
const MOST_COPIES: u32 = 4;

impl<'g> Figure<'g> {
    pub(crate) fn of(expr: &'g Expr) -> Self {
        let symbol = || Self::Symbol(Symbol::of(expr));
        match &expr.kind {
            ExprKind::Atom(_) => symbol(),
            ExprKind::Sequence(items) => items.iter().map(Self::of).fold(Self::PLAIN, Self::then),
            ExprKind::Choice(alternatives) => alternatives
                .iter()
                .map(Self::of)
                .reduce(Self::or)
                .unwrap_or(Self::Choice(Vec::new())),
            ExprKind::Option(body)
            | ExprKind::Repeat(
                body,
                Bounds {
                    min: 0,
                    max: Some(1),
                },
            ) => Self::PLAIN.or(Self::of(body)),
            ExprKind::Repeat(body, Bounds::STAR) => Self::Star(Box::new(Self::of(body))),
            ExprKind::Repeat(body, Bounds::PLUS) => Self::of(body).looped(Self::PLAIN),
            ExprKind::Repeat(body, Bounds { min, max })
                if matches!(body.kind, ExprKind::Atom(_)) && max.unwrap_or(*min) <= MOST_COPIES =>
            {
                Self::counted(body, *min, *max)
            }
            ExprKind::Repeat(..) => symbol(),
            ExprKind::Diagram(diagram) => {
                let mut figure = reduce(Network::of(diagram, Self::of).tidy());
                figure.sort_branches();
                figure
            }
        }
    }

    /// A counted repetition with each copy drawn: two to four `x` are `x x [ x [ x ] ]`.
    fn counted(body: &'g Expr, min: u32, max: Option<u32>) -> Self {
        let mut required = Self::PLAIN;
        for _ in 0..min {
            required = required.then(Self::of(body));
        }
        let Some(max) = max else {
            return required.then(Self::Star(Box::new(Self::of(body))));
        };
        // The options nest, since side by side they would match one `x` on several paths.
        let mut optional = Self::PLAIN;
        for _ in min..max {
            optional = Self::PLAIN.or(Self::of(body).then(optional));
        }
        required.then(optional)
    }
}
