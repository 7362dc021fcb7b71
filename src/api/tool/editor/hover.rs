//! What is shown of a name under the mouse, in Markdown.

use super::project::Project;
use crate::api::{Grammar, Written};
use crate::codegen;
use crate::grammar::{Outline, Rule, RuleId};
use crate::notation::diagram::railroad;
use crate::notation::picture::Pen;
use crate::render::RuleSets;
use crate::source::Faults;

/// A diagram wraps at so many columns, which editors show without wrapping it again.
const COLUMNS: u16 = 72;
const MOST_TOKENS: usize = 40;

impl Project {
    pub(super) fn describe(&self, name: &str) -> Option<String> {
        let written = self.written.as_ref()?;
        let rules = &written.grammar.rules;
        let Some(rule) = rules.iter().find(|rule| rule.name.text == name) else {
            let outline = Outline::new(&written.grammar).ok()?;
            let is_keyword = outline.is_keyword(name);
            return is_keyword.then(|| "A keyword, which stands for its own spelling.".to_owned());
        };
        let place = self.shelf.place(&written.context.sources, rule.name.span);
        if place.is_some_and(|place| self.is_in_hole(&place)) {
            return Some("This rule has a misprint.".to_owned());
        }

        let mut parts = Vec::from_iter(diagram(written, rule).map(|text| block("text", &text)));
        if let Ok(grammar) = &self.grammar {
            let mut parsed = grammar.syntax.rules.entries();
            match parsed.find(|(_, rule)| rule.name.text == name) {
                Some((id, _)) => parts.extend(facts(grammar, id)),
                None if grammar.syntax.tokens.iter().any(|token| token.name == name) => {
                    parts.push(
                        "A token. In Rust it is a `Token`, with its text and span.".to_owned(),
                    );
                }
                None => {}
            }
        }
        Some(parts.join("\n\n"))
    }
}

fn diagram(written: &Written, rule: &Rule) -> Option<String> {
    let limits = &written.context.limits;
    let draw = || {
        Ok(railroad::draw(
            &written.grammar,
            &[rule],
            Pen::Box,
            COLUMNS,
            limits,
        )?)
    };
    written.context.run(draw).ok()
}

fn facts(grammar: &Grammar, rule: RuleId) -> Vec<String> {
    let mut facts = Vec::new();
    if let Ok(first) = grammar.context().run(|| first_set(grammar, rule)) {
        facts.push(block("text", &format!("FIRST: {first}")));
    }
    let style = grammar.options().tree_style();
    let rust_type = || Ok(codegen::type_of_rule(&grammar.syntax, style, rule));
    if let Ok(Some(source)) = grammar.context().run(rust_type) {
        facts.push(block("rust", &source));
    }
    facts
}

fn first_set(grammar: &Grammar, rule: RuleId) -> Result<String, Faults> {
    let syntax = &grammar.syntax;
    let sets = RuleSets::new(syntax, grammar.limits())?;
    let names = sets.first(&syntax.rules[rule].name.text);
    Ok(match names.split_at_checked(MOST_TOKENS) {
        Some((shown, rest)) if !rest.is_empty() => {
            format!("{} and {} more", shown.join(" "), rest.len())
        }
        _ => names.join(" "),
    })
}

/// A block of code, in a fence that no backquotes in `code` can close.
fn block(language: &str, code: &str) -> String {
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", code.trim_end())
}
