//! Trees that borrow nothing.
//!
//! Nodes that own each other would be dropped by recursion, which overflows the stack on a deep
//! tree. So a [`Tree`] has a share in every node, and lets go of parents before their children.
//! A [`Child`] cannot be cloned, so no node outlives its tree.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::{Drain, Vec};
use core::any::Any;
use core::fmt;
use core::ops::Deref;

use super::super::token::Span;
use super::text;
use super::walk::{AnyNode, bottom_up};

type Shared = Arc<dyn Any + Send + Sync>;

/// A tree that can be kept in a struct and shared between threads. It dereferences to its root, and
/// a clone shares all nodes.
pub struct Tree<T>(Arc<Nodes<T>>);

/// Fields are dropped in this order.
struct Nodes<T> {
    root: Child<T>,
    /// Each node comes before its children.
    all: Vec<Shared>,
}

impl<T> Clone for Tree<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Deref for Tree<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.root
    }
}

impl<T> fmt::Debug for Tree<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree of {} nodes", self.0.all.len())
    }
}

/// A node inside another. It dereferences to the node.
pub struct Child<T>(Arc<T>);

impl<T> Deref for Child<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// A token that owns its text. `Display` prints that.
#[derive(Clone, Debug)]
pub struct Token {
    text: Box<str>,
    span: Span,
}

impl Token {
    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where it stood in the input.
    pub fn span(&self) -> Span {
        self.span
    }
}

impl From<text::Token<'_>> for Token {
    fn from(token: text::Token<'_>) -> Self {
        Self {
            text: token.text().into(),
            span: token.span(),
        }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// The copies of the nodes directly inside a node, in order.
pub struct Copies<'c>(Drain<'c, Shared>);

impl Copies<'_> {
    pub fn take<T: Any + Send + Sync>(&mut self) -> Child<T> {
        child(self.0.next().expect("each child has been copied"))
    }
}

fn child<T: Any + Send + Sync>(node: Shared) -> Child<T> {
    Child(
        node.downcast()
            .expect("a copy has the type of its original"),
    )
}

pub fn shared<T: Any + Send + Sync>(node: T) -> Shared {
    Arc::new(node)
}

/// `copy` makes the owned form of one node.
pub fn tree<'a, N: AnyNode<'a>, T: Any + Send + Sync>(
    root: N,
    copy: fn(N, &mut Copies<'_>) -> Shared,
) -> Tree<T> {
    let mut all = Vec::new();
    let root = bottom_up(root, |node, children| {
        let copied = copy(node, &mut Copies(children));
        all.push(Arc::clone(&copied));
        copied
    });
    all.reverse();
    Tree(Arc::new(Nodes {
        root: child(root),
        all,
    }))
}
