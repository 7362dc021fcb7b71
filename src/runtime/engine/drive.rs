//! The LR loop: shift, or read a handle back and reduce it.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::build::{Build, Values};
use super::format::{Action, END, NONE, Parser};
use super::token::{Lex, Token};

/// Parses from the initial state `start`. `None` says that the tokens do not fit.
#[inline]
pub fn drive<L: Lex, B: Build>(
    parser: &Parser,
    start: u32,
    lexer: &mut L,
    builder: &mut B,
) -> Result<Option<B::Value>, B::Error> {
    let (mut values, mut steps) = (Values::new(builder), Vec::new());
    let mut ahead = Ahead { parser, lexer, further: VecDeque::new() };
    // The first entry of the stack holds only the initial state.
    let (mut state, mut next) = (start, (Token::new(END, 0, 0), L::Cursor::default()));
    loop {
        values.push(next.0, state);
        let before = next.1;
        next = match ahead.further.pop_front() {
            Some(known) => known,
            None => ahead.lexer.lex(before, viable(parser, state)),
        };
        state = loop {
            let mut action = parser.action(state, next.0.kind);
            if let Action::Error | Action::Peek(_) = action {
                (action, next) = ahead.reconsider(state, before, next);
            }
            let first = match action {
                Action::Reduce(first) => first,
                Action::Shift(_) if next.0.kind == END => return Ok(values.finish()),
                Action::Shift(target) => break target,
                Action::Error | Action::Peek(_) => return Ok(None),
            };
            state = match values.short_cut(first, next.0.kind) {
                Some(state) => state,
                None => match reduce(&mut values, &mut steps, &mut ahead, first, next)? {
                    Some(state) => state,
                    None => return Ok(None),
                },
            };
        };
    }
}

#[inline(always)]
fn viable(parser: &Parser, state: u32) -> impl FnMut(u32) -> bool {
    move |token| parser.action(state, token) != Action::Error
}

/// Reads a handle back from the segment `first`, makes its node, and gives the state after that.
#[inline]
fn reduce<L: Lex, B: Build>(
    values: &mut Values<B>,
    steps: &mut Vec<u32>,
    ahead: &mut Ahead<L>,
    first: u32,
    next: (Token, L::Cursor),
) -> Result<Option<u32>, B::Error> {
    let parser = ahead.parser;
    let first = &parser.segments[first as usize];
    let (mut last, mut length, mut way) = (first, first.pops as usize, &first.steps[..]);
    if first.fork != NONE {
        steps.clear();
        loop {
            // Segments are short, so a call of `memcpy` would cost more than it saves.
            last.steps.iter().for_each(|&step| steps.push(step));
            if last.fork == NONE {
                break;
            }
            let mut action = Action::unpack(parser.goto(values.state_below(length), last.fork));
            if let Action::Peek(_) = action {
                action = ahead.peek(action, next);
            }
            let Action::Reduce(segment) = action else { return Ok(None) };
            last = &parser.segments[segment as usize];
            length += last.pops as usize;
        }
        way = steps;
    }
    let state = parser.goto(values.state_below(length), first.rule);
    values.reduce(first.rule, way, length, first.composite)?;
    values.enter(state);
    Ok(Some(state))
}

struct Ahead<'a, L: Lex> {
    parser: &'a Parser,
    lexer: &'a mut L,
    /// The tokens beyond the next that have been looked at, each with the place after it.
    further: VecDeque<(Token, L::Cursor)>,
}

impl<L: Lex> Ahead<'_, L> {
    /// For a token that does not decide the action by itself, or that seems not to fit.
    #[inline(never)]
    fn reconsider(
        &mut self,
        state: u32,
        before: L::Cursor,
        mut next: (Token, L::Cursor),
    ) -> (Action, (Token, L::Cursor)) {
        if self.parser.action(state, next.0.kind) == Action::Error && self.further.is_empty() {
            // The token was lexed in an earlier state, which stood for more contexts than this one.
            next = self.lex(before, &mut viable(self.parser, state));
        }
        (self.peek(self.parser.action(state, next.0.kind), next), next)
    }

    /// Looks at as many tokens as `action` needs.
    #[inline(never)]
    fn peek(&mut self, mut action: Action, next: (Token, L::Cursor)) -> Action {
        while let Action::Peek(index) = action {
            let peek = &self.parser.peeks[index as usize];
            if peek.depth as usize > self.further.len() {
                let at = self.further.back().unwrap_or(&next).1;
                let further = self.lex(at, &mut |token| peek.action(token) != Action::Error);
                self.further.push_back(further);
            }
            let token = peek.depth.checked_sub(1).map_or(&next, |index| &self.further[index as usize]).0;
            action = peek.action(token.kind);
        }
        action
    }

    /// One copy of the lexer for all rare cases.
    #[inline(never)]
    fn lex(&mut self, at: L::Cursor, viable: &mut dyn FnMut(u32) -> bool) -> (Token, L::Cursor) {
        self.lexer.lex(at, viable)
    }
}
