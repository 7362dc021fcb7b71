//! What an LR parser has read back of one rule, to be gone through from left to right.

use alloc::vec::{Drain, Vec};

use ::bumpalo::Bump;

use super::super::build::Child;
use super::super::format::Parser;
use super::super::token::Span;

pub struct Handle<'h, V> {
    /// The next is last.
    decisions: &'h [u32],
    children: Drain<'h, Child<V>>,
    /// The end of the last child that was taken.
    end: u32,
}

impl<'h, V> Handle<'h, V> {
    #[inline(always)]
    pub fn new(decisions: &'h [u32], children: Drain<'h, Child<V>>, before: u32) -> Self {
        Self {
            decisions,
            children,
            end: before,
        }
    }

    #[inline(always)]
    pub fn decide(&mut self) -> u32 {
        let Some((&next, rest)) = self.decisions.split_last() else {
            return 0;
        };
        self.decisions = rest;
        next
    }

    /// Takes all decisions of a repetition whose body has none, and gives the number of its rounds.
    #[inline]
    pub fn rounds(&mut self) -> usize {
        let mut rounds = 0;
        while self.decide() == 1 {
            rounds += 1;
        }
        rounds
    }

    #[inline(always)]
    pub fn child(&mut self) -> Child<V> {
        let child = self.children.next().expect("each atom has a child");
        self.end = child.span.end;
        child
    }

    /// Takes `count` children that the node does not keep.
    #[inline(always)]
    pub fn pass(&mut self, count: usize) {
        for _ in 0..count {
            self.child();
        }
    }

    /// The value of the child that comes after `passed` others.
    #[inline(always)]
    pub fn value_after(&mut self, passed: usize) -> V {
        self.pass(passed);
        self.child().value
    }

    /// Where the next text starts.
    #[inline(always)]
    pub fn start(&self) -> u32 {
        self.children
            .as_slice()
            .iter()
            .find(|child| !child.span.is_empty())
            .map_or(u32::MAX, |child| child.span.start)
    }

    /// The span of the children that were taken since `start`.
    #[inline(always)]
    pub fn span(&self, start: u32) -> Span {
        Span {
            start: start.min(self.end),
            end: self.end,
        }
    }
}

/// For a decision or a rule that the tables cannot have given.
#[cold]
pub fn mismatch() -> ! {
    unreachable!("the tables fit the code")
}

/// Puts one entry in place of the last `length`. Its value and its state are yet to be set.
#[inline(always)]
pub fn replace<V>(stack: &mut Vec<Child<V>>, length: usize, blank: V, span: Span) -> &mut Child<V> {
    let top = stack.len() - length;
    if length == 0 {
        stack.push(Child {
            value: blank,
            span,
            state: 0,
        });
    }
    stack.truncate(top + 1);
    let top = &mut stack[top];
    top.span = span;
    top
}

/// The packed action that readback goes on with at a fork, with `depth` entries passed.
#[inline(always)]
pub fn fork<V>(parser: &Parser, stack: &[Child<V>], depth: usize, column: u32) -> u32 {
    parser.goto(stack[stack.len() - 1 - depth].state, column)
}

/// Moves the items from `mark` on to the arena. Lists inside lists share one scratch stack this way.
#[inline]
pub fn keep<'a, T: Copy>(arena: &'a Bump, scratch: &mut Vec<T>, mark: usize) -> &'a [T] {
    let list = arena.alloc_slice_copy(&scratch[mark..]);
    scratch.truncate(mark);
    list
}
