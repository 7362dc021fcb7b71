//! The LR loop: shift, or read a handle back and reduce it.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::build::{Build, Values};
use super::format::{Action, END, NONE, Parser};
use super::token::{Lex, Token};

/// Parses from the initial state `start`. `None` says that the tokens do not fit.
pub fn drive<L: Lex, B: Build>(
    parser: &Parser,
    start: u32,
    lexer: &mut L,
    builder: &mut B,
) -> Result<Option<B::Value>, B::Error> {
    let mut values = Values::new(builder);
    let (mut states, mut steps) = (Vec::from([start]), Vec::new());
    let mut state = start;
    let viable = |state| move |token| parser.action(state, token) != Action::Error;
    let mut before = L::Cursor::default();
    let mut ahead = Ahead { next: lexer.lex(before, viable(state)), further: VecDeque::new() };
    loop {
        let mut action = parser.action(state, ahead.next.0.kind);
        if action == Action::Error && ahead.further.is_empty() {
            // The token was lexed in an earlier state, which stood for more contexts than this one.
            ahead.next = lexer.lex(before, viable(state));
            action = parser.action(state, ahead.next.0.kind);
        }
        match ahead.settle(parser, lexer, action) {
            Action::Shift(_) if ahead.next.0.kind == END => return Ok(values.finish()),
            Action::Shift(target) => {
                values.shift(ahead.next.0);
                state = target;
                states.push(state);
                before = ahead.next.1;
                ahead.next = match ahead.further.pop_front() {
                    Some(known) => known,
                    None => lexer.lex(before, viable(state)),
                };
            }
            Action::Reduce(first) => {
                let first = &parser.segments[first as usize];
                let (mut last, mut length) = (first, first.pops as usize);
                steps.clear();
                while last.fork != NONE {
                    let action = Action::unpack(parser.goto(states[states.len() - 1 - length], last.fork));
                    let Action::Reduce(next) = ahead.settle(parser, lexer, action) else { return Ok(None) };
                    steps.extend(last.steps.iter());
                    last = &parser.segments[next as usize];
                    length += last.pops as usize;
                }
                let way = if first.fork == NONE {
                    &first.steps[..]
                } else {
                    steps.extend(last.steps.iter());
                    &steps[..]
                };
                values.reduce(first.rule, way, length, first.composite)?;
                states.truncate(states.len() - length);
                state = parser.goto(states[states.len() - 1], first.rule);
                states.push(state);
            }
            Action::Error | Action::Peek(_) => return Ok(None),
        }
    }
}

/// The tokens that have been looked at, each with the place after it.
struct Ahead<C> {
    next: (Token, C),
    further: VecDeque<(Token, C)>,
}

impl<C: Copy> Ahead<C> {
    /// Looks at as many tokens as `action` needs.
    #[inline(always)]
    fn settle(&mut self, parser: &Parser, lexer: &mut impl Lex<Cursor = C>, action: Action) -> Action {
        if let Action::Peek(_) = action { self.peek(parser, lexer, action) } else { action }
    }

    #[inline(never)]
    fn peek(&mut self, parser: &Parser, lexer: &mut impl Lex<Cursor = C>, mut action: Action) -> Action {
        while let Action::Peek(index) = action {
            let peek = &parser.peeks[index as usize];
            if peek.depth as usize > self.further.len() {
                let at = self.further.back().unwrap_or(&self.next).1;
                self.further.push_back(lexer.lex(at, |token| peek.action(token) != Action::Error));
            }
            let token = peek.depth.checked_sub(1).map_or(&self.next, |index| &self.further[index as usize]).0;
            action = peek.action(token.kind);
        }
        action
    }
}
