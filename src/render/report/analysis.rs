//! What the page says of a parsed rule: FIRST and FOLLOW, and its automata.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::html::{panel, picture, preformatted};
use super::ids;
use crate::analysis::{Prefixes, Sets, Strings, bits};
use crate::automaton::{Expansion, Network, Nfa};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::render::Graph;
use crate::render::markup::Text;
use crate::source::{Diagnostic, Id, Limit, Limits};

/// A longer set shows the rest of its tokens on demand.
const MOST_TOKENS: usize = 30;
/// So few tokens beyond those are shown all the same, as a panel would take as much room.
const FEW_MORE: usize = 5;
/// An automaton with more arrows is no help as a picture.
const MOST_ARROWS: usize = 200;
/// The layout of one automaton may take one in so many of the steps.
const SHARE: usize = 200;

/// The automata of the rules as they are written, with their sets.
pub(super) struct Analysis<'r> {
    syntax: &'r Syntax,
    limits: &'r Limits,
    pub(super) ids: FxHashMap<&'r str, RuleId>,
    network: Network,
    prefixes: Prefixes,
    follows: Sets,
}

impl<'r> Analysis<'r> {
    pub(super) fn new(syntax: &'r Syntax, limits: &'r Limits) -> Result<Self, Diagnostic> {
        let network = Network::new(syntax, &Expansion::default(), limits)?;
        let steps = &mut limits.budget(Limit::Steps);
        let prefixes = Prefixes::new(&network, Strings::singles(network.token_count), steps)?;
        let mut follows = Sets::new(network.rules.len(), prefixes.strings.len(), steps)?;
        let mut pending: VecDeque<_> = network.goals.iter().copied().collect();
        let mut is_reached = network.rules.map(|_| false);
        while let Some(rule) = pending.pop_front() {
            let follow = follows.row(rule.index()).to_vec();
            for at in network.positions_of(rule) {
                let Some(Symbol::Rule(called)) = network.positions[at].symbol else {
                    continue;
                };
                let mut after = prefixes.blank();
                steps.spend(prefixes.after(at, &follow, &mut after))?;
                let has_grown = bits::union(follows.row_mut(called.index()), &after);
                let is_new = !std::mem::replace(&mut is_reached[called], true);
                if has_grown || is_new {
                    pending.push_back(called);
                }
            }
        }
        Ok(Self {
            syntax,
            limits,
            ids: ids(syntax),
            network,
            prefixes,
            follows,
        })
    }

    pub(super) fn first(&self, rule: RuleId) -> String {
        let start = self.network.start(rule);
        self.set(self.prefixes.first(start), self.prefixes.is_nullable(start))
    }

    pub(super) fn follow(&self, rule: RuleId) -> String {
        self.set(self.follows.row(rule.index()), false)
    }

    fn set(&self, set: &[u64], has_empty: bool) -> String {
        let tokens = bits::iter(set).take_while(|&bit| bit < self.syntax.tokens.len());
        let names = tokens.map(|token| self.syntax.name(Symbol::Token(TokenId::new(token))));
        let names: Vec<_> = has_empty.then_some("ε").into_iter().chain(names).collect();
        if names.len() <= MOST_TOKENS + FEW_MORE {
            return Text(&names.join(" ")).to_string();
        }
        let (shown, rest) = names.split_at(MOST_TOKENS);
        let summary = format!("{} more", rest.len());
        let more = panel(&summary, &Text(&rest.join(" ")).to_string());
        format!("{}{more}", Text(&shown.join(" ")))
    }

    /// The panels of the rule's automata.
    pub(super) fn automata(&self, rule: RuleId) -> Result<String, Diagnostic> {
        let size = &mut self.limits.budget(Limit::AutomatonSize);
        let nfa = Nfa::new(self.syntax, rule, &Expansion::default(), self.limits, size)?;
        let nfa = Graph::of_nfa(self.syntax, rule, &nfa);
        let glushkov = Graph::of_glushkov(self.syntax, rule, &self.network);
        let panels = [
            self.automaton("ε-NFA", "nfa", &nfa),
            self.automaton("Glushkov automaton", "glushkov", &glushkov),
            panel(
                "Right-linear rules",
                &preformatted(&glushkov.right_linear()),
            ),
        ];
        Ok(panels.concat())
    }

    /// A panel with the picture of `graph`, or with the `flag` that draws it if it is too large.
    fn automaton(&self, title: &str, flag: &str, graph: &Graph) -> String {
        let steps = &mut self.limits.budget(Limit::Steps).share(SHARE);
        if graph.arrows.len() <= MOST_ARROWS
            && let Ok(svg) = graph.svg(steps)
        {
            return panel(title, &picture(&svg, title));
        }
        let note = format!(
            "<p>{} nodes and {} edges are too many for this page. \
             <code>elr diagram --automaton {flag}</code> writes them.</p>",
            graph.ends.len(),
            graph.arrows.len()
        );
        panel(title, &note)
    }
}
