//! Rewrites rules so that they use only what a target has, with helper rules where that takes them.
//!
//! The language stays the same wherever it can. Each place where it cannot is a loss.

mod atoms;

use rustc_hash::FxHashMap;

use super::characters::as_set;
use super::losses::Losses;
use super::names::Names;
use super::target::Target;
use crate::grammar::{Atom, Bounds, CharSet, Diagram, Expr, ExprKind, Grammar, Rule};
use crate::notation::picture::Figure;
use crate::notation::survey::bottom_up;
use crate::source::{Id, Span};

/// A name as the target spells it, and a body that the target can write.
pub(super) struct Lowered {
    pub(super) name: String,
    pub(super) body: Expr,
}

/// Where the items of a rule stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Characters,
    /// White space may come between any two.
    Tokens,
}

/// A longer count is not written out.
const MOST_COPIES: u32 = 1000;
/// A larger expression gets a rule rather than a copy.
const MOST_COPIED_NODES: usize = 12;

pub(super) struct Lowering<'a> {
    target: Target,
    pub(super) names: Names,
    pub(super) losses: Losses,
    /// The rules that match single characters.
    sets: FxHashMap<&'a str, CharSet>,
    /// The rule at hand, and the helper rules that it has needed.
    stem: String,
    level: Level,
    helpers: Vec<Lowered>,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(grammar: &'a Grammar, target: Target, mut losses: Losses) -> Self {
        let names = Names::new(grammar, target, &mut losses);
        let mut sets = FxHashMap::default();
        for rule in bottom_up(grammar) {
            sets.extend(as_set(&rule.body, &sets).map(|set| (rule.name.text.as_str(), set)));
        }
        Self {
            target,
            names,
            losses,
            sets,
            stem: String::new(),
            level: Level::Tokens,
            helpers: Vec::new(),
        }
    }

    /// `rule`, followed by its helper rules.
    pub(super) fn rule(&mut self, rule: &Rule, level: Level) -> Vec<Lowered> {
        self.stem = self.names.of(&rule.name.text);
        self.level = level;
        let mut body = match &rule.body.kind {
            ExprKind::Atom(Atom::Prose(_)) => rule.body.clone(),
            _ => self.expr(&rule.body),
        };
        // A body that became one helper rule takes that rule's place, unless that calls itself.
        let is_whole_body = |helper: &mut Lowered| {
            matches!(&body.kind, ExprKind::Atom(Atom::Name(used)) if *used == helper.name)
                && helper
                    .body
                    .names()
                    .iter()
                    .all(|(used, _)| *used != helper.name)
        };
        if let Some(helper) = self.helpers.pop_if(is_whole_body) {
            body = helper.body;
        }
        let name = self.stem.clone();
        let mut rules = vec![Lowered { name, body }];
        rules.append(&mut self.helpers);
        rules
    }

    fn expr(&mut self, expr: &Expr) -> Expr {
        let span = expr.span;
        for name in expr.label.iter().chain(&expr.variant) {
            self.losses.add_label(name.span);
        }
        let lowered = match &expr.kind {
            ExprKind::Atom(atom) => self.atom(atom, span),
            ExprKind::Sequence(items) => {
                let items = items.iter().map(|item| self.expr(item)).collect();
                self.sequence(items, span)
            }
            ExprKind::Choice(alternatives) => {
                let alternatives = alternatives
                    .iter()
                    .map(|alternative| self.expr(alternative))
                    .collect();
                self.choice(alternatives, span)
            }
            ExprKind::Option(body) => {
                let body = self.expr(body);
                self.option(body, span)
            }
            ExprKind::Repeat(body, bounds) => {
                let body = self.expr(body);
                self.repeat(body, *bounds, span)
            }
            ExprKind::Diagram(diagram) => match Figure::of(expr).expression(span) {
                Some(nested) => self.expr(&nested),
                None => self.diagram(diagram, span),
            },
        };
        match &expr.precedence {
            Some(_) if self.target == Target::Yacc => Expr {
                precedence: expr.precedence.clone(),
                ..self.sequence(vec![lowered], span)
            },
            Some(item) => {
                self.losses.add("`%prec`", "it is left out", item.span);
                lowered
            }
            None => lowered,
        }
    }

    fn sequence(&mut self, items: Vec<Expr>, span: Span) -> Expr {
        let mut flat = Vec::new();
        for item in items {
            match item.kind {
                _ if item.precedence.is_some() => flat.push(self.helper("part", |_, _| item)),
                ExprKind::Sequence(inner) => flat.extend(inner),
                ExprKind::Choice(_) if self.target == Target::Yacc => {
                    flat.push(self.helper("choice", |_, _| item))
                }
                _ => flat.push(item),
            }
        }
        Expr::sequence(flat, span)
    }

    fn choice(&mut self, mut alternatives: Vec<Expr>, span: Span) -> Expr {
        match self.target {
            Target::Yacc => Expr::choice(
                alternatives
                    .into_iter()
                    .flat_map(Expr::into_alternatives)
                    .collect(),
                span,
            ),
            Target::Pgen if alternatives.iter().any(Expr::is_empty) => {
                alternatives.retain(|alternative| !alternative.is_empty());
                if alternatives.is_empty() {
                    Expr::empty(span)
                } else {
                    Expr::option(Expr::choice(alternatives, span), span)
                }
            }
            _ => Expr::choice(alternatives, span),
        }
    }

    fn option(&mut self, body: Expr, span: Span) -> Expr {
        if self.target != Target::Yacc {
            return Expr::option(body, span);
        }
        self.helper("opt", |this, _| {
            this.choice(vec![Expr::empty(span), body], span)
        })
    }

    fn repeat(&mut self, body: Expr, bounds: Bounds, span: Span) -> Expr {
        if self.target == Target::Yacc && matches!(bounds, Bounds::STAR | Bounds::PLUS) {
            return self.left_recursive_list(body, bounds, span);
        }
        if self.target.repeats(bounds) {
            return Expr::repeat(body, bounds, span);
        }
        if bounds.max.unwrap_or(bounds.min) > MOST_COPIES {
            self.losses
                .add("a count this large", "any number is allowed instead", span);
            let unbounded = if bounds.min == 0 {
                Bounds::STAR
            } else {
                Bounds::PLUS
            };
            return self.repeat(body, unbounded, span);
        }
        self.written_out(body, bounds, span)
    }

    /// `list: %empty | list x` for any number of `x`, or `list: x | list x` for at least one.
    fn left_recursive_list(&mut self, mut body: Expr, bounds: Bounds, span: Span) -> Expr {
        let mut shortest = Expr::empty(span);
        if bounds == Bounds::PLUS {
            body = self.copyable(body);
            shortest = body.clone();
        }
        self.helper("list", |this, list| {
            let longer = this.sequence(vec![list, body], span);
            this.choice(vec![shortest, longer], span)
        })
    }

    /// Two to four `x` as `x x [ x [ x ] ]`. Options side by side would be ambiguous.
    fn written_out(&mut self, body: Expr, bounds: Bounds, span: Span) -> Expr {
        let body = self.copyable(body);
        let mut items = vec![body.clone(); bounds.min as usize];
        let Some(max) = bounds.max else {
            items.push(self.repeat(body, Bounds::STAR, span));
            return self.sequence(items, span);
        };
        let mut optional = Expr::empty(span);
        for _ in bounds.min..max {
            // This moves the inner options into a helper now and then, so that none nests deeply.
            let rest = self.copyable(optional);
            let more = self.sequence(vec![body.clone(), rest], span);
            optional = self.option(more, span);
        }
        items.push(optional);
        self.sequence(items, span)
    }

    /// `expr` if it may be written several times, and else the use of a helper rule for it.
    fn copyable(&mut self, expr: Expr) -> Expr {
        let subtracts = expr
            .atoms()
            .iter()
            .any(|(atom, _)| matches!(atom, Atom::Except(..)));
        if size(&expr) > MOST_COPIED_NODES
            || subtracts
            || (self.target == Target::Yacc && expr.alternatives().len() > 1)
        {
            return self.helper("part", |_, _| expr);
        }
        expr
    }

    /// The use of a new rule, whose body `define` makes from that use.
    fn helper(&mut self, role: &str, define: impl FnOnce(&mut Self, Expr) -> Expr) -> Expr {
        let name = self.names.fresh(&format!("{}-{role}", self.stem));
        let body = define(self, Expr::atom(Atom::Name(name.clone()), Span::default()));
        let call = Expr::atom(Atom::Name(name.clone()), body.span);
        self.helpers.push(Lowered { name, body });
        call
    }

    /// A rule for each node, which says how the diagram goes on from there.
    fn diagram(&mut self, diagram: &Diagram, span: Span) -> Expr {
        self.losses.add(
            "a diagram",
            "it is written as a rule for each node, with the same language",
            span,
        );
        let names = diagram
            .nodes
            .map(|node| self.names.fresh(&format!("{}-{node}", self.stem)));
        let call = |node| Expr::atom(Atom::Name(String::clone(&names[node])), span);
        let mut alternatives = diagram.nodes.map(|_| Vec::new());
        for edge in &diagram.edges {
            let label = edge.label.as_ref().map(|label| self.expr(label));
            alternatives[edge.from]
                .push(self.sequence(label.into_iter().chain([call(edge.to)]).collect(), span));
        }
        for &end in &diagram.ends {
            alternatives[end].push(Expr::empty(span));
        }
        for (index, mut alternatives) in alternatives.into_iter().enumerate() {
            let node = Id::new(index);
            // A dead end matches nothing, as a rule does that only calls itself.
            if alternatives.is_empty() {
                alternatives.push(call(node));
            }
            let body = self.choice(alternatives, span);
            let name = names[node].clone();
            self.helpers.push(Lowered { name, body });
        }
        call(diagram.start)
    }
}

/// How many nodes `expr` has.
fn size(expr: &Expr) -> usize {
    1 + expr.children().into_iter().map(size).sum::<usize>()
}
