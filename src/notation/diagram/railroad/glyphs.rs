//! The characters of a row with the columns in which they appear on a screen.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::characters::{is_dash, is_fork, is_tick};

const TAB: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Glyph {
    pub(super) c: char,
    pub(super) column: usize,
    pub(super) offset: usize,
}

/// The characters of the `row` of `text` that take room. Those before the offset `drawing` are its
/// title, and become blanks.
pub(super) fn glyphs(text: &str, row: Range<usize>, drawing: usize) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    let mut column = 0;
    for (index, written) in text.get(row.clone()).unwrap_or_default().char_indices() {
        let offset = row.start + index;
        let width = match written {
            '\t' => TAB - column % TAB,
            _ => written.width().unwrap_or(0),
        };
        let c = if written.is_whitespace() || offset < drawing {
            ' '
        } else if is_tick(written) {
            '\''
        } else {
            written
        };
        if width > 0 {
            glyphs.push(Glyph { c, column, offset });
        }
        column += width;
    }
    glyphs
}

/// The character at `index`, or a blank beyond either end of the line.
pub(super) fn char_at(line: &[Glyph], index: usize) -> char {
    line.get(index).map_or(' ', |glyph| glyph.c)
}

pub(super) fn at_column(glyphs: &[Glyph], column: usize) -> Option<usize> {
    glyphs
        .binary_search_by_key(&column, |glyph| glyph.column)
        .ok()
}

/// Whether a dash or two are all that parts the character at `index` from a junction or corner.
pub(super) fn begins_branch(line: &[Glyph], index: usize) -> bool {
    let before = |distance| char_at(line, index.wrapping_sub(distance));
    let after_one_dash = is_dash(before(1)) && is_fork(before(2));
    let after_two_dashes = is_dash(before(1)) && is_dash(before(2)) && is_fork(before(3));
    after_one_dash || after_two_dashes
}
