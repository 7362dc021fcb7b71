//! The pictures of `elr diagram`.

use super::Answer;
use crate::api::{Error, Grammar, Written};
use crate::automaton::{Expansion, Network, Nfa};
use crate::grammar::{self, Rule, likely_spelling};
use crate::notation::diagram::railroad;
use crate::notation::picture::Pen;
use crate::notation::{self, Notation};
use crate::render::{Graph, Railroads};
use crate::source::{Diagnostic, Limit};

/// How a syntax diagram is drawn.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum DiagramFormat {
    Svg,
    /// Box characters
    Text,
    /// Text in ASCII
    Ascii,
    /// For Graphviz
    Dot,
}

/// How an automaton or a tree is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GraphFormat {
    Svg,
    Dot,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum AutomatonKind {
    /// The ε-NFA, which mirrors the operators
    Nfa,
    /// A position for each occurrence of a symbol
    Glushkov,
}

impl Written {
    /// Makes the rule that a user calls `name` the start rule, and gives its own name.
    pub(crate) fn start_at(&mut self, name: &str) -> Result<String, Error> {
        let name = notation::plain_name(name.trim_start_matches('<').trim_end_matches('>'));
        let names = self.grammar.rules.iter().map(|rule| &*rule.name.text);
        if !names.clone().any(|other| other == name) {
            let mut refusal = Diagnostic::refusal(format!("there is no rule `{name}`"));
            if let Some(likely) = likely_spelling(&name, names) {
                refusal = refusal.help(format!("did you mean `{likely}`?"));
            }
            return Err(refusal.into());
        }
        self.options.starts = vec![name.clone()];
        Ok(name)
    }

    /// The syntax diagram of the rule `only`, or of all rules, wrapped at `width` columns.
    pub(crate) fn diagrams(
        &self,
        only: Option<&str>,
        format: DiagramFormat,
        width: u16,
    ) -> Result<Answer, Error> {
        let grammar = &self.grammar;
        let limits = &self.context.limits;
        let rules: Vec<&Rule> = grammar
            .rules
            .iter()
            .filter(|rule| only.is_none_or(|name| rule.name.text == name))
            .collect();
        self.context.run(|| {
            let mut warnings = Vec::new();
            let text = match format {
                DiagramFormat::Svg => Railroads::new(grammar, &rules, width, limits)
                    .sheet(&rules)?
                    .document("Syntax diagrams"),
                DiagramFormat::Text => railroad::draw(grammar, &rules, Pen::Box, width, limits)?,
                DiagramFormat::Ascii => railroad::draw(grammar, &rules, Pen::Ascii, width, limits)?,
                DiagramFormat::Dot if only.is_none() => {
                    notation::write(grammar, Notation::Dot, &mut warnings)
                }
                DiagramFormat::Dot => {
                    let part = grammar::Grammar {
                        rules: rules.iter().copied().cloned().collect(),
                        ..Default::default()
                    };
                    notation::write(&part, Notation::Dot, &mut warnings)
                }
            };
            Ok(Answer::yes(text, self.context.publish(warnings)))
        })
    }
}

impl Grammar {
    /// An automaton of the first start rule.
    pub(crate) fn automaton(
        &self,
        kind: AutomatonKind,
        format: GraphFormat,
    ) -> Result<String, Error> {
        let syntax = &*self.syntax;
        let limits = self.limits();
        let rule = syntax.starts.first().copied().unwrap_or_default();
        self.context().run(|| {
            let graph = match kind {
                AutomatonKind::Nfa => {
                    let size = &mut limits.budget(Limit::AutomatonSize);
                    let nfa = Nfa::new(syntax, rule, &Expansion::default(), limits, size)?;
                    Graph::of_nfa(syntax, rule, &nfa)
                }
                AutomatonKind::Glushkov => {
                    let network = Network::new(syntax, &Expansion::default(), limits)?;
                    Graph::of_glushkov(syntax, rule, &network)
                }
            };
            Ok(match format {
                GraphFormat::Dot => graph.dot(),
                GraphFormat::Svg => graph
                    .svg(&mut limits.budget(Limit::Steps))?
                    .document("Automaton"),
            })
        })
    }
}
