//! What a verdict does not speak of: the rules that the start rules do not reach, and names with no definition.

use serde_json::{Value, json};

use super::{Answer, CheckFormat};
use crate::api::{Error, Grammar};
use crate::grammar::{Directive, Outline};
use crate::notation::{Calls, declared};
use crate::source::count;

/// So many names are given in a line.
const MOST_NAMED: usize = 5;

impl Grammar {
    /// The verdict of `elr check`, followed by what it leaves out.
    pub(crate) fn verdict_with_coverage(&self, format: CheckFormat) -> Result<Answer, Error> {
        let mut answer = self.verdict(format)?;
        let coverage = self.context().run(|| Ok(Coverage::of(self)))?;
        match format {
            CheckFormat::Text => answer.text += &coverage.lines(),
            CheckFormat::Json => {
                let mut object: Value = answer.text.parse().unwrap_or_default();
                coverage.add_to(&mut object);
                answer.text = format!("{object}\n");
            }
        }
        Ok(answer)
    }
}

struct Coverage<'g> {
    rules: usize,
    covered: usize,
    /// If the start rules reach less than half of the rules, those that would reach more.
    likely_starts: Vec<String>,
    undefined: Vec<&'g str>,
}

impl<'g> Coverage<'g> {
    fn of(grammar: &'g Grammar) -> Self {
        let written = &grammar.written.grammar;
        let calls = Calls::new(written);
        let outline = Outline::new(written);
        let starts = outline.and_then(|outline| outline.starts(&grammar.options().starts));
        let starts = starts.unwrap_or_default().into_iter();
        let covered = calls.reach(starts.chain(declared(written, Directive::Skip)));
        let mut likely_starts = Vec::new();
        if 2 * covered < calls.len() {
            let roots = calls
                .roots()
                .into_iter()
                .filter(|root| root.reach > covered);
            likely_starts
                .extend(roots.map(|root| format!("`{}` reaches {}", root.name, root.reach)));
        }
        Self {
            rules: calls.len(),
            covered,
            likely_starts,
            undefined: grammar
                .syntax
                .undefined
                .iter()
                .map(|name| &*name.text)
                .collect(),
        }
    }

    /// The last lines of a verdict. There are none if it covers all rules and all names are defined.
    fn lines(&self) -> String {
        let mut lines = String::new();
        if self.covered < self.rules {
            lines += &format!("this covers {} of the {} rules", self.covered, self.rules);
            if !self.likely_starts.is_empty() {
                lines += &format!("; as the start rule, {}", first_few(&self.likely_starts));
            }
            lines.push('\n');
        }
        if !self.undefined.is_empty() {
            let names: Vec<String> = self
                .undefined
                .iter()
                .map(|name| format!("`{name}`"))
                .collect();
            lines += &format!(
                "`generate` and `parse` will not work, for {}: {}\n",
                count(names.len(), "undefined name"),
                first_few(&names)
            );
        }
        lines
    }

    fn add_to(&self, object: &mut Value) {
        object["rules"] = json!(self.rules);
        object["covered_rules"] = json!(self.covered);
        object["undefined"] = json!(self.undefined);
    }
}

fn first_few(items: &[String]) -> String {
    let shown = items[..items.len().min(MOST_NAMED)].join(", ");
    match items.len().saturating_sub(MOST_NAMED) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
