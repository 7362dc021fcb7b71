//! Sorts the lines of a file into drawings, their titles, text in the own notation, and prose.

use std::ops::Range;

use super::underscores;
use crate::grammar::Name;
use crate::notation::diagram::label::diagram_name;
use crate::notation::picture::compass::Ports;
use crate::notation::typography::spelling::plain_name;
use crate::source::{Diagnostic, FileId, Span};

/// A line of a drawing.
pub(super) struct Row {
    /// Counted from 0.
    pub(super) line: usize,
    pub(super) range: Range<usize>,
    /// Where the drawing begins, behind a title in the same line.
    pub(super) drawing: usize,
    /// The title in or above this line.
    pub(super) title: Option<Name>,
}

pub(super) struct Page {
    pub(super) rows: Vec<Row>,
    pub(super) written: Vec<Range<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Blank,
    Comment,
    Text,
    /// Rails and arrows, which belong to a drawing only if they hang from one.
    Rails,
    /// With the offset at which the drawing begins.
    Drawing(usize),
}

struct Line<'a> {
    offset: usize,
    text: &'a str,
    kind: Kind,
}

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

/// Whether `text` begins with track, after at most a few marks.
fn begins_track(text: &str) -> bool {
    let is_mark = |c: char| {
        is_east_arrow(c) || is_west_arrow(c) || !is_dash(c) && Ports::of_box_character(c).is_some()
    };
    let marks = text.trim_start_matches(|c: char| {
        is_mark(c) || is_tick(c) || c.is_whitespace() || "|+.`\\/^▼▲↓↑".contains(c)
    });
    let knob = marks
        .strip_prefix(|c| is_knob(c) || matches!(c, 'V' | 'v'))
        .filter(|rest| !rest.chars().nth(1).is_some_and(char::is_alphabetic));
    // `| '-' x` goes on with a written rule.
    let is_quoted = text
        .strip_suffix(marks)
        .is_some_and(|front| front.ends_with(is_tick))
        && marks
            .strip_prefix('-')
            .and_then(|rest| rest.strip_prefix(is_tick))
            .is_some_and(|rest| rest.starts_with(' '));
    knob.unwrap_or(marks).starts_with(is_dash) && !is_quoted
}

/// The name that `text` gives a diagram, as in `name:`, `<name> ::=` or `simple expression`.
fn title(text: &str) -> Option<&str> {
    let name = text
        .trim()
        .trim_end_matches([':', '=', '∷', '∶', '⩴', '≔', ' ', '\t']);
    match name
        .strip_prefix('<')
        .and_then(|name| name.strip_suffix('>'))
    {
        Some(inner) if !inner.trim().is_empty() && !inner.contains(['<', '>']) => Some(name),
        _ => Some(name)
            .filter(|name| name.split_whitespace().count() <= 8 && diagram_name(name).is_some()),
    }
}

/// Where the drawing in `line` begins, if there is one.
fn drawing(line: &str) -> Option<usize> {
    if begins_track(line) {
        return Some(0);
    }
    // A title before the drawing ends with a blank or a sign.
    let mut before = ' ';
    let is_start = |c: char| {
        is_east_arrow(c) || is_dash(c) || matches!(c, '|' | '├' | '┣' | '╟' | '│') || is_knob(c)
    };
    line.char_indices().take(200).find_map(|(offset, c)| {
        let parted = std::mem::replace(&mut before, c);
        let (front, rest) = line.split_at(offset);
        let is_track = is_start(c)
            && begins_track(rest)
            && rest
                .chars()
                .take(4)
                .filter(|&c| !c.is_alphanumeric() && c != ' ')
                .count()
                > 1;
        let is_word_arrow = rest.starts_with("->")
            && !rest
                .trim_end()
                .ends_with(|c| is_east_arrow(c) || is_west_arrow(c) || c == '|');
        (matches!(parted, ' ' | '\t' | ':' | '=')
            && is_track
            && !is_word_arrow
            && title(front).is_some())
        .then_some(offset)
    })
}

/// Whether `word` is a mark such as `(1)`, which manuals print above a track.
pub(super) fn is_footnote(word: &str) -> bool {
    word.strip_prefix('(')
        .and_then(|word| word.strip_suffix(')'))
        .is_some_and(|number| number.parse::<u8>().is_ok())
}

