//! Places in a text, and its lines as a terminal can show them.

use alloc::string::String;
use alloc::vec::Vec;

use super::token::Span;

/// The place of every offset that is a multiple of this is kept.
const BLOCK: usize = 128;
/// A line is shown up to this many characters before and after the start of a span.
const WINDOW: usize = 56;

/// Finds lines and columns, in constant time for each once the text before it has been read.
pub struct Places<'t> {
    text: &'t str,
    blocks: Vec<(u32, u32)>,
}

impl<'t> Places<'t> {
    pub fn new(text: &'t str) -> Self {
        Self::starting_at(text, 1, 1)
    }

    /// For a text that is a part of a longer one.
    pub fn starting_at(text: &'t str, line: u32, column: u32) -> Self {
        Self {
            text,
            blocks: Vec::from([(line, column)]),
        }
    }

    /// The line and the column, both from 1. Lines end with a line feed, and columns count characters.
    pub fn of(&mut self, offset: u32) -> (u32, u32) {
        let bytes = self.text.as_bytes();
        let offset = self.text.len().min(offset as usize);
        let pass = |(line, column): (u32, u32), byte: &u8| match byte {
            b'\n' => (line.saturating_add(1), 1),
            0x80..0xC0 => (line, column),
            _ => (line, column.saturating_add(1)),
        };
        for block in self.blocks.len() - 1..offset / BLOCK {
            self.blocks.push(
                bytes[block * BLOCK..][..BLOCK]
                    .iter()
                    .fold(self.blocks[block], pass),
            );
        }
        bytes[offset - offset % BLOCK..offset]
            .iter()
            .fold(self.blocks[offset / BLOCK], pass)
    }
}

/// The line around the start of `span`, and a line with carets under the span.
pub fn excerpt(text: &str, span: Span) -> (String, String) {
    let (front, back) = text
        .split_at_checked(span.start as usize)
        .unwrap_or((text, ""));
    let before: Vec<char> = front
        .chars()
        .rev()
        .take_while(|&c| c != '\n')
        .take(WINDOW + 1)
        .collect();
    let mut line = String::from(if before.len() > WINDOW { "..." } else { "" });
    let indent = before
        .iter()
        .take(WINDOW)
        .rev()
        .fold(line.len(), |width, &c| width + show(c, &mut line));
    let mut carets = 0;
    for (count, (offset, c)) in back.char_indices().enumerate() {
        if c == '\n' || back[offset..].starts_with("\r\n") {
            break;
        } else if count == WINDOW {
            line.push_str("...");
            break;
        }
        carets += show(c, &mut line) * usize::from(offset < span.range().len());
    }
    (line, " ".repeat(indent) + &"^".repeat(carets.max(1)))
}

/// Appends the character or a harmless stand-in, and gives the number of cells that this takes.
pub fn show(c: char, out: &mut String) -> usize {
    let (shown, width) = match c as u32 {
        9 => {
            out.push_str("   ");
            (' ', 4)
        }
        code @ 0..0x20 => (char::from_u32(0x2400 + code).unwrap_or('?'), 1),
        0x7F..0xA0 | 0x61C | 0x200E | 0x200F | 0x2028..=0x202E | 0x2066..=0x2069 => ('\u{FFFD}', 1),
        code if WIDE
            .iter()
            .any(|&(first, last)| (first..=last).contains(&code)) =>
        {
            (c, 2)
        }
        // `core` knows the combining and the invisible characters: it escapes them.
        _ => (
            c,
            usize::from(c.is_ascii() || c.is_whitespace() || c.escape_debug().len() == 1),
        ),
    };
    out.push(shown);
    width
}

/// The blocks of East Asian characters and of emoji, which take two cells.
#[rustfmt::skip]
const WIDE: [(u32, u32); 22] = [
    (0x1100, 0x115F), (0x231A, 0x231B), (0x2614, 0x2615), (0x26A1, 0x26A1), (0x2705, 0x2705), (0x2728, 0x2728),
    (0x274C, 0x274C), (0x2753, 0x2755), (0x2B50, 0x2B50), (0x2E80, 0x3098), (0x309B, 0xA4CF), (0xAC00, 0xD7A3),
    (0xF900, 0xFAFF), (0xFE30, 0xFE6F), (0xFF01, 0xFF60), (0xFFE0, 0xFFE6), (0x1F300, 0x1F64F), (0x1F680, 0x1F6FF),
    (0x1F7E0, 0x1F7F0), (0x1F90C, 0x1F9FF), (0x1FA70, 0x1FAFF), (0x20000, 0x3FFFD),
];

/// A message quotes at most this many characters of the input.
pub(super) const LONGEST_QUOTE: usize = 32;

/// The front of a text in backticks, with all that is invisible spelt out.
pub(super) fn quote(text: &str) -> String {
    let mut quoted = String::from("`");
    for (count, c) in text.chars().take(LONGEST_QUOTE + 1).enumerate() {
        match c {
            _ if count == LONGEST_QUOTE => quoted.push_str("..."),
            ' '..='~' => quoted.push(c),
            _ => quoted.extend(c.escape_debug()),
        }
    }
    quoted + "`"
}
