//! The section of each rule: its diagram, its uses, FIRST and FOLLOW, and its automata.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Report;
use super::analysis::{Analysis, token_set};
use super::conflicts::Conflict;
use super::html::{link, panel, picture, preformatted};
use crate::grammar::{Grammar, ItemKind, Rule, RuleId, Syntax, resolve};
use crate::notation::{self, Notation};
use crate::render::markup::Text;
use crate::render::railroad::anchor;
use crate::source::{Diagnostic, Id, Span};

/// The pixels that a section takes beside its diagram, as a guess for the scroll bar.
const TEXT_HEIGHT: i64 = 130;

/// For each name, the indices of the rules that use it.
type Users<'g> = FxHashMap<&'g str, BTreeSet<usize>>;

/// The part that one rule has in all conflicts.
#[derive(Clone, Default)]
struct Troubles {
    marks: BTreeSet<Span>,
    /// A link to the card of each conflict.
    links: Vec<String>,
}

/// What is worked out once for all sections.
struct Material<'r> {
    users: Users<'r>,
    /// That of the parsed rules, and that of the rules which no start rule reaches.
    analyses: Vec<Analysis<'r>>,
    /// For each parsed rule, links to its states.
    states: Vec<String>,
}

impl Material<'_> {
    fn analysis_of(&self, name: &str) -> Option<(&Analysis<'_>, RuleId)> {
        self.analyses
            .iter()
            .find_map(|analysis| Some((analysis, *analysis.sets.rules(name).first()?)))
    }
}

impl Report<'_> {
    pub(super) fn rule_sections(&self, conflicts: &[Conflict]) -> Result<String, Diagnostic> {
        let rules = &self.grammar.rules;
        let mut users = Users::default();
        for (index, rule) in rules.iter().enumerate() {
            for (name, _) in rule.body.names() {
                users.entry(name).or_default().insert(index);
            }
        }
        let unreached = self.unreached(&users);
        let mut analyses = vec![Analysis::new(self.syntax, self.limits)?];
        if let Some(syntax) = &unreached {
            analyses.extend(Analysis::new(syntax, self.limits).ok());
        }
        let material = Material {
            users,
            analyses,
            states: self.states_by_rule(),
        };

        let troubles = troubles_by_rule(conflicts, rules.len());
        rules
            .iter()
            .zip(&troubles)
            .map(|(rule, troubles)| self.rule_section(rule, troubles, &material))
            .collect()
    }

    fn rule_section(
        &self,
        rule: &Rule,
        troubles: &Troubles,
        material: &Material,
    ) -> Result<String, Diagnostic> {
        let name = &*rule.name.text;
        let diagram = self.railroads.diagram(rule, &troubles.marks)?;
        let mut out = format!(
            r#"<section class="rule" id="{}" tabindex="-1" style="--height:{}px">"#,
            anchor(name),
            diagram.height + TEXT_HEIGHT
        );
        _ = write!(
            out,
            r#"<header><h2>{}{}</h2>{}</header>{}<dl>{}</dl><div class="panels">{}"#,
            link(name),
            Text(&rule.parameters.to_string()),
            self.origin(rule),
            picture(&diagram, name),
            self.facts(name, troubles, material),
            panel("Text", &text(rule))
        );
        if let Some((analysis, id)) = material.analysis_of(name) {
            out.push_str(&analysis.automata(id)?);
        }
        let ids = self.ids.get(name).into_iter().flatten();
        let links: String = ids
            .filter_map(|id| material.states.get(id.index()))
            .cloned()
            .collect();
        if !links.is_empty() {
            out.push_str(&panel("States", &links));
        }
        Ok(out + "</div></section>\n")
    }

    /// The entries of the list below a rule's diagram. One with nothing to say is left out.
    fn facts(&self, name: &str, troubles: &Troubles, material: &Material) -> String {
        let users = material.users.get(name).into_iter().flatten();
        let users: Vec<String> = users
            .map(|&user| link(&self.grammar.rules[user].name.text))
            .collect();
        let mut facts = vec![
            (self.parsing().heading(), troubles.links.join(" ")),
            ("Used in", users.join(" ")),
        ];
        if let Some((analysis, _)) = material.analysis_of(name) {
            facts.push(("FIRST", token_set(&analysis.sets.first(name))));
            facts.push(("FOLLOW", token_set(&analysis.sets.follow(name))));
            if !self.ids.contains_key(name) {
                facts.push(("Unused", "No start rule reaches it.".to_owned()));
            }
        }
        let mut out = String::new();
        for (term, value) in facts.iter().filter(|(_, value)| !value.is_empty()) {
            _ = write!(out, "<dt>{term}</dt><dd>{value}</dd>");
        }
        out
    }

    /// The rules that no start rule reaches, resolved from those that no other rule uses.
    fn unreached(&self, users: &Users) -> Option<Syntax> {
        let declarations = self.grammar.declarations.iter();
        let declared: FxHashSet<&ItemKind> = declarations
            .flat_map(|declaration| &declaration.items)
            .map(|item| &item.kind)
            .collect();
        let mut roots = Vec::new();
        for (index, rule) in self.grammar.rules.iter().enumerate() {
            let name = &rule.name.text;
            let is_used = users
                .get(&**name)
                .is_some_and(|users| users.iter().any(|&user| user != index));
            let is_token = notation::is_pattern(&rule.body)
                || declared.contains(&ItemKind::Name(name.clone()));
            // A rule with symbols as its parameters is parsed only as a part of those that use it.
            let is_template = !rule.parameters.symbols().is_empty();
            if !is_used && !is_template && !is_token && !self.ids.contains_key(&**name) {
                roots.push(name.clone());
            }
        }
        if roots.is_empty() {
            return None;
        }
        resolve(self.grammar, &roots, self.limits, &mut Vec::new()).ok()
    }
}

fn troubles_by_rule(conflicts: &[Conflict], rules: usize) -> Vec<Troubles> {
    let mut troubles = vec![Troubles::default(); rules];
    for (conflict, number) in conflicts.iter().zip(1..) {
        let link = format!(r##"<a class="bad" href="#conflict-{number}">{number}</a>"##);
        for (&index, marks) in &conflict.marks {
            troubles[index].marks.extend(marks);
            troubles[index].links.push(link.clone());
        }
    }
    troubles
}

/// The rule in the own notation.
fn text(rule: &Rule) -> String {
    let alone = Grammar {
        rules: vec![rule.clone()],
        ..Grammar::default()
    };
    preformatted(&notation::write(&alone, Notation::Elr, &mut Vec::new()))
}
