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
    let mut values = Values::new(builder);
    let mut steps = Vec::new();
    // The first entry of the stack holds only the initial state.
    let mut state = start;
    let mut token = Token::new(END, 0, 0);
    let mut after = L::Cursor::default();
    // The rare paths get a copy of the next token, so that the loop can keep its own in registers.
    let mut ahead = Ahead {
        parser,
        lexer,
        next: (token, after),
        further: VecDeque::new(),
    };
    loop {
        values.push(token, state);
        if L::DEPENDS_ON_ACTIONS {
            state = reduce_without_lookahead(parser, &mut values, &mut steps)?;
        }
        let before = after;
        (token, after) = match ahead.further.pop_front() {
            Some(known) => known,
            None => ahead.lexer.guess(before, viable(parser, state)),
        };
        let mut action = parser.packed_action(state, token.kind);
        state = loop {
            if let Action::Shift(target) = Action::unpack(action) {
                break target;
            }
            if let Some(next) = values.short_cut(action, token.kind) {
                action = next;
                continue;
            }
            ahead.next = (token, after);
            let first = match Action::unpack(action) {
                Action::Reduce(first) => first,
                Action::Error if !parser.can_lex_again && values.state_below(0) != state => {
                    return Ok(None);
                }
                _ => {
                    let decided = ahead.reconsider(values.state_below(0), before);
                    (token, after) = ahead.next;
                    match decided {
                        Action::Shift(target) => break target,
                        Action::Reduce(first) => first,
                        Action::Error | Action::Peek(_) => return Ok(None),
                    }
                }
            };
            let Some(state) = reduce(&mut values, &mut steps, &mut ahead, first)? else {
                return Ok(None);
            };
            action = parser.packed_action(state, token.kind);
        };
        if token.kind == END {
            return Ok(values.finish());
        }
    }
}

#[inline(always)]
fn viable(parser: &Parser, state: u32) -> impl FnMut(u32) -> bool + '_ {
    move |token| parser.action(state, token) != Action::Error
}

/// Makes the reductions that every next token would lead to, and gives the state after them.
pub(super) fn reduce_without_lookahead<B: Build>(
    parser: &Parser,
    values: &mut Values<B>,
    steps: &mut Vec<u32>,
) -> Result<u32, B::Error> {
    loop {
        let state = values.state_below(0);
        if parser.states[state as usize].count > 0 {
            return Ok(state);
        }
        let mut action = parser.action(state, END);
        let mut length = 0;
        steps.clear();
        let last = loop {
            // A step of the readback may need the next token too.
            let Action::Reduce(segment) = action else {
                return Ok(state);
            };
            let segment = &parser.segments[segment as usize];
            steps.extend(segment.steps.iter());
            length += segment.pops as usize;
            if segment.fork == NONE {
                break segment;
            }
            action = Action::unpack(parser.goto(values.state_below(length), segment.fork));
        };
        let next = parser.goto(values.state_below(length), last.rule);
        values.reduce(last.rule, steps, length, last.composite)?;
        values.enter(next);
    }
}

/// Reads a handle back from the segment `first`, makes its node, and gives the state after that.
#[inline]
fn reduce<L: Lex, B: Build>(
    values: &mut Values<B>,
    steps: &mut Vec<u32>,
    ahead: &mut Ahead<L>,
    first: u32,
) -> Result<Option<u32>, B::Error> {
    let parser = ahead.parser;
    let first = &parser.segments[first as usize];
    let mut last = first;
    let mut length = first.pops as usize;
    let mut all_steps = &first.steps[..];
    if first.fork != NONE {
        steps.clear();
        loop {
            // Segments are short, so a call of `memcpy` would cost more than it saves.
            for &step in last.steps.iter() {
                steps.push(step);
            }
            if last.fork == NONE {
                break;
            }
            let mut action = Action::unpack(parser.goto(values.state_below(length), last.fork));
            if let Action::Peek(_) = action {
                action = ahead.peek(action);
            }
            let Action::Reduce(segment) = action else {
                return Ok(None);
            };
            last = &parser.segments[segment as usize];
            length += last.pops as usize;
        }
        all_steps = steps;
    }
    let state = parser.goto(values.state_below(length), first.rule);
    values.reduce(first.rule, all_steps, length, first.composite)?;
    values.enter(state);
    Ok(Some(state))
}

struct Ahead<'a, L: Lex> {
    parser: &'a Parser,
    lexer: &'a mut L,
    /// A token, and the place after it.
    next: (Token, L::Cursor),
    /// Those beyond it that have been looked at.
    further: VecDeque<(Token, L::Cursor)>,
}

impl<L: Lex> Ahead<'_, L> {
    /// For a token that does not decide the action by itself, or that seems not to fit.
    #[inline(never)]
    fn reconsider(&mut self, state: u32, before: L::Cursor) -> Action {
        if self.parser.action(state, self.next.0.kind) == Action::Error && self.further.is_empty() {
            // The token was a guess, or was lexed in a state that stood for more contexts than this one.
            self.next = self.lex(before, &mut viable(self.parser, state));
        }
        self.peek(self.parser.action(state, self.next.0.kind))
    }

    /// Looks at as many tokens as `action` needs.
    #[inline(never)]
    fn peek(&mut self, mut action: Action) -> Action {
        while let Action::Peek(index) = action {
            let peek = &self.parser.peeks[index as usize];
            if peek.depth as usize > self.further.len() {
                let at = self.further.back().unwrap_or(&self.next).1;
                let further = self.lex(at, &mut |token| peek.action(token) != Action::Error);
                self.further.push_back(further);
            }
            let token = peek
                .depth
                .checked_sub(1)
                .map_or(&self.next, |index| &self.further[index as usize])
                .0;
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
