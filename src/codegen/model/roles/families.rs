//! Finds the rules that share one enum: a *family*.
//!
//! ```text
//! Sum     = Product { "+" Product } .     a level: its operands are what it passes to
//! Product = Unary { "*" Unary } .         a level
//! Unary   = "-" Unary | Atom .            a level: it is its own operand
//! Atom    = number | "(" Sum ")" .        a choice that only the family uses
//! Field   = name "=" Sum | Sum .          passes to `Sum`, and yet is no level
//! ```
//!
//! The first four become `enum Sum { Sum, Product, Unary, Number, Parens }`. `Field` keeps its own
//! enum, as an operand must not be able to be a field. Any grouping gives a correct tree, so these
//! rules only have to match what the authors of grammars mean.

use rustc_hash::FxHashSet;

use super::graph::{Alternative, Graph, Passing, optional_body, reached};
use crate::codegen::model::runs::{fixed_text, items_of};
use crate::grammar::{Expr, ExprKind, RuleId, Term};
use crate::source::IdVec;

/// Signs that are operators even between operands that cannot nest. A `/` or a `.` makes a path there.
const PLAIN_OPERATORS: [&str; 7] = ["+", "*", "^", "&&", "||", "and", "or"];

/// How a rule that passes to another is a level of precedence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    No,
    /// Something that it can be ends with it. A statement with a label is like that too.
    Prefix,
    /// It has an operator after an operand.
    Infix,
}

pub(super) struct Families {
    /// For each rule, one member of its family. That is the same for all members.
    pub(super) keys: IdVec<RuleId, RuleId>,
    /// Whether the rule is part of a ladder of precedence.
    pub(super) in_ladder: IdVec<RuleId, bool>,
}

/// How often a rule is called by another, which may be itself.
struct Mention {
    by: RuleId,
    /// Whether the call is a whole alternative, and has no label.
    is_passing: bool,
}

impl Families {
    pub(super) fn new(graph: &Graph) -> Self {
        let rules = &graph.syntax.rules;
        let mut families = Self {
            keys: rules.ids().collect(),
            in_ladder: rules.map(|_| false),
        };
        families.join_ladders(graph);
        families.join_private_choices(graph);
        families
    }

    pub(super) fn are_kin(&self, one: RuleId, other: RuleId) -> bool {
        self.keys[one] == self.keys[other]
    }

    fn join(&mut self, upper: RuleId, lower: RuleId) {
        let kept = self.keys[upper];
        let replaced = self.keys[lower];
        for key in self.keys.iter_mut().filter(|key| **key == replaced) {
            *key = kept;
        }
        self.in_ladder[lower] |= self.in_ladder[upper];
    }

    /// Joins each level with its operands, and with the levels below it.
    fn join_ladders(&mut self, graph: &Graph) {
        let rules = graph.syntax.rules.ids();
        let levels: IdVec<RuleId, Level> = rules.clone().map(|rule| level(graph, rule)).collect();
        let is_top = |&rule: &RuleId| match levels[rule] {
            Level::No => false,
            Level::Prefix => stands_in_brackets(graph, rule),
            Level::Infix => true,
        };
        let tops: Vec<_> = rules.filter(is_top).collect();
        reached(&tops, |upper| {
            self.in_ladder[upper] = true;
            let mut lowers = graph.targets(upper);
            lowers.retain(|&lower| {
                let is_operand = levels[upper] == Level::Infix && is_operand(graph, upper, lower);
                let leads_to_level = || {
                    graph
                        .below(lower)
                        .iter()
                        .any(|&one| levels[one] != Level::No)
                };
                is_operand || (leads_to_level() && graph.can_hold(lower, upper))
            });
            for &lower in &lowers {
                self.join(upper, lower);
            }
            lowers
        });
    }

    /// Joins each choice with the one family that uses it.
    fn join_private_choices(&mut self, graph: &Graph) {
        let mentions = mentions(graph);
        let mut has_joined = true;
        while has_joined {
            has_joined = false;
            for (rule, mentions) in mentions.entries() {
                let Some(upper) = self.only_user(graph, rule, mentions) else {
                    continue;
                };
                match graph.alternatives[rule][..] {
                    [_, _, ..] => self.join(upper, rule),
                    // `Postfix = Primary { Suffix }` at the foot of a ladder.
                    [
                        Alternative {
                            passing: Passing::Wrapped(core),
                            ..
                        },
                    ] if self.in_ladder[upper] && graph.can_hold(core, rule) => {
                        self.join(upper, rule);
                        self.join(rule, core);
                    }
                    _ => continue,
                }
                has_joined = true;
            }
        }
    }

    /// A rule that passes to `rule`, if no field would get a wider type by joining the two.
    fn only_user(&self, graph: &Graph, rule: RuleId, mentions: &[Mention]) -> Option<RuleId> {
        let upper = mentions.iter().find(|mention| mention.is_passing)?.by;
        let is_start = graph
            .syntax
            .starts
            .iter()
            .any(|&start| graph.owners[start] == rule);
        if is_start || self.in_ladder[rule] || self.are_kin(upper, rule) {
            return None;
        }
        let is_harmless =
            |mention: &Mention| match (self.are_kin(mention.by, upper), mention.is_passing) {
                (true, true) => true,
                (true, false) if self.in_ladder[upper] => true,
                (false, true) => false,
                // One kind of token in place of another does no harm.
                (_, false) => lists_tokens(graph, upper),
            };
        mentions.iter().all(is_harmless).then_some(upper)
    }
}

