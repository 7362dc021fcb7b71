//! Plain BNF: a helper rule for each inner choice, option and loop.
//!
//! Loops become right recursion, so an ELL(k) grammar becomes an LL(k) one.

use std::collections::HashMap;

use super::draft::Draft;
use super::forms::{Form, RuleIndex, Shape};
use crate::grammar::Bounds;
use crate::source::Limit;

pub(super) fn expand(draft: &mut Draft) {
    for rule in draft.live() {
        let body = draft.rules[rule].body;
        if !draft.rules[rule].is_written_plain {
            draft.rules[rule].written = None;
        }
        if !draft.forms.is_plain(body) {
            Expander {
                draft,
                helpers: HashMap::new(),
            }
            .define(rule, body);
        }
    }
}

struct Expander<'d> {
    draft: &'d mut Draft,
    /// The calls that stand for the parts of one rule.
    helpers: HashMap<Form, Form>,
}

impl Expander<'_> {
    fn define(&mut self, rule: RuleIndex, form: Form) {
        let alternatives = match self.draft.forms.shape(form) {
            Shape::Repeat(body, Bounds::STAR) => {
                let again = self.draft.forms.call(rule);
                self.rounds(rule, body, again)
            }
            _ => self.alternatives(rule, form),
        };
        // Equal alternatives stay, as the grammar would lose an ambiguity with one of them.
        let body = if let [one] = alternatives[..] {
            one
        } else {
            self.draft.forms.add(Shape::Choice(alternatives.into()))
        };
        self.draft.rules[rule].body = body;
    }

    /// One round and `then`, or nothing.
    fn rounds(&mut self, rule: RuleIndex, body: Form, then: Form) -> Vec<Form> {
        let rounds = self.alternatives(rule, body).into_iter().map(|round| {
            let forms = &mut self.draft.forms;
            let plain = forms.sequence([forms.unranked(round), then]);
            if let Shape::Ranked(_, rank) = forms.shape(round) {
                forms.add(Shape::Ranked(plain, rank))
            } else {
                plain
            }
        });
        rounds.chain([Form::EMPTY]).collect()
    }

    fn alternatives(&mut self, rule: RuleIndex, form: Form) -> Vec<Form> {
        match self.draft.forms.shape(form) {
            Shape::Choice(all) => all
                .iter()
                .flat_map(|&one| self.alternatives(rule, one))
                .collect(),
            Shape::Option(body) => self.rounds(rule, body, Form::EMPTY),
            Shape::Ranked(body, rank) => {
                let plain = self.symbols(rule, body);
                vec![self.draft.forms.add(Shape::Ranked(plain, rank))]
            }
            _ => vec![self.symbols(rule, form)],
        }
    }

    /// A sequence of symbols that matches what `form` does.
    fn symbols(&mut self, rule: RuleIndex, form: Form) -> Form {
        if let Some(&known) = self.helpers.get(&form) {
            return known;
        }
        let symbols = match self.draft.forms.shape(form) {
            Shape::Token(_) | Shape::Call(_) => form,
            Shape::Sequence(items) => {
                let items: Vec<Form> = items.iter().map(|&item| self.symbols(rule, item)).collect();
                self.draft.forms.sequence(items)
            }
            Shape::Repeat(body, bounds) if bounds != Bounds::STAR => {
                self.counted(rule, body, bounds)
            }
            _ => {
                let helper = self.draft.helper(rule);
                self.define(helper, form);
                self.draft.forms.call(helper)
            }
        };
        self.helpers.insert(form, symbols);
        symbols
    }

    /// The rounds that must be there, and then a helper for the others.
    fn counted(&mut self, rule: RuleIndex, body: Form, Bounds { min, max }: Bounds) -> Form {
        if !self
            .draft
            .forms
            .within(Limit::Repetition, max.unwrap_or(min) as usize)
        {
            return Form::NOTHING;
        }
        let needed: Vec<Form> = (0..min).map(|_| self.symbols(rule, body)).collect();
        let rest = match max {
            None => {
                let star = self.draft.forms.add(Shape::Repeat(body, Bounds::STAR));
                self.symbols(rule, star)
            }
            Some(max) => {
                let helpers: Vec<RuleIndex> = (min..max).map(|_| self.draft.helper(rule)).collect();
                helpers.into_iter().rev().fold(Form::EMPTY, |then, helper| {
                    let rounds = self.rounds(rule, body, then);
                    self.draft.rules[helper].body =
                        self.draft.forms.add(Shape::Choice(rounds.into()));
                    self.draft.forms.call(helper)
                })
            }
        };
        self.draft.forms.sequence(needed.into_iter().chain([rest]))
    }
}
