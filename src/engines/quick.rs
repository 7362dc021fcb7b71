//! A short cut in front of the LR engine, for the common case: a sentence, a lexer without layout or
//! modes, and cells that one token decides.
//!
//! It reads the same tables as the runtime's loop, but knows the tree that it builds. So the children
//! of a handle lie side by side on its stack, and are copied at once. It may give up at any time.

use bumpalo::Bump;

use super::{RuleMatch, Tree};
use crate::grammar::RuleId;
use crate::runtime::fast::quick::{Found, Quick, found};
use crate::runtime::format::{Action, END, Lexicon, NONE, Parser, SKIP};
use crate::runtime::token::{Lex, Span};

/// The tree of `text` from the first start rule, unless the short cut gives up.
pub(super) fn attempt<'a>(
    lexicon: &Lexicon,
    parser: &Parser,
    text: &str,
    arena: &'a Bump,
) -> Option<Tree<'a>> {
    if lexicon.has_layout() || lexicon.has_modes() {
        return None;
    }
    let next = |bytes: &[u8], at, _| longest_match(lexicon, bytes, at);
    let mut lexer = Quick::new(lexicon, text, next);
    let mut stack = Stack {
        parser,
        arena,
        states: vec![0],
        trees: Vec::new(),
        decisions: Vec::new(),
        end: 0,
    };
    let mut state = 0;
    loop {
        let (token, _) = lexer.lex(stack.end, |kind| {
            parser.action(state, kind) != Action::Error
        });
        state = loop {
            match parser.action(state, token.kind) {
                Action::Shift(target) => break target,
                Action::Reduce(segment) => state = stack.reduce(segment)?,
                Action::Error | Action::Peek(_) => return None,
            }
        };
        if token.kind == END {
            return stack.trees.pop();
        }
        stack.shift(token.span, state);
    }
}

/// The longest match after what is skipped, or `NONE` with how far the automaton came.
#[inline(always)]
fn longest_match(lexicon: &Lexicon, bytes: &[u8], mut start: usize) -> Found {
    loop {
        let (state, end) = lexicon.run(lexicon.start, bytes, start);
        match lexicon.outcome(state).winner {
            _ if end == start => return found(NONE, start, end),
            SKIP => start = end,
            kind => return found(kind, start, end),
        }
    }
}

struct Stack<'t, 'a> {
    parser: &'t Parser,
    arena: &'a Bump,
    /// The initial state, and then the state after each of the `trees`.
    states: Vec<u32>,
    trees: Vec<Tree<'a>>,
    /// Those of the handle that is being read back.
    decisions: Vec<u32>,
    /// The end of the last token.
    end: u32,
}

impl Stack<'_, '_> {
    #[inline(always)]
    fn shift(&mut self, span: Span, state: u32) {
        let missing = false;
        self.trees.push(Tree::Leaf { span, missing });
        self.states.push(state);
        self.end = span.end;
    }

    /// Reads a handle back from the segment `first`, makes its node, and gives the state after that.
    #[inline(always)]
    fn reduce(&mut self, first: u32) -> Option<u32> {
        let parser = self.parser;
        let mut segment = &parser.segments[first as usize];
        if segment.composite {
            return None;
        }
        let mut from = self.trees.len() - segment.pops as usize;
        let mut decisions = &segment.steps;
        if segment.fork != NONE {
            self.decisions.clear();
            loop {
                // Segments are short, so a call of `memcpy` would cost more than it saves.
                for &step in &segment.steps {
                    self.decisions.push(step);
                }
                if segment.fork == NONE {
                    break;
                }
                let cell = parser.goto(self.states[from], segment.fork);
                let Action::Reduce(next) = Action::unpack(cell) else {
                    return None;
                };
                segment = &parser.segments[next as usize];
                from -= segment.pops as usize;
            }
            decisions = &self.decisions;
        }

        let children = &self.trees[from..];
        let mut spans = children.iter().map(|child| child.span());
        let first_text = spans.find(|span| !span.is_empty());
        let node = self.arena.alloc(RuleMatch {
            rule: RuleId(segment.rule),
            span: Span {
                start: first_text.map_or(self.end, |span| span.start),
                end: self.end,
            },
            decisions: copied(decisions, self.arena),
            children: copied(children, self.arena),
        });
        let state = parser.goto(self.states[from], segment.rule);
        self.trees.truncate(from);
        self.trees.push(Tree::Node(node));
        self.states.truncate(from + 1);
        self.states.push(state);
        Some(state)
    }
}

/// A copy in the arena. Most lists are so short that a call of `memcpy` would cost more than they do.
#[inline(always)]
fn copied<'a, T: Copy>(items: &[T], arena: &'a Bump) -> &'a [T] {
    match *items {
        [] => &[],
        [one] => arena.alloc([one]),
        [one, two, three] => arena.alloc([one, two, three]),
        _ => arena.alloc_slice_copy(items),
    }
}
