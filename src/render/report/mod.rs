//! One HTML page on a grammar, which needs no other file.
//!
//! The diagrams are part of the page. What few readers open is kept as inert text, and the states as
//! data, so that a browser has little to build when it loads a large grammar.

mod analysis;
mod classes;
mod conflicts;
mod rules;
mod states;

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Railroads;
use super::markup::{PICTURE_STYLE, Text};
use super::railroad::anchor;
use crate::automaton::Ambiguity;
use crate::grammar::{Grammar, RuleId, Syntax};
use crate::lr::LrParser;
use crate::source::{Diagnostic, Limit, Limits};

/// Diagrams wrap at so many characters, which fit beside the index in a window of 1280 pixels.
const COLUMNS: u16 = 108;
/// What the diagram and the panels of a rule cost, beside the steps of an analysis.
const STEPS_PER_RULE: usize = 15_000;
/// Nothing is fetched, and the page says so to the browser.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// What building the parser has shown.
pub(crate) struct Findings<'r> {
    pub(crate) lr_parser: &'r LrParser,
    pub(crate) ambiguities: &'r [Ambiguity],
    /// A sentence for each thing that the parser took beyond EILALR(1).
    pub(crate) effort: Vec<String>,
}

pub(crate) struct Report<'r> {
    title: &'r str,
    grammar: &'r Grammar,
    syntax: &'r Syntax,
    /// Or why there is no parser to speak of.
    findings: Result<Findings<'r>, &'r Diagnostic>,
    limits: &'r Limits,
    railroads: Railroads<'r>,
    /// The rules that are parsed, by their names.
    ids: FxHashMap<&'r str, RuleId>,
}

fn ids(syntax: &Syntax) -> FxHashMap<&str, RuleId> {
    syntax
        .rules
        .entries()
        .map(|(id, rule)| (&*rule.name.text, id))
        .collect()
}

/// A link to the rule `name`.
fn link(name: &str) -> String {
    format!(r##"<a href="#{}">{}</a>"##, anchor(name), Text(name))
}

/// A message as HTML, with what stands in backquotes as code.
fn prose(text: &str) -> String {
    if text.matches('`').count() % 2 == 1 {
        return Text(text).to_string();
    }
    let part = |(index, part)| {
        if index % 2 == 0 {
            Text(part).to_string()
        } else {
            format!("<code>{}</code>", Text(part))
        }
    };
    text.split('`').enumerate().map(part).collect()
}

/// A panel whose `content` the page's script puts in when it is first opened. The content has no script.
fn panel(summary: &str, content: &str) -> String {
    format!(
        r#"<details><summary>{summary}</summary><script type="text/html">{content}</script></details>"#
    )
}

fn picture(element: &str) -> String {
    format!(r#"<div class="picture">{element}</div>"#)
}

impl<'r> Report<'r> {
    pub(crate) fn new(
        title: &'r str,
        (grammar, syntax): (&'r Grammar, &'r Syntax),
        findings: Result<Findings<'r>, &'r Diagnostic>,
        limits: &'r Limits,
    ) -> Self {
        let railroads = Railroads::new(
            grammar,
            &grammar.rules.iter().collect::<Vec<_>>(),
            COLUMNS,
            limits,
        );
        Self {
            title,
            grammar,
            syntax,
            findings,
            limits,
            railroads,
            ids: ids(syntax),
        }
    }

    pub(crate) fn html(&self) -> Result<String, Diagnostic> {
        self.limits
            .budget(Limit::Steps)
            .spend(self.grammar.rules.len() * STEPS_PER_RULE)?;
        let conflicts = self.conflicts();
        let (title, count) = (Text(self.title), self.grammar.rules.len());
        let index: String = self
            .grammar
            .rules
            .iter()
            .map(|rule| format!("<li>{}</li>", link(&rule.name.text)))
            .collect();
        let (style, script) = (include_str!("page.css"), include_str!("page.js"));
        let (overview, cards) = (
            self.overview(conflicts.len()),
            self.conflict_cards(&conflicts)?,
        );
        let (rules, states) = (self.rule_sections(&conflicts)?, self.states());
        Ok(format!(
            r##"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}{PICTURE_STYLE}</style>
</head>
<body>
<nav aria-label="Rules">
<a class="skip" href="#overview">Skip the index</a>
<input id="search" type="search" placeholder="Search rules and symbols" aria-label="Search" autocomplete="off">
<p class="aside"><span id="count" role="status">{count} rules</span><button id="theme">Light or dark</button></p>
<ul id="index">{index}</ul>
</nav>
<main>
<h1>{title}</h1>
<div id="overview" tabindex="-1">
{overview}
{cards}
{states}
</div>
{rules}</main>
<script>
{script}</script>
</body>
</html>
"##
        ))
    }

    fn overview(&self, conflicts: usize) -> String {
        let syntax = self.syntax;
        let starts: Vec<_> = syntax
            .starts
            .iter()
            .map(|&start| link(&syntax.rules[start].name.text))
            .collect();
        let (rules, tokens) = (syntax.rules.len(), syntax.tokens.len().saturating_sub(1));
        let mut out = format!(
            "<p>Starts at <code>{}</code>. Parsed rules: {rules}. Tokens: {tokens}. ",
            starts.join(", ")
        );
        match &self.findings {
            Ok(findings) if conflicts == 0 => {
                let states = findings.lr_parser.machine.states.len();
                _ = write!(
                    out,
                    r#"<strong class="good">Deterministic:</strong> an EILALR(1) parser with {states} states"#
                );
                findings
                    .effort
                    .iter()
                    .for_each(|line| _ = write!(out, ", and {}", prose(line)));
            }
            Ok(_) => {
                let plural = if conflicts == 1 { "" } else { "s" };
                _ = write!(
                    out,
                    r##"<strong class="bad">Not deterministic:</strong> <a href="#conflicts">{conflicts} conflict{plural}</a>"##
                );
            }
            Err(fault) => {
                _ = write!(
                    out,
                    r#"<strong class="bad">No parser:</strong> {}"#,
                    prose(&fault.message)
                )
            }
        }
        out.push_str(".</p>\n");
        if !syntax.undefined.is_empty() {
            let names: Vec<_> = syntax.undefined.iter().map(|name| &*name.text).collect();
            _ = writeln!(
                out,
                "<p>Left to an overlay: <code>{}</code>.</p>",
                Text(&names.join(", "))
            );
        }
        if !self.grammar.declarations.is_empty() {
            let lines: String = self
                .grammar
                .declarations
                .iter()
                .map(|declaration| format!("{declaration}\n"))
                .collect();
            _ = writeln!(
                out,
                "<details><summary>Declarations</summary><pre>{}</pre></details>",
                Text(&lines)
            );
        }
        out.push_str(
            "<p class=\"aside\">Keys: <kbd>/</kbd> search, <kbd>Esc</kbd> clear it, <kbd>j</kbd> and <kbd>k</kbd> next and \
             previous rule, <kbd>c</kbd> next conflict, <kbd>t</kbd> light or dark.</p>\n",
        );
        out + &self.classes()
    }
}
