//! Tokens that stand for line ends and indentation. They have no text.

use super::format::{END, Indentation, Insertion, SKIP};
use super::scan::{Cursor, Scanner};
use super::token::Token;

/// Tabs advance to the next multiple of this column.
const TAB: u32 = 8;

/// What the tokens so far mean for the layout.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lines {
    /// The last token; `END` if there was none.
    last: u32,
    open_brackets: u32,
    /// One more than the index of the innermost block; 0 outside all.
    block: u32,
}

/// The next token with text, and whether a line ends before it.
#[derive(Clone, Copy)]
struct Next {
    token: Token,
    on_new_line: bool,
}

impl Scanner<'_> {
    pub(super) fn lex_lines(
        &mut self,
        at: Cursor,
        mut viable: &mut dyn FnMut(u32) -> bool,
    ) -> (Token, Cursor) {
        let mut after = at;
        let mut on_new_line = false;
        let next = loop {
            let token;
            (token, after) = self.piece_at(after, &mut viable);
            if token.kind != SKIP {
                break Next {
                    token,
                    on_new_line: on_new_line || token.kind == END,
                };
            }
            // Skipped text that starts with a backslash joins two lines.
            let skipped = &self.text.as_bytes()[token.span.range()];
            on_new_line |= skipped.contains(&b'\n') && !skipped.starts_with(b"\\");
        };
        let start = next.token.span.start as usize;
        let mut lines = at.lines;
        let lexicon = self.lexicon;
        let made = lexicon
            .insertion
            .as_ref()
            .and_then(|insertion| inserted(insertion, lines, next, viable));
        let made = made.or_else(|| self.indented(lexicon.indentation.as_ref()?, &mut lines, next));
        let token = match made {
            Some(kind) if kind == self.junk() => Token { kind, ..next.token },
            Some(kind)
                if lexicon
                    .indentation
                    .as_ref()
                    .is_some_and(|one| one.indent == kind) =>
            {
                Token::new(kind, start, start)
            }
            Some(kind) => Token::new(kind, at.offset as usize, at.offset as usize),
            None => next.token,
        };
        // After a token that the layout has made, the next one with text is read again.
        if made.is_some_and(|kind| kind != self.junk()) {
            after = at;
        }
        after.lines = lines;
        (token, self.with_last_token(after, token.kind))
    }

    /// The place `at`, with a token of this kind made up before it.
    pub fn passing(&mut self, mut at: Cursor, kind: u32) -> Cursor {
        // part: modes
        at.modes = self.modes_after(at.modes, kind);
        // end of part
        self.with_last_token(at, kind)
    }

    /// Notes in the layout of `at` that a token of this kind comes before it.
    fn with_last_token(&self, mut at: Cursor, kind: u32) -> Cursor {
        if let Some(indentation) = &self.lexicon.indentation {
            let open = at.lines.open_brackets + u32::from(indentation.openers.contains(&kind));
            at.lines.open_brackets =
                open.saturating_sub(u32::from(indentation.closers.contains(&kind)));
        }
        if self.lexicon.indentation.is_some() || self.lexicon.insertion.is_some() {
            at.lines.last = kind;
        }
        at
    }

    fn indented(&mut self, tokens: &Indentation, lines: &mut Lines, next: Next) -> Option<u32> {
        if lines.open_brackets > 0 || !next.on_new_line && lines.last != END {
            return None;
        }
        if ![END, tokens.newline, tokens.indent, tokens.dedent].contains(&lines.last) {
            return Some(tokens.newline);
        }
        let before = &self.text.as_bytes()[..next.token.span.start as usize];
        let line = before
            .rsplit(|&byte| byte == b'\n' || byte == b'\x0c')
            .next()
            .filter(|_| next.token.kind != END);
        let advance = |column: u32, &byte: &u8| {
            column.saturating_add(if byte == b'\t' { TAB - column % TAB } else { 1 })
        };
        let column = line.map_or(0, |line| line.iter().fold(0, advance));
        let (current, outer) = lines
            .block
            .checked_sub(1)
            .map_or((0, 0), |index| self.blocks[index as usize]);
        if column < current {
            lines.block = outer;
            Some(tokens.dedent)
        } else if column == current {
            None
        } else if lines.last == tokens.dedent {
            Some(self.junk())
        } else {
            if self.blocks.last() != Some(&(column, lines.block)) {
                self.blocks.push((column, lines.block));
            }
            lines.block = self.blocks.len() as u32;
            Some(tokens.indent)
        }
    }
}

fn inserted(
    insertion: &Insertion,
    lines: Lines,
    next: Next,
    viable: &mut dyn FnMut(u32) -> bool,
) -> Option<u32> {
    let kind = next.token.kind;
    let ends_line = next.on_new_line && insertion.after.contains(&lines.last);
    let mut is_missing =
        || insertion.before.contains(&kind) && !viable(kind) && viable(insertion.token);
    (lines.last != insertion.token && (ends_line || is_missing())).then_some(insertion.token)
}
