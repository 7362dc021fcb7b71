//! Tells track from text in the lines of a drawing.
//!
//! In ASCII most characters can be either: `'` is a corner or a quote, `V` an arrow or a name, `+` a
//! junction or an operator. Their neighbours decide. Rows are read from the top, so that the row above
//! is known while the row below is still bare characters.

use unicode_width::UnicodeWidthChar;

use super::page::{Row, is_dash, is_east_arrow, is_tick, is_west_arrow};
use super::underscores;
use crate::notation::diagram::label::{Frame, enclosed};
use crate::notation::picture::compass::Heading::{self, East, North, South, West};
use crate::notation::picture::compass::Ports;
use crate::source::{Diagnostic, FileId, Span};

const TAB: usize = 8;

/// One character of track.
#[derive(Clone, Copy, Debug)]
pub(super) struct Track {
    pub(super) ports: Ports,
    /// The ports that must lead somewhere.
    pub(super) firm: Ports,
    pub(super) arrow: Option<Heading>,
    /// Whether two tracks pass here without meeting.
    pub(super) crosses: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Content {
    Track(Track),
    Text(Frame),
    /// An expression in the own notation: a regex, or anything between backquotes.
    Own,
}

/// A character of track, or a piece of text with no blank outside quotes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) column: usize,
    pub(super) content: Content,
    pub(super) span: Span,
}

pub(super) struct Grid<'a> {
    pub(super) text: &'a str,
    pub(super) rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Copy)]
pub(super) struct Glyph {
    pub(super) c: char,
    pub(super) column: usize,
    pub(super) offset: usize,
}

/// The characters of a row that take room, with blanks for its title.
fn glyphs(text: &str, row: &Row) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    let mut column = 0;
    for (offset, c) in text
        .get(row.range.clone())
        .unwrap_or_default()
        .char_indices()
    {
        let offset = row.range.start + offset;
        let width = if c == '\t' {
            TAB - column % TAB
        } else {
            c.width().unwrap_or(0)
        };
        let c = if is_tick(c) { '\'' } else { c };
        if width > 0 {
            glyphs.push(Glyph {
                c: if c.is_whitespace() || offset < row.drawing {
                    ' '
                } else {
                    c
                },
                column,
                offset,
            });
        }
        column += width;
    }
    glyphs
}

pub(super) fn at_column(glyphs: &[Glyph], column: usize) -> Option<usize> {
    glyphs
        .binary_search_by_key(&column, |glyph| glyph.column)
        .ok()
}

fn is_line(c: char) -> bool {
    is_dash(c) || is_east_arrow(c) || is_west_arrow(c)
}

/// Whether `c` can be a junction or a corner.
fn is_fork(c: char) -> bool {
    "+.'".contains(c) || !is_dash(c) && Ports::of_box_character(c).is_some()
}

/// Whether a dash or two are all that parts the character at `index` from a junction or corner.
fn begins_branch(line: &[Glyph], index: usize) -> bool {
    let before = |distance| {
        line.get(index.wrapping_sub(distance))
            .map_or(' ', |glyph| glyph.c)
    };
    is_dash(before(1)) && (is_fork(before(2)) || is_dash(before(2)) && is_fork(before(3)))
}

fn comparison_columns(line: &[Glyph]) -> impl Iterator<Item = usize> {
    let compares = |pair: &[Glyph]| {
        matches!(
            (pair[0].c, pair[1].c),
            ('<' | '>' | '!' | '=', '=') | ('<', '>') | ('=', '-' | '─')
        )
    };
    line.windows(2)
        .enumerate()
        .filter(move |&(index, pair)| compares(pair) && begins_branch(line, index))
        .map(|(_, pair)| pair[0].column)
}

