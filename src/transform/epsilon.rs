//! ε-rules: a rule gives up the empty word, and each call of it becomes optional.
//!
//! A plain grammar stays plain: an alternative is written once for each set of calls that can be left out.

use std::collections::HashSet;

use super::draft::{Draft, RuleFlags};
use super::forms::{Form, Forms, RuleIndex, Shape};
use crate::source::Id;

/// A plain alternative is cut in two where it has more calls that can be left out.
const MOST_OPTIONS: usize = 6;

pub(super) fn remove(draft: &mut Draft) {
    let is_plain = draft
        .rules
        .iter()
        .all(|rule| draft.forms.is_plain(rule.body));
    if is_plain {
        shorten(draft);
    }
    let nullable = draft.nullable();
    let bodies = draft.rules.iter().map(|rule| rule.body);
    let called: HashSet<RuleIndex> = bodies.flat_map(|body| draft.forms.calls(body)).collect();
    // What takes the place of each call of a nullable rule, and the rules that give up the empty word.
    let mut optional = draft.rules.map(|_| None);
    let mut emptied = Vec::new();
    for rule in draft.live().into_iter().filter(|&rule| nullable[rule]) {
        // A start rule keeps its name and the empty word, so its callers need another.
        let is_start = draft.starts.contains(&rule);
        let nonempty = if is_start && called.contains(&rule) {
            separate(draft, rule)
        } else {
            rule
        };
        let call = draft.forms.call(nonempty);
        optional[rule] = Some(draft.forms.option(call));
        if nonempty != rule || !is_start {
            emptied.push(nonempty);
        }
        if nonempty != rule {
            draft.rules[rule].body = draft.forms.choice([call, Form::EMPTY]);
        }
    }
    draft.rewrite(|forms, body| {
        let body = forms.substitute(body, &|rule| optional.get(rule.index()).copied().flatten());
        if is_plain {
            multiplied(forms, body)
        } else {
            body
        }
    });
    for &rule in &emptied {
        draft.rules[rule].body = draft.forms.nonempty(draft.rules[rule].body);
    }
    if !emptied.is_empty() {
        draft.remove_unproductive();
    }
}

/// A new rule with the body of `rule`.
pub(super) fn separate(draft: &mut Draft, rule: RuleIndex) -> RuleIndex {
    let nonempty = draft.helper(rule);
    draft.rules[nonempty].body = draft.rules[rule].body;
    nonempty
}

/// Moves the rest of each long alternative into a helper, so that the result grows only linearly.
fn shorten(draft: &mut Draft) {
    let nullable: RuleFlags = draft.nullable();
    for rule in draft.live() {
        let before = draft.forms.alternatives(draft.rules[rule].body);
        let mut after = Vec::new();
        for &alternative in &before {
            // The items are collected from right to left, so that a helper takes the end of the alternative.
            let mut items = Vec::new();
            let mut options = 0;
            let mut is_cut = false;
            for item in draft
                .forms
                .items(draft.forms.unranked(alternative))
                .into_iter()
                .rev()
            {
                let is_optional =
                    matches!(draft.forms.shape(item), Shape::Call(called) if nullable[called]);
                if is_optional && options == MOST_OPTIONS {
                    let rest = draft.helper(rule);
                    draft.rules[rest].body = draft.forms.sequence(items.drain(..).rev());
                    items.push(draft.forms.call(rest));
                    // The helper may match nothing too.
                    options = 1;
                    is_cut = true;
                }
                options += usize::from(is_optional);
                items.push(item);
            }
            after.push(if is_cut {
                draft.forms.sequence(items.into_iter().rev())
            } else {
                alternative
            });
        }
        if after != before {
            draft.rules[rule].body = draft.forms.choice(after);
        }
    }
}

/// A form with options but no loops, as a plain choice.
fn multiplied(forms: &mut Forms, form: Form) -> Form {
    if forms.is_plain(form) {
        return form;
    }
    let alternatives = words(forms, form);
    forms.choice(alternatives)
}

/// The rows of symbols that `form` matches.
fn words(forms: &mut Forms, form: Form) -> Vec<Form> {
    match forms.shape(form) {
        Shape::Choice(all) => all.iter().flat_map(|&one| words(forms, one)).collect(),
        Shape::Option(body) => [words(forms, body), vec![Form::EMPTY]].concat(),
        Shape::Ranked(body, rank) => words(forms, body)
            .into_iter()
            .map(|one| forms.add(Shape::Ranked(one, rank)))
            .collect(),
        Shape::Sequence(items) => {
            let mut fronts = vec![Vec::new()];
            for &item in items.iter() {
                match words(forms, item)[..] {
                    [only] => fronts.iter_mut().for_each(|front| front.push(only)),
                    ref backs => {
                        let longer = |front: Vec<Form>| {
                            backs
                                .iter()
                                .map(move |&back| [&front[..], &[back]].concat())
                        };
                        fronts = fronts.into_iter().flat_map(longer).collect();
                    }
                }
            }
            fronts
                .into_iter()
                .map(|items| forms.sequence(items))
                .collect()
        }
        _ => vec![form],
    }
}
