//! The section of each rule: its diagram, its uses, FIRST and FOLLOW, and its automata.

use std::collections::{BTreeSet, VecDeque};
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::conflicts::Conflict;
use super::{Report, link, panel, picture};
use crate::analysis::{Prefixes, Sets, Strings, bits};
use crate::automaton::{Expansion, Network, Nfa};
use crate::grammar::{Grammar, Rule, RuleId, Symbol, TokenId};
use crate::notation::{self, Notation};
use crate::render::Graph;
use crate::render::markup::Text;
use crate::render::railroad::anchor;
use crate::source::{Budget, Diagnostic, Id, Limit};

/// A longer set shows the rest of its tokens on demand.
const MOST_TOKENS: usize = 30;
/// An automaton with more arrows is no help as a picture.
const MOST_ARROWS: usize = 200;
/// The layout of one automaton may take one in so many of the steps.
const SHARE: usize = 200;
/// The pixels that a section takes beside its diagram, as a guess for the scroll bar.
const TEXT_HEIGHT: i64 = 130;

/// The automata of the rules as they are written, with their sets.
struct Analysis {
    network: Network,
    prefixes: Prefixes,
    follows: Sets,
}

impl Analysis {
    fn new(network: Network, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let prefixes = Prefixes::new(&network, Strings::singles(network.token_count), steps)?;
        let mut follows = Sets::new(network.rules.len(), prefixes.strings.len(), steps)?;
        let mut pending: VecDeque<_> = network.goals.iter().copied().collect();
        let mut is_reached = network.rules.map(|_| false);
        while let Some(rule) = pending.pop_front() {
            let follow = follows.row(rule.index()).to_vec();
            for at in network.positions_of(rule) {
                let Some(Symbol::Rule(called)) = network.positions[at].symbol else { continue };
                let mut after = prefixes.blank();
                steps.spend(prefixes.after(at, &follow, &mut after))?;
                if bits::union(follows.row_mut(called.index()), &after)
                    | !std::mem::replace(&mut is_reached[called], true)
                {
                    pending.push_back(called);
                }
            }
        }
        Ok(Self { network, prefixes, follows })
    }
}

impl Report<'_> {
    pub(super) fn rule_sections(&self, conflicts: &[Conflict]) -> Result<String, Diagnostic> {
        let rules = &self.grammar.rules;
        let network = Network::new(self.syntax, &Expansion::default(), self.limits)?;
        let analysis = Analysis::new(network, &mut self.limits.budget(Limit::Steps))?;
        let mut users: FxHashMap<&str, BTreeSet<usize>> = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate() {
            rule.body.names().into_iter().for_each(|(name, _)| _ = users.entry(name).or_default().insert(index));
        }
        let mut troubles = vec![(BTreeSet::new(), Vec::new()); rules.len()];
        for (conflict, number) in conflicts.iter().zip(1..) {
            for (&index, marks) in &conflict.marks {
                troubles[index].0.extend(marks);
                troubles[index].1.push(format!(r##"<a class="bad" href="#conflict-{number}">{number}</a>"##));
            }
        }
        let states = self.states_by_rule();

        let mut out = String::new();
        for (rule, (marks, troubles)) in rules.iter().zip(troubles) {
            let name = &rule.name.text;
            let id = self.ids.get(&**name).copied();
            let diagram = self.railroads.diagram(rule, &marks)?;
            let height = diagram.height + TEXT_HEIGHT;
            _ = write!(
                out,
                r#"<section class="rule" id="{}" tabindex="-1" style="--height:{height}px">"#,
                anchor(name)
            );
            _ = write!(out, "<h2>{}</h2>{}<dl>", link(name), picture(&diagram.element(name)));
            let mut fact = |term: &str, value: String| {
                out.extend((!value.is_empty()).then(|| format!("<dt>{term}</dt><dd>{value}</dd>")));
            };
            let users = users.get(&**name).into_iter().flatten().map(|&user| link(&rules[user].name.text));
            fact("Conflicts", troubles.join(" "));
            fact("Used in", users.collect::<Vec<_>>().join(" "));
            if let Some(id) = id {
                let start = analysis.network.start(id);
                fact("FIRST", self.set(analysis.prefixes.first(start), analysis.prefixes.is_nullable(start)));
                fact("FOLLOW", self.set(analysis.follows.row(id.index()), false));
            }
            _ = write!(out, r#"</dl><div class="panels">{}"#, panel("Text", &text(rule)));
            if let Some(id) = id {
                out.push_str(&self.automata(id, &analysis.network)?);
                out.extend(
                    states.get(id.index()).filter(|links| !links.is_empty()).map(|links| panel("States", links)),
                );
            }
            out.push_str("</div></section>\n");
        }
        Ok(out)
    }

    fn set(&self, set: &[u64], has_empty: bool) -> String {
        let tokens = bits::iter(set).take_while(|&bit| bit < self.syntax.tokens.len());
        let names = tokens.map(|token| self.syntax.name(Symbol::Token(TokenId::new(token))));
        let names: Vec<_> = has_empty.then_some("ε").into_iter().chain(names).collect();
        let (shown, rest) = names.split_at(if names.len() > MOST_TOKENS + 5 { MOST_TOKENS } else { names.len() });
        let more =
            (!rest.is_empty()).then(|| panel(&format!("{} more", rest.len()), &Text(&rest.join(" ")).to_string()));
        format!("{}{}", Text(&shown.join(" ")), more.unwrap_or_default())
    }

    fn automata(&self, rule: RuleId, network: &Network) -> Result<String, Diagnostic> {
        let nfa = Nfa::new(
            self.syntax,
            rule,
            &Expansion::default(),
            self.limits,
            &mut self.limits.budget(Limit::AutomatonSize),
        )?;
        let glushkov = Graph::of_glushkov(self.syntax, rule, network);
        let drawn = |title: &str, flag: &str, graph: &Graph| {
            let steps = &mut self.limits.budget(Limit::Steps).share(SHARE);
            let content = match (graph.arrows.len() <= MOST_ARROWS).then(|| graph.svg(steps)) {
                Some(Ok(svg)) => picture(&svg.element(title)),
                _ => format!(
                    "<p>{} nodes and {} edges are too many for this page. <code>elr diagram --automaton {flag}</code> writes them.</p>",
                    graph.ends.len(),
                    graph.arrows.len()
                ),
            };
            panel(title, &content)
        };
        Ok(drawn("ε-NFA", "nfa", &Graph::of_nfa(self.syntax, rule, &nfa))
            + &drawn("Glushkov automaton", "glushkov", &glushkov)
            + &panel("Right-linear rules", &format!("<pre>{}</pre>", Text(&glushkov.right_linear()))))
    }
}

/// The rule in the own notation.
fn text(rule: &Rule) -> String {
    let alone = Grammar { rules: vec![rule.clone()], declarations: Vec::new() };
    format!("<pre>{}</pre>", Text(&notation::write(&alone, Notation::Elr, &mut Vec::new())))
}
