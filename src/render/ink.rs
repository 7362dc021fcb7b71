//! The lines of a railroad diagram as the data of one SVG path.
//!
//! Many tracks share a rail. Drawn once for each, the rail would look darker and the page would be
//! larger, so straight pieces that overlap are joined.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::markup::{COLUMN, Pixel};

/// Of a curve. It is one column, the least that a track runs before it turns.
const RADIUS: i64 = COLUMN;
/// A track that turns back has left its line and run along a rail before this leg.
const BACKWARD_LEG: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Line {
    Level { y: i64 },
    Upright { x: i64 },
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Straight {
    line: Line,
    from: i64,
    to: i64,
}

#[derive(Default)]
pub(super) struct Ink {
    straights: BTreeSet<Straight>,
    /// Curves and the heads of arrows, as path data.
    curves: BTreeSet<String>,
}

/// A step of one pixel from `from` towards `to`.
fn direction(from: Pixel, to: Pixel) -> Pixel {
    Pixel::new((to.x - from.x).signum(), (to.y - from.y).signum())
}

impl Ink {
    /// Adds a track through `corners`, each of which is rounded.
    pub(super) fn track(&mut self, corners: &[Pixel]) {
        let Some(mut pen) = corners.first().copied() else {
            return;
        };
        for (index, leg) in corners.windows(2).enumerate() {
            let corner = leg[1];
            let step = direction(leg[0], corner);
            let turn = corners
                .get(index + 2)
                .map(|&next| direction(corner, next))
                .filter(|&next| next != step);
            let left_for_curve = if turn.is_some() { RADIUS } else { 0 };
            let end = Pixel {
                x: corner.x - step.x * left_for_curve,
                y: corner.y - step.y * left_for_curve,
            };
            self.straight(pen, end);
            // An arrow shows where a track has turned back, if there is room for it.
            if index == BACKWARD_LEG && pen.x - end.x >= 2 * COLUMN {
                self.curves
                    .insert(format!("M{} {}l-5 4l5 4", pen.x - 5, pen.y - 4));
            }
            pen = match turn {
                Some(next) => self.curve(end, step, next),
                None => end,
            };
        }
    }

    fn straight(&mut self, one: Pixel, other: Pixel) {
        let (line, ends) = if one.x == other.x {
            (Line::Upright { x: one.x }, [one.y, other.y])
        } else {
            (Line::Level { y: one.y }, [one.x, other.x])
        };
        let from = ends[0].min(ends[1]);
        let to = ends[0].max(ends[1]);
        if from < to {
            self.straights.insert(Straight { line, from, to });
        }
    }

    /// Turns from the direction `before` to the direction `after`, and returns where that ends.
    fn curve(&mut self, start: Pixel, before: Pixel, after: Pixel) -> Pixel {
        let corner = Pixel::new(before.x * RADIUS, before.y * RADIUS);
        let end = Pixel::new(corner.x + after.x * RADIUS, corner.y + after.y * RADIUS);
        self.curves.insert(format!(
            "M{} {}q{} {} {} {}",
            start.x, start.y, corner.x, corner.y, end.x, end.y
        ));
        Pixel::new(start.x + end.x, start.y + end.y)
    }

    pub(super) fn path_data(self) -> String {
        let mut joined: Vec<Straight> = Vec::new();
        for next in self.straights {
            match joined.last_mut() {
                Some(last) if last.line == next.line && next.from <= last.to => {
                    last.to = last.to.max(next.to);
                }
                _ => joined.push(next),
            }
        }
        let mut data = String::new();
        for Straight { line, from, to } in joined {
            _ = match line {
                Line::Level { y } => write!(data, "M{from} {y}H{to}"),
                Line::Upright { x } => write!(data, "M{x} {from}V{to}"),
            };
        }
        data.extend(self.curves);
        data
    }
}
