//! Which comments a language has.

use super::tokens::{Names, names, rules_among};
use super::words;
use crate::grammar::{Grammar, Rule};
use crate::notation::survey::{bottom_up, literals, reachable};
use crate::notation::written_name;

/// What opens a comment, and the regex for all of it.
const USUAL: [(&str, &str); 7] = [
    ("//", r"/\/\/.*/"),
    ("#", "/#.*/"),
    ("--", "/--.*/"),
    (";", "/;.*/"),
    ("%", "/%.*/"),
    ("/*", r"/(?s)\/\*.*?\*\//"),
    ("(*", r"/(?s)\(\*.*?\*\)/"),
];

/// What a report puts around a sign in a sentence.
const MARKS: [(&str, &str); 5] = [
    ("`", "`"),
    ("\"", "\""),
    ("'", "'"),
    ("“", "”"),
    ("<code>", "</code>"),
];

/// What `%skip` is to list for comments, in a language of the `reached` rules.
pub(super) fn find(grammar: &Grammar, reached: &Names, report: &str) -> Vec<String> {
    let rules = spelt_out(grammar, reached);
    if rules.is_empty() {
        let regexes = mentioned(grammar, reached, report);
        return regexes.into_iter().map(str::to_owned).collect();
    }
    rules
        .into_iter()
        .map(|name| written_name(name).to_string())
        .collect()
}

/// The rules for comments that are not `reached`, and that a lexer can match.
fn spelt_out<'g>(grammar: &'g Grammar, reached: &Names) -> Vec<&'g str> {
    let defined: Names = names(grammar).collect();
    let regular: Names = bottom_up(grammar)
        .into_iter()
        .map(|rule| &*rule.name.text)
        .collect();
    names(grammar)
        .filter(|name| words::ends_with(name, &["comment"]) && !reached.contains(name))
        .filter(|name| regular.contains(name) && reachable(grammar, [*name]).is_subset(&defined))
        .collect()
}

/// The regexes of the comments whose signs stand in a sentence on comments, or in a rule for them.
///
/// A sign that the `reached` rules use is none of these, whatever is said of it.
fn mentioned(grammar: &Grammar, reached: &Names, report: &str) -> Vec<&'static str> {
    let is_for_comments = |rule: &&Rule| words::has(&rule.name.text, &["comment", "comments"]);
    let terminals = literals(rules_among(grammar, reached));
    let in_rules = literals(grammar.rules.iter().filter(is_for_comments));
    let report = report.replace('\r', "");
    let paragraphs = report.split("\n\n").map(|text| text.replace('\n', " "));
    let paragraphs: Vec<String> = paragraphs.filter(|text| is_on_comments(text)).collect();
    let sentences = paragraphs.iter().flat_map(|text| text.split(". "));
    let sentences: Vec<&str> = sentences.filter(|text| is_on_comments(text)).collect();
    let is_mentioned = |sign: &str| {
        let mut spellings = MARKS
            .iter()
            .map(|(open, close)| format!("{open}{sign}{close}"));
        spellings.any(|marked| sentences.iter().any(|text| text.contains(&marked)))
    };
    let mut regexes = Vec::new();
    for (sign, regex) in USUAL {
        let is_terminal = terminals.iter().any(|text| text.starts_with(sign));
        if !is_terminal && (in_rules.contains(sign) || is_mentioned(sign)) {
            regexes.push(regex);
        }
    }
    regexes
}

fn is_on_comments(text: &str) -> bool {
    text.contains("comment") || text.contains("Comment")
}
