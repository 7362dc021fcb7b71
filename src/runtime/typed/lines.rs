//! Lines and columns for many places in one text.

use alloc::vec::Vec;
use core::ops::Range;

use super::text::mark;

/// Turns offsets into lines and columns and back, each in logarithmic time. It does not borrow the text.
///
/// Lines end with a line feed. Lines and columns count from 1, as in `Span::line_column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    /// Where each line starts.
    lines: Vec<usize>,
    /// The offsets of the bytes that do not start a character.
    continuations: Vec<usize>,
    /// The offsets of the characters that take two units in UTF-16.
    pairs: Vec<usize>,
    length: usize,
}

impl LineIndex {
    /// Reads `text` once.
    pub fn new(text: &str) -> Self {
        let mut index = Self {
            lines: Vec::from([mark(text)]),
            continuations: Vec::new(),
            pairs: Vec::new(),
            length: text.len(),
        };
        for (offset, byte) in text.bytes().enumerate() {
            match byte {
                b'\n' => index.lines.push(offset + 1),
                0x80..0xC0 => index.continuations.push(offset),
                0xF0.. => index.pairs.push(offset),
                _ => {}
            }
        }
        index
    }

    /// The line of a byte offset, and its column in characters.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let (line, before) = self.front_of_line(offset);
        (
            line,
            1 + before.len() - count_in(&self.continuations, &before),
        )
    }

    /// The same with columns in units of UTF-16, as the language server protocol counts them.
    pub fn line_column_utf16(&self, offset: usize) -> (usize, usize) {
        let (line, column) = self.line_column(offset);
        let (_, before) = self.front_of_line(offset);
        (line, column + count_in(&self.pairs, &before))
    }

    /// The bytes of a line, without its line feed.
    pub fn line(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.lines.get(line.checked_sub(1)?)?;
        let end = self.lines.get(line).map_or(self.length, |next| next - 1);
        Some(start..end)
    }

    /// The byte offset of a line and a column in characters. The end of a line has a column too.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let bytes = self.line(line)?;
        let mut offset = bytes.start.checked_add(column.checked_sub(1)?)?;
        let first = self.continuations.partition_point(|&at| at < bytes.start);
        for &continuation in &self.continuations[first..] {
            if continuation > offset || offset > bytes.end {
                break;
            }
            offset += 1;
        }
        (offset <= bytes.end).then_some(offset)
    }

    /// The line of `offset`, and the bytes of that line before it.
    fn front_of_line(&self, offset: usize) -> (usize, Range<usize>) {
        let offset = offset.clamp(self.lines[0], self.length);
        let line = self.lines.partition_point(|&start| start <= offset);
        (line, self.lines[line - 1]..offset)
    }
}

/// How many of the sorted `offsets` are in `range`.
fn count_in(offsets: &[usize], range: &Range<usize>) -> usize {
    let before = |end: usize| offsets.partition_point(|&offset| offset < end);
    before(range.end) - before(range.start)
}
