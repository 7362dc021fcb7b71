//! Grammar to text.

mod characters;
mod elr;
mod layout;
mod lines;
mod losses;
mod lower;
mod names;
mod print;
mod report;
mod target;

pub(crate) use elr::name as written_name;

use super::Notation;
use crate::grammar::Grammar;
use crate::source::Diagnostic;
use target::Target;

/// `grammar` in `notation`. Whatever that cannot say gets a warning.
pub(crate) fn write(
    grammar: &Grammar,
    notation: Notation,
    warnings: &mut Vec<Diagnostic>,
) -> String {
    let target = match notation {
        Notation::Dot => return super::diagram::dot::write(grammar, warnings),
        Notation::Railroad => return super::diagram::railroad::write(grammar, warnings),
        Notation::Elr => return elr::write(grammar),
        Notation::Wirth => Target::Wirth,
        Notation::Iso => Target::Iso,
        Notation::W3c => Target::W3c,
        Notation::Abnf => Target::Abnf,
        Notation::Bnf => Target::Bnf,
        Notation::Pgen => Target::Pgen,
        Notation::Yacc => Target::Yacc,
    };
    let grammar = grammar.clone().merge(Vec::new(), warnings);
    if let Some(text) = (target == Target::Bnf)
        .then(|| lines::write(&grammar))
        .flatten()
    {
        return text;
    }
    let (text, losses) = report::write(grammar, target);
    warnings.extend(losses.warnings(notation));
    text
}