fn is_rails(line: &str) -> bool {
    let is_rail =
        |c: char| is_tick(c) || "|+^▼▲↓↑".contains(c) || Ports::of_box_character(c).is_some();
    let first = line
        .split_whitespace()
        .find(|word| !is_footnote(word) && !matches!(*word, "V" | "v"));
    first.is_none_or(|word| word.starts_with(is_rail) && !word.starts_with("|="))
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut offset = 0;
    let mut closer = None;
    for whole in text.split_inclusive('\n') {
        let line = whole.trim_end();
        let code = line.trim_start();
        closer = closer.or_else(|| {
            [("(*", "*)"), ("/*", "*/")]
                .into_iter()
                .find(|(open, _)| code.starts_with(open))
                .map(|pair| pair.1)
        });
        let kind = match drawing(line) {
            _ if closer.is_some() || code.starts_with("//") => Kind::Comment,
            _ if code.is_empty() || code.starts_with('#') || code.starts_with("```") => Kind::Blank,
            Some(start) => Kind::Drawing(start),
            None if is_rails(line) => Kind::Rails,
            None => Kind::Text,
        };
        closer = closer.filter(|closer| !line.contains(closer));
        lines.push(Line {
            offset,
            text: line,
            kind,
        });
        offset += whole.len();
    }
    for index in 1..lines.len() {
        if lines[index].kind == Kind::Rails && matches!(lines[index - 1].kind, Kind::Drawing(_)) {
            lines[index].kind = Kind::Drawing(0);
        }
        if lines[index - 1].kind == Kind::Rails
            && lines[index - 1].text.split_whitespace().all(is_footnote)
        {
            lines[index - 1].kind = Kind::Blank;
        }
    }
    // A line that only underlines or parts the text is no drawing.
    for index in 0..lines.len() {
        let is_rule = |line: &Line| line.text.trim().chars().all(|c| is_dash(c) || c == '=');
        let under_drawing = index > 0 && matches!(lines[index - 1].kind, Kind::Drawing(_));
        if is_rule(&lines[index]) && !under_drawing {
            lines[index].kind = Kind::Blank;
        }
    }
    lines
}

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
    let mut titled = true;
    let likenesses = lines.iter().map(|line| match line.kind {
        Kind::Drawing(start) => {
            let track = line.text.get(start..).unwrap_or_default().trim_start();
            let is_doubled = track.chars().take(2).all(is_east_arrow)
                && track.chars().nth(2).is_some_and(is_dash);
            let has_ends = track
                .starts_with(|c| is_east_arrow(c) || is_dash(c) || is_knob(c) || "|├".contains(c))
                && track.ends_with(|c| {
                    is_east_arrow(c)
                        || is_west_arrow(c)
                        || is_dash(c)
                        || is_knob(c)
                        || "|┤".contains(c)
                })
                && track.contains(|c: char| c.is_alphanumeric() || "\"┤┬".contains(c))
                && !track.contains(" | ");
            let has_track = track.matches(is_dash).count() > 3;
            is_doubled
                .then_some(Likeness::Sure)
                .or((has_ends && has_track && (start > 0 || titled)).then_some(Likeness::Fair))
        }
        Kind::Text | Kind::Rails => {
            let is_indented_prose = line.text.starts_with("   ") && !line.text.ends_with(':');
            titled = title(line.text).is_some() && !is_indented_prose;
            None
        }
        Kind::Blank | Kind::Comment => None,
    });
    let drawn = lines
        .iter()
        .filter(|line| matches!(line.kind, Kind::Drawing(_)))
        .count();
    let written = lines
        .iter()
        .filter(|line| line.kind == Kind::Text && title(line.text).is_none())
        .count();
    likenesses.max().flatten().map(|best| {
        if written <= 2 * drawn {
            Likeness::Sure
        } else {
            best
        }
    })
}

impl Page {
    pub(super) fn new(file: FileId, text: &str, warnings: &mut Vec<Diagnostic>) -> Self {
        let mut lines = lines(text);
        let name = |line: &Line, end: usize| {
            let front = line.text.get(..end)?;
            let name = title(front)?;
            let start = line.offset + front.len() - front.trim_start().len();
            let text = diagram_name(name)
                .unwrap_or_else(|| plain_name(name.trim_start_matches('<').trim_end_matches('>')));
            Some(Name {
                text,
                span: Span::new(file, start..start + name.len()),
            })
        };
        let mut rows = Vec::new();
        let mut last_text = None;
        for index in 0..lines.len() {
            let line = &lines[index];
            match line.kind {
                Kind::Drawing(start) => {
                    let mut title = name(line, start);
                    let range = line.offset..line.offset + line.text.len();
                    let drawing = line.offset + start;
                    let block = || {
                        lines[index..].iter().map_while(|line| {
                            if let Kind::Drawing(start) = line.kind {
                                Some(start)
                            } else {
                                None
                            }
                        })
                    };
                    if let Some(above) =
                        last_text.take().filter(|_| block().all(|start| start == 0))
                    {
                        let above: &mut Line = &mut lines[above];
                        title = name(above, above.text.len());
                        above.kind = if title.is_some() {
                            Kind::Blank
                        } else {
                            above.kind
                        };
                    }
                    rows.push(Row {
                        line: index,
                        range,
                        drawing,
                        title,
                    });
                }
                Kind::Text | Kind::Rails => last_text = Some(index),
                Kind::Blank | Kind::Comment => {}
            }
        }

        let mut written = Vec::new();
        let mut prose = None;
        let is_text = |line: &Line| matches!(line.kind, Kind::Text | Kind::Rails | Kind::Comment);
        for paragraph in lines.split(|line| !is_text(line)) {
            let (Some(first), Some(last)) = (paragraph.first(), paragraph.last()) else {
                continue;
            };
            let is_own = |line: &Line| {
                line.kind == Kind::Comment || line.text.contains(['=', '%', '|', '"', '{', '}'])
            };
            if paragraph.iter().any(is_own) {
                written.push(first.offset..last.offset + last.text.len());
            } else {
                prose.get_or_insert(Span::new(
                    file,
                    first.offset..first.offset + first.text.len(),
                ));
            }
        }
        let warning = Diagnostic::warning("text that is neither a diagram nor a rule is skipped");
        warnings.extend(prose.map(|span| warning.at(span).help("write `//` before it")));
        Self { rows, written }
    }
}
