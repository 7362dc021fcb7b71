//! The tree that every engine builds at run time: for each rule, its decisions and its children.

use std::convert::Infallible;
use std::vec::Drain;

use bumpalo::Bump;

use crate::grammar::RuleId;
use crate::runtime::build::{Build, Child};
use crate::runtime::token::{Span, Token};

#[derive(Clone, Copy)]
pub(crate) enum Tree<'a> {
    /// The rule's expression says which token it is.
    Leaf {
        span: Span,
        missing: bool,
    },
    Node(&'a Node<'a>),
}

pub(crate) struct Node<'a> {
    pub(crate) rule: RuleId,
    pub(crate) span: Span,
    /// From last to first.
    pub(crate) decisions: &'a [u32],
    pub(crate) children: &'a [Tree<'a>],
}

pub(crate) struct TreeBuilder<'a>(pub(crate) &'a Bump);

impl<'a> Build for TreeBuilder<'a> {
    type Value = Tree<'a>;
    type Error = Infallible;

    #[inline]
    fn token(&mut self, token: Token) -> Tree<'a> {
        Tree::Leaf {
            span: token.span,
            missing: token.missing,
        }
    }

    #[inline]
    fn node(
        &mut self,
        rule: u32,
        decisions: &[u32],
        children: Drain<Child<Tree<'a>>>,
        span: Span,
        _: u32,
    ) -> Result<Tree<'a>, Infallible> {
        let decisions = self.0.alloc_slice_fill_iter(decisions.iter().copied());
        let children = self
            .0
            .alloc_slice_fill_iter(children.as_slice().iter().map(|child| child.value));
        Ok(Tree::Node(self.0.alloc(Node {
            rule: RuleId(rule),
            span,
            decisions,
            children,
        })))
    }
}

/// A node of a tree whose rule matches its text in another way too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AmbiguousNode {
    pub(crate) rule: RuleId,
    pub(crate) span: Span,
}

/// Builds the tree, and lists its ambiguous nodes.
pub(crate) struct NotingBuilder<'a> {
    trees: TreeBuilder<'a>,
    pub(crate) ambiguities: Vec<AmbiguousNode>,
}

impl<'a> NotingBuilder<'a> {
    pub(crate) fn new(arena: &'a Bump) -> Self {
        Self {
            trees: TreeBuilder(arena),
            ambiguities: Vec::new(),
        }
    }
}

impl<'a> Build for NotingBuilder<'a> {
    type Value = Tree<'a>;
    type Error = Infallible;

    #[inline]
    fn token(&mut self, token: Token) -> Tree<'a> {
        self.trees.token(token)
    }

    #[inline]
    fn node(
        &mut self,
        rule: u32,
        decisions: &[u32],
        children: Drain<Child<Tree<'a>>>,
        span: Span,
        before: u32,
    ) -> Result<Tree<'a>, Infallible> {
        self.trees.node(rule, decisions, children, span, before)
    }

    fn ambiguous(&mut self, rule: u32, span: Span) {
        let rule = RuleId(rule);
        self.ambiguities.push(AmbiguousNode { rule, span });
    }
}
