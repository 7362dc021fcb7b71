//! The steps of a parse as textbooks show them, with what is still expected on the stack.
//!
//! The automaton's stack holds positions. A reader wants the author's expressions instead, so the
//! decisions that the automaton made are played again on those.

use std::slice;

use crate::engines::Trace;
use crate::engines::trace::{Input, WINDOW, first_few};
use crate::grammar::{Bounds, Diagram, Expr, ExprKind, Form, Leaf, NodeId, Symbol, Syntax, Term};
use crate::source::quoted;
use crate::tables::format::END;

/// An expression on the stack is cut off after this many characters.
const LONGEST: usize = 60;

#[derive(Clone, Copy)]
enum Entry<'s> {
    /// No sequence.
    Expr(&'s Expr<Term>),
    /// What is left of a repetition of this body.
    Rounds(&'s Expr<Term>, Bounds),
    /// A node of the diagram of the named rule.
    Node(&'s str, &'s Diagram<Term>, NodeId),
    End,
}

/// `decisions` go as far as the automaton came.
pub(super) fn replay(syntax: &Syntax, input: &Input, decisions: &[u32]) -> Trace {
    let start = Expr::atom(Term::Call(syntax.starts[0]), Default::default());
    let stack = vec![Entry::End, Entry::Expr(&start)];
    let mut replay = Replay {
        syntax,
        input,
        next: 0,
        decisions: decisions.iter(),
        stack,
    };
    let mut trace = Trace::default();
    loop {
        let near: Vec<Entry> = replay
            .stack
            .iter()
            .rev()
            .take(WINDOW + 1)
            .copied()
            .collect();
        let stack = first_few(&near, |&entry| replay.entry(entry));
        let rest = input.rest(replay.next);
        let action = replay.step();
        let is_last = action.is_none() || replay.stack.is_empty();
        trace.step(stack, rest, action.unwrap_or_else(|| "error".to_owned()));
        if is_last {
            return trace;
        }
    }
}

struct Replay<'s> {
    syntax: &'s Syntax,
    input: &'s Input<'s>,
    next: usize,
    decisions: slice::Iter<'s, u32>,
    stack: Vec<Entry<'s>>,
}

impl<'s> Replay<'s> {
    fn decide(&mut self) -> Option<usize> {
        self.decisions.next().map(|&value| value as usize)
    }

    /// Replaces or matches the top of the stack and says how, unless the input does not allow it.
    fn step(&mut self) -> Option<String> {
        let top = self.stack.pop()?;
        let text = self.entry(top);
        let height = self.stack.len();
        match top {
            Entry::End => {
                return (self.input.tokens.get(self.next)?.kind == END)
                    .then(|| "accept".to_owned());
            }
            Entry::Expr(Expr {
                kind: ExprKind::Atom(Term::Leaf(leaf)),
                ..
            }) => {
                for piece in &leaf.pieces {
                    let kind = self.input.tokens.get(self.next)?.kind;
                    piece.iter().find(|token| token.0 == kind)?;
                    self.next += 1;
                }
                return Some(format!("match {text}"));
            }
            Entry::Expr(Expr {
                kind: ExprKind::Atom(Term::Call(rule)),
                ..
            }) => {
                let rule = &self.syntax.rules[*rule];
                match &rule.body.kind {
                    ExprKind::Diagram(diagram) => {
                        self.stack
                            .push(Entry::Node(&rule.name.text, diagram, diagram.start))
                    }
                    ExprKind::Choice(_) => self.choose(&rule.body)?,
                    _ => self.push(&rule.body),
                }
            }
            Entry::Expr(expr) => self.choose(expr)?,
            Entry::Rounds(body, Bounds { min, max }) => {
                if self.decide()? == 1 {
                    let left = Bounds {
                        min: min.saturating_sub(1),
                        max: max.map(|max| max.saturating_sub(1)),
                    };
                    self.stack.push(Entry::Rounds(body, left));
                    self.push(body);
                }
            }
            Entry::Node(name, diagram, _) => {
                if let Some(edge) = self
                    .decide()?
                    .checked_sub(1)
                    .and_then(|index| diagram.edges.get(index))
                {
                    self.stack.push(Entry::Node(name, diagram, edge.to));
                    edge.label.iter().for_each(|label| self.push(label));
                }
            }
        }
        let new: Vec<Entry> = self.stack[height..].iter().rev().copied().collect();
        Some(format!(
            "{text} → {}",
            if new.is_empty() {
                "ε".to_owned()
            } else {
                first_few(&new, |&one| self.entry(one))
            }
        ))
    }

