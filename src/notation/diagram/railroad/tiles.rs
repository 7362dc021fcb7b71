//! Joins each cell of track to its neighbours. Here a broken drawing shows, as a port that nothing meets.

use std::collections::VecDeque;

use super::grid::{Cell, Content, Grid, Track, track_at};
use super::page::{Row, is_footnote, is_knob};
use crate::grammar::NodeId;
use crate::notation::diagram::label::Frame;
use crate::notation::picture::compass::Heading::{self, East, North, South, West};
use crate::notation::picture::compass::Ports;
use crate::source::{Diagnostic, IdVec, Span};

/// Text on a track.
#[derive(Clone, Copy)]
pub(super) struct Sign<'a> {
    pub(super) text: &'a str,
    pub(super) content: Content,
    pub(super) span: Span,
    /// Whether it touches an ASCII track, and so may be meant as a part of it.
    pub(super) is_doubtful: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Terminal {
    Start,
    End,
    /// `-->` at the right: the track goes on in a later line.
    Break,
    /// `>--` at the left.
    Resume,
}

/// A cell of track, and its neighbours.
pub(super) struct Tile<'a> {
    pub(super) row: usize,
    pub(super) track: Track,
    pub(super) span: Span,
    pub(super) next: [Option<NodeId>; 4],
    /// The text between this tile and the next one to the east.
    pub(super) signs: Vec<Sign<'a>>,
    pub(super) terminal: Option<Terminal>,
}

impl Tile<'_> {
    pub(super) fn links(&self) -> Ports {
        Heading::ALL
            .into_iter()
            .filter(|&heading| self.next[heading as usize].is_some())
            .fold(Ports::NONE, Ports::with)
    }

    pub(super) fn is_junction(&self) -> bool {
        self.terminal.is_some() || self.links().count() != 2 && !self.track.crosses
    }
}

pub(super) struct Map<'a> {
    text: &'a str,
    pub(super) tiles: IdVec<NodeId, Tile<'a>>,
    /// Each break, with the place where it is resumed.
    pub(super) continued: Vec<(NodeId, NodeId)>,
}

/// How a diagram begins, which says how it may end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    /// `>>` or `|`: it ends with a mark too.
    Marked,
    /// It may end with `-->`.
    Arrow,
    /// With plain track in this row, where it may also just run out.
    Plain(usize),
}

impl<'a> Map<'a> {
    pub(super) fn new(grid: &Grid<'a>, rows: &[Row]) -> Result<Self, Diagnostic> {
        let mut map = Self {
            text: grid.text,
            tiles: IdVec::default(),
            continued: Vec::new(),
        };
        let mut above = Vec::new();
        let mut faults = Vec::new();
        for (index, cells) in grid.rows.iter().enumerate() {
            let ids = map.add_row(index, cells, &mut faults);
            if index > 0 && rows[index - 1].line + 1 == rows[index].line {
                map.join_rows((&grid.rows[index - 1], &above), (cells, &ids));
            }
            above = ids;
        }
        map.find_terminals(rows, &mut faults);
        // One slip breaks a track in several places. The first of them is named, and its neighbour shown.
        faults.sort_by_key(|fault| fault.labels.first().map(|label| label.span));
        let mut faults = faults.into_iter();
        if let Some(fault) = faults.next() {
            let also = faults
                .next()
                .and_then(|next| Some((next.labels.first()?.span, next.message)));
            return Err(also
                .into_iter()
                .fold(fault, |fault, (span, message)| fault.label(span, message)));
        }
        Ok(map)
    }

    fn link(&mut self, from: NodeId, heading: Heading, to: NodeId) {
        self.tiles[from].next[heading as usize] = Some(to);
        self.tiles[to].next[heading.opposite() as usize] = Some(from);
    }

    fn add(&mut self, row: usize, track: Track, span: Span) -> NodeId {
        self.tiles.push(Tile {
            row,
            track,
            span,
            next: [None; 4],
            signs: Vec::new(),
            terminal: None,
        })
    }

