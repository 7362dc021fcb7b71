//! Spells out the lists of RFC 822 and HTTP: `1#item` is `item *( OWS "," OWS item )`.

use regex_syntax::hir::ClassUnicodeRange;

use crate::grammar::{Atom, Bounds, CharSet, Expr, ExprKind, Literal};
use crate::source::{Diagnostic, Span};

/// The label that tells a list from a plain repetition, until it is spelt out.
pub(super) const MARK: &str = "#";

/// A list holds its element twice, so lists within lists would grow without a bound.
const MOST_ATOMS: usize = 1000;

pub(super) fn spell_out(expr: &mut Expr) -> Result<(), Diagnostic> {
    match &mut expr.kind {
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            parts.iter_mut().try_for_each(spell_out)?
        }
        ExprKind::Option(body) | ExprKind::Repeat(body, _) => spell_out(body)?,
        _ => {}
    }
    if expr.label.take().is_some()
        && let ExprKind::Repeat(element, bounds) = &expr.kind
    {
        if element.atoms().len() > MOST_ATOMS {
            return Err(Diagnostic::error("the element of this list is too large").at(expr.span));
        }
        *expr = list(element, *bounds, expr.span);
    }
    Ok(())
}

fn list(element: &Expr, bounds: Bounds, span: Span) -> Expr {
    if bounds.max == Some(0) {
        return Expr::empty(span);
    }
    let comma = Expr::atom(Atom::Literal(Literal::exact(",")), span);
    let blanks = optional_blanks(span);
    let next = Expr::sequence(vec![blanks.clone(), comma, blanks, element.clone()], span);
    let more = Bounds {
        min: bounds.min.saturating_sub(1),
        max: bounds.max.map(|max| max - 1),
    };
    let list = Expr::sequence(vec![element.clone(), Expr::repeat(next, more, span)], span);
    match bounds.min {
        0 => Expr::option(list, span),
        _ => list,
    }
}

/// Any number of blanks and tabs.
pub(super) fn optional_blanks(span: Span) -> Expr {
    let blank = CharSet::new([' ', '\t'].map(|c| ClassUnicodeRange::new(c, c)));
    Expr::repeat(Expr::atom(Atom::Class(blank), span), Bounds::STAR, span)
}
