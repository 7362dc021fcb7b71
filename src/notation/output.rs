//! A grammar as text, in any notation.

use super::diagram::{dot, railroad};
use super::kind::Notation;
use super::write::{self, Target};
use crate::grammar::{Appetite, Expr, Grammar, expand_plainly};
use crate::source::{Diagnostic, Limits, Severity};

/// `grammar` in `notation`. Whatever that cannot say gets a warning.
pub(crate) fn write(
    grammar: &Grammar,
    notation: Notation,
    warnings: &mut Vec<Diagnostic>,
) -> String {
    for rule in &grammar.rules {
        warn_of_laziness(&rule.body, warnings);
    }
    let plain;
    let grammar = if notation != Notation::Elr && grammar.has_parameters() {
        plain = without_parameters(grammar, warnings);
        &plain
    } else {
        grammar
    };
    let target = match notation {
        Notation::Dot => return dot::write(grammar, warnings),
        Notation::Railroad => return railroad::write(grammar, warnings),
        Notation::Elr => return write::own(grammar),
        Notation::Antlr | Notation::Peg | Notation::Grammarkdown => {
            let message = format!("`{notation}` is only read, so this is in the own notation");
            warnings.push(Diagnostic::warning(message));
            return write::own(grammar);
        }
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

/// Only a regex can be lazy in the notations that are written.
fn warn_of_laziness(expr: &Expr, warnings: &mut Vec<Diagnostic>) {
    if expr.appetite == Appetite::Lazy {
        let message = "this is lazy, and is written as if it were greedy";
        let help = "in a token, write a regex with `*?` in its place";
        warnings.push(Diagnostic::warning(message).at(expr.span).help(help));
    }
    for part in expr.children() {
        warn_of_laziness(part, warnings);
    }
}

/// `grammar` with its rules with parameters written out, as only the own notation has such rules.
fn without_parameters(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) -> Grammar {
    let whole = grammar.clone().merge(Vec::new(), warnings);
    match expand_plainly(&whole, &Limits::default()) {
        Ok(expanded) => expanded,
        Err(mut fault) => {
            fault.severity = Severity::Warning;
            warnings.push(fault.note("so the rules with parameters are not written out"));
            whole
        }
    }
}