    fn written(&self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Adds the track of a row, joined from left to right. Returns the tile of each cell.
    fn add_row(
        &mut self,
        row: usize,
        cells: &[Cell],
        faults: &mut Vec<Diagnostic>,
    ) -> Vec<Option<NodeId>> {
        let mut ids = Vec::with_capacity(cells.len());
        let mut last: Option<NodeId> = None;
        let mut signs: Vec<Sign> = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let text = self.written(cell.span);
            let knob = |side| Track {
                ports: Ports::NONE.with(side),
                firm: Ports::NONE.with(side),
                arrow: None,
                crosses: false,
            };
            let touches = |other: usize| {
                cells
                    .get(other)
                    .is_some_and(|other| other.column.abs_diff(cell.column) == 1)
            };
            let track = match cell.content {
                Content::Track(track) => track,
                _ if text.parse().is_ok_and(is_knob) && index == 0 && touches(1) => knob(East),
                _ if text.parse().is_ok_and(is_knob)
                    && index + 1 == cells.len()
                    && touches(index.wrapping_sub(1)) =>
                {
                    knob(West)
                }
                content => {
                    let is_doubtful = self
                        .text
                        .get(..cell.span.start as usize)
                        .is_some_and(|t| t.ends_with('-'));
                    match signs.last_mut() {
                        // Bare words in a row may be one name.
                        Some(sign)
                            if is_bare(sign.content, sign.text) && is_bare(content, text) =>
                        {
                            sign.span = sign.span.to(cell.span);
                            sign.text = self.written(sign.span);
                        }
                        _ => signs.push(Sign {
                            text,
                            content,
                            span: cell.span,
                            is_doubtful,
                        }),
                    }
                    self.join_brackets(&mut signs);
                    ids.push(None);
                    continue;
                }
            };
            let id = self.add(row, track, cell.span);
            // Blanks may part a symbol from a line, but not from a junction.
            let is_line = |track: Track| track.firm == Ports::ACROSS || track.arrow.is_some();
            let faces = |&last: &NodeId| {
                let before = &self.tiles[last];
                let between = self.written(Span {
                    start: before.span.end,
                    end: cell.span.start,
                    ..cell.span
                });
                (before.track.ports.has(East)
                    && (is_line(before.track) || !between.starts_with(' ')))
                    && (track.ports.has(West) && (is_line(track) || !between.ends_with(' ')))
            };
            match last
                .filter(faces)
                .filter(|_| !signs.is_empty() || touches(index.wrapping_sub(1)))
            {
                Some(last) => {
                    self.link(last, East, id);
                    self.tiles[last].signs = std::mem::take(&mut signs);
                }
                None => faults.extend(signs.drain(..).find_map(off_track)),
            }
            last = Some(id);
            ids.push(Some(id));
        }
        faults.extend(signs.into_iter().find_map(off_track));
        ids
    }

    /// Makes one sign of the last three, if they read like `( x )` or `[ x ]`.
    fn join_brackets(&self, signs: &mut Vec<Sign<'a>>) {
        if let [.., open, inner, close] = &mut signs[..]
            && matches!((open.text, close.text), ("(", ")") | ("[", "]"))
            && [&open, &inner, &close]
                .iter()
                .all(|sign| matches!(sign.content, Content::Text(Frame::None)))
        {
            open.span = open.span.to(close.span);
            open.text = self.written(open.span);
            signs.truncate(signs.len() - 2);
        }
    }

    fn join_rows(
        &mut self,
        upper: (&[Cell], &[Option<NodeId>]),
        lower: (&[Cell], &[Option<NodeId>]),
    ) {
        for (cell, &id) in lower.0.iter().zip(lower.1) {
            let Some((top, id)) = track_at(upper.0, cell.column)
                .and_then(|(at, _)| upper.1[at])
                .zip(id)
            else {
                continue;
            };
            let high = self.tiles[top].track;
            let low = self.tiles[id].track;
            let is_dash = |track: Track| track.firm == Ports::ACROSS;
            // An arrow needs no junction where it meets a line.
            let points = |track: Track, heading| track.arrow.is_some() && track.ports.has(heading);
            let meets = high.ports.has(South) && low.ports.has(North)
                || points(high, South) && high.arrow != Some(North) && is_dash(low)
                || points(low, North) && low.arrow != Some(South) && is_dash(high);
            // A rail that stops at a line passes under it. Should it not come out again, it is a loose end.
            let passes = high.firm == Ports::UPRIGHT && is_dash(low);
            if passes {
                self.tiles[id].track = Track {
                    ports: Ports::ALL,
                    firm: Ports::ALL,
                    arrow: None,
                    crosses: true,
                };
            }
            if meets || passes {
                self.link(top, South, id);
            }
        }
    }

