//! Cuts one row of a drawing into cells.

use std::ops::Range;

use super::boxes::Boxed;
use super::cell::{Cell, Content};
use super::characters::{is_dash, is_line};
use super::glyphs::{Glyph, char_at};
use super::neighbours::{Before, Spot, Surroundings};
use crate::notation::diagram::label::{Frame, enclosed};
use crate::source::{Diagnostic, FileId, Span};

const COMMENT_OPENERS: [&str; 4] = ["//", "#", "(*", "/*"];

pub(super) struct Scanner<'s> {
    pub(super) file: FileId,
    pub(super) text: &'s str,
    /// Where the row ends in the text.
    pub(super) end: usize,
    pub(super) row: Surroundings<'s>,
}

/// A cell that is anything but bare text.
struct Piece {
    content: Content,
    /// In the text of the file.
    range: Range<usize>,
    /// The index of the first glyph after it.
    next: usize,
}

impl Scanner<'_> {
    fn char(&self, index: usize) -> char {
        char_at(self.row.line, index)
    }

    fn offset(&self, index: usize) -> usize {
        self.row
            .line
            .get(index)
            .map_or(self.end, |glyph| glyph.offset)
    }

    /// The text of the row from the glyph at `index` on.
    fn rest(&self, index: usize) -> &str {
        self.text
            .get(self.offset(index)..self.end)
            .unwrap_or_default()
    }

    pub(super) fn cells(&self, boxes: &[Boxed]) -> Result<Vec<Cell>, Diagnostic> {
        let mut cells: Vec<Cell> = Vec::new();
        let mut boxes = boxes.iter().peekable();
        let mut index = 0;
        let mut before = Before::Other;
        while let Some(&Glyph { c, column, offset }) = self.row.line.get(index) {
            if c == ' ' {
                if self.is_remark(index) {
                    break;
                }
                before = Before::Other;
                index += 1;
                continue;
            }
            let piece = match boxes.next_if(|boxed| boxed.left <= index) {
                Some(boxed) => Some(self.framed(index, boxed.right, boxed.frame)),
                None => self.piece(index, before),
            };
            if let Some(Piece {
                content,
                range,
                next,
            }) = piece
            {
                let span = Span::new(self.file, range);
                cells.push(Cell {
                    column,
                    content,
                    span,
                });
                before = Before::Other;
                index = next;
                continue;
            }
            // What is nothing else is bare text. So is a lone `"` that a track goes on from.
            if c == '"' && before == Before::Other && !is_line(self.char(index + 1)) {
                let error = Diagnostic::error("this quote is not closed in its line");
                return Err(error.at(Span::new(self.file, offset..offset + 1)));
            }
            index += 1;
            let span = Span::new(self.file, offset..self.offset(index));
            match cells.last_mut() {
                Some(text) if before == Before::BareText => text.span.end = span.end,
                _ => cells.push(Cell {
                    column,
                    content: Content::Text(Frame::None),
                    span,
                }),
            }
            before = Before::BareText;
        }
        Ok(cells)
    }

    fn piece(&self, index: usize, before: Before) -> Option<Piece> {
        if let Some(right) = self.fragment(index) {
            return Some(self.framed(index, right, Frame::Square));
        }
        let offset = self.offset(index);
        if let Some(track) = Spot::new(&self.row, index, self.rest(index), before).track() {
            return Some(Piece {
                content: Content::Track(track),
                range: offset..self.offset(index + 1),
                next: index + 1,
            });
        }
        // Inside a word, as in `don't`, a quote opens nothing.
        if before == Before::BareText {
            return None;
        }
        let (content, length) = quoted(self.rest(index))?;
        let end = offset + length;
        Some(Piece {
            content,
            range: offset..end,
            next: self.row.line.partition_point(|glyph| glyph.offset < end),
        })
    }

    /// The text between the glyphs `left` and `right`.
    fn framed(&self, left: usize, right: usize, frame: Frame) -> Piece {
        Piece {
            content: Content::Text(frame),
            range: self.offset(left + 1)..self.offset(right),
            next: left.max(right) + 1,
        }
    }

    /// Whether a comment or the full stop of a rule follows the blank at `index`.
    fn is_remark(&self, index: usize) -> bool {
        // After a dash the track goes on, and the same signs are symbols on it.
        let previous = self.char(index.wrapping_sub(1));
        if previous == ' ' || is_dash(previous) {
            return false;
        }
        let rest = self.rest(index).trim_start();
        let opens_comment = |opener: &&str| {
            let after = rest.strip_prefix(opener);
            after.is_some_and(|after| !after.trim_start().starts_with(is_dash))
        };
        matches!(rest, "." | ";") || COMMENT_OPENERS.iter().any(opens_comment)
    }

    /// The index of the right bar of `-| name |-`, if its left bar is at `index`.
    fn fragment(&self, index: usize) -> Option<usize> {
        if !matches!(self.char(index), '|' | '┤') || !is_line(self.char(index.wrapping_sub(1))) {
            return None;
        }
        let is_in_name = |c: char| c.is_alphanumeric() || " -_()/".contains(c);
        let right = (index + 1..self.row.line.len()).find(|&at| !is_in_name(self.char(at)))?;
        let name = self
            .text
            .get(self.offset(index + 1)..self.offset(right))?
            .trim();
        let is_closed = matches!(self.char(right), '|' | '├') && is_line(self.char(right + 1));
        let has_track = name.contains("--") || name.ends_with('-');
        (is_closed && name.starts_with(char::is_alphabetic) && !has_track).then_some(right)
    }
}

/// The literal, name or expression in quotes of some kind that `rest` begins with, and its length.
fn quoted(rest: &str) -> Option<(Content, usize)> {
    let both_quotes = 2;
    if let Some(inner) = rest.strip_prefix('`') {
        let length = inner.find('`').filter(|&length| length > 0)?;
        return Some((Content::Own, length + both_quotes));
    }
    // A slash opens a regex, unless it is the operator `/`, `//`, `/*` or `/=`.
    if let Some(inner) = rest.strip_prefix('/')
        && !inner.starts_with(|c| is_line(c) || " /*=".contains(c))
    {
        let is_close = |&at: &usize| {
            !inner[..at].ends_with('\\') && inner[at + 1..].trim_start().starts_with(is_line)
        };
        let length = inner.match_indices('/').map(|(at, _)| at).find(is_close)?;
        return Some((Content::Own, length + both_quotes));
    }
    Some((Content::Text(Frame::None), enclosed(rest)?))
}
