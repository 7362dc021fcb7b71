//! What each rule becomes in a compact tree.
//!
//! `graph` finds the rules that pass another's node on, `families` groups them, `nesting` says
//! which enums hold others by value, and `text` finds the runs of characters.

mod families;
pub(super) mod graph;
mod nesting;
mod text;

use crate::codegen::model::TreeStyle;
use crate::codegen::model::runs::{List, Lists, Run, called, fixed_text, items_of};
use crate::grammar::{Expr, ExprKind, RuleId, Syntax, Term};
use crate::source::IdVec;
use families::Families;
use graph::Graph;
use nesting::Nesting;
use text::TextRuns;

/// How deeply values may lie inside each other without a reference between them. This keeps types
/// small and easy to read, and it breaks every cycle.
const MOST_NESTING: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It has the value of the rule that it calls.
    Alias,
    Struct,
    /// Its alternatives are variants of the enum that is named after this rule.
    Member(RuleId),
    /// Its value is a token, a span, an option or a slice, and it leaves no node.
    Inline,
    /// The same, for a slice that is never empty.
    InlineList,
}

pub(super) struct Roles<'s> {
    pub(super) graph: Graph<'s>,
    pub(super) text_runs: TextRuns,
    roles: IdVec<RuleId, Role>,
    in_ladder: IdVec<RuleId, bool>,
    /// Whether every call of the rule is all that an option has.
    is_always_optional: IdVec<RuleId, bool>,
    nesting: Nesting,
}

impl<'s> Roles<'s> {
    pub(super) fn new(syntax: &'s Syntax) -> Self {
        let graph = Graph::new(syntax);
        let families = Families::new(&graph);
        let heads = heads(&graph, &families);
        let role = |rule: RuleId| match heads[families.keys[rule]] {
            _ if graph.owners[rule] != rule => Role::Alias,
            Some(head) => Role::Member(head),
            None => Role::Struct,
        };
        let mut roles = Self {
            roles: syntax.rules.ids().map(role).collect(),
            in_ladder: families.in_ladder,
            is_always_optional: always_optional(&graph),
            nesting: Nesting::default(),
            text_runs: TextRuns::new(syntax),
            graph,
        };
        roles.find_inline_rules();
        roles.nesting = Nesting::new(&roles);
        roles
    }

    pub(super) fn of(&self, rule: RuleId) -> Role {
        self.roles[rule]
    }

    pub(super) fn owner(&self, rule: RuleId) -> RuleId {
        self.graph.owners[rule]
    }

    /// The role of the rule that gives a call of `rule` its value.
    pub(super) fn of_value(&self, rule: RuleId) -> Role {
        self.roles[self.owner(rule)]
    }

    /// The rule that the enum of `rule` is named after.
    pub(super) fn head(&self, rule: RuleId) -> Option<RuleId> {
        match self.of_value(rule) {
            Role::Member(head) => Some(head),
            _ => None,
        }
    }

    /// Whether `expr` is a call that has the same enum as the rule `within`.
    pub(super) fn is_kin(&self, within: RuleId, expr: &Expr<Term>) -> bool {
        let head = called(expr).and_then(|callee| self.head(callee));
        head.is_some() && head == self.head(within)
    }

    pub(super) fn is_in_ladder(&self, rule: RuleId) -> bool {
        self.in_ladder[self.owner(rule)]
    }

    pub(super) fn is_always_optional(&self, rule: RuleId) -> bool {
        self.is_always_optional[self.owner(rule)]
    }

    /// Whether `rule` has an enum, and a variant that holds it needs a reference. That variant is one of
    /// the family `outer`, or else of a group.
    pub(super) fn is_enum_behind_reference(&self, rule: RuleId, outer: Option<RuleId>) -> bool {
        let inner = self.head(rule);
        inner.is_some_and(|inner| self.nesting.needs_reference(inner, outer))
    }

    /// Whether a call of `rule` gives a value that knows its span: anything but an option or a slice.
    pub(super) fn has_span(&self, rule: RuleId) -> bool {
        let body = &self.graph.syntax.rules[self.owner(rule)].body;
        let is_inline = matches!(self.of_value(rule), Role::Inline | Role::InlineList);
        let is_text = |item: &&Expr<Term>| {
            matches!(item.kind, ExprKind::Atom(_)) || self.text_runs.has(self.graph.syntax, item)
        };
        let is_list = self.of_value(rule) == Role::InlineList;
        !is_inline || !is_list && items_of(body).iter().all(is_text)
    }

