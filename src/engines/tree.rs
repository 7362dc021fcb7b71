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
    Node(&'a RuleMatch<'a>),
}

/// One match of a rule.
pub(crate) struct RuleMatch<'a> {
    pub(crate) rule: RuleId,
    pub(crate) span: Span,
    /// From last to first.
    pub(crate) decisions: &'a [u32],
    pub(crate) children: &'a [Tree<'a>],
}

/// Unless it `NOTES_AMBIGUITY`, a generalised parser may drop a tree that loses without telling it.
pub(crate) struct TreeBuilder<'a, const NOTES_AMBIGUITY: bool = true> {
    arena: &'a Bump,
    /// Only the generalised parsers tell of any.
    pub(crate) ambiguities: Vec<AmbiguousNode>,
}

impl<'a> TreeBuilder<'a> {
    pub(crate) fn new(arena: &'a Bump) -> Self {
        Self::in_arena(arena)
    }
}

impl<'a, const NOTES_AMBIGUITY: bool> TreeBuilder<'a, NOTES_AMBIGUITY> {
    pub(crate) fn in_arena(arena: &'a Bump) -> Self {
        Self {
            arena,
            ambiguities: Vec::new(),
        }
    }
}

impl<'a, const NOTES_AMBIGUITY: bool> Build for TreeBuilder<'a, NOTES_AMBIGUITY> {
    type Value = Tree<'a>;
    type Error = Infallible;

    const IGNORES_AMBIGUITY: bool = !NOTES_AMBIGUITY;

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
        let children = children.as_slice().iter().map(|child| child.value);
        let node = RuleMatch {
            rule: RuleId(rule),
            span,
            decisions: self.arena.alloc_slice_fill_iter(decisions.iter().copied()),
            children: self.arena.alloc_slice_fill_iter(children),
        };
        Ok(Tree::Node(self.arena.alloc(node)))
    }

    fn ambiguous(&mut self, rule: u32, span: Span) {
        let rule = RuleId(rule);
        self.ambiguities.push(AmbiguousNode { rule, span });
    }
}

/// A node of a tree whose rule matches its text in another way too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AmbiguousNode {
    pub(crate) rule: RuleId,
    pub(crate) span: Span,
}
