//! What a single character can mean in a drawing.

use crate::notation::picture::compass::Ports;

pub(super) fn is_dash(c: char) -> bool {
    c == '-' || Ports::of_box_character(c) == Some(Ports::ACROSS)
}

pub(super) fn is_east_arrow(c: char) -> bool {
    matches!(c, '>' | '►' | '▶' | '▸' | '→' | '»')
}

pub(super) fn is_west_arrow(c: char) -> bool {
    matches!(c, '<' | '◄' | '◀' | '◂' | '←' | '«')
}

/// An apostrophe, or what a word processor makes of one.
pub(super) fn is_tick(c: char) -> bool {
    matches!(c, '\'' | '‘' | '’')
}

/// A dot or a ring that a track begins or ends with.
pub(super) fn is_knob(c: char) -> bool {
    matches!(c, 'o' | 'O' | '*' | '●' | '○' | '◯' | '•' | '◉')
}

pub(super) fn is_arrow(c: char) -> bool {
    is_east_arrow(c) || is_west_arrow(c)
}

/// Whether `c` can be a part of a track that runs across.
pub(super) fn is_line(c: char) -> bool {
    is_dash(c) || is_arrow(c)
}

/// Whether `c` can be a junction or a corner.
pub(super) fn is_fork(c: char) -> bool {
    "+.'".contains(c) || (!is_dash(c) && is_box_character(c))
}

pub(super) fn is_box_character(c: char) -> bool {
    Ports::of_box_character(c).is_some()
}
