//! Twins: the kinds that tokens have beside skipped text.
//!
//! A rule that says "no line end here" takes a token and not its twin for the start of a line. One
//! that says "nothing is skipped here" does not take the twin for "after a gap". All others take both.

use super::format::{END, SKIP, Twin};
use super::layout::Next;
use super::scan::{Cursor, Scanner};
use super::token::Token;

fn twin_in(twins: &[Twin], kind: u32) -> Option<u32> {
    Some(twins.iter().find(|one| one.token == kind)?.twin)
}

impl Scanner<'_> {
    /// The next token that is not skipped, with the kind that it has there, and the place behind it.
    pub(super) fn next_or_twin(
        &mut self,
        at: Cursor,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> (Next, Cursor) {
        let (mut next, after) = self.next_with_text(at, viable);
        let plain = next.token.kind;
        next.token.kind = self.twin(at, next, after);
        if next.token.kind == plain || viable(next.token.kind) {
            return (next, after);
        }
        // The token could follow, but not at this place in its line. Its text may be a name, too.
        let (mut other, after_other) =
            self.next_with_text(at, &mut |kind| kind != plain && viable(kind));
        other.token.kind = self.twin(at, other, after_other);
        if other.token.kind != self.junk() && viable(other.token.kind) {
            return (other, after_other);
        }
        let start = next.token.span.start;
        if start > at.offset && self.must_be_adjacent(plain, viable) {
            // The fault is the gap, and not the token behind it.
            next.token = Token::new(self.junk(), at.offset as usize, start as usize);
            let mut behind_gap = at;
            behind_gap.offset = start;
            return (next, behind_gap);
        }
        (next, after)
    }

    /// The next token that is not skipped, and the place behind it.
    fn next_with_text(
        &mut self,
        mut at: Cursor,
        mut viable: &mut dyn FnMut(u32) -> bool,
    ) -> (Next, Cursor) {
        if let Some(adjacent) = self.adjacent_token(at, viable) {
            return adjacent;
        }
        let mut on_new_line = false;
        loop {
            let (token, after) = self.piece_at(at, &mut viable);
            if token.kind != SKIP {
                on_new_line |= token.kind == END;
                return (Next { token, on_new_line }, after);
            }
            on_new_line |= self.ends_line(token);
            at = after;
        }
    }

    /// The token directly at `at`, if it is one before which nothing may be skipped. Its text may
    /// look like white space or a comment.
    fn adjacent_token(
        &mut self,
        mut at: Cursor,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> Option<(Next, Cursor)> {
        if self.lexicon.twins.after_gap.is_empty() {
            return None;
        }
        let start = at.offset as usize;
        let not_skipped = &mut |kind| kind != SKIP && viable(kind);
        let found = self.find_among(self.lexicon.start, start, not_skipped);
        if !self.must_be_adjacent(found.kind, viable) {
            return None;
        }
        at.offset = found.end as u32;
        let next = Next {
            token: Token::new(found.kind, start, found.end),
            on_new_line: false,
        };
        Some((next, at))
    }

    /// Whether a token of this kind can follow, but not after skipped text.
    fn must_be_adjacent(&self, kind: u32, viable: &mut dyn FnMut(u32) -> bool) -> bool {
        let twin = twin_in(&self.lexicon.twins.after_gap, kind);
        twin.is_some_and(|twin| !viable(twin) && viable(kind))
    }

    /// The kind that `next` has at its place. It was read from `before` on, up to `after`.
    fn twin(&mut self, before: Cursor, next: Next, after: Cursor) -> u32 {
        let twins = &self.lexicon.twins;
        let mut kind = next.token.kind;
        if next.token.span.start > before.offset {
            kind = twin_in(&twins.after_gap, kind).unwrap_or(kind);
        }
        if next.on_new_line {
            kind = twin_in(&twins.at_line_start, kind).unwrap_or(kind);
        }
        match twin_in(&twins.at_line_end, kind) {
            Some(twin) if self.is_at_line_end(after) => twin,
            _ => kind,
        }
    }

    fn is_at_line_end(&mut self, mut at: Cursor) -> bool {
        loop {
            let (piece, after) = self.piece_at(at, &mut |_| false);
            if piece.kind != SKIP {
                return false;
            }
            if self.ends_line(piece) {
                return true;
            }
            at = after;
        }
    }

    fn ends_line(&self, skipped: Token) -> bool {
        let text = &self.text.as_bytes()[skipped.span.range()];
        self.layout.ends_line(text)
    }
}