    /// A rule is inlined once all that it calls are settled, so a list of itself stays a struct.
    fn find_inline_rules(&mut self) {
        let rules = self.graph.syntax.rules.ids();
        let mut waiting: IdVec<RuleId, _> =
            rules.clone().map(|rule| self.inline_role(rule)).collect();
        for _ in 0..MOST_NESTING {
            let is_ready = |&rule: &RuleId| {
                let mut callees = self.graph.calls_of(rule).iter();
                callees.all(|&callee| waiting[callee].is_none())
            };
            let ready: Vec<_> = rules.clone().filter(is_ready).collect();
            for rule in ready {
                self.roles[rule] = waiting[rule].take().unwrap_or(self.roles[rule]);
            }
        }
    }

    /// The role of a rule that would be a struct around one value, or around none.
    fn inline_role(&self, rule: RuleId) -> Option<Role> {
        let syntax = self.graph.syntax;
        let is_start = syntax.starts.iter().any(|&start| self.owner(start) == rule);
        if is_start || self.roles[rule] != Role::Struct {
            return None;
        }
        let items = items_of(&syntax.rules[rule].body);
        if !items.iter().any(|item| TreeStyle::Compact.has_field(item)) {
            return Some(Role::Inline);
        }
        let lists = Lists {
            syntax,
            style: TreeStyle::Compact,
        };
        match &lists.runs(&items)[..] {
            [Run::List(List { repeat, .. }) | Run::One(repeat)]
                if self.text_runs.has(syntax, repeat) =>
            {
                Some(Role::Inline)
            }
            [Run::List(_)] => Some(Role::InlineList),
            [Run::List(list), Run::One(last)] if lists.trails(list, last) => {
                self.is_always_optional[rule].then_some(Role::InlineList)
            }
            [Run::One(only)] => match &only.kind {
                ExprKind::Repeat(_, bounds) if bounds.min > 0 => Some(Role::InlineList),
                ExprKind::Repeat(..) | ExprKind::Option(_) | ExprKind::Atom(Term::Leaf(_)) => {
                    Some(Role::Inline)
                }
                _ => None,
            },
            _ => None,
        }
    }
}

/// For the key of each family that needs an enum, the rule to name it after: the one that the rest
/// of the grammar calls most often. That may be an alias, such as `Expression = OrExpression`.
fn heads(graph: &Graph, families: &Families) -> IdVec<RuleId, Option<RuleId>> {
    let syntax = graph.syntax;
    let key = |rule: RuleId| families.keys[graph.owners[rule]];
    let mut uses = syntax.rules.map(|_| 0);
    for (caller, rule) in syntax.rules.entries() {
        for (term, _) in rule.body.atoms() {
            if let Term::Call(callee) = *term
                && key(callee) != key(caller)
                && rule.variant_of.is_none()
            {
                uses[syntax.written(callee)] += 1;
            }
        }
    }
    for &start in &syntax.starts {
        uses[syntax.written(start)] += 1;
    }
    // What a ladder itself puts in parentheses is the best name for it.
    for (rule, alternatives) in graph.alternatives.entries() {
        for alternative in alternatives {
            if let [open, inner, _] = alternative.items[..]
                && let Some(inner) = called(inner)
                && fixed_text(open) == Some("(")
                && key(inner) == key(rule)
            {
                uses[syntax.written(inner)] = u32::MAX;
            }
        }
    }
    let mut needs_enum = syntax.rules.map(|_| false);
    for (rule, alternatives) in graph.alternatives.entries() {
        let has_kin = !alternatives.is_empty() && key(rule) != rule;
        needs_enum[key(rule)] |= alternatives.len() > 1 || has_kin;
    }
    let mut heads = syntax.rules.map(|_| None);
    for rule in syntax.rules.ids().filter(|&rule| needs_enum[key(rule)]) {
        // An alias such as `Condition = Choice` says what a value is for, not what it is.
        let can_name = graph.owners[rule] == rule || families.in_ladder[graph.owners[rule]];
        let head = &mut heads[key(rule)];
        if can_name && head.is_none_or(|head| uses[rule] > uses[head]) {
            *head = Some(rule);
        }
    }
    heads
}

fn always_optional(graph: &Graph) -> IdVec<RuleId, bool> {
    let mut is_optional = graph.syntax.rules.map(|_| true);
    for &start in &graph.syntax.starts {
        is_optional[graph.owners[start]] = false;
    }
    let alternatives = graph.alternatives.iter().flatten();
    let mut pending: Vec<_> = alternatives.map(|one| one.expr).collect();
    while let Some(expr) = pending.pop() {
        match (&expr.kind, graph.callee(expr)) {
            (ExprKind::Option(body), _) if called(body).is_some() => {}
            (_, Some(callee)) => is_optional[callee] = false,
            _ => pending.extend(expr.children()),
        }
    }
    is_optional
}