    /// Marks where tracks begin, end, break off and go on. Any other loose end is a fault.
    fn find_terminals(&mut self, rows: &[Row], faults: &mut Vec<Diagnostic>) {
        let mut breaks = VecDeque::new();
        let mut opening = None;
        let mut titles = (0..rows.len())
            .filter(|&row| rows[row].title.is_some())
            .peekable();
        for id in self.tiles.ids() {
            let Tile {
                row, track, span, ..
            } = self.tiles[id];
            while titles.next_if(|&title| title <= row).is_some() {
                self.end_at(&mut breaks, opening.take(), faults);
            }
            let links = self.tiles[id].links();
            let is_doubled = |side: Heading| {
                self.tiles[id].next[side as usize]
                    .is_some_and(|next| self.tiles[next].track.arrow == Some(East))
            };
            let is_mark = track.ports == links;
            let is_plain = track.ports == Ports::ACROSS;
            let (terminal, opens) = match (
                links.headings().next().filter(|_| links.count() == 1),
                track.arrow,
            ) {
                (Some(East), Some(East)) if is_doubled(East) => {
                    (Terminal::Start, Some(Opening::Marked))
                }
                (Some(East), Some(East)) if opening.is_some() => (Terminal::Resume, None),
                (Some(East), Some(East)) => (Terminal::Start, Some(Opening::Arrow)),
                (Some(East), None) if self.written(span) == "|" && is_mark => {
                    (Terminal::Start, Some(Opening::Marked))
                }
                (Some(East), None) if is_mark => (Terminal::Start, Some(Opening::Arrow)),
                (Some(East), None) if is_plain && opening.is_none() => {
                    (Terminal::Start, Some(Opening::Plain(row)))
                }
                (Some(West), Some(_)) if is_doubled(West) => (Terminal::End, None),
                (Some(West), Some(East)) => (Terminal::Break, None),
                (Some(West), None)
                    if is_mark || is_plain && opening == Some(Opening::Plain(row)) =>
                {
                    (Terminal::End, None)
                }
                _ => {
                    let loose = track.firm.headings().find(|&side| !links.has(side));
                    faults.extend(
                        (loose.is_some() || links.count() < 2).then(|| loose_end(span, loose)),
                    );
                    continue;
                }
            };
            self.tiles[id].terminal = Some(terminal);
            match terminal {
                Terminal::Start => self.end_at(&mut breaks, std::mem::replace(&mut opening, opens), faults),
                Terminal::Break => breaks.push_back(id),
                Terminal::Resume => match breaks.pop_front() {
                    Some(broken) => self.continued.push((broken, id)),
                    None => faults.push(
                        Diagnostic::error("this track continues none of an earlier line")
                            .at(span)
                            .help("a continued line ends with `-->`, and a diagram begins with `>>--`"),
                    ),
                },
                // The second half of `><` is no arrow.
                Terminal::End => self.tiles[id].track.arrow = None,
            }
        }
        self.end_at(&mut breaks, opening, faults);
    }

    /// Ends a diagram at the `breaks` that no line has resumed.
    fn end_at(
        &mut self,
        breaks: &mut VecDeque<NodeId>,
        opening: Option<Opening>,
        faults: &mut Vec<Diagnostic>,
    ) {
        for id in breaks.drain(..) {
            self.tiles[id].terminal = Some(Terminal::End);
            if opening == Some(Opening::Marked) {
                let error =
                    Diagnostic::error("no later line continues this track").at(self.tiles[id].span);
                faults.push(
                    error.help("go on with `>--` in a later line, or end the diagram with `--><`"),
                );
            }
        }
    }
}

fn is_bare(content: Content, text: &str) -> bool {
    matches!(content, Content::Text(Frame::None)) && text.starts_with(char::is_alphanumeric)
}

/// The fault of text that has no track on one side. A footnote mark such as `(1)` may float.
fn off_track(sign: Sign) -> Option<Diagnostic> {
    let (span, message) = match sign.text.chars().next() {
        Some('\'' | '.' | '+' | '`') => (
            Span {
                end: sign.span.start + 1,
                ..sign.span
            },
            "no rail meets this corner",
        ),
        _ => (sign.span, "this stands on no track"),
    };
    (!is_footnote(sign.text)).then(|| Diagnostic::error(message).at(span))
}

fn loose_end(span: Span, side: Option<Heading>) -> Diagnostic {
    let error = Diagnostic::error("this track leads nowhere");
    match side {
        Some(East) => error
            .label(span, "nothing joins it on the right")
            .help("a diagram ends with `--><`"),
        Some(West) => error.label(span, "nothing joins it on the left"),
        Some(North) => error.label(span, "no rail or junction is directly above it"),
        Some(South) => error.label(span, "no rail or junction is directly below it"),
        None => error.at(span),
    }
}
