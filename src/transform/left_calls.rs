//! Which rules can call which before a token is read, and the cycles among such calls.

use super::draft::{Draft, RuleFlags};
use super::forms::{Form, Forms, RuleIndex};
use crate::source::IdVec;

/// The rules that a form can call before a token is read, each once.
pub(super) fn first_calls(forms: &Forms, form: Form, nullable: &RuleFlags) -> Vec<RuleIndex> {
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

pub(super) fn left_calls(draft: &Draft, nullable: &RuleFlags) -> Calls {
    draft
        .rules
        .map(|rule| first_calls(&draft.forms, rule.body, nullable))
}

/// The strongly connected components that hold a cycle, each in ascending order (Kosaraju).
pub(super) fn cycles(calls: &Calls) -> Vec<Vec<RuleIndex>> {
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
        let calls_itself = members.len() == 1 && calls[root].contains(&root);
        if members.len() > 1 || calls_itself {
            cycles.push(members);
        }
    }
    cycles
}
