//! Inks a picture with characters, in a way that the railroad reader takes back.

use super::figure::Symbol;
use super::sheet::{Picture, Point};
use crate::notation::picture::compass::{Heading, Ports};

/// The characters that tracks are drawn with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pen {
    Ascii,
    Box,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    ports: Ports,
    /// Some track turns here. Without that, four ports are a crossing.
    turn: bool,
    westward: bool,
    /// The index of the station that covers this cell.
    station: Option<u32>,
}

impl Cell {
    /// Track that runs across, and neither branches nor crosses.
    fn is_straight(self) -> bool {
        self.ports == Ports::ACROSS && self.station.is_none()
    }
}

impl Pen {
    /// The arrows that point east and west.
    fn east_arrow(self) -> char {
        match self {
            Self::Ascii => '>',
            Self::Box => '►',
        }
    }

    fn west_arrow(self) -> char {
        match self {
            Self::Ascii => '<',
            Self::Box => '◄',
        }
    }

    fn dash(self) -> char {
        self.ink(Cell {
            ports: Ports::ACROSS,
            ..Cell::default()
        })
    }

    fn ink(self, cell: Cell) -> char {
        let ports = if cell.ports == Ports::ALL && !cell.turn {
            Ports::UPRIGHT
        } else {
            cell.ports
        };
        match self {
            _ if ports == Ports::NONE => ' ',
            Self::Box => ports.box_character(),
            Self::Ascii if ports == Ports::ACROSS => '-',
            Self::Ascii if ports == Ports::UPRIGHT => '|',
            Self::Ascii if ports.count() > 2 => '+',
            Self::Ascii if ports.has(Heading::South) => '.',
            Self::Ascii => '\'',
        }
    }

    /// Draws the lines of one rule, each continued by the next.
    pub(crate) fn draw(
        self,
        lines: &[Picture<'_>],
        spell: &dyn Fn(&Symbol<'_>) -> String,
    ) -> String {
        let east = self.east_arrow();
        let west = self.west_arrow();
        let width = lines.iter().map(|line| line.width).max().unwrap_or(0);
        let mut out = String::new();
        for (index, line) in lines.iter().enumerate() {
            if index > 0 {
                out.push('\n');
            }
            for (y, row) in (-line.above..).zip(cells(line, width)) {
                // The rule begins with `>>` and ends with `><`. In between, `>` ends a line and
                // `>-` resumes it.
                let mut text = match (y, index) {
                    (0, 0) => format!("{east}{east}"),
                    (0, _) => format!("{east}{}", self.dash()),
                    _ => String::from("  "),
                };
                self.draw_row(&row, line, spell, &mut text);
                if y == 0 {
                    text.push(east);
                    text.extend((index + 1 == lines.len()).then_some(west));
                }
                if !text.trim_end().is_empty() {
                    out.push_str(text.trim_end());
                    out.push('\n');
                }
            }
        }
        out
    }

    fn draw_row(
        self,
        row: &[Cell],
        line: &Picture<'_>,
        spell: &dyn Fn(&Symbol<'_>) -> String,
        out: &mut String,
    ) {
        let mut written = None;
        for (cell, has_arrow) in row.iter().zip(arrows(row)) {
            match cell.station {
                // A symbol covers several cells, and is written at the first.
                Some(_) if written == cell.station => {}
                Some(index) => out.push_str(&spell(line.stations[index as usize].symbol)),
                None if has_arrow => out.push(self.west_arrow()),
                None => out.push(self.ink(*cell)),
            }
            written = cell.station;
        }
    }
}

/// For each cell of a row, whether it shows an arrow. Each stretch between two junctions or corners
/// that runs west gets one, near its beginning and if possible with track on both sides.
fn arrows(row: &[Cell]) -> Vec<bool> {
    let mut arrows = vec![false; row.len()];
    let mut offset = 0;
    for stretch in row.split(|cell| cell.turn) {
        let is_free = |x: usize| {
            stretch
                .get(x)
                .is_some_and(|cell| cell.westward && cell.is_straight())
        };
        let room = |&x: &usize| (is_free(x.wrapping_sub(1)), is_free(x + 1));
        // Of equals this takes the last, which a westward track passes first.
        if let Some(x) = (0..stretch.len()).filter(|&x| is_free(x)).max_by_key(room) {
            arrows[offset + x] = true;
        }
        offset += stretch.len() + 1;
    }
    arrows
}

/// A piece of track that runs up or down.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rail {
    top: Point,
    bottom: Point,
}

struct Canvas {
    rows: Vec<Vec<Cell>>,
    /// The number of rows above the line of entry.
    above: i64,
}

impl Canvas {
    fn cell(&mut self, point: Point) -> Option<&mut Cell> {
        let row = self.rows.get_mut((point.y + self.above) as usize)?;
        row.get_mut(point.x as usize)
    }

    /// Draws a straight piece of track.
    fn draw(&mut self, from: Point, to: Point) {
        let heading = heading(from, to);
        let mut at = from;
        while at != to {
            let next = at.neighbour(heading);
            for (point, port) in [(at, heading), (next, heading.opposite())] {
                if let Some(cell) = self.cell(point) {
                    cell.ports = cell.ports.with(port);
                    cell.westward |= heading == Heading::West;
                }
            }
            at = next;
        }
    }

    /// Rails are shared by many tracks: a choice has one from the line to each branch. To keep the
    /// work linear, only the part of each is drawn that goes beyond those before it.
    fn draw_rails(&mut self, mut rails: Vec<Rail>) {
        rails.sort();
        let mut reached: Option<Point> = None;
        for Rail { top, bottom } in rails {
            let from = reached.map_or(top, |reached| reached.max(top));
            if from < bottom {
                self.draw(from, bottom);
                reached = Some(bottom);
            }
            for end in [top, bottom] {
                if let Some(cell) = self.cell(end) {
                    cell.turn = true;
                }
            }
        }
    }
}

/// The rows of `picture`, with its line drawn on to column `width`.
fn cells(picture: &Picture<'_>, width: i64) -> Vec<Vec<Cell>> {
    let blank_row = vec![Cell::default(); width as usize + 1];
    let mut canvas = Canvas {
        rows: vec![blank_row; (picture.above + picture.below) as usize + 1],
        above: picture.above,
    };
    // The line comes from beyond the left edge, and leaves beyond the right one.
    let on_line = |x| Point { x, y: 0 };
    canvas.draw(on_line(-1), on_line(0));
    canvas.draw(on_line(picture.width), on_line(width + 1));
    let mut rails = Vec::new();
    for leg in picture.tracks.iter().flat_map(|track| track.windows(2)) {
        if leg[0].x == leg[1].x {
            rails.push(Rail {
                top: leg[0].min(leg[1]),
                bottom: leg[0].max(leg[1]),
            });
        } else {
            canvas.draw(leg[0], leg[1]);
        }
    }
    canvas.draw_rails(rails);
    for (index, station) in (0..).zip(&picture.stations) {
        for x in station.at.x..station.at.x + station.width {
            if let Some(cell) = canvas.cell(Point { x, y: station.at.y }) {
                cell.station = Some(index);
            }
        }
    }
    canvas.rows
}

fn heading(from: Point, to: Point) -> Heading {
    match (to.x - from.x, to.y - from.y) {
        (1.., _) => Heading::East,
        (..0, _) => Heading::West,
        (0, 1..) => Heading::South,
        (0, ..=0) => Heading::North,
    }
}
