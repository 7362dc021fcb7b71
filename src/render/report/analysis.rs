//! What the page says of a parsed rule: FIRST and FOLLOW, and its automata.

use super::html::{panel, picture, preformatted};
use crate::automaton::{Expansion, Nfa};
use crate::grammar::{RuleId, Syntax};
use crate::render::markup::Text;
use crate::render::{Graph, RuleSets};
use crate::source::{Diagnostic, Limit, Limits};

/// A longer set shows the rest of its tokens on demand.
const MOST_TOKENS: usize = 30;
/// So few tokens beyond those are shown all the same, as a panel would take as much room.
const FEW_MORE: usize = 5;
/// An automaton with more arrows is no help as a picture.
const MOST_ARROWS: usize = 200;
/// The layout of one automaton may take one in so many of the steps.
const SHARE: usize = 200;

/// A set of tokens as HTML.
pub(super) fn token_set(names: &[&str]) -> String {
    if names.len() <= MOST_TOKENS + FEW_MORE {
        return Text(&names.join(" ")).to_string();
    }
    let (shown, rest) = names.split_at(MOST_TOKENS);
    let summary = format!("{} more", rest.len());
    let more = panel(&summary, &Text(&rest.join(" ")).to_string());
    format!("{}{more}", Text(&shown.join(" ")))
}

pub(super) struct Analysis<'r> {
    syntax: &'r Syntax,
    limits: &'r Limits,
    pub(super) sets: RuleSets<'r>,
}

impl<'r> Analysis<'r> {
    pub(super) fn new(syntax: &'r Syntax, limits: &'r Limits) -> Result<Self, Diagnostic> {
        Ok(Self {
            syntax,
            limits,
            sets: RuleSets::new(syntax, limits)?,
        })
    }

    /// The panels of the rule's automata.
    pub(super) fn automata(&self, rule: RuleId) -> Result<String, Diagnostic> {
        let size = &mut self.limits.budget(Limit::AutomatonSize);
        let nfa = Nfa::new(self.syntax, rule, &Expansion::default(), self.limits, size)?;
        let nfa = Graph::of_nfa(self.syntax, rule, &nfa);
        let glushkov = Graph::of_glushkov(self.syntax, rule, &self.sets.network);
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
