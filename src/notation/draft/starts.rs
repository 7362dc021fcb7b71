//! The start rules of a draft.
//!
//! A language has one start rule. An RFC rather defines several things, such as a header and a URI
//! scheme, and each of them is worth a start rule.

use rustc_hash::FxHashSet;

use super::text::{Draft, Topic, listed};
use super::tokens::lexical_rules;
use super::words;
use crate::grammar::{Directive, Expr, Grammar, Origin};
use crate::notation::roots::{Calls, Root};
use crate::notation::survey::{declared, reachable};

/// A draft has at most so many start rules, and names so many other roots.
const MOST_STARTS: usize = 48;
const MOST_OTHERS: usize = 8;

/// A rule is close to the best if it leads to at least this share of as many rules.
const CLOSE_REACH_PERCENT: usize = 80;

/// The name of a start rule often ends with one of these.
const WHOLE_TEXTS: [&str; 11] = [
    "file", "program", "module", "unit", "document", "source", "script", "schema", "start", "root",
    "grammar",
];

/// `usable` are the rules that match some input, even with nothing for the names that are undefined.
pub(super) fn choose<'g>(
    draft: &mut Draft,
    grammar: &'g Grammar,
    chosen: &'g [String],
    usable: &FxHashSet<&str>,
) -> Vec<&'g str> {
    if !chosen.is_empty() {
        let starts: Vec<&str> = chosen.iter().map(String::as_str).collect();
        draft.add(
            Topic::Start,
            "The start rule.",
            listed("%start", starts.clone()),
        );
        return starts;
    }
    let own: Vec<&str> = declared(grammar, Directive::Start).collect();
    let mut declarations = grammar.declarations.iter();
    if declarations.any(|one| one.directive == Directive::Start && one.origin == Origin::Written) {
        return own;
    }
    let calls = Calls::new(grammar);
    let mut roots = calls.likely_starts(own.first().copied());
    if own.is_empty() {
        prefer_whole_texts(grammar, &calls, &mut roots);
    }
    let mut starts = with_further_roots(grammar, &calls, &roots);
    // Start rules that can work as they are come before those that wait for a definition.
    if !starts.iter().all(|start| usable.contains(start)) {
        let mut usable_roots = roots.clone();
        usable_roots.retain(|root| usable.contains(root.name));
        let usable_starts = with_further_roots(grammar, &calls, &usable_roots);
        let has_main = usable_starts.first() == starts.first();
        if has_main || 2 * calls.reach(usable_starts.iter().copied()) >= calls.len() {
            starts = usable_starts;
        }
    }
    let furthest = roots
        .iter()
        .map(|root| root.reach)
        .max()
        .unwrap_or_default();
    let others = roots
        .iter()
        .filter(|root| !starts.contains(&root.name) && 4 * root.reach >= furthest);
    let others = others.map(|root| root.name).take(MOST_OTHERS);
    let comment = match starts.len() {
        1 => "The rule that leads to most others.",
        _ => {
            "The rules that no other leads to. Each gets a function, and `elr parse` takes the first."
        }
    };
    let lines = [
        listed("%start", starts.clone()),
        listed("// Others that no rule uses:", others),
    ];
    draft.add(Topic::Start, comment, lines.concat());
    starts
}

/// A rule that the report has forgotten to use, such as an `else` clause, leads about as far as the
/// start rule does. This puts the rule first that rather stands for a whole text.
fn prefer_whole_texts<'g>(grammar: &'g Grammar, calls: &Calls, roots: &mut Vec<Root<'g>>) {
    let Some((&best, first)) = roots.first().zip(grammar.rules.first()) else {
        return;
    };
    let is_whole_text = |root: &Root| {
        let is_close = 100 * root.reach >= CLOSE_REACH_PERCENT * best.reach;
        is_close && words::ends_with(root.name, &WHOLE_TEXTS)
    };
    if let Some(index) = roots.iter().position(is_whole_text) {
        roots[..=index].rotate_right(1);
        return;
    }
    let first = Root {
        name: &first.name.text,
        reach: calls.reach([&*first.name.text]),
    };
    if first.reach + 1 == best.reach && is_stray_phrase(grammar, best.name, first.name) {
        roots.insert(0, first);
    }
}

/// Whether the rule `name` opens with a terminal, and `first` is a recursive rule such as that for expressions.
fn is_stray_phrase(grammar: &Grammar, name: &str, first: &str) -> bool {
    let body = |name: &str| {
        let mut rules = grammar.rules.iter();
        rules
            .find(|rule| rule.name.text == name)
            .map(|rule| &rule.body)
    };
    let opening = body(name).and_then(|body| body.items().first());
    let called = body(first).into_iter().flat_map(Expr::names);
    let others = called.map(|(name, _)| name).filter(|name| *name != first);
    opening.is_some_and(Expr::is_literal) && reachable(grammar, others).contains(first)
}

/// The first of `roots`, and those of the others that are worth being start rules too.
fn with_further_roots<'g>(grammar: &Grammar, calls: &Calls, roots: &[Root<'g>]) -> Vec<&'g str> {
    let spells_characters = grammar.declares(Directive::Characters);
    let lexical = lexical_rules(grammar);
    let mut starts = Vec::new();
    let mut covered = 0;
    for root in roots {
        let covers_half = 2 * covered >= calls.len();
        let reach = calls.reach(starts.iter().copied().chain([root.name]));
        let is_worth_it = if spells_characters {
            // A rule that brings no other along is mostly a list of characters for the prose to speak of.
            !covers_half || reach > covered + 1
        } else {
            !covers_half && root.reach > 1 && !lexical.contains(root.name)
        };
        if starts.is_empty() || (is_worth_it && starts.len() < MOST_STARTS) {
            starts.push(root.name);
            covered = reach;
        }
    }
    starts
}
