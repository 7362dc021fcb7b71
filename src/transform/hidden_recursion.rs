//! Brings left recursion to the front that hides behind a rule which can match nothing.
//!
//! In `A = N A "x" | "a"` with `N = [ "n" ]`, `A` is left-recursive only if `N` is empty. The
//! words of `N` that are not empty get a rule `N_1`, and `A = [ N_1 ] A "x" | "a"` shows the
//! recursion in its own operators.

use super::draft::{Draft, RuleFlags};
use super::epsilon::separate;
use super::forms::{Form, Forms, RuleIndex, Shape};
use super::left_calls::{cycles, first_calls, left_calls};

/// Rewrites left-recursive rules so that no call which can match nothing stands before the recursion.
pub(super) fn uncover(draft: &mut Draft) {
    let nullable = draft.nullable();
    // The nullable rules that stand before a recursive call, and the rules of the cycles that they hide.
    let mut hiding = Vec::new();
    let mut affected = Vec::new();
    for members in cycles(&left_calls(draft, &nullable)) {
        let count = hiding.len();
        let search = Hiding {
            forms: &draft.forms,
            nullable: &nullable,
            members: &members,
        };
        for &rule in &members {
            search.walk(draft.rules[rule].body, Next::Other, &mut hiding);
        }
        if hiding.len() > count {
            affected.extend(members);
        }
    }
    let nullable_heads = |body| {
        first_calls(&draft.forms, body, &nullable)
            .into_iter()
            .filter(|&rule| nullable[rule])
    };
    let hiding = draft.closure(hiding, |body| nullable_heads(body).collect());
    // Each hiding rule becomes an option of a copy, which then gives up the empty word.
    let mut optional = hiding.map(|_| None);
    let mut nonempty_rules = Vec::new();
    for rule in hiding.ids().filter(|&rule| hiding[rule]) {
        let nonempty = separate(draft, rule);
        let call = draft.forms.call(nonempty);
        draft.rules[rule].body = draft.forms.option(call);
        optional[rule] = Some(draft.rules[rule].body);
        nonempty_rules.push(nonempty);
    }
    for &rule in affected
        .iter()
        .filter(|&&rule| !hiding[rule])
        .chain(&nonempty_rules)
    {
        draft.rules[rule].body = draft
            .forms
            .substitute(draft.rules[rule].body, &|called| optional[called]);
    }
    for nonempty in nonempty_rules {
        draft.rules[nonempty].body = draft.forms.nonempty(draft.rules[nonempty].body);
    }
}

/// The search for calls that can match nothing in front of a call of one of the `members`.
struct Hiding<'h> {
    forms: &'h Forms,
    nullable: &'h RuleFlags,
    /// In ascending order.
    members: &'h [RuleIndex],
}

/// How a form can begin.
struct Beginning {
    can_vanish: bool,
    /// Whether it can start with a call of a member.
    has_member: bool,
}

/// What can come right after a form.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Member,
    Other,
}

impl Beginning {
    /// What can come first in the form and the `next` after it.
    fn before(&self, next: Next) -> Next {
        match self {
            Self {
                has_member: true, ..
            } => Next::Member,
            Self {
                can_vanish: true, ..
            } => next,
            _ => Next::Other,
        }
    }
}

impl Hiding<'_> {
    fn beginning(&self, form: Form) -> Beginning {
        let mut heads = Vec::new();
        let can_vanish = self
            .forms
            .heads(form, &|rule| self.nullable[rule], &mut heads);
        let is_member = |head: Form| match self.forms.shape(head) {
            Shape::Call(rule) => self.members.binary_search(&rule).is_ok(),
            _ => false,
        };
        Beginning {
            can_vanish,
            has_member: heads.into_iter().any(is_member),
        }
    }

    /// Adds the hiding calls in a form that can come first in its rule.
    fn walk(&self, form: Form, mut next: Next, found: &mut Vec<RuleIndex>) {
        match self.forms.shape(form) {
            Shape::Call(rule) if next == Next::Member && self.nullable[rule] => found.push(rule),
            Shape::Sequence(items) => {
                // The items up to the first that cannot vanish can come first.
                let solid = items
                    .iter()
                    .position(|&item| !self.beginning(item).can_vanish);
                for (index, &item) in items.iter().enumerate().rev() {
                    if solid.is_none_or(|solid| index <= solid) {
                        self.walk(item, next, found);
                    }
                    next = self.beginning(item).before(next);
                }
            }
            Shape::Repeat(body, _) => {
                // After a round, another can begin.
                if self.beginning(body).has_member {
                    next = Next::Member;
                }
                self.walk(body, next, found);
            }
            shape => {
                for &part in shape.children() {
                    self.walk(part, next, found);
                }
            }
        }
    }
}
