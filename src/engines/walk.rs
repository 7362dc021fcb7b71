//! Goes through a tree in the shape of its grammar, on a constant call stack.

use super::{RuleMatch, Tree};
use crate::grammar::{Expr, ExprKind, Form, RuleId, Syntax, Term};
use crate::runtime::token::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Rule(RuleId, Span),
    /// The alternative, from 0.
    Choice(usize),
    Absent,
    Present,
    Repetition,
    Round,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'s> {
    Open(Group),
    Close(Group),
    Leaf {
        form: &'s Form,
        span: Span,
        missing: bool,
    },
}

enum Task<'s, 'a> {
    Expr(&'s Expr<Term>),
    Items(&'s [Expr<Term>]),
    /// Another round of this body, if there is one.
    Rounds(&'s Expr<Term>),
    Tree(Tree<'a>),
    Close(Group),
}

pub(crate) struct Walk<'s, 'a> {
    syntax: &'s Syntax,
    tasks: Vec<Task<'s, 'a>>,
    /// What is left of the decisions and the children of each open node.
    nodes: Vec<(&'a [u32], &'a [Tree<'a>])>,
    opened: Option<&'a RuleMatch<'a>>,
    /// The alternative of the last choice that was opened.
    pub(super) chosen: Option<&'s Expr<Term>>,
}

impl<'s, 'a> Walk<'s, 'a> {
    pub(crate) fn new(syntax: &'s Syntax, tree: Tree<'a>) -> Self {
        Self {
            syntax,
            tasks: vec![Task::Tree(tree)],
            nodes: Vec::new(),
            opened: None,
            chosen: None,
        }
    }

    /// Leaves out the rest of the node that has just been opened, its end too, and gives that node.
    pub(crate) fn skip_node(&mut self) -> Option<&'a RuleMatch<'a>> {
        self.tasks.truncate(self.tasks.len().saturating_sub(2));
        self.nodes.pop();
        self.opened.take()
    }

    fn decide(&mut self) -> Option<usize> {
        self.nodes
            .last_mut()?
            .0
            .split_off_last()
            .map(|&decision| decision as usize)
    }

    fn open(&mut self, group: Group, inside: Option<Task<'s, 'a>>) -> Option<Event<'s>> {
        self.tasks.push(Task::Close(group));
        self.tasks.extend(inside);
        Some(Event::Open(group))
    }

    fn expr(&mut self, expr: &'s Expr<Term>) -> Option<Event<'s>> {
        match &expr.kind {
            ExprKind::Atom(term) => match (term, *self.nodes.last_mut()?.1.split_off_first()?) {
                (Term::Leaf(leaf), Tree::Leaf { span, missing }) => Some(Event::Leaf {
                    form: &leaf.form,
                    span,
                    missing,
                }),
                (_, tree) => self.perform(Task::Tree(tree)),
            },
            ExprKind::Sequence(items) => self.perform(Task::Items(items)),
            ExprKind::Choice(alternatives) => {
                let index = self.decide()?;
                self.chosen = alternatives.get(index);
                self.open(Group::Choice(index), self.chosen.map(Task::Expr))
            }
            ExprKind::Option(body) if self.decide()? == 1 => {
                self.open(Group::Present, Some(Task::Expr(body)))
            }
            ExprKind::Option(_) => self.open(Group::Absent, None),
            ExprKind::Repeat(body, _) => self.open(Group::Repetition, Some(Task::Rounds(body))),
            ExprKind::Diagram(diagram) => {
                let label = diagram
                    .edges
                    .get(self.decide()?.checked_sub(1)?)?
                    .label
                    .as_ref()?;
                self.tasks.extend([Task::Expr(expr), Task::Expr(label)]);
                None
            }
        }
    }

    fn perform(&mut self, task: Task<'s, 'a>) -> Option<Event<'s>> {
        match task {
            Task::Expr(expr) => self.expr(expr),
            Task::Items(items) => {
                let (first, rest) = items.split_first()?;
                self.tasks.push(Task::Items(rest));
                self.expr(first)
            }
            Task::Rounds(body) if self.decide()? == 1 => {
                self.tasks.push(Task::Rounds(body));
                self.open(Group::Round, Some(Task::Expr(body)))
            }
            Task::Tree(Tree::Node(node)) => {
                self.opened = Some(node);
                self.nodes.push((node.decisions, node.children));
                self.open(
                    Group::Rule(node.rule, node.span),
                    Some(Task::Expr(&self.syntax.rules[node.rule].body)),
                )
            }
            Task::Rounds(_) | Task::Tree(Tree::Leaf { .. }) => None,
            Task::Close(group) => {
                if let Group::Rule(..) = group {
                    self.nodes.pop();
                }
                Some(Event::Close(group))
            }
        }
    }
}

impl<'s> Iterator for Walk<'s, '_> {
    type Item = Event<'s>;

    fn next(&mut self) -> Option<Event<'s>> {
        loop {
            let task = self.tasks.pop()?;
            if let Some(event) = self.perform(task) {
                return Some(event);
            }
        }
    }
}