fn mentions(graph: &Graph) -> IdVec<RuleId, Vec<Mention>> {
    let mut mentions = graph.syntax.rules.map(|_| Vec::new());
    for (by, alternatives) in graph.alternatives.entries() {
        for alternative in alternatives {
            let is_passing = matches!(alternative.passing, Passing::Only(_))
                && alternatives.len() > 1
                && alternative.expr.variant.is_none();
            for callee in graph.calls_in(alternative.expr) {
                mentions[callee].push(Mention { by, is_passing });
            }
        }
    }
    mentions
}

/// Whether every match of `rule` is one token.
fn lists_tokens(graph: &Graph, rule: RuleId) -> bool {
    let is_atom = |one: &Alternative| matches!(one.items[..], [only] if matches!(only.kind, ExprKind::Atom(_)));
    let below = graph.below(rule);
    below
        .iter()
        .all(|&one| graph.alternatives[one].iter().all(is_atom))
}

fn level(graph: &Graph, rule: RuleId) -> Level {
    if graph.targets(rule).is_empty() {
        return Level::No;
    }
    let alternatives = &graph.alternatives[rule];
    let has_operator_loop = alternatives
        .iter()
        .any(|one| wraps_operator(graph, rule, one));
    if has_operator_loop || only_joins_operands(graph, rule) {
        return Level::Infix;
    }
    let below = graph.below(rule);
    let mut level = Level::No;
    for alternative in below.iter().flat_map(|&one| &graph.alternatives[one]) {
        let [first, .., last] = alternative.items[..] else {
            continue;
        };
        if is_recursive_list(graph, alternative, &below) {
            continue;
        }
        let starts_with_operand = graph.callee(first).is_some_and(|one| below.contains(&one));
        let ends_with_rule = graph.callee(last) == Some(rule);
        if graph.callee(first) == Some(rule) || (starts_with_operand && ends_with_rule) {
            return Level::Infix;
        } else if ends_with_rule {
            level = Level::Prefix;
        }
    }
    level
}

/// `List "," Item`, `Item "," List` or `List Item`, where `below` has both rules.
fn is_recursive_list<'s>(
    graph: &Graph<'s>,
    alternative: &Alternative<'s>,
    below: &FxHashSet<RuleId>,
) -> bool {
    let is_below = |item| graph.callee(item).is_some_and(|one| below.contains(&one));
    match alternative.items[..] {
        [one, other] => is_below(one) && is_below(other),
        [_, second, ..] => graph.is_separator(second),
        _ => false,
    }
}

/// `Sum = Term { "+" Term }` or `Power = Atom [ "^" Unary ]`
fn wraps_operator(graph: &Graph, rule: RuleId, alternative: &Alternative) -> bool {
    let Passing::Wrapped(core) = alternative.passing else {
        return false;
    };
    let is_operand = |item: &Expr<Term>| {
        let callee = graph.callee(item);
        callee.is_some_and(|one| one == core || graph.below(one).contains(&rule))
    };
    let is_operator = |item: &Expr<Term>| match (&item.kind, graph.callee(item)) {
        (ExprKind::Choice(_), _) => true,
        (_, Some(callee)) => lists_tokens(graph, callee) && graph.alternatives[callee].len() > 1,
        _ => fixed_text(item).is_some_and(|text| PLAIN_OPERATORS.contains(&text)),
    };
    let bodies = alternative
        .items
        .iter()
        .filter_map(|item| optional_body(item));
    bodies
        .flat_map(Expr::alternatives)
        .any(|round| match items_of(round)[..] {
            [first, .., last] => {
                is_operand(last) && (is_operator(first) || graph.can_hold(core, rule))
            }
            _ => false,
        })
}

/// `Comparison = Sum "<" Sum | Sum "=" Sum | Sum`
fn only_joins_operands<'s>(graph: &Graph<'s>, rule: RuleId) -> bool {
    let [operand] = graph.targets(rule)[..] else {
        return false;
    };
    let is_operand = |item| graph.callee(item) == Some(operand);
    let fits = |alternative: &Alternative<'s>| match alternative.items[..] {
        [only] => is_operand(only),
        [first, second, .., last] => {
            is_operand(first) && is_operand(last) && !graph.is_separator(second)
        }
        _ => false,
    };
    graph.alternatives[rule].iter().all(fits) && graph.can_hold(operand, rule)
}

/// Whether `lower` stands beside an operator of `upper`.
fn is_operand(graph: &Graph, upper: RuleId, lower: RuleId) -> bool {
    graph.alternatives[upper].iter().any(|alternative| {
        let at_an_end = match alternative.items[..] {
            [first, .., last] => [first, last]
                .map(|item| graph.callee(item))
                .contains(&Some(lower)),
            _ => false,
        };
        at_an_end || alternative.passing == Passing::Wrapped(lower)
    })
}

/// Whether `rule` can be itself between two literals, as an expression can and a statement cannot.
fn stands_in_brackets(graph: &Graph, rule: RuleId) -> bool {
    let encloses = |alternative: &Alternative| match alternative.items[..] {
        [open, inner, close] => {
            graph.callee(inner) == Some(rule)
                && graph.callee(open).or(graph.callee(close)).is_none()
        }
        _ => false,
    };
    let below = graph.below(rule);
    below
        .iter()
        .any(|&one| graph.alternatives[one].iter().any(encloses))
}
