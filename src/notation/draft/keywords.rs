//! What a draft says of keywords: whether they ignore case, and whether they are reserved.

use super::text::{Draft, Topic};
use super::tokens::{Names, rules_among};
use super::words::is_word;
use crate::grammar::{Atom, Directive, Grammar};
use crate::notation::survey::literals;
use crate::source::quoted;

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

/// `parsed` are the rules outside of all tokens.
pub(super) fn draft(draft: &mut Draft, grammar: &Grammar, parsed: &Names, report: &str) {
    if !grammar.declares(Directive::Caseless)
        && let Some(reason) = why_caseless(grammar, report)
    {
        draft.add(Topic::Keywords, reason, ["%caseless".to_owned()]);
    }
    if grammar.declares(Directive::Soft) {
        return;
    }
    let comment =
        "A literal is reserved if a token matches it too. These must still be numbers elsewhere.";
    draft.add(Topic::Keywords, comment, soft_numbers(grammar, parsed));
    if are_quoted(grammar) {
        let comment =
            "Keywords are reserved. List those that may be names too, or none to free them all.";
        draft.add(Topic::Keywords, comment, ["// %soft".to_owned()]);
    }
}

/// The line that frees the `"1"` of `range = "1" ".." number .`
fn soft_numbers(grammar: &Grammar, parsed: &Names) -> Option<String> {
    let texts = literals(rules_among(grammar, parsed));
    let is_number = |text: &&str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut numbers: Vec<String> = texts.into_iter().filter(is_number).map(quoted).collect();
    numbers.sort();
    (!numbers.is_empty()).then(|| format!("%soft {}", numbers.join(" ")))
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

/// Whether the grammar puts its keywords in quotes, and most of them in capitals.
pub(super) fn are_quoted_in_capitals(grammar: &Grammar) -> bool {
    let mut words = literals(grammar.rules.iter());
    words.retain(|text| is_word(text));
    let in_capitals = words
        .iter()
        .filter(|word| !word.contains(char::is_lowercase));
    2 * in_capitals.count() > words.len()
}
