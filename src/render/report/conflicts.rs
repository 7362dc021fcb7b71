//! Each conflict with its places in the diagrams, its example and both trees.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::{Report, link, picture, prose};
use crate::automaton::Ambiguity;
use crate::grammar::{RuleId, Symbol, TokenKind};
use crate::lr::{Explanation, Reading, explain};
use crate::render::Outline;
use crate::render::markup::{Look, Text};
use crate::source::{Diagnostic, Span};

/// So many conflicts get diagrams of their own. The others are marked only in those of their rules.
const MOST_DRAWN: usize = 20;
/// Where two readings part.
const POINT: &str = "•";

pub(super) struct Conflict {
    title: String,
    /// The marked symbols of each rule, by its index in the grammar.
    pub(super) marks: BTreeMap<usize, BTreeSet<Span>>,
    /// The example, its readings and the remedies, as HTML.
    account: String,
}

impl Report<'_> {
    pub(super) fn conflicts(&self) -> Vec<Conflict> {
        let Ok(findings) = &self.findings else {
            return Vec::new();
        };
        let rules = self.grammar.rules.iter().enumerate();
        let owners: BTreeMap<Span, usize> = rules
            .clone()
            .flat_map(|(index, rule)| {
                rule.body
                    .atoms()
                    .into_iter()
                    .map(move |(_, span)| (span, index))
            })
            .collect();
        let indices: BTreeMap<RuleId, usize> = rules
            .filter_map(|(index, rule)| Some((*self.ids.get(&*rule.name.text)?, index)))
            .collect();
        let marks = |rules: &[RuleId], spans: &mut dyn Iterator<Item = Span>| {
            let mut marks: BTreeMap<_, BTreeSet<_>> = rules
                .iter()
                .filter_map(|rule| Some((*indices.get(rule)?, BTreeSet::new())))
                .collect();
            for span in spans.filter(|span| span.start < span.end) {
                let within = owners.range(
                    Span { end: 0, ..span }..Span {
                        start: span.end,
                        end: 0,
                        ..span
                    },
                );
                within.for_each(|(&atom, &index)| _ = marks.entry(index).or_default().insert(atom));
            }
            marks
        };
        let ambiguous = findings.ambiguities.iter().map(|ambiguity| Conflict {
            title: ambiguity.diagnostic(self.syntax).message,
            marks: marks(&[ambiguity.rule], &mut ambiguity.spans.iter().copied()),
            account: self.ambiguity(ambiguity),
        });
        let explanations = explain(
            self.syntax,
            findings.lr_parser,
            findings.ambiguities,
            self.limits,
        );
        let undecided = explanations.iter().map(|explanation| Conflict {
            title: explanation.title(),
            marks: marks(
                &explanation.rules,
                &mut explanation.marks.iter().map(|&(span, _)| span),
            ),
            account: self.explanation(explanation),
        });
        ambiguous.chain(undecided).collect()
    }

    fn ambiguity(&self, ambiguity: &Ambiguity) -> String {
        let trees = ambiguity.readings.iter().zip(1..).map(|(tree, number)| {
            format!(
                "<figure><figcaption>Reading {number}</figcaption><pre>{}</pre></figure>",
                Text(tree)
            )
        });
        let helps = ambiguity
            .diagnostic(self.syntax)
            .helps
            .into_iter()
            .map(|help| format!("<li>{}</li>", prose(&help)));
        format!(
            r#"<div class="trees">{}</div><ul>{}</ul>"#,
            trees.collect::<String>(),
            helps.collect::<String>()
        )
    }

    fn explanation(&self, explanation: &Explanation) -> String {
        let mut out = String::from(r#"<div class="trees">"#);
        for (reading, number) in explanation.readings.iter().flatten().zip(1..) {
            _ = write!(
                out,
                "<figure><figcaption>Reading {number}: {}</figcaption>",
                prose(&reading.summary)
            );
            out.extend(
                reading
                    .sentence(self.syntax)
                    .map(|input| format!("<pre>{}</pre>", Text(&input))),
            );
            _ = write!(
                out,
                "{}</figure>",
                picture(
                    &self
                        .outline(reading)
                        .svg()
                        .element(&reading.tree(self.syntax))
                )
            );
        }
        out.push_str("</div><ul>");
        for remedy in &explanation.remedies {
            let lines: String = remedy
                .declarations
                .iter()
                .map(|declaration| format!("{declaration}\n"))
                .collect();
            let lines = if lines.is_empty() {
                lines
            } else {
                format!("<pre>{}</pre>", Text(&lines))
            };
            _ = write!(out, "<li>{}{lines}</li>", prose(&remedy.advice));
        }
        out + "</ul>"
    }

    fn outline(&self, reading: &Reading) -> Outline {
        // A reading lists each node after its children, and an outline before them.
        let mut children: Vec<Vec<usize>> = Vec::new();
        let mut roots: Vec<usize> = Vec::new();
        for (index, node) in reading.nodes.iter().enumerate() {
            children.push(
                roots.split_off(
                    roots.partition_point(|&root| reading.nodes[root].depth <= node.depth),
                ),
            );
            roots.push(index);
        }
        let mut outline = Outline::default();
        let mut shown = 0;
        let mut show_up_to = |outline: &mut Outline, end: usize| {
            for (index, &(symbol, _)) in reading.symbols.iter().enumerate().take(end).skip(shown) {
                if index == reading.point {
                    outline.leaf(POINT, Look::Faint);
                }
                let look = match symbol {
                    Symbol::Rule(_) => Look::Rule,
                    Symbol::Token(token)
                        if matches!(self.syntax.tokens[token].kind, TokenKind::Literal(..)) =>
                    {
                        Look::Literal
                    }
                    Symbol::Token(_) => Look::Token,
                };
                outline.leaf(self.syntax.name(symbol), look);
            }
            shown = shown.max(end);
        };
        let mut pending: Vec<_> = roots.into_iter().rev().map(|root| (root, false)).collect();
        while let Some((index, is_open)) = pending.pop() {
            let node = &reading.nodes[index];
            if is_open {
                show_up_to(&mut outline, node.symbols.end);
                outline.close();
            } else {
                show_up_to(&mut outline, node.symbols.start);
                outline.open(self.syntax.name(Symbol::Rule(node.rule)), Look::Rule);
                pending.push((index, true));
                pending.extend(children[index].iter().rev().map(|&child| (child, false)));
            }
        }
        show_up_to(&mut outline, reading.symbols.len());
        outline
    }

    pub(super) fn conflict_cards(&self, conflicts: &[Conflict]) -> Result<String, Diagnostic> {
        if conflicts.is_empty() {
            return Ok(String::new());
        }
        let mut out =
            String::from("<section id=\"conflicts\" tabindex=\"-1\"><h2>Conflicts</h2>\n");
        for (conflict, number) in conflicts.iter().zip(1..) {
            let title = prose(&conflict.title);
            _ = write!(
                out,
                r#"<div class="conflict" id="conflict-{number}" tabindex="-1"><h3>{number}. {title}</h3>"#
            );
            for (&index, marks) in &conflict.marks {
                let rule = &self.grammar.rules[index];
                _ = write!(out, "<code>{}</code> ", link(&rule.name.text));
                if number <= MOST_DRAWN && !marks.is_empty() {
                    out.push_str(&picture(
                        &self
                            .railroads
                            .diagram(rule, marks)?
                            .element(&rule.name.text),
                    ));
                }
            }
            _ = writeln!(out, "{}</div>", conflict.account);
        }
        Ok(out + "</section>")
    }
}
