//! Turns handles into values. Every engine builds through this, so all give the same trees.

use alloc::vec::{Drain, Vec};
use core::convert::Infallible;

use super::format::step;
use super::token::{Span, Token};

/// What a parser makes of tokens and of matched rules.
pub trait Build {
    type Value;
    type Error;

    /// Whether [`weigh`](Self::weigh) is of any use.
    const WEIGHS: bool = false;

    /// Whether the builder has no use for [`weigh`](Self::weigh) and [`ambiguous`](Self::ambiguous),
    /// so that a tree that loses may be dropped unseen.
    const IGNORES_AMBIGUITY: bool = false;

    fn token(&mut self, token: Token) -> Self::Value;

    /// `decisions` says what happened at the rule's operators, from last to first. Each atom on that
    /// way has one child. `before` is the end of the token before the node, where a node with no text lies.
    fn node(
        &mut self,
        rule: u32,
        decisions: &[u32],
        children: Drain<Child<Self::Value>>,
        span: Span,
        before: u32,
    ) -> Result<Self::Value, Self::Error>;

    /// If the packed `action` is a reduction, may do all of it, and any more that the `next` token
    /// calls for. It then gives the packed action after that, and otherwise leaves the stack as it was.
    #[inline(always)]
    fn short_cut(
        &mut self,
        _action: u32,
        _next: u32,
        _stack: &mut Vec<Child<Self::Value>>,
    ) -> Option<u32> {
        None
    }

    /// Where a text has several trees: what it adds to the score of a tree if `rule` matches `span`.
    #[inline(always)]
    fn weigh(&mut self, _rule: u32, _span: Span) -> i32 {
        0
    }

    /// Says that the node which was just made is one of several for its text.
    #[inline(always)]
    fn ambiguous(&mut self, _rule: u32, _span: Span) {}
}

/// Builds nothing.
pub struct Idle;

impl Build for Idle {
    type Value = ();
    type Error = Infallible;

    const IGNORES_AMBIGUITY: bool = true;

    fn token(&mut self, _: Token) {}

    fn node(
        &mut self,
        _: u32,
        _: &[u32],
        _: Drain<'_, Child<()>>,
        _: Span,
        _: u32,
    ) -> Result<(), Infallible> {
        Ok(())
    }
}

pub struct Child<V> {
    pub value: V,
    pub span: Span,
    /// The LR parser's state after the child. Other engines leave it 0.
    pub state: u32,
}

/// The values of what has been read and is not yet part of a node.
pub struct Values<'b, B: Build> {
    builder: &'b mut B,
    stack: Vec<Child<B::Value>>,
    handle: Vec<Child<B::Value>>,
    decisions: Vec<u32>,
    /// For each open copy of a rule, where its children and its decisions begin.
    copies: Vec<(usize, usize)>,
}

impl<'b, B: Build> Values<'b, B> {
    pub fn new(builder: &'b mut B) -> Self {
        Self {
            builder,
            stack: Vec::new(),
            handle: Vec::new(),
            decisions: Vec::new(),
            copies: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn shift(&mut self, token: Token) {
        self.push(token, 0);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, token: Token, state: u32) {
        self.stack.push(Child {
            value: self.builder.token(token),
            span: token.span,
            state,
        });
    }

    /// The state that lies under the last `length` values.
    #[inline(always)]
    pub(super) fn state_below(&self, length: usize) -> u32 {
        self.stack[self.stack.len() - 1 - length].state
    }

    /// Sets the state after the last value.
    #[inline(always)]
    pub(super) fn enter(&mut self, state: u32) {
        if let Some(last) = self.stack.last_mut() {
            last.state = state;
        }
    }

    #[inline(always)]
    pub(super) fn short_cut(&mut self, action: u32, next: u32) -> Option<u32> {
        self.builder.short_cut(action, next, &mut self.stack)
    }

    /// Makes a node of the last `length` values. `steps` are packed, and run from last to first.
    #[inline(always)]
    pub fn reduce(
        &mut self,
        rule: u32,
        steps: &[u32],
        length: usize,
        composite: bool,
    ) -> Result<(), B::Error> {
        let from = self.stack.len() - length;
        if composite {
            self.replay(rule, steps, from)
        } else {
            node(self.builder, &mut self.stack, rule, steps, from)
        }
    }

    /// Goes forward through a handle, making the nodes of copied rules and joining cut literals.
    fn replay(&mut self, rule: u32, steps: &[u32], from: usize) -> Result<(), B::Error> {
        self.handle.extend(self.stack.drain(from..).rev());
        self.copies.push((from, 0));
        for &code in steps.iter().rev().chain(&[step::LEAVE + rule]) {
            match code {
                step::TAKE => self.stack.extend(self.handle.pop()),
                step::ENTER => self.copies.push((self.stack.len(), self.decisions.len())),
                step::JOIN => {
                    if let (Some(last), Some(first)) = (self.stack.pop(), self.stack.pop()) {
                        self.shift(Token::new(
                            0,
                            first.span.start as usize,
                            last.span.end as usize,
                        ));
                    }
                }
                step::LEAVE.. => {
                    let (from, first) = self.copies.pop().unwrap_or_default();
                    self.decisions[first..].reverse();
                    node(
                        self.builder,
                        &mut self.stack,
                        code - step::LEAVE,
                        &self.decisions[first..],
                        from,
                    )?;
                    self.decisions.truncate(first);
                }
                decision => self.decisions.push(decision),
            }
        }
        Ok(())
    }

    // part: glr
    pub(super) fn builder(&mut self) -> &mut B {
        self.builder
    }

    /// The index of the last value.
    #[inline]
    pub(super) fn height(&self) -> u32 {
        self.stack.len() as u32 - 1
    }

    /// The state after the value with the index `height`, and its span.
    #[inline]
    pub(super) fn entry_at(&self, height: u32) -> (u32, Span) {
        let child = &self.stack[height as usize];
        (child.state, child.span)
    }

    /// Drops the last value.
    pub(super) fn discard(&mut self) {
        self.stack.pop();
    }

    /// Tells the builder that the last value, a node of `rule`, is one of several.
    pub(super) fn note_ambiguity(&mut self, rule: u32) {
        if let Some(last) = self.stack.last() {
            self.builder.ambiguous(rule, last.span);
        }
    }
    // end of part

    /// The value of the start rule, once that is reduced.
    pub fn finish(mut self) -> Option<B::Value> {
        self.stack.pop().map(|child| child.value)
    }
}

#[inline(always)]
fn node<B: Build>(
    builder: &mut B,
    stack: &mut Vec<Child<B::Value>>,
    rule: u32,
    decisions: &[u32],
    from: usize,
) -> Result<(), B::Error> {
    let end = stack.last().map_or(0, |last| last.span.end);
    let start = stack[from..]
        .iter()
        .find(|child| child.span.start < child.span.end)
        .map_or(end, |first| first.span.start);
    let span = Span { start, end };
    let before = stack[..from].last().map_or(0, |last| last.span.end);
    let value = builder.node(rule, decisions, stack.drain(from..), span, before)?;
    stack.push(Child {
        value,
        span,
        state: 0,
    });
    Ok(())
}
