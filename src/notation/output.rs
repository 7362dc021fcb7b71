//! A grammar as text, in any notation.

use super::diagram::{dot, railroad};
use super::kind::Notation;
use super::write::{self, Target};
use crate::grammar::Grammar;
use crate::source::Diagnostic;

/// `grammar` in `notation`. Whatever that cannot say gets a warning.
pub(crate) fn write(
    grammar: &Grammar,
    notation: Notation,
    warnings: &mut Vec<Diagnostic>,
) -> String {
    let target = match notation {
        Notation::Dot => return dot::write(grammar, warnings),
        Notation::Railroad => return railroad::write(grammar, warnings),
        Notation::Elr => return write::own(grammar),
        Notation::Wirth => Target::Wirth,
        Notation::Iso => Target::Iso,
        Notation::W3c => Target::W3c,
        Notation::Abnf => Target::Abnf,
        Notation::Bnf => Target::Bnf,
        Notation::Pgen => Target::Pgen,
        Notation::Yacc => Target::Yacc,
    };
    write::as_report(grammar, target, notation, warnings)
}
