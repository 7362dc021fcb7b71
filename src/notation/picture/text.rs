//! Inks a picture with characters, in a way that the railroad reader takes back.

use super::figure::Symbol;
use super::layout::{Picture, Point};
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
    fn arrows(self) -> (char, char) {
        if self == Self::Ascii {
            ('>', '<')
        } else {
            ('►', '◄')
        }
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
        let (east, west) = self.arrows();
        let width = lines.iter().map(|line| line.width).max().unwrap_or(0);
        let mut out = String::new();
        for (index, line) in lines.iter().enumerate() {
            if index > 0 {
                out.push('\n');
            }
            for (y, row) in (-line.above..).zip(cells(line, width)) {
                let mut text = match (y, index) {
                    (0, 0) => format!("{east}{east}"),
                    (0, _) => format!(
                        "{east}{}",
                        self.ink(Cell {
                            ports: Ports::ACROSS,
                            ..Cell::default()
                        })
                    ),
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
        // Each stretch between two junctions or corners that runs west gets one arrow, near its beginning.
        let mut arrows = vec![false; row.len()];
        let mut offset = 0;
        for stretch in row.split(|cell| cell.turn) {
            let free = |x: usize| {
                stretch
                    .get(x)
                    .is_some_and(|cell| cell.westward && cell.is_straight())
            };
            let room = |&x: &usize| (free(x.wrapping_sub(1)), free(x + 1));
            if let Some(x) = (0..stretch.len()).filter(|&x| free(x)).max_by_key(room) {
                arrows[offset + x] = true;
            }
            offset += stretch.len() + 1;
        }
        let mut written = None;
        for (cell, arrow) in row.iter().zip(arrows) {
            match cell.station {
                Some(index) if written != cell.station => {
                    out.push_str(&spell(line.stations[index as usize].symbol))
                }
                Some(_) => {}
                None => out.push(if arrow {
                    self.arrows().1
                } else {
                    self.ink(*cell)
                }),
            }
            written = cell.station;
        }
    }
}

/// The rows of `picture`, with its line drawn on to column `width`.
fn cells(picture: &Picture<'_>, width: i64) -> Vec<Vec<Cell>> {
    let mut rows = vec![
        vec![Cell::default(); width as usize + 1];
        (picture.above + picture.below) as usize + 1
    ];
    let mut mark = |point: Point, change: &dyn Fn(&mut Cell)| {
        let row = rows.get_mut((point.y + picture.above) as usize);
        row.and_then(|row| row.get_mut(point.x as usize))
            .map(change);
    };
    let ends = [(-1, 0), (picture.width, width + 1)]
        .map(|(from, to)| [from, to].map(|x| Point { x, y: 0 }));
    // Rails are shared by many tracks. Each is drawn once, as far as it reaches.
    let mut rails = Vec::new();
    let mut draw = |from: Point, to: Point| {
        let heading = heading(from, to);
        let (dx, dy) = heading.step();
        let mut at = from;
        while at != to {
            let next = Point {
                x: at.x + dx,
                y: at.y + dy,
            };
            for (point, port) in [(at, heading), (next, heading.opposite())] {
                mark(point, &|cell| {
                    cell.ports = cell.ports.with(port);
                    cell.westward |= heading == Heading::West;
                });
            }
            at = next;
        }
    };
    for leg in picture
        .tracks
        .iter()
        .map(Vec::as_slice)
        .chain(ends.iter().map(|end| &end[..]))
        .flat_map(|t| t.windows(2))
    {
        if leg[0].x == leg[1].x {
            rails.push((leg[0].min(leg[1]), leg[0].max(leg[1])));
        } else {
            draw(leg[0], leg[1]);
        }
    }
    rails.sort();
    let mut reached: Option<Point> = None;
    for &(top, bottom) in &rails {
        let from = reached.map_or(top, |reached| reached.max(top));
        if from < bottom {
            draw(from, bottom);
            reached = Some(bottom);
        }
    }
    for point in rails.into_iter().flat_map(<[Point; 2]>::from) {
        mark(point, &|cell| cell.turn = true);
    }
    for (index, station) in (0..).zip(&picture.stations) {
        for x in station.at.x..station.at.x + station.width {
            mark(Point { x, y: station.at.y }, &|cell| {
                cell.station = Some(index)
            });
        }
    }
    rows
}

fn heading(from: Point, to: Point) -> Heading {
    match (to.x - from.x, to.y - from.y) {
        (1.., _) => Heading::East,
        (..0, _) => Heading::West,
        (0, 1..) => Heading::South,
        (0, ..=0) => Heading::North,
    }
}
