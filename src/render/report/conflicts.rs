//! Each conflict with its places in the diagrams, its example and both trees.
//!
//! For a generalised parser the same places are its forks. They need no remedy.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::html::{link, panel, picture, preformatted, prose};
use super::{Parsing, Report};
use crate::automaton::Ambiguity;
use crate::grammar::{Rule, RuleId, Symbol, Term, TokenId};
use crate::lr::{Explanation, Reading, explain_up_to};
use crate::render::Outline;
use crate::render::railroad::spans_within;
use crate::source::{Diagnostic, Span};

/// So many conflicts are searched for an example. Each search has its own share of the steps.
const MOST_EXAMPLES: usize = 60;
/// A card draws so many of its rules, and lists the others.
const MOST_DIAGRAMS: usize = 6;
/// The diagrams of so many conflicts are in sight. Those of the others are drawn on demand.
const MOST_IN_SIGHT: usize = 20;
/// Later conflicts have no diagrams of their own, and are marked only in those of their rules.
const MOST_DRAWN: usize = 100;

const FORKS: &str = "<p class=\"aside\">At each of these places the parser follows all readings, until \
    the input rules some out. If several are left, the grammar decides which tree is kept.</p>\n";

pub(super) struct Conflict {
    title: String,
    /// The rules that are concerned, by their indices in the grammar, each with its marked symbols.
    pub(super) marks: BTreeMap<usize, BTreeSet<Span>>,
    /// The example, its readings and the remedies, as HTML.
    account: String,
}

/// Leads from what an explanation names to the rules as they are written, by their indices.
struct Owners {
    of_symbol: BTreeMap<Span, usize>,
    of_rule: BTreeMap<RuleId, usize>,
    symbols: BTreeSet<Span>,
}

impl Owners {
    fn new(report: &Report) -> Self {
        let mut of_symbol = BTreeMap::new();
        let mut of_rule = BTreeMap::new();
        for (index, rule) in report.grammar.rules.iter().enumerate() {
            for (_, span) in rule.body.atoms() {
                of_symbol.insert(span, index);
            }
            for &id in report.ids.get(&*rule.name.text).into_iter().flatten() {
                of_rule.insert(id, index);
            }
        }
        let symbols = of_symbol.keys().copied().collect();
        Self {
            of_symbol,
            of_rule,
            symbols,
        }
    }

    fn marks(
        &self,
        rules: &[RuleId],
        places: impl Iterator<Item = Span>,
    ) -> BTreeMap<usize, BTreeSet<Span>> {
        let mut marks: BTreeMap<usize, BTreeSet<Span>> = BTreeMap::new();
        for &index in rules.iter().filter_map(|rule| self.of_rule.get(rule)) {
            marks.entry(index).or_default();
        }
        for symbol in places.flat_map(|place| spans_within(&self.symbols, place)) {
            marks
                .entry(self.of_symbol[&symbol])
                .or_default()
                .insert(symbol);
        }
        marks
    }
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

    pub(super) fn conflict_cards(&self, conflicts: &[Conflict]) -> Result<String, Diagnostic> {
        if conflicts.is_empty() {
            return Ok(String::new());
        }
        let heading = self.parsing().heading();
        let mut out = format!("<section id=\"conflicts\" tabindex=\"-1\"><h2>{heading}</h2>\n");
        if self.parsing() == Parsing::Generalised {
            out.push_str(FORKS);
        }
        for (conflict, number) in conflicts.iter().zip(1..) {
            let title = prose(&conflict.title);
            let places = self.places(conflict, number)?;
            let account = &conflict.account;
            _ = writeln!(
                out,
                r#"<div class="conflict" id="conflict-{number}" tabindex="-1"><h3>{number}. {title}</h3>{places}{account}</div>"#
            );
        }
        Ok(out + "</section>")
    }

    /// The diagram of each rule that has a mark, under its name, and a list of the other rules.
    fn places(&self, conflict: &Conflict, number: usize) -> Result<String, Diagnostic> {
        let mut diagrams = String::new();
        let mut drawn = 0;
        let mut others = Vec::new();
        for (&index, marks) in &conflict.marks {
            let rule = &self.grammar.rules[index];
            // A rule that matches nothing has no symbol to mark, so it is drawn if it is alone.
            let is_drawn = !marks.is_empty() || conflict.marks.len() == 1;
            if !is_drawn || number > MOST_DRAWN || drawn == MOST_DIAGRAMS {
                others.push(self.heading(rule));
                continue;
            }
            drawn += 1;
            let diagram = self.railroads.diagram(rule, marks)?;
            _ = write!(
                diagrams,
                r#"<figure class="place"><figcaption>{}</figcaption>{}</figure>"#,
                self.heading(rule),
                picture(&diagram, &rule.name.text)
            );
        }
        let lead = if diagrams.is_empty() { "In" } else { "Also in" };
        if number > MOST_IN_SIGHT && !diagrams.is_empty() {
            diagrams = panel("The diagrams, with the marked symbols", &diagrams);
        }
        if others.is_empty() {
            return Ok(diagrams);
        }
        let others = others.join(", ");
        Ok(format!(
            r#"{diagrams}<p class="others">{lead} {others}.</p>"#
        ))
    }

    fn heading(&self, rule: &Rule) -> String {
        format!(
            "<code>{}</code>{}",
            link(&rule.name.text),
            self.origin(rule)
        )
    }
}
