//! What a draft says of keywords: whether they ignore case, and whether they are reserved.

use super::text::{Draft, Topic};
use super::words::is_word;
use crate::grammar::{Atom, Directive, Grammar};

/// Phrases with which reports say that the case of letters means nothing.
const CASELESS_PHRASES: [&str; 6] = [
    "case-insensitive",
    "case insensitive",
    "not case-sensitive",
    "not case sensitive",
    "regardless of case",
    "case is not significant",
];

/// The keywords that give away a language which ignores case: SQL and its like, Pascal, and Ada.
const CASELESS_LANGUAGES: [[&str; 3]; 3] = [
    ["SELECT", "FROM", "WHERE"],
    ["program", "begin", "downto"],
    ["package", "pragma", "elsif"],
];

pub(super) fn draft(draft: &mut Draft, grammar: &Grammar, report: &str) {
    if !grammar.declares(Directive::Caseless)
        && let Some(reason) = why_caseless(grammar, report)
    {
        draft.add(Topic::Keywords, reason, ["%caseless".to_owned()]);
    }
    if are_quoted(grammar) && !grammar.declares(Directive::Soft) {
        let comment =
            "Keywords are reserved. List those that may be names too, or none to free them all.";
        draft.add(Topic::Keywords, comment, ["// %soft".to_owned()]);
    }
}

fn why_caseless(grammar: &Grammar, report: &str) -> Option<&'static str> {
    let atoms = grammar.rules.iter().flat_map(|rule| rule.body.atoms());
    let words: Vec<&str> = atoms
        .filter_map(|(atom, _)| match atom {
            Atom::Literal(literal) => Some(literal.text.as_str()),
            Atom::Name(name) => Some(name.as_str()),
            _ => None,
        })
        .collect();
    let is_language = |keywords: &[&str; 3]| keywords.iter().all(|keyword| words.contains(keyword));
    if CASELESS_LANGUAGES.iter().any(is_language) {
        return Some("Languages with these keywords ignore their case.");
    }
    let report = report.to_lowercase().replace(char::is_whitespace, " ");
    let says_so = |sentence: &str| {
        let is_about_keywords = ["keyword", "key word", "reserved word"]
            .iter()
            .any(|word| sentence.contains(word));
        is_about_keywords
            && CASELESS_PHRASES
                .iter()
                .any(|phrase| sentence.contains(phrase))
    };
    let mut sentences = report.split(". ");
    sentences
        .any(says_so)
        .then_some("The report says that keywords ignore case.")
}

/// Whether the grammar puts its keywords in quotes, so that a name is none.
pub(super) fn are_quoted(grammar: &Grammar) -> bool {
    let mut atoms = grammar.rules.iter().flat_map(|rule| rule.body.atoms());
    atoms.any(|(atom, _)| matches!(atom, Atom::Literal(literal) if is_word(&literal.text)))
}
