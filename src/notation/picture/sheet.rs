//! Tracks and symbols with their places, and how small pictures are put together into larger ones.

use super::compass::Heading;
use super::figure::Symbol;

/// The column at which a part begins, after the track that leads in and a rail in column 1.
const INDENT: i64 = 2;
/// From the end of a part to the end of the whole: a column of track, the rail, and track out.
const OUTDENT: i64 = 2;

/// A column and a row. Rows count downwards from the line on which a picture is entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Point {
    pub(crate) x: i64,
    pub(crate) y: i64,
}

impl Point {
    pub(super) fn neighbour(self, heading: Heading) -> Self {
        let Self { x, y } = self;
        match heading {
            Heading::East => Self { x: x + 1, y },
            Heading::South => Self { x, y: y + 1 },
            Heading::North => Self { x, y: y - 1 },
            Heading::West => Self { x: x - 1, y },
        }
    }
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
    pub(super) fn blank(width: i64) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    /// A symbol of `width` columns, with a little track on both sides.
    pub(super) fn station(symbol: &'f Symbol<'f>, width: i64) -> Self {
        let at = Point { x: INDENT, y: 0 };
        let end = at.x + width + 1;
        let mut picture = Self::blank(end);
        picture.track(&[(0, 0), (end, 0)]);
        picture.stations.push(Station { symbol, at, width });
        picture
    }

    /// Adds a track, given as the column and the row of each corner.
    pub(super) fn track(&mut self, corners: &[(i64, i64)]) {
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
    pub(super) fn put(&mut self, mut part: Self, x: i64, y: i64) -> i64 {
        self.above = self.above.max(part.above - y);
        self.below = self.below.max(part.below + y);
        let of_stations = part.stations.iter_mut().map(|station| &mut station.at);
        for point in part.tracks.iter_mut().flatten().chain(of_stations) {
            point.x += x;
            point.y += y;
        }
        self.tracks.append(&mut part.tracks);
        self.stations.append(&mut part.stations);
        x + part.width
    }

    /// The same picture, travelled from right to left.
    pub(super) fn mirrored(mut self) -> Self {
        for point in self.tracks.iter_mut().flatten() {
            point.x = self.width - point.x;
        }
        // Text is not mirrored, so what was the last column of a symbol becomes its first.
        for station in &mut self.stations {
            let last_column = station.at.x + station.width - 1;
            station.at.x = self.width - last_column;
        }
        self
    }

    /// Lines one below the other, each joined to the next by a track that runs back between them.
    /// Also returns where the last one ends.
    pub(crate) fn winding(lines: Vec<Self>) -> (Self, Point) {
        let mut whole = Self::default();
        let mut end = Point { x: 0, y: 0 };
        for (index, line) in lines.into_iter().enumerate() {
            if index == 0 {
                whole.track(&[(0, 0), (INDENT, 0)]);
            } else {
                let back = whole.below + 1;
                let y = whole.below + 2 + line.above;
                whole.track(&[
                    (end.x, end.y),
                    (end.x + 1, end.y),
                    (end.x + 1, back),
                    (1, back),
                    (1, y),
                    (INDENT, y),
                ]);
                end.y = y;
            }
            end.x = whole.put(line, INDENT, end.y);
            whole.width = whole.width.max(end.x + OUTDENT);
        }
        (whole, end)
    }

    /// The lines of a sequence as one part, which is left on the row on which it is entered.
    pub(super) fn wrapped(mut lines: Vec<Self>) -> Self {
        if lines.len() == 1 {
            return lines.remove(0);
        }
        let (mut whole, end) = Self::winding(lines);
        let rail = whole.width + 1;
        whole.width = rail + 1;
        whole.track(&[(end.x, end.y), (rail, end.y), (rail, 0), (rail + 1, 0)]);
        whole
    }

    /// The first branch on the line, and the others below it.
    pub(super) fn choice(branches: Vec<Self>) -> Self {
        let widest = branches.iter().map(|branch| branch.width).max();
        let mut whole = Self::blank(INDENT + widest.unwrap_or(0) + OUTDENT);
        let rail = whole.width - 1;
        for (index, branch) in branches.into_iter().enumerate() {
            let y = match index {
                0 => 0,
                _ => whole.below + 1 + branch.above,
            };
            whole.track(&[(0, 0), (1, 0), (1, y), (INDENT, y)]);
            let end = whole.put(branch, INDENT, y);
            whole.track(&[(end, y), (rail, y), (rail, 0), (rail + 1, 0)]);
        }
        whole
    }

    /// `body` on the line and `back` below it, both centred between the rails.
    pub(super) fn looped(body: Self, back: Self) -> Self {
        // The track back needs room for its arrow.
        let room_for_back = back.width + 2;
        let inside = body.width.max(room_for_back);
        let body_x = INDENT + (inside - body.width) / 2;
        let back_x = INDENT + (inside - room_for_back) / 2;
        let mut whole = Self::blank(INDENT + inside + OUTDENT);
        let rail = whole.width - 1;

        whole.track(&[(0, 0), (body_x, 0)]);
        let body_end = whole.put(body, body_x, 0);
        whole.track(&[(body_end, 0), (rail + 1, 0)]);

        let y = whole.below + 1 + back.above;
        let back_start = whole.put(back.mirrored(), back_x, y);
        whole.track(&[(rail - 1, 0), (rail, 0), (rail, y), (back_start, y)]);
        whole.track(&[(back_x, y), (1, y), (1, 0), (INDENT, 0)]);
        whole
    }
}
