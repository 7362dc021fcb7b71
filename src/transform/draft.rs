//! The rules under transformation, and what can be known of them as a whole.

use super::forms::{Form, Forms, RuleIndex, Shape};
use crate::source::{IdVec, Limit};

pub(super) struct Draft {
    pub(super) forms: Forms,
    /// A rule that is removed has the body [`Form::NOTHING`].
    pub(super) rules: IdVec<RuleIndex, DraftRule>,
    pub(super) starts: Vec<RuleIndex>,
}

pub(super) struct DraftRule {
    pub(super) body: Form,
    /// The written rule that this is, or that it helps.
    pub(super) owner: RuleIndex,
    /// The body at which the author's text still says the same.
    pub(super) written: Option<Form>,
    /// Whether that text has no operator but a choice at the top.
    pub(super) is_written_plain: bool,
    /// Whether it stands for a node of its owner's diagram.
    pub(super) is_diagram_node: bool,
}

impl DraftRule {
    pub(super) fn blank(owner: RuleIndex) -> Self {
        Self {
            body: Form::NOTHING,
            owner,
            written: None,
            is_written_plain: false,
            is_diagram_node: false,
        }
    }
}

pub(super) type RuleFlags = IdVec<RuleIndex, bool>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Word {
    Empty,
    Any,
}

impl Draft {
    /// A new rule beside `rule`, with no body yet.
    pub(super) fn helper(&mut self, rule: RuleIndex) -> RuleIndex {
        self.forms.within(Limit::AutomatonSize, self.rules.len());
        let owner = self.rules[rule].owner;
        self.rules.push(DraftRule::blank(owner))
    }

    /// The rules that are not removed.
    pub(super) fn live(&self) -> Vec<RuleIndex> {
        self.rules
            .ids()
            .filter(|&rule| self.rules[rule].body != Form::NOTHING)
            .collect()
    }

    pub(super) fn rewrite(&mut self, mut f: impl FnMut(&mut Forms, Form) -> Form) {
        for rule in self.live() {
            self.rules[rule].body = f(&mut self.forms, self.rules[rule].body);
        }
    }

    /// The rules that derive the `wanted` word.
    fn deriving(&self, wanted: Word) -> RuleFlags {
        let mut callers = self.rules.map(|_| Vec::new());
        for (id, rule) in self.rules.entries() {
            for called in self.forms.calls(rule.body) {
                callers[called].push(id);
            }
        }
        let mut found = self.rules.map(|_| false);
        let mut pending = self.live();
        while let Some(rule) = pending.pop() {
            let allowed = |symbol: &Shape| match symbol {
                Shape::Call(called) => found[*called],
                _ => wanted == Word::Any,
            };
            if !found[rule] && self.forms.has_word(self.rules[rule].body, &allowed) {
                found[rule] = true;
                pending.append(&mut callers[rule]);
            }
        }
        found
    }

    pub(super) fn nullable(&self) -> RuleFlags {
        self.deriving(Word::Empty)
    }

    /// The rules that `roots` lead to by the calls that `next` gives for a body.
    pub(super) fn closure(
        &self,
        mut roots: Vec<RuleIndex>,
        next: impl Fn(Form) -> Vec<RuleIndex>,
    ) -> RuleFlags {
        let mut seen = self.rules.map(|_| false);
        while let Some(rule) = roots.pop() {
            if !std::mem::replace(&mut seen[rule], true) {
                roots.extend(next(self.rules[rule].body));
            }
        }
        seen
    }

    fn unreached_from(&self, others: &[RuleIndex]) -> Vec<RuleIndex> {
        let reached = self.closure([&self.starts, others].concat(), |body| {
            self.forms.calls(body)
        });
        self.live()
            .into_iter()
            .filter(|&rule| !reached[rule])
            .collect()
    }

    pub(super) fn unreached(&self) -> Vec<RuleIndex> {
        self.unreached_from(&[])
    }

    fn remove_unreached(&mut self, kept: &[RuleIndex]) {
        self.unreached_from(kept)
            .into_iter()
            .for_each(|rule| self.rules[rule].body = Form::NOTHING);
    }

    /// Removes the rules that match no input, and whatever cannot do without them.
    pub(super) fn remove_unproductive(&mut self) {
        let productive = self.deriving(Word::Any);
        self.rewrite(|forms, body| {
            forms.substitute(body, &|rule| (!productive[rule]).then_some(Form::NOTHING))
        });
    }

    pub(super) fn remove_useless(&mut self) {
        self.remove_unproductive();
        self.remove_unreached(&[]);
    }

    /// Removes what a transformation has left without use or without a body, but not `kept`,
    /// which had no use before.
    pub(super) fn tidy(&mut self, kept: &[RuleIndex]) {
        let mut calls = self
            .rules
            .iter()
            .flat_map(|rule| self.forms.calls(rule.body));
        if calls.any(|called| self.rules[called].body == Form::NOTHING) {
            self.remove_unproductive();
        }
        self.remove_unreached(kept);
        self.forms.within(
            Limit::AutomatonSize,
            self.rules
                .iter()
                .map(|rule| self.forms.size(rule.body))
                .sum(),
        );
    }
}
