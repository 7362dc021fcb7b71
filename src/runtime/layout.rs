//! Tokens that stand for line ends and indentation. They have no text.
//!
//! A lexer reads the next token with text, and then asks the [`Layout`] whether a token comes
//! before that one. If so, the lexer gives the made token, and reads the other again next time.

use alloc::vec::Vec;

use super::format::{END, Indentation, Insertion, Lexicon};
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

/// The width of an indentation, by two widths of a tab.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Column {
    /// With tabs that advance to a multiple of [`TAB`].
    wide: u32,
    /// With tabs that count as one blank.
    narrow: u32,
}

/// Lines that are indented alike.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Block {
    column: Column,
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
    pub fn ends_line(&self, skipped: &[u8]) -> bool {
        let has_line_end = skipped.iter().any(|&byte| self.is_line_end(byte));
        (has_line_end || self.has_rare_line_end(skipped)) && !skipped.starts_with(b"\\")
    }

    /// `line-start` and `%sameline` know all the line ends of ECMAScript, whose rules they are made for.
    fn has_rare_line_end(&self, skipped: &[u8]) -> bool {
        let lexicon = self.lexicon;
        let inserts_before_lines = lexicon.insertion.as_ref().is_some_and(|it| it.before_lines);
        let is_separator = |bytes| bytes == "\u{2028}".as_bytes() || bytes == "\u{2029}".as_bytes();
        (inserts_before_lines || lexicon.has_twins())
            && (skipped.contains(&b'\r') || skipped.windows(3).any(is_separator))
    }

    /// Where indentation counts, a carriage return ends a line even with no line feed.
    #[inline]
    pub fn is_line_end(&self, byte: u8) -> bool {
        byte == b'\n' || (byte == b'\r' && self.lexicon.indentation.is_some())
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
        let junk = self.junk();
        let viable = &mut |kind| kind != junk && viable(kind);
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
        let order = column.wide.cmp(&current.column.wide);
        if tokens.has_strict_tabs
            && order.is_ge()
            && order != column.narrow.cmp(&current.column.narrow)
        {
            Some(self.junk())
        } else if order.is_lt() {
            lines.block = current.outer;
            Some(tokens.dedent)
        } else if order.is_eq() {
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
    fn column(&self, token: Token) -> Column {
        if token.kind == END {
            return Column::default();
        }
        let mut column = Column::default();
        let mut before = &self.text[..token.span.start as usize];
        loop {
            let mut start = before.len();
            // Most lines are indented by spaces, four at a time.
            while before[..start].ends_with(b"    ") {
                start -= 4;
            }
            let line_end = before[..start]
                .iter()
                .rposition(|byte| b"\n\r\x0c".contains(byte));
            let (above, indentation) = before.split_at(line_end.map_or(0, |end| end + 1));
            // Of lines that backslashes join, the first that is indented counts.
            if !indentation.is_empty() {
                column = Column::of(indentation);
            }
            match without_joiner(above) {
                Some(rest) => before = rest,
                None => return column,
            }
        }
    }
}

impl Column {
    fn of(indentation: &[u8]) -> Self {
        let advance = |column: u32, &byte: &u8| {
            column.saturating_add(if byte == b'\t' { TAB - column % TAB } else { 1 })
        };
        Self {
            wide: indentation.iter().fold(0, advance),
            narrow: indentation.len() as u32,
        }
    }
}

/// `lines` without the backslash and the line end, if its last line has only those behind its indentation.
fn without_joiner(lines: &[u8]) -> Option<&[u8]> {
    let rest = lines.strip_suffix(b"\n").unwrap_or(lines);
    let rest = rest
        .strip_suffix(b"\r")
        .unwrap_or(rest)
        .strip_suffix(b"\\")?;
    let last = rest.iter().rfind(|byte| !b" \t".contains(byte));
    matches!(last, None | Some(b'\n' | b'\r')).then_some(rest)
}

fn is_inserted(
    insertion: &Insertion,
    lines: Lines,
    next: Next,
    viable: &mut dyn FnMut(u32) -> bool,
) -> bool {
    let kind = next.token.kind;
    let ends_line = next.on_new_line && insertion.after.contains(&lines.last);
    let is_listed = insertion.before.contains(&kind) || insertion.before_lines && next.on_new_line;
    let mut is_missing = || is_listed && !viable(kind) && viable(insertion.token);
    lines.last != insertion.token && (ends_line || is_missing())
}
