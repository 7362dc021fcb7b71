//! Which rules pass the node of another on, and which rules mention which.
//!
//! A rule *passes to* another if it can match just what that one matches: `Sum = Term | …` passes to
//! `Term`, and so does `Sum = Term { "+" Term }`. A rule that is nothing but a call is an *alias*.
//! Aliases are seen through everywhere here, so no edge leads to one. So are the variants of a rule.

use rustc_hash::FxHashSet;

use crate::codegen::model::runs::{called, fixed_text, items_of, separator_text};
use crate::grammar::{Expr, ExprKind, Form, Leaf, RuleId, Syntax, Term};
use crate::source::IdVec;

/// What grammars call the tokens that stand between the items of a list.
const SEPARATOR_NAMES: [&str; 6] = ["comma", "semi", "semicolon", "newline", "nl", "eol"];

pub(in crate::codegen::model) struct Graph<'s> {
    pub(in crate::codegen::model) syntax: &'s Syntax,
    /// The rule itself, or the one that it is an alias of in the end.
    pub(in crate::codegen::model) owners: IdVec<RuleId, RuleId>,
    /// Empty for an alias.
    pub(in crate::codegen::model) alternatives: IdVec<RuleId, Vec<Alternative<'s>>>,
    calls: IdVec<RuleId, Vec<RuleId>>,
}

pub(in crate::codegen::model) struct Alternative<'s> {
    pub(in crate::codegen::model) expr: &'s Expr<Term>,
    pub(in crate::codegen::model) items: Vec<&'s Expr<Term>>,
    pub(in crate::codegen::model) passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::codegen::model) enum Passing {
    No,
    /// The alternative is only a call.
    Only(RuleId),
    /// It is a call among options and repetitions, and is no list.
    Wrapped(RuleId),
}

impl Passing {
    pub(in crate::codegen::model) fn target(self) -> Option<RuleId> {
        match self {
            Self::No => None,
            Self::Only(rule) | Self::Wrapped(rule) => Some(rule),
        }
    }
}

impl<'s> Graph<'s> {
    pub(in crate::codegen::model) fn new(syntax: &'s Syntax) -> Self {
        let mut graph = Self {
            syntax,
            owners: owners(syntax),
            alternatives: IdVec::default(),
            calls: IdVec::default(),
        };
        for (id, rule) in syntax.rules.entries() {
            let mut alternatives = Vec::new();
            let mut calls = Vec::new();
            if graph.owners[id] == id {
                alternatives.extend(rule.body.alternatives().iter().map(|one| graph.read(one)));
                calls.extend(graph.calls_in(&rule.body));
            }
            graph.alternatives.push(alternatives);
            graph.calls.push(calls);
        }
        graph
    }

