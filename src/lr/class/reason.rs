//! Says in the author's terms why a grammar is not in a class.

use super::Class;
use super::search::Witness;
use crate::automaton::{Network, Plain, PositionId, Shape};
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::lr::{Choice, Conflict, Site};
use crate::source::{Diagnostic, Id, Label};

/// A long stack is shown by this many of its last symbols, and a conflict by this many places.
const MOST_SHOWN: usize = 12;

/// Of the places at which the next token can be read, so many are shown.
const MOST_READS: usize = 2;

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

    /// The network whose positions a witness speaks of.
    fn network(&self) -> &Network {
        self.plain.map_or(self.source, |plain| &plain.network)
    }

    /// In the right-linear form, readback is done by reductions that are not empty.
    fn is_readback(&self, conflict: &Conflict) -> bool {
        let is_right_linear = self
            .plain
            .is_some_and(|plain| plain.shape == Shape::RightLinear);
        let mut ends = conflict
            .choices
            .iter()
            .filter_map(|choice| choice.position());
        matches!(conflict.site, Site::Readback(..))
            || (is_right_linear && ends.any(|at| !self.network().is_start(at)))
    }

    pub(super) fn reason(&self, class: Class, witness: &Witness) -> Diagnostic {
        let conflict = &witness.conflict;
        let doubt = match conflict.choices[..] {
            _ if self.is_readback(conflict) => "how a rule that has ended was matched",
            [Choice::Shift, ..] => "whether a rule ends",
            _ => "which rule ends",
        };
        let message = format!("the grammar is not {class}: a parser cannot tell {doubt}");
        let mut diagnostic = Diagnostic::error(message).note(self.circumstances(witness));
        for &choice in &conflict.choices {
            match choice {
                Choice::Shift => diagnostic.labels.extend(self.shifts(witness)),
                Choice::At(at) => diagnostic.labels.push(self.choice_at(at, conflict)),
            }
        }
        diagnostic.labels.dedup();
        diagnostic.labels.truncate(MOST_SHOWN);
        if conflict.lookahead.last() == Some(&TokenId::END) {
            diagnostic = diagnostic.note("more lookahead does not help, as the input ends there");
        }
        diagnostic
    }

    /// What has been read, and what comes next.
    fn circumstances(&self, witness: &Witness) -> String {
        let conflict = &witness.conflict;
        // A step of readback has just taken its symbol off the stack.
        let passed = match conflict.site {
            Site::Readback(_, at) => self.network().positions[at].symbol,
            Site::Action(_) => None,
        };
        let before = match self.words(witness.prefix.iter().copied().chain(passed)) {
            words if words.is_empty() => "at the start of the input".to_owned(),
            words if self.is_readback(conflict) => {
                format!("on the way back through the rule, at the last symbol of `{words}`")
            }
            words => format!("after `{words}`"),
        };
        let next = match self.words(conflict.lookahead.iter().copied().map(Symbol::Token)) {
            words if words.is_empty() => "without lookahead".to_owned(),
            words => format!("with `{words}` next"),
        };
        format!("the conflict arises {before}, {next}")
    }

    /// The label for ending a rule at a position, or for stepping back to it.
    fn choice_at(&self, at: PositionId, conflict: &Conflict) -> Label {
        let position = &self.source.positions[self.origin(at)];
        let name = self.syntax.name(Symbol::Rule(position.rule));
        let text = match (self.is_readback(conflict), position.symbol) {
            (false, Some(_)) => format!("`{name}` can end here"),
            (false, None) => format!("`{name}` can be empty"),
            (true, Some(_)) => format!("the way through `{name}` can have come from here"),
            (true, None) => format!("`{name}` can have begun just then"),
        };
        Label {
            span: position.span,
            text,
        }
    }

    /// Labels for the first places at which the next token can be read.
    fn shifts(&self, witness: &Witness) -> Vec<Label> {
        let next = witness.conflict.lookahead.first();
        let fits = |token| next.is_none_or(|&next| next == token);
        let positions = witness.positions.iter();
        positions
            .flat_map(|&at| &self.network().positions[at].edges)
            .filter(|edge| matches!(edge.symbol, Symbol::Token(token) if fits(token)))
            .take(MOST_READS)
            .map(|edge| self.shift_to(self.origin(edge.to)))
            .collect()
    }

    /// The label for reading the token that leads to a position.
    fn shift_to(&self, at: PositionId) -> Label {
        let position = &self.source.positions[at];
        // The only token in a goal is `$end`, which has no place of its own.
        if let Some(index) = self
            .source
            .goals
            .iter()
            .position(|&goal| goal == position.rule)
        {
            let name = &self.syntax.rules[self.syntax.starts[index]].name;
            let text = format!("the input can end after `{}`", name.text);
            return Label {
                span: name.span,
                text,
            };
        }
        let name = self.syntax.name(Symbol::Rule(position.rule));
        Label {
            span: position.span,
            text: format!("`{name}` can go on with this"),
        }
    }
}
