//! Grammar to text.

mod elr;
mod layout;

pub(crate) use elr::name as written_name;

use super::Notation;
use crate::grammar::Grammar;
use crate::source::Diagnostic;

/// `grammar` in `notation`. Whatever that cannot say gets a warning.
pub(crate) fn write(grammar: &Grammar, notation: Notation, warnings: &mut Vec<Diagnostic>) -> String {
    match notation {
        Notation::Dot => super::diagram::dot::write(grammar, warnings),
        Notation::Railroad => super::diagram::railroad::write(grammar, warnings),
        _ => elr::write(grammar),
    }
}