    pub(in crate::codegen::model) fn read(&self, expr: &'s Expr<Term>) -> Alternative<'s> {
        let items = items_of(expr);
        let passing = self.passing(&items);
        Alternative {
            expr,
            items,
            passing,
        }
    }

    fn passing(&self, items: &[&'s Expr<Term>]) -> Passing {
        let mut required = items.iter().filter(|item| optional_body(item).is_none());
        let (Some(core), None) = (required.next(), required.next()) else {
            return Passing::No;
        };
        let Some(target) = self.callee(core) else {
            return Passing::No;
        };
        let makes_a_list = |body: &'s Expr<Term>| match items_of(body)[..] {
            [only] if self.callee(only) == Some(target) => true,
            [first, ..] => self.is_separator(first),
            [] => false,
        };
        let mut bodies = items.iter().filter_map(|item| optional_body(item));
        if items.len() == 1 {
            Passing::Only(target)
        } else if bodies.any(makes_a_list) {
            Passing::No
        } else {
            Passing::Wrapped(target)
        }
    }

    /// The rule that `expr` calls, if it is a call.
    pub(in crate::codegen::model) fn callee(&self, expr: &Expr<Term>) -> Option<RuleId> {
        called(expr).map(|rule| self.owners[rule])
    }

    /// The rules that are called anywhere in `expr`, once for each call.
    pub(in crate::codegen::model) fn calls_in(&self, expr: &Expr<Term>) -> Vec<RuleId> {
        let calls = expr.atoms().into_iter().filter_map(|(term, _)| match term {
            Term::Call(rule) => Some(self.owners[*rule]),
            Term::Leaf(_) => None,
        });
        calls.collect()
    }

    pub(in crate::codegen::model) fn calls_of(&self, rule: RuleId) -> &[RuleId] {
        &self.calls[rule]
    }

    /// Whether `expr` stands between the items of a list, and so is no operator.
    pub(in crate::codegen::model) fn is_separator(&self, expr: &'s Expr<Term>) -> bool {
        let name = match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => &self.syntax.rules[*rule].name.text,
            ExprKind::Atom(Term::Leaf(Leaf {
                form: Form::Named(token),
                ..
            })) => &self.syntax.tokens[*token].name,
            _ => "",
        };
        SEPARATOR_NAMES.contains(&name.to_ascii_lowercase().as_str())
            || separator_text(self.syntax, expr).is_some()
            || fixed_text(expr).is_some_and(|text| text.trim().is_empty())
    }

    /// The rules that `rule` passes to directly.
    pub(in crate::codegen::model) fn targets(&self, rule: RuleId) -> Vec<RuleId> {
        let alternatives = self.alternatives[rule].iter();
        alternatives
            .filter_map(|one| one.passing.target())
            .collect()
    }

    /// `rule`, and all that it passes to in any number of steps.
    pub(in crate::codegen::model) fn below(&self, rule: RuleId) -> FxHashSet<RuleId> {
        reached(&[rule], |rule| self.targets(rule))
    }

    /// Whether a match of `outer` can hold a match of `inner`.
    pub(in crate::codegen::model) fn can_hold(&self, outer: RuleId, inner: RuleId) -> bool {
        reached(&[outer], |rule| self.calls[rule].clone()).contains(&inner)
    }
}

/// The body of an option, or of a repetition that may have no round.
pub(in crate::codegen::model) fn optional_body(expr: &Expr<Term>) -> Option<&Expr<Term>> {
    match &expr.kind {
        ExprKind::Option(body) => Some(body),
        ExprKind::Repeat(body, bounds) if bounds.min == 0 => Some(body),
        _ => None,
    }
}

/// The `roots`, and all that any number of steps lead to.
pub(in crate::codegen::model) fn reached(
    roots: &[RuleId],
    mut step: impl FnMut(RuleId) -> Vec<RuleId>,
) -> FxHashSet<RuleId> {
    let mut seen: FxHashSet<RuleId> = roots.iter().copied().collect();
    let mut pending = roots.to_vec();
    while let Some(rule) = pending.pop() {
        pending.extend(step(rule).into_iter().filter(|&next| seen.insert(next)));
    }
    seen
}

/// The rule that `rule` is nothing but a call of. A label asks for a field, and so for a struct.
pub(in crate::codegen::model) fn aliased(syntax: &Syntax, rule: RuleId) -> Option<RuleId> {
    match items_of(&syntax.rules[rule].body)[..] {
        [only] if only.label.is_none() => called(only).map(|callee| syntax.written(callee)),
        _ => None,
    }
}

fn owners(syntax: &Syntax) -> IdVec<RuleId, RuleId> {
    let owner = |rule: RuleId| {
        let rule = syntax.written(rule);
        let chain = std::iter::successors(Some(rule), |&rule| aliased(syntax, rule));
        let last = chain.take(syntax.rules.len()).last().unwrap_or(rule);
        // Aliases that go round in a circle match nothing. Each stays a rule of its own.
        if aliased(syntax, last).is_some() {
            rule
        } else {
            last
        }
    };
    syntax.rules.ids().map(owner).collect()
}