    /// Pushes what the next decision makes of a choice or an option.
    fn choose(&mut self, expr: &'s Expr<Term>) -> Option<()> {
        match (&expr.kind, self.decide()?) {
            (ExprKind::Option(_), 0) => {}
            (ExprKind::Option(body), _) => self.push(body),
            (_, index) => self.push(expr.alternatives().get(index)?),
        }
        Some(())
    }

    fn push(&mut self, expr: &'s Expr<Term>) {
        match &expr.kind {
            ExprKind::Sequence(items) => items.iter().rev().for_each(|item| self.push(item)),
            ExprKind::Repeat(body, bounds) => self.stack.push(Entry::Rounds(body, *bounds)),
            _ => self.stack.push(Entry::Expr(expr)),
        }
    }

    fn entry(&self, entry: Entry) -> String {
        let mut words = Words {
            syntax: self.syntax,
            text: String::new(),
        };
        match entry {
            Entry::Expr(expr) => words.item(expr),
            Entry::Rounds(body, bounds) => words.rounds(body, bounds),
            Entry::Node(name, diagram, node) => {
                words.add(&format!("{name}@{}", diagram.nodes[node]))
            }
            Entry::End => words.add("$end"),
        }
        words.text
    }
}

/// Writes expressions in the own notation, up to a length.
struct Words<'s> {
    syntax: &'s Syntax,
    text: String,
}

impl Words<'_> {
    fn is_full(&self) -> bool {
        self.text.ends_with(" …")
    }

    fn add(&mut self, word: &str) {
        if !self.is_full() {
            self.text += if self.text.is_empty() { "" } else { " " };
            self.text += if self.text.chars().count() > LONGEST {
                "…"
            } else {
                word
            };
        }
    }

    fn bracketed(&mut self, open: &str, body: &Expr<Term>, close: &str) {
        self.add(open);
        for (i, alternative) in body.alternatives().iter().enumerate().take(LONGEST) {
            if i > 0 {
                self.add("|");
            }
            self.item(alternative);
        }
        self.add(close);
    }

    fn rounds(&mut self, body: &Expr<Term>, bounds: Bounds) {
        match bounds {
            Bounds::STAR => self.bracketed("{", body, "}"),
            _ => self.bracketed("(", body, &format!("){bounds}")),
        }
    }

    fn item(&mut self, expr: &Expr<Term>) {
        match &expr.kind {
            _ if self.is_full() => {}
            ExprKind::Atom(Term::Call(rule)) => self.add(self.syntax.name(Symbol::Rule(*rule))),
            ExprKind::Atom(Term::Leaf(leaf)) => self.add(&self.leaf(leaf)),
            ExprKind::Sequence(items) => {
                items.iter().take(LONGEST).for_each(|item| self.item(item))
            }
            ExprKind::Choice(_) => self.bracketed("(", expr, ")"),
            ExprKind::Option(body) => self.bracketed("[", body, "]"),
            ExprKind::Repeat(body, bounds) => self.rounds(body, *bounds),
            ExprKind::Diagram(_) => {}
        }
    }

    fn leaf(&self, leaf: &Leaf) -> String {
        if let Form::Fixed(text) | Form::Varying(Some(text)) = &leaf.form {
            return quoted(text);
        }
        let names = leaf
            .pieces
            .iter()
            .flatten()
            .map(|&token| self.syntax.name(Symbol::Token(token)));
        names.collect::<Vec<_>>().join("|")
    }
}
