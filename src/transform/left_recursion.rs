//! Left recursion into loops: `A = A t | b` becomes `A = b { t }`.
//!
//! Rules that start with each other are solved one by one, each with the earlier ones put in for
//! their calls (Paull's algorithm). Before that, a rule that hides the recursion by matching
//! nothing is split into an option and a rule that matches something.

use super::draft::{Draft, RuleFlags};
use super::epsilon::separate;
use super::forms::{Form, Forms, RuleIndex, Shape};
use super::normal::round;
use crate::grammar::Bounds;
use crate::source::IdVec;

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
    let whole = |forms: &mut Forms, part| {
        split(forms, part, call).unwrap_or(Split {
            tail: Form::NOTHING,
            rest: part,
        })
    };
    let mut tails = Vec::new();
    let mut rests = Vec::new();
    // Adds the split of one path through the form, which is `first` and then `after`.
    let mut add = |forms: &mut Forms, first: Form, after: Form| {
        let Split { tail, rest } = whole(forms, first);
        tails.push(forms.sequence([tail, after]));
        rests.push(forms.sequence([rest, after]));
    };
    let mut is_optional = false;
    match forms.shape(form) {
        Shape::Token(_) | Shape::Call(_) => {
            return Some(Split {
                tail: Form::EMPTY,
                rest: Form::NOTHING,
            });
        }
        Shape::Sequence(items) => {
            for (i, &item) in items.iter().enumerate() {
                let after = forms.sequence(items[i + 1..].iter().copied());
                let hides = forms.matches_empty(item) && starts_with(forms, after, call);
                let first = if hides { forms.nonempty(item) } else { item };
                add(forms, first, after);
                if !hides {
                    break;
                }
            }
        }
        Shape::Repeat(body, Bounds { min, max }) => {
            is_optional = forms.matches_empty(form);
            let first = forms.nonempty(body);
            let min = if is_optional {
                0
            } else {
                min.saturating_sub(1)
            };
            let after = forms.repeat(
                first,
                Bounds {
                    min,
                    max: max.map(|max| max.saturating_sub(1)),
                },
            );
            add(forms, first, after);
        }
        shape => {
            is_optional = matches!(shape, Shape::Option(_));
            shape
                .children()
                .iter()
                .for_each(|&part| add(forms, part, Form::EMPTY));
        }
    }
    let rest = forms.choice(rests);
    Some(Split {
        tail: forms.choice(tails),
        rest: if is_optional {
            forms.option(rest)
        } else {
            rest
        },
    })
}

/// Rewrites left-recursive rules so that no call which can match nothing stands before the recursion.
fn uncover(draft: &mut Draft) {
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
        members
            .iter()
            .for_each(|&rule| search.walk(draft.rules[rule].body, false, &mut hiding));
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
    // Each hiding rule becomes an option of its twin, which then gives up the empty word.
    let mut optional = hiding.map(|_| None);
    let mut twins = Vec::new();
    for rule in hiding.ids().filter(|&rule| hiding[rule]) {
        let twin = separate(draft, rule);
        let call = draft.forms.call(twin);
        draft.rules[rule].body = draft.forms.option(call);
        optional[rule] = Some(draft.rules[rule].body);
        twins.push(twin);
    }
    for &rule in affected.iter().filter(|&&rule| !hiding[rule]).chain(&twins) {
        draft.rules[rule].body = draft
            .forms
            .substitute(draft.rules[rule].body, &|called| optional[called]);
    }
    for twin in twins {
        draft.rules[twin].body = draft.forms.nonempty(draft.rules[twin].body);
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

    /// Looks through a form that can come first. `before_member` says that a member can come next.
    fn walk(&self, form: Form, before_member: bool, found: &mut Vec<RuleIndex>) {
        match self.forms.shape(form) {
            Shape::Call(rule) if before_member && self.nullable[rule] => found.push(rule),
            Shape::Sequence(items) => {
                // The items up to the first that cannot vanish can come first.
                let solid = items
                    .iter()
                    .position(|&item| !self.beginning(item).can_vanish);
                let mut member_follows = before_member;
                for (index, &item) in items.iter().enumerate().rev() {
                    if solid.is_none_or(|solid| index <= solid) {
                        self.walk(item, member_follows, found);
                    }
                    let beginning = self.beginning(item);
                    member_follows =
                        beginning.has_member || (beginning.can_vanish && member_follows);
                }
            }
            Shape::Repeat(body, _) => self.walk(
                body,
                before_member || self.beginning(body).has_member,
                found,
            ),
            shape => {
                for &part in shape.children() {
                    self.walk(part, before_member, found);
                }
            }
        }
    }
}

/// The rules that a form can call before a token is read, each once.
fn first_calls(forms: &Forms, form: Form, nullable: &RuleFlags) -> Vec<RuleIndex> {
    let mut heads = Vec::new();
    forms.heads(form, &|rule| nullable[rule], &mut heads);
    heads.sort();
    heads.dedup();
    heads
        .into_iter()
        .flat_map(|head| forms.calls(head))
        .collect()
}

type Calls = IdVec<RuleIndex, Vec<RuleIndex>>;

fn left_calls(draft: &Draft, nullable: &RuleFlags) -> Calls {
    draft
        .rules
        .map(|rule| first_calls(&draft.forms, rule.body, nullable))
}

/// The strongly connected components that hold a cycle, each in ascending order (Kosaraju).
fn cycles(calls: &Calls) -> Vec<Vec<RuleIndex>> {
    enum Visit {
        Enter(RuleIndex),
        Leave(RuleIndex),
    }
    // The first search orders the rules by when it leaves them, and notes who calls each.
    let mut callers = calls.map(|_| Vec::new());
    let mut open = calls.map(|_| false);
    let mut finished = Vec::new();
    let mut pending: Vec<Visit> = calls.ids().map(Visit::Enter).collect();
    while let Some(visit) = pending.pop() {
        match visit {
            Visit::Leave(rule) => finished.push(rule),
            Visit::Enter(rule) if open[rule] => {}
            Visit::Enter(rule) => {
                open[rule] = true;
                pending.push(Visit::Leave(rule));
                for &called in &calls[rule] {
                    pending.push(Visit::Enter(called));
                    callers[called].push(rule);
                }
            }
        }
    }
    // The second goes against the calls, from the last rule on, and closes one component at a time.
    let mut cycles = Vec::new();
    for root in finished.into_iter().rev() {
        let mut members = Vec::new();
        let mut pending = vec![root];
        while let Some(rule) = pending.pop() {
            if std::mem::take(&mut open[rule]) {
                members.push(rule);
                pending.append(&mut callers[rule]);
            }
        }
        members.sort();
        if members.len() > 1 || members.len() == 1 && calls[root].contains(&root) {
            cycles.push(members);
        }
    }
    cycles
}
