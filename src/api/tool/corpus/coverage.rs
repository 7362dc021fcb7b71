//! Which alternatives, options and loops of a grammar the inputs have taken.
//!
//! A branch is known by the place where it is written. So the copies that a rule with parameters
//! is expanded into count as one, and any of them can cover a branch.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::engines::Tree;
use crate::grammar::{Expr, ExprKind, Syntax, Term};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Branch {
    pub(super) span: Span,
    pub(super) kind: BranchKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum BranchKind {
    /// A whole rule. It is not counted, but stands for all its branches in a list of gaps.
    Rule,
    Alternative,
    Option,
    Loop,
    /// An edge of a diagram that reads something.
    Edge,
}

impl BranchKind {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Rule => "rule",
            Self::Alternative => "alternative",
            Self::Option => "option",
            Self::Loop => "loop",
            Self::Edge => "edge",
        }
    }

    fn at(self, span: Span) -> Branch {
        Branch { span, kind: self }
    }
}

/// The branches that were taken.
#[derive(Default)]
pub(super) struct Coverage(FxHashSet<Branch>);

/// A branch that no input took, and that lies in no other such branch.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Gap<'s> {
    pub(super) branch: Branch,
    pub(super) rule: &'s str,
}

pub(super) struct Summary<'s> {
    pub(super) taken: usize,
    pub(super) total: usize,
    pub(super) gaps: BTreeSet<Gap<'s>>,
}

impl Coverage {
    pub(super) fn add(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub(super) fn record(&mut self, syntax: &Syntax, tree: Tree) {
        let mut pending = vec![tree];
        while let Some(tree) = pending.pop() {
            let Tree::Node(node) = tree else { continue };
            let rule = &syntax.rules[node.rule];
            self.0.insert(BranchKind::Rule.at(rule.name.span));
            let mut decisions = node.decisions.iter().rev().map(|&one| one as usize);
            self.follow(&rule.body, &mut decisions);
            pending.extend(node.children);
        }
    }

    /// Goes through `expr` as the `decisions` of one match say.
    fn follow(&mut self, expr: &Expr<Term>, decisions: &mut impl Iterator<Item = usize>) {
        const ENTER: Option<usize> = Some(1);
        match &expr.kind {
            ExprKind::Atom(_) => {}
            ExprKind::Sequence(items) => {
                for item in items {
                    self.follow(item, decisions);
                }
            }
            ExprKind::Choice(alternatives) => {
                if let Some(taken) = decisions.next().and_then(|index| alternatives.get(index)) {
                    self.0.insert(BranchKind::Alternative.at(taken.span));
                    self.follow(taken, decisions);
                }
            }
            ExprKind::Option(body) => {
                if decisions.next() == ENTER {
                    self.0.insert(BranchKind::Option.at(expr.span));
                    self.follow(body, decisions);
                }
            }
            ExprKind::Repeat(body, _) => {
                while decisions.next() == ENTER {
                    self.0.insert(BranchKind::Loop.at(expr.span));
                    self.follow(body, decisions);
                }
            }
            ExprKind::Diagram(diagram) => {
                // Edges are numbered from 1, and 0 ends the path.
                let label =
                    |number: usize| diagram.edges.get(number.checked_sub(1)?)?.label.as_ref();
                while let Some(taken) = decisions.next().and_then(label) {
                    self.0.insert(BranchKind::Edge.at(taken.span));
                    self.follow(taken, decisions);
                }
            }
        }
    }

    pub(super) fn summary<'s>(&self, syntax: &'s Syntax) -> Summary<'s> {
        let mut all = FxHashSet::default();
        let mut gaps = BTreeSet::new();
        for rule in syntax.rules.iter() {
            let mut note_gap = |branch: Branch| {
                let rule = &*rule.name.text;
                gaps.insert(Gap { branch, rule });
            };
            let whole = BranchKind::Rule.at(rule.name.span);
            let is_used = self.0.contains(&whole);
            if !is_used {
                note_gap(whole);
            }
            // Each expression, and whether an input has come as far as its start.
            let mut pending = vec![(&rule.body, is_used)];
            while let Some((expr, is_reached)) = pending.pop() {
                for part in expr.children() {
                    let Some(branch) = branch_into(expr, part) else {
                        pending.push((part, is_reached));
                        continue;
                    };
                    all.insert(branch);
                    let is_taken = self.0.contains(&branch);
                    if is_reached && !is_taken {
                        note_gap(branch);
                    }
                    pending.push((part, is_taken));
                }
            }
        }
        Summary {
            taken: all.intersection(&self.0).count(),
            total: all.len(),
            gaps,
        }
    }
}

/// The branch that leads from `outer` into its `part`, unless every match of `outer` goes there.
fn branch_into(outer: &Expr<Term>, part: &Expr<Term>) -> Option<Branch> {
    match outer.kind {
        ExprKind::Atom(_) | ExprKind::Sequence(_) => None,
        ExprKind::Choice(_) => Some(BranchKind::Alternative.at(part.span)),
        ExprKind::Option(_) => Some(BranchKind::Option.at(outer.span)),
        ExprKind::Repeat(..) => Some(BranchKind::Loop.at(outer.span)),
        ExprKind::Diagram(_) => Some(BranchKind::Edge.at(part.span)),
    }
}
