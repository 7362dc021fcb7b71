//! What the page says of each conflict: its example, both trees and the remedies.
//!
//! For a generalised parser the same places are its forks. They need no remedy.

use std::fmt::Write;

use super::html::{picture, preformatted, prose};
use super::marks::{Marks, Owners};
use super::{Parsing, Report};
use crate::automaton::Ambiguity;
use crate::grammar::{Symbol, Term, TokenId};
use crate::lr::{Explanation, Reading, explain_up_to};
use crate::render::Outline;

/// So many conflicts are searched for an example. Each search has its own share of the steps.
const MOST_EXAMPLES: usize = 60;

pub(super) struct Conflict {
    pub(super) title: String,
    pub(super) marks: Marks,
    /// The example, its readings and the remedies, as HTML.
    pub(super) account: String,
}

fn fork_title(explanation: &Explanation) -> String {
    let title = format!("the parser forks to tell {}", explanation.doubt);
    if explanation.is_ambiguity() {
        title + ", and some inputs have both readings"
    } else {
        title
    }
}

impl Report<'_> {
    /// The ambiguous rules, then the conflicts of the parser, and then the soft keywords.
    pub(super) fn conflicts(&self) -> Vec<Conflict> {
        let Ok(findings) = &self.findings else {
            return Vec::new();
        };
        let owners = Owners::new(self);
        let ambiguous = findings.ambiguities.iter().map(|ambiguity| Conflict {
            title: ambiguity.diagnostic(self.syntax).message,
            marks: owners.marks(&[ambiguity.rule], ambiguity.spans.iter().copied()),
            account: self.ambiguity(ambiguity),
        });
        let explanations = explain_up_to(
            MOST_EXAMPLES,
            self.syntax,
            findings.lr_parser,
            findings.ambiguities,
            self.limits,
        );
        let undecided = explanations.iter().map(|explanation| {
            let places = explanation.marks.iter().map(|mark| mark.span);
            let title = match findings.parsing {
                Parsing::Deterministic => explanation.title(),
                Parsing::Generalised => fork_title(explanation),
            };
            Conflict {
                title,
                marks: owners.marks(&explanation.rules, places),
                account: self.explanation(explanation),
            }
        });
        let keywords = findings.soft_keywords.iter();
        let soft = keywords.map(|&keyword| self.soft_keyword(keyword, &owners));
        ambiguous.chain(undecided).chain(soft).collect()
    }

    fn soft_keyword(&self, keyword: TokenId, owners: &Owners) -> Conflict {
        let atoms = self.syntax.rules.iter().flat_map(|rule| rule.body.atoms());
        let places = atoms.filter_map(|(term, span)| match term {
            Term::Leaf(leaf) if leaf.pieces.concat().contains(&keyword) => Some(span),
            _ => None,
        });
        let name = &self.syntax.tokens[keyword].name;
        Conflict {
            title: format!("the parser forks to tell whether {name} is a keyword or a name"),
            marks: owners.marks(&[], places),
            account: "<p>The keyword is soft. Where a name can stand too, both are tried.</p>"
                .to_owned(),
        }
    }

    fn ambiguity(&self, ambiguity: &Ambiguity) -> String {
        let mut out = String::from(r#"<div class="trees">"#);
        for (tree, number) in ambiguity.readings.iter().zip(1..) {
            let tree = preformatted(tree);
            _ = write!(
                out,
                "<figure><figcaption>Reading {number}</figcaption>{tree}</figure>"
            );
        }
        if self.parsing() == Parsing::Generalised {
            return out + "</div>";
        }
        out.push_str("</div><ul>");
        for help in ambiguity.diagnostic(self.syntax).helps {
            _ = write!(out, "<li>{}</li>", prose(&help));
        }
        out + "</ul>"
    }

    fn explanation(&self, explanation: &Explanation) -> String {
        let mut out = match &explanation.readings {
            Some(readings) => self.readings(readings),
            None => self.readings_in_words(explanation),
        };
        if self.parsing() == Parsing::Generalised {
            return out;
        }
        out.push_str(r#"<ul class="remedies">"#);
        for remedy in &explanation.remedies {
            _ = write!(out, "<li>{}", prose(&remedy.advice));
            let lines: Vec<String> = remedy
                .declarations
                .iter()
                .map(ToString::to_string)
                .collect();
            if !lines.is_empty() {
                out.push_str(&preformatted(&lines.join("\n")));
            }
            out.push_str("</li>");
        }
        out + "</ul>"
    }

    fn readings(&self, readings: &[Reading]) -> String {
        let mut out = String::from(r#"<div class="trees">"#);
        for (reading, number) in readings.iter().zip(1..) {
            let summary = prose(&reading.summary);
            _ = write!(
                out,
                "<figure><figcaption>Reading {number}: {summary}</figcaption>"
            );
            if let Some(input) = reading.sentence(self.syntax) {
                out.push_str(&preformatted(&input));
            }
            let tree = Outline::of_reading(self.syntax, reading).svg();
            out.push_str(&picture(&tree, &reading.tree(self.syntax)));
            out.push_str("</figure>");
        }
        out + "</div>"
    }

    /// The remedies speak of readings 1 and 2, so these are described even where there is no example.
    fn readings_in_words(&self, explanation: &Explanation) -> String {
        let mut captions: Vec<String> = explanation
            .marks
            .iter()
            .map(|mark| mark.text.clone())
            .collect();
        // Without an example, no place is known at which the next token would be read.
        if !captions.iter().any(|one| one.starts_with("reading 1")) {
            captions.push("reading 1: no rule ends before the next token is read".to_owned());
        }
        captions.sort();
        let rule = explanation
            .rules
            .first()
            .map_or("RULE", |&rule| self.syntax.name(Symbol::Rule(rule)));
        let note = format!(
            "There is no example: the search is made for the first conflicts only, and within the \
             limit on steps. `elr check --start {rule}` looks at a smaller part of the grammar, \
             and may find one. At the marked symbols, these readings compete:"
        );
        let mut out = format!(r#"<p class="note">{}</p><ul>"#, prose(&note));
        for caption in captions {
            _ = write!(out, "<li>{}</li>", prose(&caption));
        }
        out + "</ul>"
    }
}
