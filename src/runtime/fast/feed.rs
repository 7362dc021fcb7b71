//! What recursive descent reads tokens from, and what bounds its depth.

use super::super::format::END;
use super::super::token::{Lex, Span, Token};
use super::bytes::Class;

pub trait Feed {
    /// The kind of the next token.
    fn peek(&self) -> u32;

    /// The kind of the token that many after the next.
    fn peek_beyond(&mut self, distance: usize) -> u32;

    /// Takes the next token if it is of this kind.
    fn take(&mut self, kind: u32) -> Option<Span>;

    /// Takes the next token. It may also take the bytes of `class` after that, each of which is a token.
    fn take_run<const N: usize>(&mut self, class: &Class<N>) -> Option<()>;

    /// The kind of the last token.
    fn last(&self) -> u32;

    /// The start of the next token that has text.
    fn start(&self) -> u32;

    /// The end of the last token.
    fn end(&self) -> u32;

    /// The mask of the contested tokens that can follow the token or the rule that is read next.
    fn follow(&self) -> u64 {
        u64::MAX
    }

    fn set_follow(&mut self, _mask: u64) {}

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

/// In a mask of contested tokens, the bit for all other tokens.
pub const UNCONTESTED: u64 = 1 << 63;

/// What can come after each token anywhere in the grammar.
pub trait Followers {
    /// The start of the input counts as `END`.
    fn sets() -> &'static Sets;

    /// Whether there are tokens without text.
    const HAS_LAYOUT: bool;

    /// The same sets as masks, if the grammar has tokens that only their context tells apart.
    const MASKS_AFTER: &'static [u64] = &[];
    /// The number of each token's bit in such a mask.
    const BITS: &'static [u8] = &[];
}

/// A feed from a lexer, which is told which tokens can follow the last one.
pub struct Lexed<L: Lex, F> {
    lexer: L,
    _followers: F,
    /// A token, and the place after it.
    next: (Token, L::Cursor),
    last: u32,
    /// With layout, the start of the next token that has text.
    start: u32,
    end: u32,
    /// The contested tokens that can follow the next one.
    follow: u64,
    /// How many tokens after the next a decision has looked at. What was decided by them must not
    /// change how they are lexed.
    seen_beyond: usize,
}

impl<L: Lex, F: Followers> Lexed<L, F> {
    const HAS_CONTEST: bool = !F::MASKS_AFTER.is_empty();

    pub fn new(lexer: L, followers: F) -> Self {
        let mut feed = Self {
            lexer,
            _followers: followers,
            next: (Token::new(END, 0, 0), L::Cursor::default()),
            last: END,
            start: 0,
            end: 0,
            follow: u64::MAX,
            seen_beyond: 0,
        };
        feed.advance();
        feed
    }

    #[inline(never)]
    fn advance(&mut self) {
        // Each field is read by itself. Copying a token whole, just after it was written field by
        // field, would stall the processor.
        let last = self.next.0.kind;
        self.last = last;
        self.end = self.next.0.span.end;
        let mask = self.narrow();
        let is_in_mask = move |token: u32| {
            let bit = F::BITS.get(token as usize);
            !Self::HAS_CONTEST || bit.is_some_and(|bit| mask >> bit & 1 == 1)
        };
        let viable = move |token| has(F::sets(), last, token) && is_in_mask(token);
        let (next, after) = self.lexer.lex(self.next.1, viable);
        self.next = (next, after);
        if F::HAS_LAYOUT {
            self.start = if next.span.is_empty() && next.kind != END {
                self.lexer.next_text(after)
            } else {
                next.span.start
            };
        }
    }

    /// Tells the lexer which contested tokens can follow the last token, and gives their mask.
    #[inline(always)]
    fn narrow(&mut self) -> u64 {
        let Some(&anywhere) = F::MASKS_AFTER.get(self.last as usize) else {
            return u64::MAX;
        };
        let mask = if self.seen_beyond > 0 {
            self.seen_beyond -= 1;
            anywhere
        } else {
            anywhere & (self.follow | UNCONTESTED)
        };
        self.lexer.narrow(mask);
        mask
    }
}

impl<L: Lex, F: Followers> Feed for Lexed<L, F> {
    #[inline(always)]
    fn peek(&self) -> u32 {
        self.next.0.kind
    }

    fn peek_beyond(&mut self, distance: usize) -> u32 {
        let seen_beyond = self.seen_beyond.max(distance);
        self.seen_beyond = seen_beyond;
        let here = (self.next, self.last, self.start, self.end);
        for _ in 0..distance {
            self.advance();
        }
        let kind = self.peek();
        (self.next, self.last, self.start, self.end) = here;
        self.seen_beyond = seen_beyond;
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
    fn take_run<const N: usize>(&mut self, class: &Class<N>) -> Option<()> {
        let (token, after) = &mut self.next;
        token.span.end += self
            .lexer
            .pass_run(after, |bytes, at| class.pass(bytes, at).0);
        self.advance();
        Some(())
    }

    #[inline(always)]
    fn last(&self) -> u32 {
        self.last
    }

    #[inline(always)]
    fn start(&self) -> u32 {
        if F::HAS_LAYOUT {
            self.start
        } else {
            self.next.0.span.start
        }
    }

    #[inline(always)]
    fn end(&self) -> u32 {
        self.end
    }

    #[inline(always)]
    fn follow(&self) -> u64 {
        self.follow
    }

    #[inline(always)]
    fn set_follow(&mut self, mask: u64) {
        self.follow = mask;
    }
}

/// Sets of tokens, each a row of bits.
pub struct Sets {
    /// The length of a row.
    pub words: u32,
    pub bits: &'static [u32],
}

/// For text that is no token the answer may be wrong, but no descent gets past such text.
#[inline(always)]
pub fn has(sets: &Sets, set: u32, token: u32) -> bool {
    let word = sets
        .bits
        .get(set as usize * sets.words as usize + token as usize / 32);
    word.is_some_and(|word| word >> (token % 32) & 1 == 1)
}

/// Runs `code` in a function of its own, which keeps the caller small enough to be inlined.
#[inline(never)]
pub fn apart<T>(code: impl FnOnce() -> T) -> T {
    code()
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
