//! The shape of a run of characters: its rounds are read, and only their text is kept.

use quote::format_ident;

use crate::codegen::model::derive::Deriver;
use crate::codegen::model::{Body, Item, Passes, Repetition, Sequence, Shape, Standing, Variant};
use crate::grammar::{Expr, ExprKind, Term};

impl<'s> Deriver<'_, 's> {
    pub(in crate::codegen::model) fn is_text(&self, expr: &Expr<Term>) -> bool {
        let roles = self.namer.roles;
        roles.is_some_and(|roles| roles.text_runs.has(self.namer.syntax, expr))
    }

    /// The run of the repetition `expr`, and of the items `first` before it.
    pub(in crate::codegen::model) fn text(
        &mut self,
        first: &[&'s Expr<Term>],
        expr: &'s Expr<Term>,
    ) -> Shape<'s> {
        let items = first.iter().copied().chain([expr]);
        Shape::Text(self.unkept_sequence(items))
    }

    fn unkept_sequence(&mut self, items: impl IntoIterator<Item = &'s Expr<Term>>) -> Sequence<'s> {
        let items = items.into_iter().map(|expr| Item {
            field: None,
            shape: self.unkept(expr),
        });
        Sequence(items.collect())
    }

    /// The shape of an expression that is read and not kept.
    fn unkept(&mut self, expr: &'s Expr<Term>) -> Shape<'s> {
        let shape = match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => Shape::Call(expr, *rule),
            ExprKind::Atom(Term::Leaf(leaf)) => Shape::Literal(leaf),
            ExprKind::Option(body) => Shape::Option(expr, Box::new(self.unkept(body))),
            ExprKind::Repeat(body, bounds) => Shape::Repeat(Box::new(Repetition {
                expr,
                bounds: *bounds,
                first: None,
                item: self.unkept(body),
            })),
            ExprKind::Choice(alternatives) => {
                let name = format_ident!("Unkept");
                let variants = (0..).zip(alternatives).map(|(decision, expr)| Variant {
                    name: name.clone(),
                    decision,
                    expr,
                    sequence: self.unkept_sequence([expr]),
                    passes: Passes::Never,
                });
                let body = Body::Choice(expr, variants.collect());
                Shape::Part(self.add(name, vec![expr], body, Standing::Unkept))
            }
            // No run has a diagram in it.
            ExprKind::Sequence(_) | ExprKind::Diagram(_) => {
                Shape::Bare(self.unkept_sequence(expr.children()))
            }
        };
        Shape::Dropped(Box::new(shape), None)
    }
}
