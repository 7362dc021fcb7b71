//! What recursive descent reads tokens from, and what bounds its depth.

use super::super::format::END;
use super::super::token::{Lex, Span, Token};

pub trait Feed {
    /// The kind of the next token.
    fn peek(&self) -> u32;

    /// The kind of the token that many after the next.
    fn peek_beyond(&mut self, distance: usize) -> u32;

    /// Takes the next token if it is of this kind.
    fn take(&mut self, kind: u32) -> Option<Span>;

    /// The kind of the last token.
    fn last(&self) -> u32;

    /// The start of the next token that has text.
    fn start(&self) -> u32;

    /// The end of the last token.
    fn end(&self) -> u32;

    /// The span of the tokens that were taken since `start`.
    #[inline(always)]
    fn span(&self, start: u32) -> Span {
        Span {
            start: start.min(self.end()),
            end: self.end(),
        }
    }

    #[inline(always)]
    fn take_one_of(&mut self, kinds: &[u32]) -> Option<Span> {
        let kind = self.peek();
        if kinds.contains(&kind) {
            self.take(kind)
        } else {
            None
        }
    }
}

/// A feed from a lexer, which is told which tokens can ever follow the last one.
pub struct Lexed<L: Lex, F> {
    lexer: L,
    /// Whether the second token can ever follow the first.
    can_follow: F,
    next: (Token, L::Cursor),
    last: u32,
    start: u32,
    end: u32,
}

impl<L: Lex, F: Fn(u32, u32) -> bool> Lexed<L, F> {
    pub fn new(lexer: L, can_follow: F) -> Self {
        let mut feed = Self {
            lexer,
            can_follow,
            next: (Token::new(END, 0, 0), L::Cursor::default()),
            last: END,
            start: 0,
            end: 0,
        };
        feed.advance();
        feed
    }

    #[inline(never)]
    fn advance(&mut self) {
        let (last, after) = self.next;
        self.last = last.kind;
        self.end = last.span.end;
        self.next = self
            .lexer
            .lex(after, |next| (self.can_follow)(last.kind, next));
        let (next, after) = self.next;
        self.start = if next.span.is_empty() && next.kind != END {
            self.lexer.next_text(after)
        } else {
            next.span.start
        };
    }
}

impl<L: Lex, F: Fn(u32, u32) -> bool> Feed for Lexed<L, F> {
    #[inline(always)]
    fn peek(&self) -> u32 {
        self.next.0.kind
    }

    fn peek_beyond(&mut self, distance: usize) -> u32 {
        let here = (self.next, self.last, self.start, self.end);
        for _ in 0..distance {
            self.advance();
        }
        let kind = self.peek();
        (self.next, self.last, self.start, self.end) = here;
        kind
    }

    #[inline(always)]
    fn take(&mut self, kind: u32) -> Option<Span> {
        if self.peek() != kind {
            return None;
        }
        let span = self.next.0.span;
        self.advance();
        Some(span)
    }

    #[inline(always)]
    fn last(&self) -> u32 {
        self.last
    }

    #[inline(always)]
    fn start(&self) -> u32 {
        self.start
    }

    #[inline(always)]
    fn end(&self) -> u32 {
        self.end
    }
}

/// Sets of tokens, each a row of bits.
pub struct Sets {
    /// The length of a row.
    pub words: u32,
    pub bits: &'static [u32],
}

#[inline(always)]
pub fn has(sets: &Sets, set: u32, token: u32) -> bool {
    let word = sets
        .bits
        .get(set as usize * sets.words as usize + token as usize / 32);
    token / 32 < sets.words && word.is_some_and(|word| word >> (token % 32) & 1 == 1)
}

/// The part of the call stack that a parser may use. Frames differ in size, so it counts bytes.
pub struct Depth<const STACK_BYTES: usize> {
    /// The stack may grow either way from the middle of this range.
    low: usize,
    /// Where the input went too deep.
    pub exceeded_at: Option<u32>,
}

impl<const STACK_BYTES: usize> Depth<STACK_BYTES> {
    #[inline(always)]
    pub fn from_here() -> Self {
        Self {
            low: stack_address().wrapping_sub(STACK_BYTES),
            exceeded_at: None,
        }
    }

    #[inline(always)]
    pub fn check(&mut self, start: u32) -> Option<()> {
        if stack_address().wrapping_sub(self.low) > 2 * STACK_BYTES {
            self.exceeded_at = Some(start);
            return None;
        }
        Some(())
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}
