//! Tells from its neighbours whether a character is track, and where that leads.
//!
//! In ASCII most characters can be either track or text: `'` is a corner or a quote, `V` an arrow
//! or a name, `+` a junction or an operator. Here the outer two `+` have a corner below them and
//! are junctions. The middle one has none, and is a symbol:
//!
//! ```text
//! --+--+--+--
//!   '--x--'
//! ```

use super::cell::{Cell, Track, track_at};
use super::characters::{is_arrow, is_dash, is_east_arrow, is_fork, is_line, is_west_arrow};
use super::glyphs::{Glyph, at_column, begins_branch, char_at};
use crate::notation::diagram::label::enclosed;
use crate::notation::picture::compass::Heading::{self, East, North, South, West};
use crate::notation::picture::compass::Ports;

/// A row of a drawing and what is known around it. Rows are read from the top, so the row above is
/// understood already, while the row below is still bare characters.
pub(super) struct Surroundings<'s> {
    pub(super) line: &'s [Glyph],
    pub(super) above: &'s [Cell],
    pub(super) below: &'s [Glyph],
    /// Whether box characters draw the track, which leaves the ASCII ones to the symbols.
    pub(super) is_boxed: bool,
    /// The columns in which a stack of this drawing lists a comparison, in order. There `<` and `>`
    /// are two more.
    pub(super) comparisons: &'s [usize],
    pub(super) is_titled: bool,
}

/// One character of a row, and what touches it.
pub(super) struct Spot<'s> {
    row: &'s Surroundings<'s>,
    index: usize,
    /// The text of the row from here on.
    rest: &'s str,
    /// Whether it comes right after bare text.
    in_text: bool,
    c: char,
    left: char,
    right: char,
    above: Option<Track>,
    /// The index of the character below.
    under: Option<usize>,
}

/// What stands right before a character.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Before {
    /// Text with no quotes, which the character may lengthen.
    BareText,
    Other,
}

impl<'s> Spot<'s> {
    pub(super) fn new(row: &'s Surroundings, index: usize, rest: &'s str, before: Before) -> Self {
        let Glyph { c, column, .. } = row.line[index];
        Self {
            row,
            index,
            rest,
            in_text: before == Before::BareText,
            c,
            left: char_at(row.line, index.wrapping_sub(1)),
            right: char_at(row.line, index + 1),
            above: track_at(row.above, column).map(|(_, track)| track),
            under: at_column(row.below, column),
        }
    }

    /// The track that the character is, unless it is text.
    pub(super) fn track(&self) -> Option<Track> {
        if let Some(ports) = Ports::of_box_character(self.c) {
            return Some(self.box_character(ports));
        }
        match self.c {
            'V' | 'v' | '▼' | '↓' => self.upright_arrow(South),
            '^' | '▲' | '↑' => self.upright_arrow(North),
            c if is_arrow(c) => self.level_arrow(),
            _ if self.row.is_boxed => None,
            '-' => self.dash(),
            '+' => self.has_rail().then_some(Track::loose(Ports::ALL)),
            '|' => self.bar(),
            _ => self.corner(),
        }
    }

    /// The character so many places to the right, or to the left if `distance` is negative.
    fn beside(&self, distance: isize) -> char {
        char_at(self.row.line, self.index.wrapping_add_signed(distance))
    }

    fn below(&self) -> char {
        self.under.map_or(' ', |at| self.row.below[at].c)
    }

    /// The sides on which a line touches it.
    fn sides(&self) -> Ports {
        let mut sides = Ports::NONE;
        if is_line(self.left) {
            sides = sides.with(West);
        }
        if is_line(self.right) {
            sides = sides.with(East);
        }
        sides
    }

    fn has_blank_side(&self) -> bool {
        self.left == ' ' || self.right == ' '
    }

    fn has_rail_above(&self) -> bool {
        self.above.is_some_and(|track| track.ports.has(South))
    }

    fn has_rail_below(&self) -> bool {
        let Some(at) = self.under else {
            return false;
        };
        let is_letter = |at: usize| char_at(self.row.below, at).is_alphanumeric();
        match self.below() {
            'V' | 'v' => !is_letter(at.wrapping_sub(1)) && !is_letter(at + 1),
            c if "|+'`\\/^▲↑▼↓".contains(c) => true,
            c => Ports::of_box_character(c).is_some_and(|ports| ports.has(North)),
        }
    }

    fn has_rail(&self) -> bool {
        self.has_rail_above() || self.has_rail_below()
    }

    fn is_crossing(&self) -> bool {
        self.sides() == Ports::ACROSS && self.has_rail_above()
    }

