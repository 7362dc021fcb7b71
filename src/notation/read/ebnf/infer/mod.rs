//! Works out the dialect of a grammar from the evidence in its whole text.
//!
//! Each trait is decided by a function of its own, which counts what speaks for each value. An
//! overlay's `%dialect` overrules the count. Where the evidence leaves two readings with different
//! languages, the function warns at a place that shows the difference.
//!
//! The traits of `lexical`, `escapes` and `signs` decide what the tokens are, so the text is scanned
//! again after them. Those of `operators` and `words` only decide what tokens mean.

mod brackets;
mod escapes;
mod evidence;
mod lexical;
mod operators;
mod signs;
mod words;

use super::conventions::Conventions;
use super::extent;
use super::scan::{Scan, scan};
use super::vocabulary::Vocabulary;
use crate::notation::read::reader::Reader;

/// The dialect of the text in which rules have one of the signs in `defines`, and its rules.
pub(super) fn dialect<'a>(
    reader: &mut Reader<'a>,
    defines: Vec<String>,
    vocabulary: &Vocabulary,
) -> (Conventions, Scan<'a>) {
    let excerpt = reader.excerpt;
    let look = |conventions: &Conventions| {
        let mut rules = scan(excerpt, conventions, vocabulary);
        extent::trim(&mut rules, excerpt.surroundings, conventions, vocabulary);
        rules
    };
    let mut conventions = Conventions::provisional(defines);
    let mut rules = look(&conventions);

    conventions.has_angled_names = lexical::has_angled_names(&rules);
    conventions.newline = lexical::newline(reader, &rules, &conventions);
    conventions.markup = lexical::markup(reader, &rules, vocabulary);
    rules = look(&conventions);

    conventions.terminals = lexical::terminals(reader, &rules, &conventions, vocabulary);
    conventions.angles = lexical::angles(reader, &conventions);
    conventions.escapes = escapes::escapes(reader, &rules, &conventions);
    signs::comments(reader, &rules, &mut conventions);
    rules = look(&conventions);

    conventions.sequence = lexical::sequence(reader, &rules, &conventions, vocabulary);
    conventions.terminators = signs::terminators(reader, &rules, &conventions);
    signs::further_heads(reader, &mut conventions);
    if signs::has_further_heads(excerpt.text(), &conventions) {
        rules = look(&conventions);
    }
    conventions.brackets = brackets::square(reader, &rules, &conventions, vocabulary);
    rules = look(&conventions);
    signs::record_signs(reader, &rules, &conventions);
    if conventions.has_bare_lines() {
        extent::drop_page_headers(reader, &mut rules);
    }

    conventions.or = operators::or(reader, &mut rules, &conventions);
    conventions.has_opt = words::has_opt(&rules, vocabulary);
    conventions.postfix = operators::postfix(reader, &rules, &conventions);
    conventions.ranges = operators::ranges(reader, &rules, &conventions);
    conventions.dots = operators::dots(reader, &rules, &conventions);
    conventions.counts = operators::counts(reader, &rules, &conventions);
    conventions.leading_bar = operators::leading_bar(reader, &rules);
    conventions.braces = brackets::curly(reader, &rules, &conventions);
    conventions.parentheses = brackets::round(reader, &conventions);
    conventions.empty = words::empty(reader, &rules, &conventions, vocabulary);
    conventions.literals = words::literals(reader, &rules, &conventions);
    conventions.quotes_keywords = words::quotes_keywords(&rules);
    conventions.capitals = words::capitals(reader, &rules, &conventions);
    (conventions, rules)
}
