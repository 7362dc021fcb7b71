//! Left factoring: `a b | a c` becomes `a ( b | c )`, and `a | a b` becomes `a [ b ]`.
//!
//! A choice or an option in front of an alternative is multiplied out if that brings a common
//! start to light. Calls and loops are compared as they stand.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::forms::{Form, Forms, Shape};
use crate::source::Limit;

pub(super) fn factored(forms: &mut Forms, form: Form) -> Form {
    let form = forms.map(form, factored);
    factored_choice(forms, form, 0)
}

/// Factors a choice whose parts are factored, and that stands in `depth` new ones.
fn factored_choice(forms: &mut Forms, form: Form, depth: usize) -> Form {
    if !matches!(forms.shape(form), Shape::Choice(_)) || !forms.within(Limit::Nesting, depth) {
        return form;
    }
    let before = forms.alternatives(form);
    let mut groups = grouped(forms, &before);
    while let Some(opened) = opened(forms, &groups) {
        groups = grouped(forms, &opened);
    }
    let after: Vec<Form> = groups
        .values()
        .map(|group| merged(forms, group, depth))
        .collect();
    if after == before {
        form
    } else {
        forms.choice(after)
    }
}

/// Alternatives by their first item.
type Groups = IndexMap<Option<Form>, Vec<Form>>;

fn items(forms: &Forms, alternative: Form) -> Vec<Form> {
    forms.items(forms.unranked(alternative))
}

fn grouped(forms: &Forms, alternatives: &[Form]) -> Groups {
    let mut groups = Groups::new();
    for &one in alternatives {
        groups
            .entry(items(forms, one).first().copied())
            .or_default()
            .push(one);
    }
    groups
}

/// The alternatives after multiplying out each first item that hides a start of another group.
fn opened(forms: &mut Forms, groups: &Groups) -> Option<Vec<Form>> {
    let heads_of = |group: &Vec<Form>| {
        let mut heads = Vec::new();
        for &alternative in group {
            forms.heads(alternative, &|_| false, &mut heads);
        }
        heads.sort();
        heads.dedup();
        heads
    };
    let heads: Vec<Vec<Form>> = groups.values().map(heads_of).collect();
    let mut counts: HashMap<Form, usize> = HashMap::new();
    for &head in heads.iter().flatten() {
        *counts.entry(head).or_default() += 1;
    }

    let mut alternatives = Vec::new();
    let mut is_opened = false;
    for ((first, group), heads) in groups.iter().zip(heads) {
        let is_shared = heads.iter().any(|head| counts.get(head) > Some(&1));
        let fronts = match first.filter(|_| is_shared).map(|first| forms.shape(first)) {
            Some(Shape::Choice(all)) => all.to_vec(),
            Some(Shape::Option(body)) => vec![body, Form::EMPTY],
            _ => {
                alternatives.extend(group);
                continue;
            }
        };
        is_opened = true;
        for &one in group {
            let rest = forms.sequence(items(forms, one).into_iter().skip(1));
            for &front in &fronts {
                let whole = forms.sequence([front, rest]);
                alternatives.extend(forms.alternatives(whole));
            }
        }
    }
    is_opened.then_some(alternatives)
}

/// One alternative for those that have the same first item.
fn merged(forms: &mut Forms, group: &[Form], depth: usize) -> Form {
    let all: Vec<Vec<Form>> = group.iter().map(|&one| items(forms, one)).collect();
    let [first, _, ..] = &all[..] else {
        return group.first().copied().unwrap_or(Form::NOTHING);
    };
    let common = |other: &Vec<Form>| first.iter().zip(other).take_while(|(a, b)| a == b).count();
    let length = all.iter().map(common).min().unwrap_or(0);
    let longer = all.iter().filter(|items| items.len() > length);
    let rests: Vec<Form> = longer
        .map(|items| forms.sequence(items[length..].iter().copied()))
        .collect();
    let is_optional = rests.len() < all.len();
    let rest = forms.choice(rests);
    let rest = factored_choice(forms, rest, depth + 1);
    let rest = if is_optional {
        forms.option(rest)
    } else {
        rest
    };
    forms.sequence(first[..length].iter().copied().chain([rest]))
}
