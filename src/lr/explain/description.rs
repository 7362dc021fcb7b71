//! Puts one clash into words: what the parser cannot tell, and which places to mark.

use super::cause::Cause;
use super::clash::Side::{self, First, Second};
use super::clash::{Clash, Fork};
use super::drawing::POINT;
use super::wording::{rule_at, the_token, token};
use super::{Question, Reading};
use crate::automaton::{Network, PositionId};
use crate::grammar::{Syntax, TokenId};
use crate::source::{Label, Span};

pub(super) struct Description {
    pub(super) question: Question,
    /// The question as a clause.
    pub(super) doubt: String,
    pub(super) marks: Vec<Label>,
}

/// What each reading of a clash does at the point.
pub(super) fn summaries(syntax: &Syntax, network: &Network, clash: &Clash) -> [String; 2] {
    let name = |at| rule_at(syntax, network, at);
    let ends = |at| format!("{} ends at {POINT}", name(at));
    match clash.fork {
        Fork::Shift(end) => {
            let next = the_token(syntax, clash.token());
            [format!("no rule ends before {next} is read"), ends(end)]
        }
        Fork::Ends(both) => both.map(ends),
        Fork::Edges([_, other], _) if network.is_start(other) => {
            ["has begun before", "begins at"].map(|verb| format!("{} {verb} {POINT}", name(other)))
        }
        Fork::Edges(_, next) => {
            let rule = name(next);
            ["first", "second"]
                .map(|nth| format!("{rule} comes to {POINT} by the {nth} of the marked ways"))
        }
    }
}

/// Describes `cause` by one of its clashes, and by the readings of that if there are any.
pub(super) fn describe(
    syntax: &Syntax,
    network: &Network,
    cause: &Cause,
    clash: &Clash,
    readings: Option<&[Reading; 2]>,
) -> Description {
    let describer = Describer { syntax, network };
    match clash.fork {
        Fork::Shift(end) => {
            let mut description = describer.end_or_shift(cause, end, clash.token());
            if let Some(readings) = readings {
                description
                    .marks
                    .extend(describer.reads(readings, clash.token()));
            }
            description
        }
        Fork::Ends(both) => describer.two_ends(both),
        Fork::Edges(both, next) => describer.two_edges(both, next),
    }
}

struct Describer<'d> {
    syntax: &'d Syntax,
    network: &'d Network,
}

impl Describer<'_> {
    fn name(&self, at: PositionId) -> String {
        rule_at(self.syntax, self.network, at)
    }

    fn end_or_shift(&self, cause: &Cause, end: PositionId, next: TokenId) -> Description {
        let rule = self.name(end);
        let marks = vec![self.ends(Second, end)];
        if cause.of_operators {
            return Description {
                question: Question::Grouping,
                doubt: format!("how the operators of {rule} group"),
                marks,
            };
        }
        let next = token(self.syntax, next);
        let doubt = if self.network.is_start(end) {
            format!("whether an empty {rule} stands before {next}")
        } else {
            format!("whether {rule} ends before {next}")
        };
        Description {
            question: Question::EndOrGoOn,
            doubt,
            marks,
        }
    }

    fn two_ends(&self, [one, other]: [PositionId; 2]) -> Description {
        let first_rule = self.name(one);
        let second_rule = self.name(other);
        let doubt = if first_rule == second_rule {
            format!("which part of {first_rule} has ended")
        } else {
            format!("whether it has read {first_rule} or {second_rule}")
        };
        Description {
            question: Question::WhichEnd,
            doubt,
            marks: vec![self.ends(First, one), self.ends(Second, other)],
        }
    }

    fn two_edges(&self, [one, other]: [PositionId; 2], next: PositionId) -> Description {
        let rule = self.name(next);
        let span = |at: PositionId| self.network.positions[at].span;
        let comes = |side, at| {
            mark(
                side,
                span(at),
                &format!("this matches what stands before {POINT}"),
            )
        };
        if self.network.is_start(other) {
            let begins = mark(Second, span(next), &format!("{rule} begins with this"));
            return Description {
                question: Question::WhereBegun,
                doubt: format!("where {rule} begins"),
                marks: vec![comes(First, one), begins],
            };
        }
        Description {
            question: Question::WhichWay,
            doubt: format!("which way leads through {rule}"),
            marks: vec![comes(First, one), comes(Second, other)],
        }
    }

    /// Marks the place at which one reading ends a rule.
    fn ends(&self, side: Side, at: PositionId) -> Label {
        let predicate = if self.network.is_start(at) {
            "matches nothing"
        } else {
            "ends after this"
        };
        let span = self.network.positions[at].span;
        mark(side, span, &format!("{} {predicate}", self.name(at)))
    }

    /// Marks where each reading takes the `next` token, but no place twice.
    fn reads(&self, readings: &[Reading; 2], next: TokenId) -> Vec<Label> {
        let place = |reading: &Reading| reading.symbols.get(reading.point).map(|one| one.span);
        let Some(first) = place(&readings[First]) else {
            return Vec::new();
        };
        let next = the_token(self.syntax, next);
        let mut marks = vec![mark(First, first, &format!("{next} is read here"))];
        if let Some(second) = place(&readings[Second])
            && second != first
        {
            marks.push(mark(Second, second, &format!("then {next} is read here")));
        }
        marks
    }
}

fn mark(side: Side, span: Span, text: &str) -> Label {
    Label {
        span,
        text: format!("reading {}: {text}", side.number()),
    }
}
