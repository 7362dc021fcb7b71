//! Left recursion into loops: `A = A t | b` becomes `A = b { t }`.
//!
//! Rules that start with each other are solved one by one, each with the earlier ones put in for
//! their calls (Paull's algorithm). Before that, a rule that hides the recursion by matching
//! nothing is split into an option and a rule that matches something.

use super::draft::{Draft, RuleFlags};
use super::epsilon::separate;
use super::forms::{Form, Forms, Node, RuleIndex};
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
            calls[rule]
                .iter()
                .filter(|&&called| called != rule)
                .for_each(|&called| uses[called] += 1);
        }
        members.sort_by_key(|&rule| (uses[rule], rule));
        for (n, &rule) in members.iter().enumerate() {
            let (forms, mut body) = (&mut draft.forms, draft.rules[rule].body);
            if !forms.spend(n) {
                return;
            }
            for &earlier in &members[..n] {
                let call = forms.call(earlier);
                if let Some(Split { tail, rest }) = split(forms, body, call) {
                    let place = forms
                        .alternatives(body)
                        .iter()
                        .take_while(|&&one| !starts_with(forms, one, call))
                        .count();
                    let mut alternatives = forms.alternatives(rest);
                    let new = forms.sequence([draft.rules[earlier].body, tail]);
                    alternatives.insert(place.min(alternatives.len()), new);
                    body = forms.choice(alternatives);
                }
            }
            let call = forms.call(rule);
            if let Some(Split { tail, rest }) = split(forms, body, call) {
                let tail = round(forms, tail);
                let rounds = forms.repeat(tail, Bounds::STAR);
                body = forms.sequence([rest, rounds]);
            }
            draft.rules[rule].body = body;
        }
    }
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
    let (mut tails, mut rests) = (Vec::new(), Vec::new());
    let mut add = |forms: &mut Forms, first: Form, after: Form| {
        let Split { tail, rest } = whole(forms, first);
        tails.push(forms.sequence([tail, after]));
        rests.push(forms.sequence([rest, after]));
    };
    let mut is_optional = false;
    match forms.node(form) {
        Node::Token(_) | Node::Call(_) => {
            return Some(Split {
                tail: Form::EMPTY,
                rest: Form::NOTHING,
            });
        }
        Node::Sequence(items) => {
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
        Node::Repeat(body, Bounds { min, max }) => {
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
        node => {
            is_optional = matches!(node, Node::Option(_));
            node.children()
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
    let (mut hiding, mut affected) = (Vec::new(), Vec::new());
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
    let (mut optional, mut twins) = (hiding.map(|_| None), Vec::new());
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

impl Hiding<'_> {
    /// Looks through a form that can come first. `before_member` says that a member can come next.
    fn walk(&self, form: Form, before_member: bool, found: &mut Vec<RuleIndex>) {
        let leads = |form, then: bool| {
            let mut heads = Vec::new();
            let vanishes = self
                .forms
                .heads(form, &|rule| self.nullable[rule], &mut heads);
            let is_member = |&head: &Form| matches!(self.forms.node(head), Node::Call(rule) if self.members.binary_search(&rule).is_ok());
            (vanishes, vanishes && then || heads.iter().any(is_member))
        };
        match self.forms.node(form) {
            Node::Call(rule) => {
                found.extend((before_member && self.nullable[rule]).then_some(rule))
            }
            Node::Sequence(items) => {
                let front = items
                    .iter()
                    .position(|&item| !leads(item, false).0)
                    .map_or(items.len(), |last| last + 1);
                let mut next = before_member;
                for (i, &item) in items.iter().enumerate().rev() {
                    if i < front {
                        self.walk(item, next, found);
                    }
                    next = leads(item, next).1;
                }
            }
            Node::Repeat(body, _) => self.walk(body, before_member || leads(body, false).1, found),
            node => node
                .children()
                .iter()
                .for_each(|&part| self.walk(part, before_member, found)),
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
    let (mut callers, mut open, mut finished) =
        (calls.map(|_| Vec::new()), calls.map(|_| false), Vec::new());
    let mut pending: Vec<(RuleIndex, bool)> = calls.ids().map(|rule| (rule, false)).collect();
    while let Some((rule, is_done)) = pending.pop() {
        if is_done {
            finished.push(rule);
        } else if !std::mem::replace(&mut open[rule], true) {
            pending.push((rule, true));
            pending.extend(calls[rule].iter().map(|&called| (called, false)));
            calls[rule]
                .iter()
                .for_each(|&called| callers[called].push(rule));
        }
    }
    let mut cycles = Vec::new();
    for root in finished.into_iter().rev() {
        let (mut members, mut pending) = (Vec::new(), vec![root]);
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
