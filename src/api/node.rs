//! The tree of a parser that runs with no compiler.

use std::fmt;
use std::ops::Range;

use crate::engines::{self, Event, Group, Tree, Walk, write_json, write_sexp};
use crate::grammar::{Form, Syntax};
use crate::runtime::token::Span;

/// The match of one rule. `Display` prints it as `elr parse --format sexp` does.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) syntax: &'a Syntax,
    pub(super) text: &'a str,
    pub(super) node: &'a engines::RuleMatch<'a>,
}

/// A literal or a named token in a tree.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    name: Option<&'a str>,
    text: &'a str,
    span: Span,
}

/// A part of a [`Node`], in the shape of its rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Child<'a> {
    /// The match of a rule.
    Node(Node<'a>),
    /// A literal or a named token.
    Token(Token<'a>),
    /// The alternative that was taken, counted from 1, and its parts.
    Choice(usize, Vec<Child<'a>>),
    /// The parts of an option, if it is there.
    Option(Option<Vec<Child<'a>>>),
    /// The parts of each round of a repetition.
    Repetition(Vec<Vec<Child<'a>>>),
}

impl<'a> Node<'a> {
    /// The name of the rule.
    pub fn rule(&self) -> &'a str {
        &self.syntax.rules[self.node.rule].name.text
    }

    /// The bytes of the input from the node's first token to its last.
    pub fn span(&self) -> Range<usize> {
        self.node.span.range()
    }

    /// The input in [`span`](Self::span).
    pub fn text(&self) -> &'a str {
        self.text.get(self.span()).unwrap_or_default()
    }

    /// The parts of the rule's right-hand side, with its loops, options and choices.
    pub fn children(&self) -> Vec<Child<'a>> {
        let mut walk = Walk::new(self.syntax, Tree::Node(self.node));
        walk.next();
        self.parts(&mut walk)
    }

    /// The parts up to the end of the open group. This recurses only as deep as the rule is nested.
    fn parts(&self, walk: &mut Walk<'a, 'a>) -> Vec<Child<'a>> {
        let mut parts = Vec::new();
        while let Some(event) = walk.next() {
            parts.push(match event {
                Event::Close(_) => break,
                Event::Open(Group::Rule(..)) => match walk.skip_node() {
                    Some(node) => Child::Node(Node { node, ..*self }),
                    None => break,
                },
                Event::Open(Group::Choice(index)) => Child::Choice(index + 1, self.parts(walk)),
                Event::Open(Group::Repetition) => {
                    let round = || matches!(walk.next()?, Event::Open(_)).then(|| self.parts(walk));
                    Child::Repetition(std::iter::from_fn(round).collect())
                }
                Event::Open(group) => {
                    Child::Option(Some(self.parts(walk)).filter(|_| group == Group::Present))
                }
                Event::Leaf { form, span, .. } => {
                    let name = if let Form::Named(token) = form {
                        Some(&*self.syntax.tokens[*token].name)
                    } else {
                        None
                    };
                    Child::Token(Token {
                        name,
                        text: self.text.get(span.range()).unwrap_or_default(),
                        span,
                    })
                }
            });
        }
        parts
    }

    /// The node as `elr parse --format json` prints it under `"tree"`.
    pub fn to_json(&self) -> String {
        let mut json = String::new();
        _ = write_json(&mut json, self.syntax, Tree::Node(self.node), self.text);
        json
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_sexp(f, self.syntax, Tree::Node(self.node), self.text)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<'a> Token<'a> {
    /// The name of a named token; `None` for a literal.
    pub fn name(&self) -> Option<&'a str> {
        self.name
    }

    /// The token's text in the input.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The token's bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }
}
