//! Gives every track and symbol of a figure its place on a grid of characters.
//!
//! Each part is laid out alone, from `(0, 0)` to `(width, 0)`, and then moved into its parent. Tracks
//! keep the direction of travel, so whoever inks them knows where curves bend and arrows point.

use super::figure::{Arc, Figure, Symbol};
use crate::source::{Budget, Diagnostic, Limit, Limits};

/// Nested parts wrap no narrower than this.
const NARROWEST: i64 = 32;
/// The columns that a pair of rails takes.
const RAILS: i64 = 4;

/// A column and a row. Rows count downwards from the line on which a picture is entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Point {
    pub(crate) x: i64,
    pub(crate) y: i64,
}

/// A symbol on a track. It covers `width` columns from `at` to the right.
#[derive(Clone, Debug)]
pub(crate) struct Station<'f> {
    pub(crate) symbol: &'f Symbol<'f>,
    pub(crate) at: Point,
    pub(crate) width: i64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Picture<'f> {
    pub(crate) width: i64,
    /// The rows above and below the line of entry.
    pub(crate) above: i64,
    pub(crate) below: i64,
    /// Each track is its corners, in the order of travel. Tracks meet only where one of them turns or ends.
    pub(crate) tracks: Vec<Vec<Point>>,
    pub(crate) stations: Vec<Station<'f>>,
}

impl<'f> Picture<'f> {
    fn track(&mut self, corners: &[(i64, i64)]) {
        for &(_, y) in corners {
            self.above = self.above.max(-y);
            self.below = self.below.max(y);
        }
        let mut corners: Vec<_> = corners.iter().map(|&(x, y)| Point { x, y }).collect();
        corners.dedup();
        if corners.len() > 1 {
            self.tracks.push(corners);
        }
    }

    /// Puts the entry of `part` at `(x, y)`, and returns the column of its exit.
    fn put(&mut self, mut part: Self, x: i64, y: i64) -> i64 {
        self.above = self.above.max(part.above - y);
        self.below = self.below.max(part.below + y);
        for point in part
            .tracks
            .iter_mut()
            .flatten()
            .chain(part.stations.iter_mut().map(|station| &mut station.at))
        {
            *point = Point {
                x: point.x + x,
                y: point.y + y,
            };
        }
        self.tracks.append(&mut part.tracks);
        self.stations.append(&mut part.stations);
        x + part.width
    }

    /// The same picture, travelled from right to left.
    fn mirrored(mut self) -> Self {
        self.tracks
            .iter_mut()
            .flatten()
            .for_each(|point| point.x = self.width - point.x);
        self.stations
            .iter_mut()
            .for_each(|station| station.at.x = self.width - station.at.x - station.width + 1);
        self
    }

    /// Lines one below the other, each joined to the next by a track that runs back between them.
    /// Also returns where the last one ends.
    pub(crate) fn winding(lines: Vec<Self>) -> (Self, Point) {
        let mut whole = Self::default();
        let mut end = Point { x: 0, y: 0 };
        for (index, line) in lines.into_iter().enumerate() {
            if index == 0 {
                whole.track(&[(0, 0), (2, 0)]);
            } else {
                let back = whole.below + 1;
                let y = whole.below + 2 + line.above;
                whole.track(&[
                    (end.x, end.y),
                    (end.x + 1, end.y),
                    (end.x + 1, back),
                    (1, back),
                    (1, y),
                    (2, y),
                ]);
                end.y = y;
            }
            end.x = whole.put(line, 2, end.y);
            whole.width = whole.width.max(end.x + 2);
        }
        (whole, end)
    }

