//! Grammar to text.

mod characters;
mod elr;
mod layout;
mod lines;
mod losses;
mod lower;
mod names;
mod precedence;
mod print;
mod report;
mod spelling;
mod target;
mod yacc;

pub(crate) use spelling::name as written_name;
pub(super) use target::Target;

use super::kind::Notation;
use crate::grammar::Grammar;
use crate::source::Diagnostic;

/// `grammar` in the own notation, which can say everything.
pub(super) fn own(grammar: &Grammar) -> String {
    elr::write(grammar)
}

/// `grammar` as a report in `notation` would print it. Whatever that cannot say gets a warning.
pub(super) fn as_report(
    grammar: &Grammar,
    target: Target,
    notation: Notation,
    warnings: &mut Vec<Diagnostic>,
) -> String {
    let grammar = grammar.clone().merge(Vec::new(), warnings);
    if target == Target::Bnf
        && let Some(text) = lines::write(&grammar)
    {
        return text;
    }
    let (text, losses) = report::write(grammar, target);
    warnings.extend(losses.warnings(notation));
    text
}
