//! Says in the author's terms why a grammar is not in a class.

use super::Class;
use super::search::Witness;
use crate::automaton::{Network, Plain, PositionId, Shape};
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::lr::{Choice, Site};
use crate::source::{Diagnostic, Id, Span};

/// A long stack is shown by this many of its last symbols, and a conflict by this many places.
const MOST_SHOWN: usize = 12;

/// The grammar that a search ran on.
#[derive(Clone, Copy)]
pub(super) struct Subject<'s> {
    pub(super) syntax: &'s Syntax,
    pub(super) source: &'s Network,
    /// `None` if it ran on `source` itself.
    pub(super) plain: Option<&'s Plain>,
}

impl Subject<'_> {
    fn origin(&self, at: PositionId) -> PositionId {
        self.plain.map_or(at, |plain| plain.origin(at))
    }

    fn words(&self, symbols: impl Iterator<Item = Symbol>) -> String {
        let is_written = |symbol: &Symbol| !matches!(symbol, Symbol::Rule(rule) if rule.index() >= self.syntax.rules.len());
        let mut names: Vec<_> = symbols
            .filter(is_written)
            .map(|symbol| self.syntax.name(symbol))
            .collect();
        if names.len() > MOST_SHOWN {
            names.splice(..names.len() - MOST_SHOWN, ["…"]);
        }
        names.join(" ")
    }

    pub(super) fn reason(&self, class: Class, witness: &Witness) -> Diagnostic {
        let Witness {
            prefix,
            positions,
            conflict,
        } = witness;
        let network = self.plain.map_or(self.source, |plain| &plain.network);
        // The symbol that a step of readback has just passed.
        let passed = if let Site::Readback(_, at) = conflict.site {
            network.positions[at].symbol
        } else {
            None
        };
        let is_right_linear = self
            .plain
            .is_some_and(|plain| plain.shape == Shape::RightLinear);
        let reads_back = |choice: &Choice| matches!(*choice, Choice::At(at) if network.positions[at].symbol.is_some());
        let is_readback =
            passed.is_some() || is_right_linear && conflict.choices.iter().any(reads_back);

        let mut labels = Vec::new();
        for &choice in &conflict.choices {
            let Choice::At(at) = choice else {
                let fits = |token| conflict.lookahead.first().is_none_or(|&next| next == token);
                let edges = positions
                    .iter()
                    .flat_map(|&at| &network.positions[at].edges);
                let reads =
                    edges.filter(|edge| matches!(edge.symbol, Symbol::Token(token) if fits(token)));
                labels.extend(reads.take(2).map(|edge| self.reading(self.origin(edge.to))));
                continue;
            };
            let position = &self.source.positions[self.origin(at)];
            let name = self.syntax.name(Symbol::Rule(position.rule));
            let text = match (is_readback, position.symbol) {
                (false, Some(_)) => format!("`{name}` can end here"),
                (false, None) => format!("`{name}` can be empty"),
                (true, Some(_)) => format!("the way through `{name}` can have come from here"),
                (true, None) => format!("`{name}` can have begun just then"),
            };
            labels.push((position.span, text));
        }
        labels.dedup();

        let doubt = match conflict.choices[..] {
            _ if is_readback => "how a rule that has ended was matched",
            [Choice::Shift, ..] => "whether a rule ends",
            _ => "which rule ends",
        };
        let mut diagnostic = Diagnostic::error(format!(
            "the grammar is not {class}: a parser cannot tell {doubt}"
        ));
        for (span, text) in labels.into_iter().take(MOST_SHOWN) {
            diagnostic = diagnostic.label(span, text);
        }
        let before = match self.words(prefix.iter().copied().chain(passed)) {
            words if words.is_empty() => "at the start of the input".to_owned(),
            words if is_readback => {
                format!("on the way back through the rule, at the last symbol of `{words}`")
            }
            words => format!("after `{words}`"),
        };
        let next = match self.words(conflict.lookahead.iter().copied().map(Symbol::Token)) {
            words if words.is_empty() => "without lookahead".to_owned(),
            words => format!("with `{words}` next"),
        };
        diagnostic = diagnostic.note(format!("the conflict arises {before}, {next}"));
        if conflict.lookahead.last() == Some(&TokenId::END) {
            diagnostic = diagnostic.note("more lookahead does not help, as the input ends there");
        }
        diagnostic
    }

    /// The label for reading the token that leads to a position.
    fn reading(&self, at: PositionId) -> (Span, String) {
        let position = &self.source.positions[at];
        match self
            .source
            .goals
            .iter()
            .zip(&self.syntax.starts)
            .find(|(goal, _)| **goal == position.rule)
        {
            Some((_, &start)) => {
                let name = &self.syntax.rules[start].name;
                (
                    name.span,
                    format!("the input can end after `{}`", name.text),
                )
            }
            None => (
                position.span,
                format!(
                    "`{}` can go on with this",
                    self.syntax.name(Symbol::Rule(position.rule))
                ),
            ),
        }
    }
}
