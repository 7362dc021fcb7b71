//! A short cut in front of the LR engine, for the common case: a sentence, a lexer without layout or
//! modes, and cells that one token decides. It may give up at any time.
//!
//! The runtime's tables are packed, since modules carry them. Here they are unpacked once, so that
//! each step is one look into an array.

mod lexer;
mod stack;
#[cfg(test)]
mod tests;

use bumpalo::Bump;

use super::Tree;
use crate::runtime::fast::quick::Quick;
use crate::runtime::format::{Action, END, Lexicon, Parser};
use crate::runtime::token::Lex;
use lexer::WideLexer;
use stack::Stack;

/// So many cells of the action table are unpacked at most. The other states keep their packed rows.
const MOST_CELLS: usize = 1 << 18;

pub(super) struct ShortCut {
    lexer: WideLexer,
    /// The actions of the first states, in rows of `1 << row_bits` cells.
    cells: Vec<u32>,
    row_bits: u32,
}

impl ShortCut {
    /// `None` if the lexer is not of the common kind.
    pub(super) fn new(lexicon: &Lexicon, parser: &Parser) -> Option<Self> {
        let lexer = WideLexer::new(lexicon)?;
        // One more column stands for text that is no token.
        let width = (lexicon.tokens.len() + 1).next_power_of_two();
        let rows = parser.states.len().min(MOST_CELLS / width);
        let mut cells = Vec::with_capacity(rows * width);
        for state in 0..rows as u32 {
            cells.extend((0..width as u32).map(|token| parser.packed_action(state, token)));
        }
        Some(Self {
            lexer,
            cells,
            row_bits: width.ilog2(),
        })
    }

    /// The tree of `text` from the first start rule, unless the short cut gives up.
    pub(super) fn attempt<'a>(
        &self,
        lexicon: &Lexicon,
        parser: &Parser,
        text: &str,
        arena: &'a Bump,
    ) -> Option<Tree<'a>> {
        let longest_match = |bytes: &[u8], at, _| self.lexer.longest_match(bytes, at);
        let mut lexer = Quick::new(lexicon, text, longest_match);
        let mut stack = Stack::new(parser, arena);
        let mut state = 0;
        loop {
            let can_follow = |kind| self.action(parser, state, kind) != Action::Error;
            let (token, _) = lexer.lex(stack.end(), can_follow);
            state = loop {
                match self.action(parser, state, token.kind) {
                    Action::Shift(target) => break target,
                    Action::Reduce(segment) => state = stack.reduce(segment)?,
                    Action::Error | Action::Peek(_) => return None,
                }
            };
            if token.kind == END {
                return stack.into_tree();
            }
            stack.shift(token.span, state);
        }
    }

    #[inline(always)]
    fn action(&self, parser: &Parser, state: u32, token: u32) -> Action {
        let index = (state as usize) << self.row_bits | token as usize;
        match self.cells.get(index) {
            Some(&cell) => Action::unpack(cell),
            None => parser.action(state, token),
        }
    }
}
