//! A card for each conflict, with the diagrams in which its symbols are marked.

use std::fmt::Write;

use super::conflicts::Conflict;
use super::html::{link, panel, picture, prose};
use super::{Parsing, Report};
use crate::grammar::Rule;
use crate::source::Diagnostic;

/// A card draws so many of its rules, and lists the others.
const MOST_DIAGRAMS: usize = 6;
/// The diagrams of so many conflicts are in sight. Those of the others are drawn on demand.
const MOST_IN_SIGHT: usize = 20;
/// Later conflicts have no diagrams of their own, and are marked only in those of their rules.
const MOST_DRAWN: usize = 100;

const FORKS: &str = "<p class=\"aside\">At each of these places the parser follows all readings, until \
    the input rules some out. If several are left, the grammar decides which tree is kept.</p>\n";

impl Report<'_> {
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
