//! The section of each rule: its diagram, its uses, FIRST and FOLLOW, and its automata.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Analysis;
use super::conflicts::Conflict;
use super::{Report, link, panel, picture};
use crate::grammar::{Grammar, ItemKind, Rule, Syntax, resolve};
use crate::notation::{self, Notation};
use crate::render::markup::Text;
use crate::render::railroad::anchor;
use crate::source::{Diagnostic, Id};

/// The pixels that a section takes beside its diagram, as a guess for the scroll bar.
const TEXT_HEIGHT: i64 = 130;

impl Report<'_> {
    pub(super) fn rule_sections(&self, conflicts: &[Conflict]) -> Result<String, Diagnostic> {
        let rules = &self.grammar.rules;
        let mut users: FxHashMap<&str, BTreeSet<usize>> = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate() {
            rule.body
                .names()
                .into_iter()
                .for_each(|(name, _)| _ = users.entry(name).or_default().insert(index));
        }
        let unreached = self.unreached(&users);
        let mut analyses = vec![Analysis::new(self.syntax, self.limits)?];
        analyses.extend(
            unreached
                .as_ref()
                .and_then(|syntax| Analysis::new(syntax, self.limits).ok()),
        );
        let mut troubles = vec![(BTreeSet::new(), Vec::new()); rules.len()];
        for (conflict, number) in conflicts.iter().zip(1..) {
            for (&index, marks) in &conflict.marks {
                troubles[index].0.extend(marks);
                troubles[index].1.push(format!(
                    r##"<a class="bad" href="#conflict-{number}">{number}</a>"##
                ));
            }
        }
        let states = self.states_by_rule();

        let mut out = String::new();
        for (rule, (marks, troubles)) in rules.iter().zip(troubles) {
            let name = &rule.name.text;
            let id = self.ids.get(&**name);
            let analysed = analyses
                .iter()
                .find_map(|analysis| Some((analysis, *analysis.ids.get(&**name)?)));
            let diagram = self.railroads.diagram(rule, &marks)?;
            let height = diagram.height + TEXT_HEIGHT;
            _ = write!(
                out,
                r#"<section class="rule" id="{}" tabindex="-1" style="--height:{height}px">"#,
                anchor(name)
            );
            _ = write!(
                out,
                "<h2>{}</h2>{}<dl>",
                link(name),
                picture(&diagram.element(name))
            );
            let mut fact = |term: &str, value: String| {
                out.extend((!value.is_empty()).then(|| format!("<dt>{term}</dt><dd>{value}</dd>")));
            };
            let users = users
                .get(&**name)
                .into_iter()
                .flatten()
                .map(|&user| link(&rules[user].name.text));
            fact("Conflicts", troubles.join(" "));
            fact("Used in", users.collect::<Vec<_>>().join(" "));
            if let Some((analysis, rule)) = analysed {
                fact("FIRST", analysis.first(rule));
                fact("FOLLOW", analysis.follow(rule));
                fact(
                    "Unused",
                    if id.is_none() {
                        "No start rule reaches it.".to_owned()
                    } else {
                        String::new()
                    },
                );
            }
            _ = write!(
                out,
                r#"</dl><div class="panels">{}"#,
                panel("Text", &text(rule))
            );
            out.extend(
                analysed
                    .map(|(analysis, rule)| analysis.automata(rule))
                    .transpose()?,
            );
            let links = id
                .and_then(|id| states.get(id.index()))
                .filter(|links| !links.is_empty());
            out.extend(links.map(|links| panel("States", links)));
            out.push_str("</div></section>\n");
        }
        Ok(out)
    }

    /// The rules that no start rule reaches, from those that no other rule uses.
    fn unreached(&self, users: &FxHashMap<&str, BTreeSet<usize>>) -> Option<Syntax> {
        let items = self
            .grammar
            .declarations
            .iter()
            .flat_map(|declaration| &declaration.items);
        let declared: FxHashSet<_> = items.map(|item| &item.kind).collect();
        let is_root = |&(index, rule): &(usize, &Rule)| {
            let name = &rule.name.text;
            let is_used = users
                .get(&**name)
                .is_some_and(|users| users.iter().any(|&user| user != index));
            let is_token = notation::is_pattern(&rule.body)
                || declared.contains(&ItemKind::Name(name.clone()));
            !is_used && !is_token && !self.ids.contains_key(&**name)
        };
        let roots: Vec<_> = self
            .grammar
            .rules
            .iter()
            .enumerate()
            .filter(is_root)
            .map(|(_, rule)| rule.name.text.clone())
            .collect();
        (!roots.is_empty())
            .then(|| resolve(self.grammar, &roots, self.limits, &mut Vec::new()).ok())?
    }
}

/// The rule in the own notation.
fn text(rule: &Rule) -> String {
    let alone = Grammar {
        rules: vec![rule.clone()],
        declarations: Vec::new(),
    };
    format!(
        "<pre>{}</pre>",
        Text(&notation::write(&alone, Notation::Elr, &mut Vec::new()))
    )
}
