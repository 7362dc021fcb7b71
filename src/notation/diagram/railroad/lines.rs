//! Tells what each line of a file is: a row of a drawing, text, a comment or nothing.

use super::characters::{is_arrow, is_box_character, is_dash, is_east_arrow, is_knob, is_tick};
use crate::notation::diagram::label::diagram_name;

/// A longer phrase is prose.
const MOST_WORDS_IN_TITLE: usize = 8;
/// A drawing is looked for behind a title of up to so many characters.
const LONGEST_TITLE: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Blank,
    Comment,
    Text,
    /// Rails and arrows, which belong to a drawing only if they hang from one.
    Rails,
    /// With the offset at which the drawing begins.
    Drawing(usize),
}

pub(super) struct Line<'a> {
    pub(super) offset: usize,
    pub(super) text: &'a str,
    pub(super) kind: Kind,
}

impl Line<'_> {
    pub(super) fn is_drawing(&self) -> bool {
        matches!(self.kind, Kind::Drawing(_))
    }
}

/// Whether `word` is a mark such as `(1)`, which manuals print above a track.
pub(super) fn is_footnote(word: &str) -> bool {
    word.strip_prefix('(')
        .and_then(|word| word.strip_suffix(')'))
        .is_some_and(|number| number.parse::<u8>().is_ok())
}

fn is_rails(line: &str) -> bool {
    let is_rail = |c: char| is_tick(c) || "|+^▼▲↓↑".contains(c) || is_box_character(c);
    let first = line
        .split_whitespace()
        .find(|word| !is_footnote(word) && !matches!(*word, "V" | "v"));
    first.is_none_or(|word| word.starts_with(is_rail) && !word.starts_with("|="))
}

/// Whether `text` begins with a dash, after at most a few marks such as `>>` or `o`.
fn begins_track(text: &str) -> bool {
    let is_mark = |c: char| {
        let is_rail = "|+.`\\/^▼▲↓↑".contains(c) || (is_box_character(c) && !is_dash(c));
        is_rail || is_arrow(c) || is_tick(c) || c.is_whitespace()
    };
    let rest = text.trim_start_matches(is_mark);
    // `| '-' x` goes on with a written rule.
    let marks = &text[..text.len() - rest.len()];
    let after_quoted_dash = rest
        .strip_prefix('-')
        .and_then(|rest| rest.strip_prefix(is_tick));
    if marks.ends_with(is_tick) && after_quoted_dash.is_some_and(|after| after.starts_with(' ')) {
        return false;
    }
    match rest.strip_prefix(|c| is_knob(c) || matches!(c, 'V' | 'v')) {
        // A letter after one dash makes a word of it, as in `v-shaped`.
        Some(after) => {
            after.starts_with(is_dash) && !after.chars().nth(1).is_some_and(char::is_alphabetic)
        }
        None => rest.starts_with(is_dash),
    }
}

/// The name that `text` gives a diagram, as in `name:`, `<name> ::=` or `simple expression`.
pub(super) fn title(text: &str) -> Option<&str> {
    let name = text
        .trim()
        .trim_end_matches([':', '=', '∷', '∶', '⩴', '≔', ' ', '\t']);
    let in_angles = name
        .strip_prefix('<')
        .and_then(|name| name.strip_suffix('>'));
    if in_angles.is_some_and(|inner| !inner.trim().is_empty() && !inner.contains(['<', '>'])) {
        return Some(name);
    }
    let is_short = name.split_whitespace().count() <= MOST_WORDS_IN_TITLE;
    (is_short && diagram_name(name).is_some()).then_some(name)
}

/// Where the drawing in `line` begins, if there is one.
fn drawing(line: &str) -> Option<usize> {
    if begins_track(line) {
        return Some(0);
    }
    let mut offsets = line
        .char_indices()
        .take(LONGEST_TITLE)
        .map(|(offset, _)| offset);
    offsets.find(|&offset| {
        let (front, rest) = line.split_at(offset);
        front.ends_with([' ', '\t', ':', '=']) && begins_main_line(rest) && title(front).is_some()
    })
}

/// Whether `text`, which follows a name, is a diagram and not the body of a written rule.
fn begins_main_line(text: &str) -> bool {
    let is_start = |c: char| is_east_arrow(c) || is_dash(c) || is_knob(c) || "|├┣╟│".contains(c);
    if !text.starts_with(is_start) || !begins_track(text) {
        return false;
    }
    // One sign alone may be a minus or a bullet.
    let front = text.chars().take(4);
    let has_two_signs = front.filter(|&c| !c.is_alphanumeric() && c != ' ').count() > 1;
    // `name -> a b` is a production, unless it ends as a diagram does.
    let is_production =
        text.starts_with("->") && !text.trim_end().ends_with(|c| is_arrow(c) || c == '|');
    has_two_signs && !is_production
}

pub(super) fn lines(text: &str) -> Vec<Line<'_>> {
    let mut lines = lines_by_themselves(text);
    for index in 1..lines.len() {
        if lines[index].kind == Kind::Rails && lines[index - 1].is_drawing() {
            lines[index].kind = Kind::Drawing(0);
        }
        // Footnote marks float above the first row, and must not be taken for its title.
        let previous = &mut lines[index - 1];
        if previous.kind == Kind::Rails && previous.text.split_whitespace().all(is_footnote) {
            previous.kind = Kind::Blank;
        }
    }
    // A line that only underlines or parts the text is no drawing.
    let mut is_under_drawing = false;
    for line in &mut lines {
        if !is_under_drawing && line.text.trim().chars().all(|c| is_dash(c) || c == '=') {
            line.kind = Kind::Blank;
        }
        is_under_drawing = line.is_drawing();
    }
    lines
}

/// The lines, each with the kind that it seems to be without a look at its neighbours.
fn lines_by_themselves(text: &str) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    let mut offset = 0;
    // What will end the comment that is open.
    let mut closer = None;
    for whole in text.split_inclusive('\n') {
        let text = whole.trim_end();
        let code = text.trim_start();
        closer = closer.or(match code.get(..2) {
            Some("(*") => Some("*)"),
            Some("/*") => Some("*/"),
            _ => None,
        });
        let kind = if closer.is_some() || code.starts_with("//") {
            Kind::Comment
        } else if code.is_empty() || code.starts_with('#') || code.starts_with("```") {
            Kind::Blank
        } else if let Some(start) = drawing(text) {
            Kind::Drawing(start)
        } else if is_rails(text) {
            Kind::Rails
        } else {
            Kind::Text
        };
        closer = closer.filter(|closer| !text.contains(closer));
        lines.push(Line { offset, text, kind });
        offset += whole.len();
    }
    lines
}
