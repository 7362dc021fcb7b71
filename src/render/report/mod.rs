//! One HTML page on a grammar, which needs no other file.
//!
//! The diagrams are part of the page. What few readers open is kept as inert text, and the states as
//! data, so that a browser has little to build when it loads a large grammar.

mod analysis;
mod cards;
mod classes;
mod conflicts;
mod html;
mod legend;
mod machine;
mod marks;
mod overview;
mod rules;
mod states;

use rustc_hash::FxHashMap;

use super::Railroads;
use super::markup::{PICTURE_STYLE, Text};
use super::sets::rules_by_name;
use crate::automaton::Ambiguity;
use crate::grammar::{Grammar, Rule, RuleId, Syntax, TokenId};
use crate::lr::LrParser;
use crate::source::{Diagnostic, Limit, Limits, Sources};

/// Diagrams wrap at so many characters, which fit beside the index in a window of 1280 pixels.
const COLUMNS: u16 = 108;
/// What the diagram and the panels of a rule cost, beside the steps of an analysis.
const STEPS_PER_RULE: usize = 15_000;
/// Nothing is fetched, and the page says so to the browser.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
const STYLE: &str = include_str!("page.css");
/// Runs before anything is drawn, so that the page never flashes in the wrong colours.
const THEME_SCRIPT: &str = include_str!("scripts/theme.js");
/// Each of these uses only those before it.
const SCRIPT: &str = concat!(
    include_str!("scripts/page.js"),
    include_str!("scripts/states.js"),
    include_str!("scripts/search.js"),
    include_str!("scripts/history.js"),
    include_str!("scripts/keys.js"),
);

/// What building the parser has shown.
pub(crate) struct Findings<'r> {
    pub(crate) lr_parser: &'r LrParser,
    pub(crate) ambiguities: &'r [Ambiguity],
    /// A sentence for each thing that the parser took beyond EILALR(1).
    pub(crate) effort: Vec<String>,
    pub(crate) parsing: Parsing,
    /// The keywords that a generalised parser also tries as names.
    pub(crate) soft_keywords: Vec<TokenId>,
}

/// What it means that the parser has several choices at some place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Parsing {
    /// That is a conflict, which the author has to settle.
    Deterministic,
    /// That is a fork, at which the parser follows them all.
    Generalised,
}

impl Parsing {
    /// What the page calls such places.
    fn heading(self) -> &'static str {
        match self {
            Self::Deterministic => "Conflicts",
            Self::Generalised => "Forks",
        }
    }
}

/// All that the page is made from. Each module adds the methods for its part of the page.
pub(crate) struct Report<'r> {
    title: &'r str,
    sources: &'r Sources,
    grammar: &'r Grammar,
    syntax: &'r Syntax,
    /// Or why there is no parser to speak of.
    findings: Result<Findings<'r>, &'r Diagnostic>,
    limits: &'r Limits,
    railroads: Railroads<'r>,
    /// The rules that are parsed, by their names.
    ids: FxHashMap<&'r str, Vec<RuleId>>,
}

impl<'r> Report<'r> {
    pub(crate) fn new(
        title: &'r str,
        sources: &'r Sources,
        grammar: &'r Grammar,
        syntax: &'r Syntax,
        findings: Result<Findings<'r>, &'r Diagnostic>,
        limits: &'r Limits,
    ) -> Self {
        let rules: Vec<&Rule> = grammar.rules.iter().collect();
        Self {
            title,
            sources,
            grammar,
            syntax,
            findings,
            limits,
            railroads: Railroads::new(grammar, &rules, COLUMNS, limits),
            ids: rules_by_name(syntax),
        }
    }

    /// The whole page.
    pub(crate) fn html(&self) -> Result<String, Diagnostic> {
        let count = self.grammar.rules.len();
        self.limits
            .budget(Limit::Steps)
            .spend(count * STEPS_PER_RULE)?;
        let conflicts = self.conflicts();
        let title = Text(self.title);
        let index: String = self
            .grammar
            .rules
            .iter()
            .map(|rule| format!("<li>{}</li>", html::link(&rule.name.text)))
            .collect();
        let overview = self.overview(conflicts.len());
        let cards = self.conflict_cards(&conflicts)?;
        let conflicts_heading = self.parsing().heading();
        let states = self.states();
        let rules = self.rule_sections(&conflicts)?;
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
{STYLE}{PICTURE_STYLE}</style>
<script>
{THEME_SCRIPT}</script>
</head>
<body data-several="{conflicts_heading}">
<nav aria-label="Rules">
<a class="skip" href="#overview">Skip the index</a>
<input id="search" type="search" placeholder="Search rules and symbols" aria-label="Search" autocomplete="off">
<p class="aside"><span id="count" role="status">{count} rules</span>
<button id="show-index" aria-controls="index" aria-expanded="false">Index</button>
<button id="theme">Light or dark</button></p>
<ul id="index">{index}</ul>
</nav>
<main>
<h1>{title}</h1>
<div id="overview" tabindex="-1">
{overview}
{cards}
{states}
</div>
<div id="rules">
{rules}</div>
</main>
<script>
{SCRIPT}</script>
</body>
</html>
"##
        ))
    }

    fn parsing(&self) -> Parsing {
        let findings = self.findings.as_ref();
        findings.map_or(Parsing::Deterministic, |findings| findings.parsing)
    }

    /// The file and the line in which `rule` is written.
    fn origin(&self, rule: &Rule) -> String {
        let span = rule.name.span;
        // Without its folder, so that the page is the same wherever it is made.
        let path = &self.sources.file(span.file).name;
        let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let line = self.sources.place(span).line;
        format!(r#" <span class="origin">{}:{line}</span>"#, Text(file))
    }
}
