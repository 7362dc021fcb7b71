//! The "implied *LWS" of RFC 2616: white space that the rules allow without saying so.
//!
//! The RFC allows it between any words and separators, "except where noted otherwise", and those
//! notes are prose. So blanks are allowed just where messages commonly have them: around `:`, `;`,
//! `,` and `=`, except between digits, as in a time of day.

use super::lists::optional_blanks;
use crate::grammar::{Atom, Expr, ExprKind};
use crate::notation::dialect::traits::Blanks;
use crate::notation::read::reader::Reader;
use crate::source::{Diagnostic, Span};

const SEPARATORS: [&str; 4] = [":", ";", ",", "="];

/// `said` is what the document says.
pub(super) fn imply(reader: &mut Reader, said: Blanks) {
    if reader.decide(said) == Blanks::Explicit {
        return;
    }
    let mut first_place: Option<Span> = None;
    reader.reading.rewrite(|expr| {
        let ExprKind::Sequence(items) = &mut expr.kind else {
            return;
        };
        if items.iter().any(is_spelt_out) {
            return;
        }
        for item in std::mem::take(items) {
            let span = item.span;
            if is_separator(&item) {
                first_place.get_or_insert(span);
                items.extend([optional_blanks(span), item, optional_blanks(span)]);
            } else {
                items.push(item);
            }
        }
    });
    if let Some(span) = first_place {
        let warning = Diagnostic::warning("white space is implied, as in RFC 2616")
            .at(span)
            .note("blanks may stand around each `:`, `;`, `,` and `=`, but not between two words");
        reader.warn_of_guess(warning, Blanks::Explicit, "the rules spell out all of it");
    }
}

fn is_separator(item: &Expr) -> bool {
    matches!(&item.kind, ExprKind::Atom(Atom::Literal(literal)) if SEPARATORS.contains(&&*literal.text))
}

/// Whether `item` shows that its sequence minds every character: it is white space, or a fixed number of digits.
fn is_spelt_out(item: &Expr) -> bool {
    match &item.kind {
        ExprKind::Atom(Atom::Name(name)) => matches!(name.as_str(), "SP" | "LWS" | "OWS"),
        ExprKind::Repeat(body, bounds) => {
            bounds.max == Some(bounds.min) || matches!(body.kind, ExprKind::Atom(Atom::Class(_)))
        }
        _ => false,
    }
}
