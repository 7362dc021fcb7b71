//! The top of the page: the verdict, the declarations, the legend and the classes.

use std::fmt::Write;

use super::html::{link, preformatted, prose};
use super::legend::legend;
use super::{Parsing, Report};
use crate::render::markup::Text;
use crate::source::count;

const KEYS: &str = "<p class=\"aside\">Keys: <kbd>/</kbd> search, <kbd>Esc</kbd> clear it, \
    <kbd>j</kbd> and <kbd>k</kbd> next and previous rule, <kbd>c</kbd> next conflict or fork, \
    <kbd>t</kbd> light or dark.</p>\n";

impl Report<'_> {
    pub(super) fn overview(&self, conflicts: usize) -> String {
        let syntax = self.syntax;
        let starts: Vec<String> = syntax
            .starts
            .iter()
            .map(|&start| link(&syntax.rules[start].name.text))
            .collect();
        let tokens_without_end = syntax.tokens.len().saturating_sub(1);
        let mut out = format!(
            "<p>Starts at <code>{}</code>. Parsed rules: {}. Tokens: {tokens_without_end}. {}.</p>\n",
            starts.join(", "),
            syntax.rules.len(),
            self.verdict(conflicts)
        );
        if !syntax.undefined.is_empty() {
            let names: Vec<_> = syntax.undefined.iter().map(|name| &*name.text).collect();
            _ = writeln!(
                out,
                "<p>Left to an overlay: <code>{}</code>.</p>",
                Text(&names.join(", "))
            );
        }
        if !self.grammar.declarations.is_empty() {
            let mut lines = String::new();
            for declaration in &self.grammar.declarations {
                _ = writeln!(lines, "{declaration}");
            }
            _ = writeln!(
                out,
                "<details><summary>Declarations</summary>{}</details>",
                preformatted(&lines)
            );
        }
        out + &legend() + KEYS + &self.classes()
    }

    fn verdict(&self, conflicts: usize) -> String {
        let findings = match &self.findings {
            Ok(findings) => findings,
            Err(fault) => {
                let reason = prose(&fault.message);
                return format!(r#"<strong class="bad">No parser:</strong> {reason}"#);
            }
        };
        let states = findings.lr_parser.machine.states.len();
        let link = |noun| format!(r##"<a href="#conflicts">{}</a>"##, count(conflicts, noun));
        if findings.parsing == Parsing::Generalised {
            let places = if conflicts > 0 {
                link("place")
            } else {
                "no place".to_owned()
            };
            return format!(
                r#"<strong class="good">Generalised:</strong> a GLR parser with {states} states, which forks at {places}"#
            );
        }
        if conflicts > 0 {
            let conflicts = link("conflict");
            return format!(r#"<strong class="bad">Not deterministic:</strong> {conflicts}"#);
        }
        let mut out = format!(
            r#"<strong class="good">Deterministic:</strong> an EILALR(1) parser with {states} states"#
        );
        for line in &findings.effort {
            _ = write!(out, ", and {}", prose(line));
        }
        out
    }
}
