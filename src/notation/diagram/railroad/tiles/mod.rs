//! Joins each cell of track to its neighbours. Here a broken drawing shows, as a port that nothing meets.

mod ends;

use super::cell::{Cell, Content, Track, track_at};
use super::characters::is_knob;
use super::grid::Grid;
use super::lines::is_footnote;
use super::page::Row;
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
        self.terminal.is_some() || (self.links().count() != 2 && !self.track.crosses)
    }

    /// What is wrong with the tile, given that it is no terminal.
    fn fault(&self) -> Option<Diagnostic> {
        let links = self.links();
        let unmet = self.track.firm.headings().find(|&side| !links.has(side));
        let is_broken = unmet.is_some() || links.count() < 2;
        is_broken.then(|| leads_nowhere(self.span, unmet))
    }
}

pub(super) struct Map<'a> {
    text: &'a str,
    pub(super) tiles: IdVec<NodeId, Tile<'a>>,
    /// Each break, with the place where it is resumed.
    pub(super) continued: Vec<(NodeId, NodeId)>,
}

/// The cells of a row, and the tile of each that is track.
struct TiledRow<'r> {
    cells: &'r [Cell],
    tiles: Vec<Option<NodeId>>,
}

impl<'a> Map<'a> {
    pub(super) fn new(grid: &Grid<'a>, rows: &[Row]) -> Result<Self, Diagnostic> {
        let mut map = Self {
            text: grid.text,
            tiles: IdVec::default(),
            continued: Vec::new(),
        };
        let mut above = TiledRow {
            cells: &[],
            tiles: Vec::new(),
        };
        let mut faults = Vec::new();
        for (index, cells) in grid.rows.iter().enumerate() {
            let tiles = map.add_row(index, cells, &mut faults);
            let row = TiledRow { cells, tiles };
            if index > 0 && rows[index - 1].touches(&rows[index]) {
                map.join_rows(&above, &row);
            }
            above = row;
        }
        map.find_terminals(rows, &mut faults);
        match first_fault(faults) {
            Some(fault) => Err(fault),
            None => Ok(map),
        }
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
        // The text since the last tile.
        let mut signs: Vec<Sign> = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let Some(track) = self.track_of(cells, index) else {
                self.add_sign(&mut signs, cell);
                ids.push(None);
                continue;
            };
            let id = self.add(row, track, cell.span);
            let has_no_gap =
                !signs.is_empty() || (index > 0 && are_adjacent(&cells[index - 1], cell));
            match last {
                Some(last) if has_no_gap && self.face_each_other(last, id) => {
                    self.link(last, East, id);
                    self.tiles[last].signs = std::mem::take(&mut signs);
                }
                _ => faults.extend(signs.drain(..).find_map(off_track)),
            }
            last = Some(id);
            ids.push(Some(id));
        }
        faults.extend(signs.into_iter().find_map(off_track));
        ids
    }

    /// The track of a cell. A knob is track only at either end of its row, as in `o--item--o`.
    fn track_of(&self, cells: &[Cell], index: usize) -> Option<Track> {
        let cell = &cells[index];
        if let Content::Track(track) = cell.content {
            return Some(track);
        }
        if !self.written(cell.span).parse().is_ok_and(is_knob) {
            return None;
        }
        match cells {
            [_, next, ..] if index == 0 && are_adjacent(cell, next) => Some(Track::stub(East)),
            [.., previous, _] if index + 1 == cells.len() && are_adjacent(previous, cell) => {
                Some(Track::stub(West))
            }
            _ => None,
        }
    }

    fn add_sign(&self, signs: &mut Vec<Sign<'a>>, cell: &Cell) {
        let text = self.written(cell.span);
        let before = self
            .text
            .get(..cell.span.start as usize)
            .unwrap_or_default();
        match signs.last_mut() {
            // Bare words in a row may be one name.
            Some(sign) if is_bare(sign.content, sign.text) && is_bare(cell.content, text) => {
                sign.span = sign.span.to(cell.span);
                sign.text = self.written(sign.span);
            }
            _ => signs.push(Sign {
                text,
                content: cell.content,
                span: cell.span,
                is_doubtful: before.ends_with('-'),
            }),
        }
        self.join_brackets(signs);
    }

    /// Whether track can run from the tile `west` to the next one in its row.
    fn face_each_other(&self, west: NodeId, east: NodeId) -> bool {
        let west = &self.tiles[west];
        let east = &self.tiles[east];
        let between = self.written(Span {
            start: west.span.end,
            end: east.span.start,
            ..east.span
        });
        // Blanks may part a symbol from a line, but not from a junction.
        let is_line = |tile: &Tile| tile.track.is_dash() || tile.track.arrow.is_some();
        let leaves = west.track.ports.has(East) && (is_line(west) || !between.starts_with(' '));
        let arrives = east.track.ports.has(West) && (is_line(east) || !between.ends_with(' '));
        leaves && arrives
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

    fn join_rows(&mut self, upper: &TiledRow, lower: &TiledRow) {
        for (cell, &tile) in lower.cells.iter().zip(&lower.tiles) {
            if let Some(bottom) = tile
                && let Some((index, _)) = track_at(upper.cells, cell.column)
                && let Some(top) = upper.tiles[index]
            {
                self.join_upright(top, bottom);
            }
        }
    }

    fn join_upright(&mut self, top: NodeId, bottom: NodeId) {
        let high = self.tiles[top].track;
        let low = self.tiles[bottom].track;
        // An arrow needs no junction where it meets a line.
        let points = |track: Track, heading: Heading| {
            track.ports.has(heading) && track.arrow.is_some_and(|arrow| arrow != heading.opposite())
        };
        let meets = (high.ports.has(South) && low.ports.has(North))
            || (points(high, South) && low.is_dash())
            || (points(low, North) && high.is_dash());
        // A rail that stops at a line passes under it. If it does not come out, it is a loose end.
        let passes = high.firm == Ports::UPRIGHT && low.is_dash();
        if passes {
            self.tiles[bottom].track = Track::CROSSING;
        }
        if meets || passes {
            self.link(top, South, bottom);
        }
    }
}

/// One slip breaks a track in several places. The first of them is named, and the next one shown.
fn first_fault(mut faults: Vec<Diagnostic>) -> Option<Diagnostic> {
    let place = |fault: &Diagnostic| fault.labels.first().map(|label| label.span);
    faults.sort_by_key(place);
    let mut faults = faults.into_iter();
    let mut first = faults.next()?;
    if let Some(second) = faults.next()
        && let Some(span) = place(&second)
    {
        first = first.label(span, second.message);
    }
    Some(first)
}

fn are_adjacent(one: &Cell, other: &Cell) -> bool {
    one.column.abs_diff(other.column) == 1
}

fn is_bare(content: Content, text: &str) -> bool {
    matches!(content, Content::Text(Frame::None)) && text.starts_with(char::is_alphanumeric)
}

/// The fault of text that has no track on one side. A footnote mark such as `(1)` may float.
fn off_track(sign: Sign) -> Option<Diagnostic> {
    if is_footnote(sign.text) {
        return None;
    }
    if sign.text.starts_with(['\'', '.', '+', '`']) {
        let corner = Span {
            end: sign.span.start + 1,
            ..sign.span
        };
        return Some(Diagnostic::error("no rail meets this corner").at(corner));
    }
    Some(Diagnostic::error("this stands on no track").at(sign.span))
}

fn leads_nowhere(span: Span, side: Option<Heading>) -> Diagnostic {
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