impl<'a> Grid<'a> {
    pub(super) fn new(
        file: FileId,
        text: &'a str,
        rows: &[Row],
        is_underscored: bool,
    ) -> Result<Self, Diagnostic> {
        let mut lines: Vec<_> = rows.iter().map(|row| glyphs(text, row)).collect();
        let touches = |upper: usize| {
            rows.get(upper + 1)
                .is_some_and(|lower| lower.line == rows[upper].line + 1)
        };
        for index in (1..rows.len()).filter(|&index| is_underscored && touches(index - 1)) {
            if let [upper, lower] = &mut lines[index - 1..=index] {
                underscores::join(upper, rows[index - 1].range.end, lower);
            }
        }
        let mut frames = vec![Vec::new(); rows.len()];
        for index in (1..rows.len()).filter(|&index| touches(index - 1) && touches(index)) {
            if let [above, line, below] = &mut lines[index - 1..=index + 1] {
                frames[index] = take_boxes(above, line, below);
            }
        }
        let mut grid = Self {
            text,
            rows: Vec::new(),
        };
        let mut comparisons = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let line = &lines[index];
            if index == 0 || !touches(index - 1) {
                let last = (index..).find(|&last| !touches(last)).unwrap_or(index);
                comparisons = lines[index..=last]
                    .iter()
                    .flat_map(|line| comparison_columns(line))
                    .collect();
                comparisons.sort_unstable();
            }
            let first_dash = line
                .iter()
                .map(|glyph| glyph.c)
                .find(|&c| is_dash(c) || Ports::of_box_character(c).is_some());
            let scanner = Scanner {
                file,
                text,
                end: row.range.end,
                line,
                above: grid
                    .rows
                    .last()
                    .filter(|_| touches(index - 1))
                    .map_or(&[], Vec::as_slice),
                below: lines
                    .get(index + 1)
                    .filter(|_| touches(index))
                    .map_or(&[], Vec::as_slice),
                is_boxed: first_dash.is_some_and(|c| c != '-'),
                comparisons: &comparisons,
                is_titled: row.drawing > row.range.start,
            };
            let cells = scanner.cells(&frames[index])?;
            grid.rows.push(cells);
        }
        Ok(grid)
    }
}

/// The index and the track of the cell in `column`.
pub(super) fn track_at(cells: &[Cell], column: usize) -> Option<(usize, Track)> {
    let index = cells
        .binary_search_by_key(&column, |cell| cell.column)
        .ok()?;
    match cells[index].content {
        Content::Track(track) => Some((index, track)),
        _ => None,
    }
}

/// A symbol in a box: the indices of its two sides.
type Boxed = (usize, usize, Frame);

/// Finds the boxes of three rows around a symbol, and rubs out their tops and bottoms.
fn take_boxes(above: &mut [Glyph], line: &[Glyph], below: &mut [Glyph]) -> Vec<Boxed> {
    let is_side = |c: char| "|│┃║├┤".contains(c);
    let sides: Vec<_> = (0..line.len())
        .filter(|&index| is_side(line[index].c))
        .collect();
    let mut boxes = Vec::new();
    for pair in sides.windows(2) {
        let left = pair[0];
        let right = pair[1];
        let inside = &line[left + 1..right];
        let lid = |row: &[Glyph]| {
            let range = at_column(row, line[left].column)?..=at_column(row, line[right].column)?;
            let [first, middle @ .., last] = &row[range.clone()] else {
                return None;
            };
            let is_corner = |c: char| {
                "+.'`/\\".contains(c) || Ports::of_box_character(c).is_some_and(|p| p.count() == 2)
            };
            (is_corner(first.c) && is_corner(last.c) && middle.iter().all(|glyph| is_dash(glyph.c)))
                .then_some(range)
        };
        let has_text = inside.iter().any(|glyph| glyph.c != ' ')
            && inside.first().is_some_and(|glyph| !is_dash(glyph.c));
        let is_entered = left > 0 && is_line(line[left - 1].c);
        if let Some((top, bottom)) = lid(above)
            .zip(lid(below))
            .filter(|_| has_text && is_entered)
        {
            let is_square = "+┌┏╔".contains(above[*top.start()].c);
            boxes.push((
                left,
                right,
                if is_square { Frame::None } else { Frame::Round },
            ));
            above[top]
                .iter_mut()
                .chain(&mut below[bottom])
                .for_each(|glyph| glyph.c = ' ');
        }
    }
    boxes
}

