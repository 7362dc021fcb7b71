//! Left recursion into loops: `A = A t | b` becomes `A = b { t }`.
//!
//! Rules that start with each other are solved one by one, each with the earlier ones put in for
//! their calls (Paull's algorithm). Before that, a rule that hides the recursion by matching
//! nothing is split into an option and a rule that matches something.
//!
//! In `A = B "x" | "a"` and `B = A "y" | "b"`, putting `A` into `B` gives
//! `B = ( B "x" | "a" ) "y" | "b"`. That is split into the rounds `"x" "y"` and the rest, and
//! becomes `B = ( "a" "y" | "b" ) { "x" "y" }`.

use super::draft::Draft;
use super::forms::{Form, Forms, RuleIndex, Shape};
use super::hidden_recursion::uncover;
use super::left_calls::{cycles, left_calls};
use super::normal::round;
use crate::grammar::Bounds;

pub(super) fn remove(draft: &mut Draft) {
    uncover(draft);
    let calls = left_calls(draft, &draft.nullable());
    for mut members in cycles(&calls) {
        // The rule that most others start with comes last, so that they can stay as they are.
        let mut uses = calls.map(|_| 0);
        draft.forms.spend(uses.len());
        for &rule in &members {
            for &called in calls[rule].iter().filter(|&&called| called != rule) {
                uses[called] += 1;
            }
        }
        members.sort_by_key(|&rule| (uses[rule], rule));
        for (solved, &rule) in members.iter().enumerate() {
            if !draft.forms.spend(solved) {
                return;
            }
            let mut body = draft.rules[rule].body;
            for &earlier in &members[..solved] {
                body = with_start_replaced(draft, body, earlier);
            }
            draft.rules[rule].body = with_loop(&mut draft.forms, body, rule);
        }
    }
}

/// `body` with the body of `rule` in the place of each call of that rule at its start.
fn with_start_replaced(draft: &mut Draft, body: Form, rule: RuleIndex) -> Form {
    let forms = &mut draft.forms;
    let call = forms.call(rule);
    let Some(Split { tail, rest }) = split(forms, body, call) else {
        return body;
    };
    // The new alternative stands where the first of those that it replaces stood.
    let before = forms.alternatives(body).into_iter();
    let place = before
        .take_while(|&one| !starts_with(forms, one, call))
        .count();
    let mut alternatives = forms.alternatives(rest);
    let new = forms.sequence([draft.rules[rule].body, tail]);
    alternatives.insert(place.min(alternatives.len()), new);
    forms.choice(alternatives)
}

/// The `body` of `rule` with a loop in the place of its direct left recursion.
fn with_loop(forms: &mut Forms, body: Form, rule: RuleIndex) -> Form {
    let call = forms.call(rule);
    let Some(Split { tail, rest }) = split(forms, body, call) else {
        return body;
    };
    let tail = round(forms, tail);
    let rounds = forms.repeat(tail, Bounds::STAR);
    forms.sequence([rest, rounds])
}

/// A form as `call tail | rest`, where `rest` does not start with the call.
struct Split {
    tail: Form,
    rest: Form,
}

fn starts_with(forms: &Forms, form: Form, call: Form) -> bool {
    let mut heads = Vec::new();
    forms.heads(form, &|_| false, &mut heads);
    heads.contains(&call)
}

/// `None` if the form does not start with `call`.
fn split(forms: &mut Forms, form: Form, call: Form) -> Option<Split> {
    if !starts_with(forms, form, call) {
        return None;
    }
    let mut splitter = Splitter {
        forms,
        call,
        tails: Vec::new(),
        rests: Vec::new(),
    };
    // The paths below leave out the empty word, so it is put back at the end.
    let mut is_optional = false;
    match splitter.forms.shape(form) {
        Shape::Token(_) | Shape::Call(_) => {
            return Some(Split {
                tail: Form::EMPTY,
                rest: Form::NOTHING,
            });
        }
        Shape::Sequence(items) => splitter.add_sequence(&items),
        Shape::Repeat(body, Bounds { min, max }) => {
            // The first round is taken out of the loop.
            is_optional = splitter.forms.matches_empty(form);
            let min = if is_optional {
                0
            } else {
                min.saturating_sub(1)
            };
            let max = max.map(|max| max.saturating_sub(1));
            let round = splitter.forms.nonempty(body);
            let later_rounds = splitter.forms.repeat(round, Bounds { min, max });
            splitter.add(round, later_rounds);
        }
        shape => {
            is_optional = matches!(shape, Shape::Option(_));
            for &part in shape.children() {
                splitter.add(part, Form::EMPTY);
            }
        }
    }
    let Splitter { tails, rests, .. } = splitter;
    let mut rest = forms.choice(rests);
    let tail = forms.choice(tails);
    if is_optional {
        rest = forms.option(rest);
    }
    Some(Split { tail, rest })
}

/// Collects the splits of the paths through one form.
struct Splitter<'s> {
    forms: &'s mut Forms,
    call: Form,
    tails: Vec<Form>,
    rests: Vec<Form>,
}

impl Splitter<'_> {
    /// Adds the path that is `first` and then `after`.
    fn add(&mut self, first: Form, after: Form) {
        let unsplit = Split {
            tail: Form::NOTHING,
            rest: first,
        };
        let Split { tail, rest } = split(self.forms, first, self.call).unwrap_or(unsplit);
        self.tails.push(self.forms.sequence([tail, after]));
        self.rests.push(self.forms.sequence([rest, after]));
    }

    fn add_sequence(&mut self, items: &[Form]) {
        for (index, &item) in items.iter().enumerate() {
            let after = self.forms.sequence(items[index + 1..].iter().copied());
            let hides_call =
                self.forms.matches_empty(item) && starts_with(self.forms, after, self.call);
            if !hides_call {
                return self.add(item, after);
            }
            // One path has the item match something. The next ones leave it out.
            let nonempty = self.forms.nonempty(item);
            self.add(nonempty, after);
        }
    }
}