    fn box_character(&self, ports: Ports) -> Track {
        // With no rail, a bar or a tee marks an end of the diagram, as in `├──item──┤`.
        let is_mark = |side| !self.has_rail() && self.sides().has(side);
        match self.c {
            '│' | '┃' | '║' if self.is_crossing() => Track::CROSSING,
            '├' | '┣' | '╟' | '┝' | '│' if is_mark(East) => Track::stub(East),
            '┤' | '┫' | '╢' | '┥' | '│' if is_mark(West) => Track::stub(West),
            _ => Track::firm(ports),
        }
    }

    fn upright_arrow(&self, heading: Heading) -> Option<Track> {
        let sides = self.sides();
        let is_in_word = self.in_text || is_word_character(self.right);
        // At the corner of a loop, the arrow may be all that there is of the rail.
        let is_corner = sides.count() == 1 && (is_dash(self.below()) || self.above.is_some());
        let is_on_line = sides != Ports::NONE && !self.has_blank_side();
        let is_track =
            !self.c.is_ascii() || (!is_in_word && !is_on_line && (self.has_rail() || is_corner));
        is_track.then_some(Track::arrow(sides.with(North).with(South), heading))
    }

    fn level_arrow(&self) -> Option<Track> {
        let may_be_symbol = matches!(self.c, '<' | '>' | '←' | '→');
        if may_be_symbol && (self.is_part_of_symbol() || !self.is_on_track()) {
            return None;
        }
        // An arrow may stand for the corner of a loop, as in `<--,--<`.
        let is_corner = is_west_arrow(self.c)
            && self.sides().count() == 1
            && self.has_blank_side()
            && (is_dash(self.below()) || self.has_rail_below());
        let ports = if is_corner {
            Ports::ACROSS.with(South)
        } else {
            Ports::ACROSS
        };
        let heading = if is_east_arrow(self.c) { East } else { West };
        Some(Track::arrow(ports, heading))
    }

    /// Whether a `<` or `>` belongs to an operator or to a `<name>`.
    fn is_part_of_symbol(&self) -> bool {
        let ends_operator = self.in_text && matches!(self.left, '=' | '<' | ':');
        let is_shift_or_unequal =
            self.c == '<' && (self.left == '<' || matches!(self.right, '<' | '>'));
        let opens_name = self.c == '<' && enclosed(self.rest).is_some();
        let column = self.row.line[self.index].column;
        let is_among_comparisons = begins_branch(self.row.line, self.index)
            && self.row.comparisons.binary_search(&column).is_ok();
        self.right == '='
            || ends_operator
            || is_shift_or_unequal
            || opens_name
            || is_among_comparisons
    }

    /// Whether an arrow, or a pair of them, touches a dash or stands between two junctions.
    fn is_on_track(&self) -> bool {
        let leads_to_dash = |step: isize| {
            is_dash(self.beside(step))
                || (is_arrow(self.beside(step)) && is_dash(self.beside(2 * step)))
        };
        leads_to_dash(-1) || leads_to_dash(1) || (is_fork(self.left) && is_fork(self.right))
    }

    fn dash(&self) -> Option<Track> {
        let is_hyphen =
            self.in_text && is_word_character(self.left) && is_word_character(self.right);
        let is_minus = self.left == ' ' && self.right == ' ';
        (!is_hyphen && !is_minus).then_some(Track::firm(Ports::ACROSS))
    }

    fn bar(&self) -> Option<Track> {
        let sides = self.sides();
        if self.is_crossing() {
            return Some(Track::CROSSING);
        }
        if sides == Ports::ACROSS || (self.in_text && !self.has_rail_above()) {
            return None;
        }
        if sides == Ports::NONE {
            // A rail may begin right under a line. But in `- | -` the bar is a symbol on a track.
            let is_spaced_symbol = is_line(self.beside(-2)) && is_line(self.beside(2));
            let is_rail = self.has_rail() || (self.above.is_some() && !is_spaced_symbol);
            return is_rail.then_some(Track::firm(Ports::UPRIGHT));
        }
        // With a line on one side it is a junction, or else it marks an end, as in `|--item--|`.
        if self.has_rail_above() && !self.row.is_titled {
            return Some(Track::loose(sides.with(North).with(South)));
        }
        self.has_blank_side().then_some(Track::firm(sides))
    }

    fn corner(&self) -> Option<Track> {
        let touches_line = self.sides() != Ports::NONE;
        let rail = match self.c {
            '\'' | '`' | '\\' | '/' if touches_line && self.has_rail_above() => North,
            '.' | '\\' | '/' if touches_line && self.has_rail_below() => South,
            // A corner that misses its rail. Taken as track, it gets a better message.
            '\'' if self.left == '-' && self.right == ' ' => North,
            _ => return None,
        };
        Some(Track::corner(rail))
    }
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