struct Scanner<'s> {
    file: FileId,
    text: &'s str,
    /// Where the row ends in the text.
    end: usize,
    line: &'s [Glyph],
    above: &'s [Cell],
    below: &'s [Glyph],
    /// Whether box characters draw the track, which leaves the ASCII ones to the symbols.
    is_boxed: bool,
    /// The columns in which a stack of this drawing lists a comparison. There `<` and `>` are two more.
    comparisons: &'s [usize],
    is_titled: bool,
}

impl Scanner<'_> {
    fn char(&self, index: usize) -> char {
        self.line.get(index).map_or(' ', |glyph| glyph.c)
    }

    fn offset(&self, index: usize) -> usize {
        self.line.get(index).map_or(self.end, |glyph| glyph.offset)
    }

    fn cells(&self, boxes: &[Boxed]) -> Result<Vec<Cell>, Diagnostic> {
        let mut cells: Vec<Cell> = Vec::new();
        let mut boxes = boxes.iter().peekable();
        let mut index = 0;
        // Whether the last cell is bare text that the next character may lengthen.
        let mut open = false;
        while let Some(&Glyph { c, column, offset }) = self.line.get(index) {
            let rest = self.text.get(offset..self.end).unwrap_or_default();
            let cell = |content, range| Cell {
                column,
                content,
                span: Span::new(self.file, range),
            };
            let was_open = std::mem::take(&mut open);
            let mut next = index + 1;
            if c == ' ' {
                if self.is_remark(index, rest) {
                    break;
                }
            } else if let Some(&(_, right, frame)) = boxes.next_if(|&&(left, ..)| left <= index) {
                cells.push(cell(
                    Content::Text(frame),
                    self.offset(next)..self.offset(right),
                ));
                next = next.max(right + 1);
            } else if let Some(right) = self.fragment(index) {
                cells.push(cell(
                    Content::Text(Frame::Square),
                    self.offset(next)..self.offset(right),
                ));
                next = right + 1;
            } else if let Some(track) = self.track(index, rest, was_open) {
                cells.push(cell(Content::Track(track), offset..self.offset(next)));
            } else if let Some((content, length)) = self.quoted(rest).filter(|_| !was_open) {
                cells.push(cell(content, offset..offset + length));
                next = self
                    .line
                    .partition_point(|glyph| glyph.offset < offset + length);
            } else if c == '"' && !was_open && !is_line(self.char(next)) {
                return Err(
                    Diagnostic::error("this quote is not closed in its line").at(cell(
                        Content::Own,
                        offset..offset + 1,
                    )
                    .span),
                );
            } else {
                match cells.last_mut().filter(|_| was_open) {
                    Some(last) => last.span.end = self.offset(next) as u32,
                    None => cells.push(cell(Content::Text(Frame::None), offset..self.offset(next))),
                }
                open = true;
            }
            index = next;
        }
        Ok(cells)
    }

    /// Whether a comment or the full stop of a rule follows the blank at `index`.
    fn is_remark(&self, index: usize, rest: &str) -> bool {
        let ended = index > 0 && self.char(index - 1) != ' ' && !is_dash(self.char(index - 1));
        let rest = if ended { rest.trim_start() } else { "" };
        let goes_on = |sign: &str| {
            rest.get(sign.len()..)
                .is_some_and(|rest| rest.trim_start().starts_with(is_dash))
        };
        matches!(rest, "." | ";")
            || ["//", "#", "(*", "/*"]
                .iter()
                .any(|sign| rest.starts_with(sign) && !goes_on(sign))
    }

    /// The index of the right bar of `-| name |-`, if its left bar is at `index`.
    fn fragment(&self, index: usize) -> Option<usize> {
        if !matches!(self.char(index), '|' | '┤') || !is_line(self.char(index.checked_sub(1)?)) {
            return None;
        }
        let is_name =
            |c: char| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_' | '(' | ')' | '/');
        let right = (index + 1..self.line.len()).find(|&at| !is_name(self.char(at)))?;
        let name = self
            .text
            .get(self.offset(index + 1)..self.offset(right))?
            .trim();
        let is_closed = matches!(self.char(right), '|' | '├') && is_line(self.char(right + 1));
        (is_closed
            && name.starts_with(char::is_alphabetic)
            && !name.contains("--")
            && !name.ends_with('-'))
        .then_some(right)
    }

    /// The literal, name or expression in quotes of some kind that `rest` begins with, and its length.
    fn quoted(&self, rest: &str) -> Option<(Content, usize)> {
        if let Some(inner) = rest.strip_prefix('`') {
            return inner
                .find('`')
                .filter(|&length| length > 0)
                .map(|length| (Content::Own, length + 2));
        }
        if let Some(inner) = rest
            .strip_prefix('/')
            .filter(|inner| !inner.starts_with(|c| is_line(c) || " /*=".contains(c)))
        {
            let is_close = |&(at, _): &(usize, &str)| {
                !inner[..at].ends_with('\\') && inner[at + 1..].trim_start().starts_with(is_line)
            };
            return inner
                .match_indices('/')
                .find(is_close)
                .map(|(length, _)| (Content::Own, length + 2));
        }
        enclosed(rest).map(|length| (Content::Text(Frame::None), length))
    }

    /// The track that the character at `index` is, unless it is text. `in_text` says that text is before it.
    fn track(&self, index: usize, rest: &str, in_text: bool) -> Option<Track> {
        let Glyph { c, column, .. } = self.line[index];
        let left = self.char(index.wrapping_sub(1));
        let right = self.char(index + 1);
        let above = track_at(self.above, column).map(|(_, track)| track);
        let from_above = above.is_some_and(|track| track.ports.has(South));
        let under = at_column(self.below, column);
        let below = under.map_or(' ', |at| self.below[at].c);
        let stands_alone = |at: usize| {
            [at.wrapping_sub(1), at + 1]
                .iter()
                .all(|&at| !self.below.get(at).is_some_and(|g| g.c.is_alphanumeric()))
        };
        let to_below = "|+'`\\/^▲↑▼↓".contains(below)
            || matches!(below, 'V' | 'v') && under.is_some_and(stands_alone)
            || Ports::of_box_character(below).is_some_and(|ports| ports.has(North));
        let sides = [(West, left), (East, right)]
            .into_iter()
            .filter(|&(_, c)| is_line(c));
        let sides = sides.fold(Ports::NONE, |ports, (side, _)| ports.with(side));
        let firm = |ports| {
            Some(Track {
                ports,
                firm: ports,
                arrow: None,
                crosses: false,
            })
        };
        let loose = |ports, arrow| {
            Some(Track {
                ports,
                firm: Ports::NONE,
                arrow,
                crosses: false,
            })
        };
        let corner = |heading| {
            Some(Track {
                ports: Ports::ACROSS.with(heading),
                firm: Ports::NONE.with(heading),
                arrow: None,
                crosses: false,
            })
        };
        let crossing = Some(Track {
            ports: Ports::ALL,
            firm: Ports::ALL,
            arrow: None,
            crosses: true,
        });

        match c {
            '│' | '┃' | '║' if sides == Ports::ACROSS && from_above => crossing,
            '├' | '┣' | '╟' | '┝' | '│' if !from_above && !to_below && sides.has(East) => {
                firm(Ports::NONE.with(East))
            }
            '┤' | '┫' | '╢' | '┥' | '│' if !from_above && !to_below && sides.has(West) => {
                firm(Ports::NONE.with(West))
            }
            _ if !c.is_ascii() && Ports::of_box_character(c).is_some() => {
                Ports::of_box_character(c).and_then(firm)
            }
            'V' | 'v' | '^' | '▼' | '▲' | '↓' | '↑' => {
                let is_word = in_text || right.is_alphanumeric() || right == '_';
                let has_rail = from_above
                    || to_below
                    || sides.count() == 1 && (is_dash(below) || above.is_some());
                let is_free = sides == Ports::NONE || [left, right].contains(&' ');
                let heading = if matches!(c, '^' | '▲' | '↑') {
                    North
                } else {
                    South
                };
                let ports = sides.with(North).with(South);
                loose(ports, Some(heading))
                    .filter(|_| !c.is_ascii() || !is_word && has_rail && is_free)
            }
            _ if is_east_arrow(c) || is_west_arrow(c) => {
                let is_arrow =
                    !c.is_ascii() && c != '→' && c != '←' || self.is_arrow(index, rest, in_text);
                // An arrow may stand for the corner of a loop, as in `<--,--<`.
                let is_corner = sides.count() == 1
                    && [left, right].contains(&' ')
                    && is_west_arrow(c)
                    && (is_dash(below) || to_below);
                let ports = if is_corner {
                    Ports::ACROSS.with(South)
                } else {
                    Ports::ACROSS
                };
                loose(ports, Some(if is_east_arrow(c) { East } else { West })).filter(|_| is_arrow)
            }
            _ if self.is_boxed => None,
            '-' => {
                let is_hyphen = in_text
                    && (left.is_alphanumeric() || left == '_')
                    && (right.is_alphanumeric() || right == '_');
                firm(Ports::ACROSS).filter(|_| !is_hyphen && (left, right) != (' ', ' '))
            }
            '+' => loose(Ports::ALL, None).filter(|_| from_above || to_below),
            '|' if sides == Ports::ACROSS && from_above => crossing,
            '|' if sides == Ports::ACROSS || in_text && !from_above => None,
            '|' if sides == Ports::NONE => firm(Ports::UPRIGHT)
                .filter(|_| from_above || to_below || above.is_some() && !self.is_spaced(index)),
            '|' if from_above && !self.is_titled => loose(sides.with(North).with(South), None),
            '|' => firm(sides).filter(|_| [left, right].contains(&' ')),
            '\'' | '`' | '\\' | '/' if from_above && sides != Ports::NONE => corner(North),
            '.' | '\\' | '/' if to_below && sides != Ports::NONE => corner(South),
            // A corner that misses its rail.
            '\'' if left == '-' && right == ' ' => corner(North),
            _ => None,
        }
    }

    /// Whether the character at `index` stands between blanks on a track, as in `- | -`.
    fn is_spaced(&self, index: usize) -> bool {
        is_line(self.char(index.wrapping_sub(2))) && is_line(self.char(index + 2))
    }

    /// Whether the `<` or `>` at `index` is an arrow, and no operator or part of a `<name>`.
    fn is_arrow(&self, index: usize, rest: &str, in_text: bool) -> bool {
        let left = self.char(index.wrapping_sub(1));
        let c = self.char(index);
        let right = self.char(index + 1);
        let is_operator =
            right == '=' || in_text && matches!(left, '=' | '<' | ':') || (c, right) == ('<', '>');
        let is_compared = begins_branch(self.line, index)
            && self
                .comparisons
                .binary_search(&self.line[index].column)
                .is_ok();
        if is_operator || is_compared || c == '<' && enclosed(rest).is_some() {
            return false;
        }
        let beyond = |step: isize| {
            let near =
                (1..=2).map(|distance| self.char(index.wrapping_add_signed(step * distance)));
            near.into_iter()
                .find(|&c| !is_east_arrow(c) && !is_west_arrow(c))
                .unwrap_or(' ')
        };
        let is_shift = c == '<' && (left == '<' || right == '<');
        !is_shift && (is_dash(beyond(-1)) || is_dash(beyond(1)) || is_fork(left) && is_fork(right))
    }
}
