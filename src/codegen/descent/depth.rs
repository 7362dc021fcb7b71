//! Which functions of the descent look at how much of the stack is used.
//!
//! A grammar as a report prints it may call a dozen rules on its way from an expression to a name.
//! One check for each cycle of calls is enough, if no long chain of calls goes without one.

use crate::grammar::{RuleId, Syntax, Term};
use crate::source::IdVec;

/// The most calls in a row of functions that do not check.
const LONGEST_UNCHECKED: u32 = 8;

#[derive(Clone, Copy)]
enum Visit {
    New,
    Open,
    /// The length of the longest chain of unchecked calls that starts with the rule.
    Done(u32),
}

pub(super) fn checked_rules(syntax: &Syntax) -> IdVec<RuleId, bool> {
    let calls = syntax.rules.map(|rule| {
        let terms = rule.body.atoms().into_iter();
        let called = terms.filter_map(|(term, _)| match term {
            Term::Call(called) => Some(*called),
            Term::Leaf(_) => None,
        });
        called.collect::<Vec<_>>()
    });
    let mut checked = calls.map(|_| false);
    let mut visits = calls.map(|_| Visit::New);
    // A depth-first search. Every cycle has a call of a rule that is still open.
    for root in calls.ids() {
        if !matches!(visits[root], Visit::New) {
            continue;
        }
        visits[root] = Visit::Open;
        let mut open = vec![(root, calls[root].iter())];
        while let Some((rule, rest)) = open.last_mut() {
            if let Some(&called) = rest.next() {
                match visits[called] {
                    Visit::New => {
                        visits[called] = Visit::Open;
                        open.push((called, calls[called].iter()));
                    }
                    Visit::Open => checked[called] = true,
                    Visit::Done(_) => {}
                }
                continue;
            }
            let below = calls[*rule].iter().map(|&called| match visits[called] {
                Visit::Done(chain) => chain,
                Visit::New | Visit::Open => 0,
            });
            let chain = 1 + below.max().unwrap_or(0);
            checked[*rule] |= chain > LONGEST_UNCHECKED;
            visits[*rule] = Visit::Done(if checked[*rule] { 0 } else { chain });
            open.pop();
        }
    }
    checked
}
