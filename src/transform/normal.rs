//! Star normal form (Brüggemann-Klein) and ε-normal form (Kannapinn §9.2).
//!
//! Both speak of the words of symbols that one rule matches, so a call counts as one symbol.
//! Star normal form turns `{ { "a" } [ "b" ] }` into `{ "a" | "b" }`, in which only one loop can
//! start the next round. In ε-normal form, `[ { "a" } ]` becomes `{ "a" }`, which matches nothing
//! along one path only.

use super::forms::{Form, Forms, Shape};
use crate::grammar::Bounds;

pub(super) fn star_normal(forms: &mut Forms, form: Form) -> Form {
    let form = forms.map(form, star_normal);
    normal_loop(forms, form)
}

pub(super) fn epsilon_normal(forms: &mut Forms, form: Form) -> Form {
    let form = forms.map(form, epsilon_normal);
    match forms.shape(form) {
        Shape::Choice(_) => {
            // The first alternative that matches nothing is the only one to do so.
            let mut has_empty = false;
            forms.map(form, |forms, one| {
                let is_second = forms.matches_empty(one) && std::mem::replace(&mut has_empty, true);
                if is_second { forms.nonempty(one) } else { one }
            })
        }
        Shape::Option(body) if forms.matches_empty(body) => body,
        Shape::Repeat(
            body,
            Bounds {
                min,
                max: Some(max),
            },
        ) if min < max && forms.matches_empty(body) => {
            let round = forms.nonempty(body);
            forms.repeat(
                round,
                Bounds {
                    min: 0,
                    max: Some(max),
                },
            )
        }
        _ => normal_loop(forms, form),
    }
}

fn normal_loop(forms: &mut Forms, form: Form) -> Form {
    let Shape::Repeat(body, bounds @ Bounds { max: None, .. }) = forms.shape(form) else {
        return form;
    };
    match round(forms, body) {
        same if same == body => form,
        round if forms.matches_empty(body) => forms.repeat(round, Bounds::STAR),
        round => forms.repeat(round, bounds),
    }
}

/// What a loop around `form` needs of it: not the empty word, and no path from its end to its start.
pub(super) fn round(forms: &mut Forms, form: Form) -> Form {
    match forms.shape(form) {
        Shape::Sequence(items) if forms.matches_empty(form) => {
            let rounds: Vec<Form> = items.iter().map(|&item| round(forms, item)).collect();
            forms.choice(rounds)
        }
        // Only an item that can be both first and last leads from the end to the start.
        Shape::Sequence(items)
            if items
                .iter()
                .filter(|&&item| !forms.matches_empty(item))
                .count()
                == 1 =>
        {
            forms.map(form, |forms, item| {
                if forms.matches_empty(item) {
                    item
                } else {
                    round(forms, item)
                }
            })
        }
        Shape::Option(body) | Shape::Repeat(body, Bounds { min: 0 | 1, .. }) => round(forms, body),
        Shape::Repeat(body, _) if forms.matches_empty(body) => round(forms, body),
        Shape::Choice(_) | Shape::Ranked(..) => forms.map(form, round),
        _ => form,
    }
}