    fn choice(branches: Vec<Self>) -> Self {
        let right = branches
            .iter()
            .map(|branch| branch.width)
            .max()
            .unwrap_or(0)
            + 3;
        let mut whole = Self {
            width: right + 1,
            ..Self::default()
        };
        for (index, branch) in branches.into_iter().enumerate() {
            let y = if index == 0 {
                0
            } else {
                whole.below + 1 + branch.above
            };
            whole.track(&[(0, 0), (1, 0), (1, y), (2, y)]);
            let end = whole.put(branch, 2, y);
            whole.track(&[(end, y), (right, y), (right, 0), (right + 1, 0)]);
        }
        whole
    }

    fn looped(body: Self, back: Self) -> Self {
        let right = body.width.max(back.width + 2) + 3;
        let mut whole = Self {
            width: right + 1,
            ..Self::default()
        };
        let x = 2 + (right - 3 - body.width) / 2;
        let back_x = 2 + (right - 5 - back.width) / 2;
        whole.track(&[(0, 0), (x, 0)]);
        let end = whole.put(body, x, 0);
        whole.track(&[(end, 0), (right + 1, 0)]);
        let y = whole.below + 1 + back.above;
        let back_end = whole.put(back.mirrored(), back_x, y);
        whole.track(&[(right - 1, 0), (right, 0), (right, y), (back_end, y)]);
        whole.track(&[(back_x, y), (1, y), (1, 0), (2, 0)]);
        whole
    }
}

pub(crate) struct Layout<'m> {
    /// The columns that a symbol takes.
    measure: &'m dyn Fn(&Symbol<'_>) -> usize,
    budget: Budget,
}

