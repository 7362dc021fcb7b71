//! What only Python's form of a PEG has: lists `s.e+`, cuts, and alternatives for messages.

use super::Peg;
use crate::grammar::{Atom, Bounds, Expr, ExprKind};
use crate::notation::read::body::separated;
use crate::source::{Diagnostic, Span};

/// The name that a cut has while its rule is read.
pub(super) const CUT: &str = "~";

impl Peg<'_> {
    /// Writes out the lists in `expr`, and drops its cuts and its alternatives for messages.
    pub(super) fn settle_python(&mut self, expr: &mut Expr) -> Result<(), Diagnostic> {
        if let ExprKind::Choice(alternatives) = &mut expr.kind {
            self.warn_of_cuts(alternatives);
            let is_for_messages = |one: &Expr| {
                let mut names = one.items().iter().filter_map(name_of);
                names.any(|name| name.starts_with("invalid_"))
            };
            if !alternatives.iter().all(is_for_messages) {
                alternatives.retain(|one| !is_for_messages(one));
            }
            *expr = Expr::choice(std::mem::take(alternatives), expr.span);
        }
        match &mut expr.kind {
            ExprKind::Atom(atom) => (atom.operands_mut().into_iter())
                .try_for_each(|operand| self.settle_python(operand))?,
            _ => (expr.children_mut().into_iter()).try_for_each(|part| self.settle_python(part))?,
        }
        match &mut expr.kind {
            ExprKind::Atom(Atom::Except(separator, items)) => {
                *expr = list(separator, items, expr.span)?;
            }
            ExprKind::Sequence(items) => {
                items.retain(|item| name_of(item) != Some(CUT));
                let flat = items.iter().flat_map(Expr::items).cloned();
                *expr = Expr::sequence(flat.collect(), expr.span);
            }
            _ => {}
        }
        Ok(())
    }

    /// A cut keeps the later alternatives from being tried, which cannot matter if they start otherwise.
    fn warn_of_cuts(&mut self, alternatives: &[Expr]) {
        let first_literal = |one: &Expr| match &one.items().first()?.kind {
            ExprKind::Atom(Atom::Literal(literal)) => Some(literal.text.clone()),
            _ => None,
        };
        for (index, alternative) in alternatives.iter().enumerate() {
            let own = first_literal(alternative);
            let starts_otherwise = |later: &Expr| {
                let is_for_messages =
                    name_of(later).is_some_and(|name| name.starts_with("invalid_"));
                is_for_messages
                    || own
                        .clone()
                        .zip(first_literal(later))
                        .is_some_and(|(a, b)| a != b)
            };
            let cut = alternative
                .items()
                .iter()
                .find(|item| name_of(item) == Some(CUT));
            if let Some(cut) =
                cut.filter(|_| !alternatives[index + 1..].iter().all(starts_otherwise))
            {
                let warning = "this cut is left out, so the later alternatives are tried too";
                self.reader.warn(Diagnostic::warning(warning).at(cut.span));
            }
        }
    }
}

fn name_of(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Atom(Atom::Name(name)) => Some(name),
        _ => None,
    }
}

/// `separator.item+` as `item { separator item }`.
fn list(separator: &Expr, items: &Expr, span: Span) -> Result<Expr, Diagnostic> {
    let ExprKind::Repeat(item, Bounds::PLUS) = &items.kind else {
        return Err(Diagnostic::error("a list reads `separator.item+`").at(span));
    };
    separated(item, separator, span)
}
