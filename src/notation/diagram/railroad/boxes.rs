//! Finds the boxes that are drawn around a symbol in three rows, so that they are not read as track.
//!
//! ```text
//!    +------+
//! ---| name |---
//!    +------+
//! ```

use std::ops::RangeInclusive;

use super::characters::{is_dash, is_line};
use super::glyphs::{Glyph, at_column};
use crate::notation::diagram::label::Frame;
use crate::notation::picture::compass::Ports;

/// A symbol in a box, with the indices of its two sides in the middle row.
#[derive(Clone, Copy)]
pub(super) struct Boxed {
    pub(super) left: usize,
    pub(super) right: usize,
    pub(super) frame: Frame,
}

/// Finds the boxes around the symbols of `line`, and rubs out their tops and bottoms.
pub(super) fn take_boxes(above: &mut [Glyph], line: &[Glyph], below: &mut [Glyph]) -> Vec<Boxed> {
    let is_side = |&index: &usize| "|│┃║├┤".contains(line[index].c);
    let sides: Vec<usize> = (0..line.len()).filter(is_side).collect();
    let mut boxes = Vec::new();
    for pair in sides.windows(2) {
        let left = pair[0];
        let right = pair[1];
        // The track between two boxes lies between two sides as well.
        let inside = &line[left + 1..right];
        let has_text = inside.iter().any(|glyph| glyph.c != ' ') && !is_dash(inside[0].c);
        let is_entered = left > 0 && is_line(line[left - 1].c);
        let columns = line[left].column..=line[right].column;
        if has_text
            && is_entered
            && let Some(top) = lid(above, &columns)
            && let Some(bottom) = lid(below, &columns)
        {
            let is_square = "+┌┏╔".contains(above[*top.start()].c);
            let frame = if is_square { Frame::None } else { Frame::Round };
            boxes.push(Boxed { left, right, frame });
            for glyph in above[top].iter_mut().chain(&mut below[bottom]) {
                glyph.c = ' ';
            }
        }
    }
    boxes
}

/// The indices of the glyphs in `columns`, if they are dashes between two corners.
fn lid(row: &[Glyph], columns: &RangeInclusive<usize>) -> Option<RangeInclusive<usize>> {
    let range = at_column(row, *columns.start())?..=at_column(row, *columns.end())?;
    let [first, middle @ .., last] = &row[range.clone()] else {
        return None;
    };
    let is_lid =
        is_corner(first.c) && is_corner(last.c) && middle.iter().all(|glyph| is_dash(glyph.c));
    is_lid.then_some(range)
}

fn is_corner(c: char) -> bool {
    "+.'`/\\".contains(c) || Ports::of_box_character(c).is_some_and(|ports| ports.count() == 2)
}
