//! Tokens that stand for line ends and indentation. They have no text.
//!
//! A lexer reads the next token with text, and then asks the [`Layout`] whether a token comes
//! before that one. If so, the lexer gives the made token, and reads the other again next time.

use alloc::vec::Vec;

use super::format::{END, Indentation, Insertion, Lexicon, SKIP};
use super::scan::{Cursor, Scanner};
use super::token::Token;

/// Tabs advance to the next multiple of this column.
const TAB: u32 = 8;

/// What the tokens so far mean for the layout.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lines {
    /// The last token; `END` if there was none.
    pub last: u32,
    pub open_brackets: u32,
    /// One more than the index of the innermost block; 0 outside all.
    block: u32,
}

/// The next token with text, and whether a line ends before it.
#[derive(Clone, Copy)]
pub struct Next {
    pub token: Token,
    pub on_new_line: bool,
}

/// Lines that are indented alike.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Block {
    column: u32,
    /// The block around this one, counted as in [`Lines`].
    outer: u32,
}

pub struct Layout<'t> {
    lexicon: &'t Lexicon,
    text: &'t [u8],
    /// None is ever removed, so that the lexer can go back to any earlier place.
    blocks: Vec<Block>,
}

impl<'t> Layout<'t> {
    pub fn new(lexicon: &'t Lexicon, text: &'t str) -> Self {
        Self {
            lexicon,
            text: text.as_bytes(),
            blocks: Vec::new(),
        }
    }

    /// Whether a line ends in one match of skipped text. One that starts with a backslash joins two lines.
    pub fn ends_line(skipped: &[u8]) -> bool {
        skipped.contains(&b'\n') && !skipped.starts_with(b"\\")
    }

    /// The token that comes between the offset `end` of the last token and `next`, if one does.
    /// An indentation that matches no open block makes junk of `next`.
    #[inline]
    pub fn made_before(
        &mut self,
        next: Next,
        end: u32,
        lines: &mut Lines,
        viable: &mut dyn FnMut(u32) -> bool,
    ) -> Option<Token> {
        let insertion = self.lexicon.insertion.as_ref();
        if let Some(insertion) = insertion.filter(|it| is_inserted(it, *lines, next, viable)) {
            return Some(Token::new(insertion.token, end as usize, end as usize));
        }
        let indentation = self.lexicon.indentation.as_ref()?;
        let kind = self.indented(indentation, lines, next)?;
        if kind == self.junk() {
            return Some(Token { kind, ..next.token });
        }
        let at = if kind == indentation.indent {
            next.token.span.start
        } else {
            end
        };
        Some(Token::new(kind, at as usize, at as usize))
    }

    /// Notes in `lines` that a token of this kind has come.
    #[inline]
    pub fn pass(&self, lines: &mut Lines, kind: u32) {
        if let Some(indentation) = &self.lexicon.indentation {
            let open = lines.open_brackets + u32::from(indentation.openers.contains(&kind));
            lines.open_brackets =
                open.saturating_sub(u32::from(indentation.closers.contains(&kind)));
        }
        if self.lexicon.indentation.is_some() || self.lexicon.insertion.is_some() {
            lines.last = kind;
        }
    }

    fn junk(&self) -> u32 {
        self.lexicon.tokens.len() as u32
    }

    #[inline]
    fn indented(&mut self, tokens: &Indentation, lines: &mut Lines, next: Next) -> Option<u32> {
        if lines.open_brackets > 0 || !next.on_new_line && lines.last != END {
            return None;
        }
        if ![END, tokens.newline, tokens.indent, tokens.dedent].contains(&lines.last) {
            return Some(tokens.newline);
        }
        let column = self.column(next.token);
        let current = match lines.block {
            0 => Block::default(),
            block => self.blocks[block as usize - 1],
        };
        if column < current.column {
            lines.block = current.outer;
            Some(tokens.dedent)
        } else if column == current.column {
            None
        } else if lines.last == tokens.dedent {
            Some(self.junk())
        } else {
            let block = Block {
                column,
                outer: lines.block,
            };
            if self.blocks.last() != Some(&block) {
                self.blocks.push(block);
            }
            lines.block = self.blocks.len() as u32;
            Some(tokens.indent)
        }
    }

    /// The column of a token, from 0. The end of the input closes all blocks.
    #[inline]
    fn column(&self, token: Token) -> u32 {
        if token.kind == END {
            return 0;
        }
        let before = &self.text[..token.span.start as usize];
        let mut start = before.len();
        // Most lines are indented by spaces, four at a time.
        while before[..start].ends_with(b"    ") {
            start -= 4;
        }
        let spaces = (before.len() - start) as u32;
        let line = before[..start]
            .rsplit(|&byte| byte == b'\n' || byte == b'\x0c')
            .next();
        let advance = |column: u32, &byte: &u8| {
            column.saturating_add(if byte == b'\t' { TAB - column % TAB } else { 1 })
        };
        line.unwrap_or_default()
            .iter()
            .fold(0, advance)
            .saturating_add(spaces)
    }
}

fn is_inserted(
    insertion: &Insertion,
    lines: Lines,
    next: Next,
    viable: &mut dyn FnMut(u32) -> bool,
) -> bool {
    let kind = next.token.kind;
    let ends_line = next.on_new_line && insertion.after.contains(&lines.last);
    let mut is_missing =
        || insertion.before.contains(&kind) && !viable(kind) && viable(insertion.token);
    lines.last != insertion.token && (ends_line || is_missing())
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
            on_new_line |= Layout::ends_line(&self.text.as_bytes()[token.span.range()]);
        };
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
}
