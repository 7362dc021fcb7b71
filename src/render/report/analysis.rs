//! What the page says of a parsed rule: FIRST and FOLLOW, and its automata.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{ids, panel, picture};
use crate::analysis::{Prefixes, Sets, Strings, bits};
use crate::automaton::{Expansion, Network, Nfa};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::render::Graph;
use crate::render::markup::Text;
use crate::source::{Diagnostic, Id, Limit, Limits};

/// A longer set shows the rest of its tokens on demand.
const MOST_TOKENS: usize = 30;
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
        let (network, steps) = (
            Network::new(syntax, &Expansion::default(), limits)?,
            &mut limits.budget(Limit::Steps),
        );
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
                if bits::union(follows.row_mut(called.index()), &after)
                    | !std::mem::replace(&mut is_reached[called], true)
                {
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
        let (shown, rest) = names.split_at(if names.len() > MOST_TOKENS + 5 {
            MOST_TOKENS
        } else {
            names.len()
        });
        let more = (!rest.is_empty()).then(|| {
            panel(
                &format!("{} more", rest.len()),
                &Text(&rest.join(" ")).to_string(),
            )
        });
        format!("{}{}", Text(&shown.join(" ")), more.unwrap_or_default())
    }

    /// The panels of the rule's automata.
    pub(super) fn automata(&self, rule: RuleId) -> Result<String, Diagnostic> {
        let nfa = Nfa::new(
            self.syntax,
            rule,
            &Expansion::default(),
            self.limits,
            &mut self.limits.budget(Limit::AutomatonSize),
        )?;
        let glushkov = Graph::of_glushkov(self.syntax, rule, &self.network);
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
        Ok(
            drawn("ε-NFA", "nfa", &Graph::of_nfa(self.syntax, rule, &nfa))
                + &drawn("Glushkov automaton", "glushkov", &glushkov)
                + &panel(
                    "Right-linear rules",
                    &format!("<pre>{}</pre>", Text(&glushkov.right_linear())),
                ),
        )
    }
}
