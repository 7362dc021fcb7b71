//! Inks a graph as SVG, at the places that `layers` has given its parts.

use std::fmt::{self, Display, Formatter, Write};

use super::automaton::Graph;
use super::layers::{GAP, Layers, RADIUS, Route};
use super::markup::{Pixel, Svg};
use crate::source::{Budget, Diagnostic};

/// How far a curve runs level before it bends.
const LEAD: f64 = 0.7 * GAP;
/// From an arrow up to the middle of its label.
const LABEL_RISE: f64 = 10.0;
/// From the middle of a node up to the label of an arrow back to itself.
const LOOP_LABEL_RISE: f64 = 44.0;
/// The length of the arrow into the start.
const ENTRY: f64 = 20.0;
/// Of the second circle, which marks an end.
const INNER_RADIUS: i64 = 12;

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

impl Point {
    fn moved(self, right: f64, down: f64) -> Self {
        Self {
            x: self.x + right,
            y: self.y + down,
        }
    }

    fn pixel(self) -> Pixel {
        Pixel::new(self.x.round() as i64, self.y.round() as i64)
    }

    /// The point on the circle of a node around this point that faces `other`.
    fn rim_towards(self, other: Self) -> Self {
        let right = other.x - self.x;
        let down = other.y - self.y;
        let scale = RADIUS / (right * right + down * down).sqrt().max(1.0);
        self.moved(right * scale, down * scale)
    }
}

/// As in the data of a path.
impl Display for Point {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{:.0} {:.0}", self.x, self.y)
    }
}

impl Graph {
    pub(crate) fn svg(&self, steps: &mut Budget) -> Result<Svg, Diagnostic> {
        let layers = Layers::new(self, steps)?;
        let mut drawing = Drawing {
            svg: Svg::blank(layers.width() as i64, layers.height() as i64),
            layers: &layers,
            solid_lines: String::new(),
            dashed_lines: String::new(),
            heads: String::new(),
        };
        for route in &layers.routes {
            drawing.arrow(route);
        }
        for node in 0..self.ends.len() {
            drawing.node(self, node);
        }
        let mut svg = drawing.svg;
        svg.path("track", &drawing.solid_lines);
        svg.path("dashed", &drawing.dashed_lines);
        svg.path("solid", &drawing.heads);
        Ok(svg)
    }
}

struct Drawing<'d> {
    layers: &'d Layers<'d>,
    svg: Svg,
    solid_lines: String,
    dashed_lines: String,
    heads: String,
}

impl Drawing<'_> {
    fn middle(&self, spot: usize) -> Point {
        let spot = &self.layers.spots[spot];
        let column = self.layers.columns[spot.layer];
        Point {
            x: f64::midpoint(column.left, column.right),
            y: spot.y,
        }
    }

    /// An arrow runs level through each layer, and bends in the gaps between them.
    fn arrow(&mut self, Route { arrow, passed }: &Route) {
        let spots = &self.layers.spots;
        let is_forward = spots[arrow.from].layer < spots[arrow.to].layer;
        let lead = if is_forward { LEAD } else { -LEAD };
        let mut line = String::new();
        let mut pen = self.middle(arrow.from);
        for (index, &spot) in passed.iter().enumerate() {
            let column = self.layers.columns[spots[spot].layer];
            let y = spots[spot].y;
            let mut entry = Point { x: column.left, y };
            let mut exit = Point { x: column.right, y };
            if !is_forward {
                std::mem::swap(&mut entry, &mut exit);
            }
            let bend = entry.moved(-lead, 0.0);
            if index == 0 {
                _ = write!(line, "M{}Q{bend} {entry}", pen.rim_towards(bend));
                let label = self.middle(spot).moved(0.0, -LABEL_RISE);
                self.svg.text(label.pixel(), &arrow.label);
            } else if pen.y != y {
                _ = write!(line, "C{} {bend} {entry}", pen.moved(lead, 0.0));
            }
            _ = write!(line, "H{:.0}", exit.x);
            pen = exit;
        }
        let bend = pen.moved(lead, 0.0);
        let target = self.middle(arrow.to);
        let tip = target.rim_towards(bend);
        _ = write!(line, "Q{bend} {tip}");
        self.head(target, tip);
        if arrow.is_empty {
            self.dashed_lines.push_str(&line);
        } else {
            self.solid_lines.push_str(&line);
        }
    }

    fn node(&mut self, graph: &Graph, node: usize) {
        let middle = self.middle(node);
        if node == 0 {
            let tip = middle.moved(-RADIUS, 0.0);
            _ = write!(self.solid_lines, "M{}h{ENTRY}", tip.moved(-ENTRY, 0.0));
            self.head(middle, tip);
        }
        let label = &self.layers.loops[node];
        if !label.is_empty() {
            // A loop leaves the circle left of its top, and comes back right of it.
            let start = middle.moved(-7.0, -13.0);
            _ = write!(self.solid_lines, "M{start}c-12 -28 26 -28 14 0");
            self.head(middle, middle.moved(7.0, -13.0));
            let above = middle.moved(0.0, -LOOP_LABEL_RISE);
            self.svg.text(above.pixel(), label);
        }
        self.svg.circle("state", middle.pixel(), RADIUS as i64);
        if graph.ends[node] {
            self.svg.circle("track", middle.pixel(), INNER_RADIUS);
        }
        self.svg.text(middle.pixel(), &node.to_string());
    }

    /// The head of an arrow that meets the circle around `centre` at `tip`: five pixels long, four wide.
    fn head(&mut self, centre: Point, tip: Point) {
        // One pixel outwards.
        let x = (tip.x - centre.x) / RADIUS;
        let y = (tip.y - centre.y) / RADIUS;
        let side = Point {
            x: 5.0 * x - 2.0 * y,
            y: 5.0 * y + 2.0 * x,
        };
        let base = Point {
            x: 4.0 * y,
            y: -4.0 * x,
        };
        _ = write!(self.heads, "M{}l{side}l{base}z", tip.moved(x, y));
    }
}
