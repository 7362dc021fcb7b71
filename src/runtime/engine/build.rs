//! Turns handles into values. Every engine builds through this, so all give the same trees.

use alloc::vec::{Drain, Vec};

use super::format::step;
use super::token::{Span, Token};

/// What a parser makes of tokens and of matched rules.
pub trait Build {
    type Value;
    type Error;

    fn token(&mut self, token: Token) -> Self::Value;

    /// `decisions` says what happened at the rule's operators, from last to first. Each atom on that
    /// way has one child. A node with no text lies at the end of the token before it.
    fn node(
        &mut self,
        rule: u32,
        decisions: &[u32],
        children: Drain<Child<Self::Value>>,
        span: Span,
    ) -> Result<Self::Value, Self::Error>;
}

pub struct Child<V> {
    pub value: V,
    pub span: Span,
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
        Self { builder, stack: Vec::new(), handle: Vec::new(), decisions: Vec::new(), copies: Vec::new() }
    }

    #[inline(always)]
    pub fn shift(&mut self, token: Token) {
        self.stack.push(Child { value: self.builder.token(token), span: token.span });
    }

    /// Makes a node of the last `length` values. `steps` are packed, and run from last to first.
    #[inline(always)]
    pub fn reduce(&mut self, rule: u32, steps: &[u32], length: usize, composite: bool) -> Result<(), B::Error> {
        let from = self.stack.len() - length;
        if composite { self.replay(rule, steps, from) } else { node(self.builder, &mut self.stack, rule, steps, from) }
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
                        self.shift(Token::new(0, first.span.start as usize, last.span.end as usize));
                    }
                }
                step::LEAVE.. => {
                    let (from, first) = self.copies.pop().unwrap_or_default();
                    self.decisions[first..].reverse();
                    node(self.builder, &mut self.stack, code - step::LEAVE, &self.decisions[first..], from)?;
                    self.decisions.truncate(first);
                }
                decision => self.decisions.push(decision),
            }
        }
        Ok(())
    }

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
    let start =
        stack[from..].iter().find(|child| child.span.start < child.span.end).map_or(end, |first| first.span.start);
    let span = Span { start, end };
    let value = builder.node(rule, decisions, stack.drain(from..), span)?;
    stack.push(Child { value, span });
    Ok(())
}