impl<'m> Layout<'m> {
    pub(crate) fn new(measure: &'m dyn Fn(&Symbol<'_>) -> usize, limits: &Limits) -> Self {
        Self {
            measure,
            budget: limits.budget(Limit::Steps),
        }
    }

    /// The figure as one line or more, each within `width` columns if its parts can be broken.
    pub(crate) fn lines<'f>(
        &mut self,
        figure: &'f Figure<'f>,
        width: i64,
    ) -> Result<Vec<Picture<'f>>, Diagnostic> {
        let items = if let Figure::Sequence(items) = figure {
            items
        } else {
            std::slice::from_ref(figure)
        };
        let mut lines = Vec::new();
        let mut line = Picture::default();
        for item in items {
            let part = self.part(item, width)?;
            if line.width > 0 && line.width + part.width > width {
                lines.push(std::mem::take(&mut line));
            }
            line.width = line.put(part, line.width, 0);
        }
        lines.push(line);
        Ok(lines)
    }

    fn part<'f>(&mut self, figure: &'f Figure<'f>, width: i64) -> Result<Picture<'f>, Diagnostic> {
        let inner = (width - RAILS).max(NARROWEST);
        let picture = match figure {
            Figure::Symbol(symbol) => {
                let width = (self.measure)(symbol) as i64;
                let mut picture = Picture {
                    width: width + 3,
                    ..Picture::default()
                };
                picture.track(&[(0, 0), (width + 3, 0)]);
                picture.stations.push(Station {
                    symbol,
                    at: Point { x: 2, y: 0 },
                    width,
                });
                picture
            }
            Figure::Sequence(_) => match <[_; 1]>::try_from(self.lines(figure, inner)?) {
                Ok([line]) => line,
                Err(lines) => {
                    let (mut whole, end) = Picture::winding(lines);
                    let rail = whole.width + 1;
                    whole.track(&[(end.x, end.y), (rail, end.y), (rail, 0), (rail + 1, 0)]);
                    Picture {
                        width: rail + 1,
                        ..whole
                    }
                }
            },
            Figure::Choice(branches) => Picture::choice(
                branches
                    .iter()
                    .map(|branch| self.part(branch, inner))
                    .collect::<Result<_, _>>()?,
            ),
            Figure::Star(body) => {
                let round = Picture::looped(self.part(body, inner - RAILS)?, Picture::default());
                Picture::choice(vec![Picture::default(), round])
            }
            Figure::Loop { body, back } => {
                Picture::looped(self.part(body, inner)?, self.part(back, inner)?)
            }
            Figure::Net { stops, arcs } => self.net(stops, arcs, inner)?,
        };
        self.budget.spend(picture.tracks.len())?;
        Ok(picture)
    }

    /// The stops stand on the line, each between a rail that gathers and one that spreads. Arcs that
    /// run forwards hang below, and arcs that run backwards lie above, the shorter ones further in.
    fn net<'f>(
        &mut self,
        stops: &'f [Figure<'f>],
        arcs: &'f [Arc<'f>],
        width: i64,
    ) -> Result<Picture<'f>, Diagnostic> {
        // Slot 2i is stop i, and slot 2i + 1 the gap behind it. An arc has its symbols in the first gap it passes.
        let home = |arc: &Arc<'_>| {
            if arc.from < arc.to {
                2 * arc.from + 1
            } else {
                2 * arc.from - 1
            }
        };
        let stops = stops
            .iter()
            .map(|stop| self.part(stop, width))
            .collect::<Result<Vec<_>, _>>()?;
        let arcs = arcs
            .iter()
            .map(|arc| Ok((arc, self.part(&arc.figure, width)?)));
        let mut arcs = arcs.collect::<Result<Vec<_>, Diagnostic>>()?;
        arcs.sort_by_key(|(arc, _)| arc.from.abs_diff(arc.to));

        let mut widths: Vec<_> = stops.iter().flat_map(|stop| [stop.width + 3, 3]).collect();
        for (arc, part) in &arcs {
            widths[home(arc)] = widths[home(arc)].max(part.width + 2);
        }
        let mut columns = vec![1];
        for width in &widths {
            columns.push(columns[columns.len() - 1] + width);
        }
        let mut whole = Picture {
            width: columns[widths.len() - 1] + 1,
            ..Picture::default()
        };
        whole.track(&[(0, 0), (2, 0)]);
        whole.track(&[(whole.width - 2, 0), (whole.width, 0)]);

        let (mut above, mut below) = (vec![0; widths.len()], vec![0; widths.len()]);
        for (index, stop) in stops.into_iter().enumerate() {
            let slot = 2 * index;
            (above[slot], below[slot]) = (stop.above, stop.below);
            let end = whole.put(stop, columns[slot] + 1, 0);
            whole.track(&[(end, 0), (end + 1, 0)]);
        }
        // Arcs along the line come first, so that the others keep clear of them.
        arcs.sort_by_key(|(arc, _)| arc.to != arc.from + 1);
        for (arc, part) in arcs {
            self.budget.spend(arc.from.abs_diff(arc.to))?;
            let out = columns[2 * arc.from + 1];
            let into = columns[2 * arc.to];
            let home = home(arc);
            let (y, entry, exit);
            if arc.to == arc.from + 1 {
                (above[home], below[home]) = (part.above, part.below);
                (y, entry) = (0, out + 1);
                exit = whole.put(part, entry, y);
            } else if arc.from < arc.to {
                let slots = &mut below[home..2 * arc.to];
                y = slots
                    .iter()
                    .fold(slots[0] + part.above, |y, &taken| y.max(taken))
                    + 1;
                slots.fill(y);
                below[home] += part.below;
                entry = out + 1;
                exit = whole.put(part, entry, y);
            } else {
                let clear = above[home] + part.below;
                let slots = &mut above[2 * arc.to..=2 * arc.from];
                y = -slots.iter().fold(clear, |y, &taken| y.max(taken)) - 1;
                slots.fill(-y);
                above[home] += part.above;
                exit = columns[home] + 1;
                entry = whole.put(part.mirrored(), exit, y);
            }
            whole.track(&[(out - 1, 0), (out, 0), (out, y), (entry, y)]);
            whole.track(&[(exit, y), (into, y), (into, 0), (into + 1, 0)]);
        }
        // In ASCII a junction in the bottom row would seem to join whatever is drawn below it.
        whole.below = whole.below.max(1);
        Ok(whole)
    }
}
