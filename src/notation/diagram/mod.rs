//! Syntax diagrams in and out: Graphviz graphs, and railroad diagrams drawn in text.
//!
//! Both readers build a network per rule and never determinise it. What a drawing cannot
//! say, such as declarations and regexes, stands between the diagrams in the own notation.

pub(crate) mod dot;
mod label;
mod mixed;
pub(crate) mod railroad;
#[cfg(test)]
mod tests;

pub(crate) use label::settle_keywords;

use super::kind::Notation;
use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limits};

/// Reads `text` if it is `given` as diagrams, or is given in no notation and holds some.
pub(super) fn read(
    file: FileId,
    text: &str,
    given: Option<Notation>,
    hint: Option<Notation>,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Option<Result<(Grammar, Notation), Diagnostic>> {
    if given == Some(Notation::Dot) || given.is_none() && dot::recognise(text) {
        return Some(
            dot::read(file, text, limits, warnings).map(|grammar| (grammar, Notation::Dot)),
        );
    }
    let is_sure = match given {
        Some(Notation::Railroad) => true,
        Some(_) => return None,
        None => {
            railroad::likeness(text)? == railroad::Likeness::Sure
                || hint == Some(Notation::Railroad)
        }
    };
    let mut found = Vec::new();
    let grammar = railroad::read(file, text, limits, &mut found);
    // A document with rules may hold line art that only looks like a diagram.
    if !is_sure && (grammar.is_err() || !found.is_empty()) {
        return None;
    }
    warnings.append(&mut found);
    Some(grammar.map(|grammar| (grammar, Notation::Railroad)))
}
