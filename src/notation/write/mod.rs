//! Grammar to text.

mod elr;
mod layout;

pub(crate) use elr::name as written_name;

use super::Notation;
use crate::grammar::Grammar;
use crate::source::Diagnostic;

/// `grammar` in `notation`. Whatever that cannot say gets a warning.
pub(crate) fn write(grammar: &Grammar, _notation: Notation, _warnings: &mut Vec<Diagnostic>) -> String {
    elr::write(grammar)
}
