//! Whether a file looks like railroad diagrams, so that the notation need not be named.

use super::characters::{is_dash, is_east_arrow, is_knob, is_line};
use super::lines::{Kind, Line, lines, title};
use super::underscores;

/// A main line has at least so many dashes.
const FEWEST_DASHES: usize = 4;
/// A file is mostly drawings if it has at most so many lines of text for each drawn one.
const TEXT_PER_DRAWN_LINE: usize = 2;

/// How much a line looks like the main line of a diagram.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::notation::diagram) enum Likeness {
    /// It has track, text and marks at its ends.
    Fair,
    /// It begins with `>>-`, or drawings make up much of its file.
    Sure,
}

/// The best likeness of any line of `text`.
pub(in crate::notation::diagram) fn likeness(text: &str) -> Option<Likeness> {
    let dashed = underscores::with_dashes(text);
    let lines = lines(dashed.as_deref().unwrap_or(text));
    let mut is_fair = false;
    // Whether the last text was a title. The first diagram needs none.
    let mut is_titled = true;
    for line in &lines {
        match line.kind {
            Kind::Drawing(start) => {
                let track = line.text.get(start..).unwrap_or_default().trim_start();
                if begins_with_two_arrows(track) {
                    return Some(Likeness::Sure);
                }
                is_fair |= (is_titled || start > 0) && is_main_line(track);
            }
            Kind::Text | Kind::Rails => {
                let is_indented_prose = line.text.starts_with("   ") && !line.text.ends_with(':');
                is_titled = title(line.text).is_some() && !is_indented_prose;
            }
            Kind::Blank | Kind::Comment => {}
        }
    }
    if !is_fair {
        return None;
    }
    Some(if is_mostly_drawn(&lines) {
        Likeness::Sure
    } else {
        Likeness::Fair
    })
}

fn begins_with_two_arrows(track: &str) -> bool {
    track.chars().take(2).all(is_east_arrow) && track.chars().nth(2).is_some_and(is_dash)
}

fn is_main_line(track: &str) -> bool {
    let has_start =
        track.starts_with(|c| is_east_arrow(c) || is_dash(c) || is_knob(c) || "|├".contains(c));
    let has_end = track.ends_with(|c| is_line(c) || is_knob(c) || "|┤".contains(c));
    let has_symbol = track.contains(|c: char| c.is_alphanumeric() || "\"┤┬".contains(c));
    let is_row_of_table = track.contains(" | ");
    let has_track = track.matches(is_dash).count() >= FEWEST_DASHES;
    has_start && has_end && has_symbol && has_track && !is_row_of_table
}

fn is_mostly_drawn(lines: &[Line]) -> bool {
    let is_written = |line: &&Line| line.kind == Kind::Text && title(line.text).is_none();
    let written = lines.iter().filter(is_written).count();
    let drawn = lines.iter().filter(|line| line.is_drawing()).count();
    written <= TEXT_PER_DRAWN_LINE * drawn
}
