//! The lexer for grammars in which line ends mean something: it asks the layout before each token.

use super::layout::Next;
use super::scan::{Cursor, Scanner};
use super::token::Token;

impl Scanner<'_> {
    pub(super) fn lex_lines(
        &mut self,
        at: Cursor,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> (Token, Cursor) {
        let (mut next, mut after) = self.next_or_twin(at, viable);
        if let Some(closer) = self.next_after_insertion(at, next.token.kind, viable) {
            (next, after) = closer;
        }
        let mut lines = at.lines;
        let made = self.layout.made_before(next, at.offset, &mut lines, viable);
        // After a token that the layout has made, the next one with text is read again.
        if made.is_some_and(|made| made.kind != self.junk()) {
            after = at;
        }
        let token = made.unwrap_or(next.token);
        self.layout.pass(&mut lines, token.kind);
        after.lines = lines;
        (token, after)
    }

    /// If the token `found` cannot follow, a shorter one that can once a token is inserted before it.
    /// With `%insert ";" before "}"`, the `}` may also be the front of the rest of a template.
    fn next_after_insertion(
        &mut self,
        at: Cursor,
        found: u32,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> Option<(Next, Cursor)> {
        let listed = &self.lexicon.insertion.as_ref()?.before;
        if listed.is_empty() || listed.contains(&found) || found != self.junk() && viable(found) {
            return None;
        }
        let (next, after) = self.next_or_twin(at, &mut |kind| listed.contains(&kind));
        listed.contains(&next.token.kind).then_some((next, after))
    }
}
