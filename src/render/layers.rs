//! Draws a graph in layers from left to right, after Sugiyama, Tagawa and Toda.
//!
//! Nodes take the even layers. An arrow has a spot of its own in each layer that it passes, and its
//! label in the first of them, so that nothing is drawn over anything else.

use std::fmt::Write;

use super::automaton::Graph;
use super::markup::{Pixel, Svg, text_width};
use crate::source::{Budget, Diagnostic};

const RADIUS: f64 = 15.0;
/// The room between two layers, in which arrows bend.
const GAP: f64 = 24.0;
const SWEEPS: usize = 6;
/// The steps that one spot is worth.
const COST: usize = 200;

/// A node, or a point on an arrow.
#[derive(Default)]
struct Spot {
    layer: usize,
    width: f64,
    above: f64,
    below: f64,
    /// Its neighbours in the layers to the left and to the right.
    sides: [Vec<usize>; 2],
    y: f64,
}

impl Graph {
    /// The length of the longest way to each node, leaving out the arrows that close a circle.
    fn ranks(&self) -> Vec<usize> {
        let mut onward = vec![Vec::new(); self.ends.len()];
        self.arrows
            .iter()
            .for_each(|arrow| onward[arrow.from].push(arrow.to));
        let mut seen = vec![false; onward.len()];
        let mut finished = vec![0; onward.len()];
        let mut order = Vec::new();
        for root in 0..onward.len() {
            let mut path = Vec::from_iter(
                (!std::mem::replace(&mut seen[root], true)).then(|| (root, onward[root].iter())),
            );
            while let Some((node, rest)) = path.last_mut() {
                if let Some(&next) = rest.find(|&&next| !std::mem::replace(&mut seen[next], true)) {
                    path.push((next, onward[next].iter()));
                } else {
                    finished[*node] = order.len();
                    order.push(*node);
                    path.pop();
                }
            }
        }
        let mut ranks = vec![0; onward.len()];
        for &node in order.iter().rev() {
            for &next in onward[node]
                .iter()
                .filter(|&&next| finished[next] < finished[node])
            {
                ranks[next] = ranks[next].max(ranks[node] + 1);
            }
        }
        ranks
    }

    pub(crate) fn svg(&self, steps: &mut Budget) -> Result<Svg, Diagnostic> {
        let node = |rank| Spot {
            layer: 2 * rank,
            width: 2.0 * RADIUS,
            above: RADIUS + 5.0,
            below: RADIUS + 5.0,
            ..Spot::default()
        };
        let mut spots: Vec<_> = self.ranks().into_iter().map(node).collect();
        let mut circles = vec![Vec::new(); spots.len()];
        let mut routes = Vec::new();
        for arrow in &self.arrows {
            let (from, to) = (spots[arrow.from].layer, spots[arrow.to].layer);
            steps.spend(COST * (1 + from.abs_diff(to)))?;
            if from == to {
                circles[arrow.from].push(&*arrow.label);
                continue;
            }
            let mut route = vec![arrow.from];
            for distance in 1..from.abs_diff(to) {
                let (width, above) = if distance == 1 {
                    (text_width(&arrow.label) as f64, 19.0)
                } else {
                    (0.0, 5.0)
                };
                route.push(spots.len());
                let layer = if from < to {
                    from + distance
                } else {
                    from - distance
                };
                spots.push(Spot {
                    layer,
                    width,
                    above,
                    below: 5.0,
                    ..Spot::default()
                });
            }
            route.push(arrow.to);
            for pair in route.windows(2) {
                spots[pair[0]].sides[usize::from(from < to)].push(pair[1]);
                spots[pair[1]].sides[usize::from(from > to)].push(pair[0]);
            }
            routes.push((arrow, route));
        }
        let circles: Vec<_> = circles
            .into_iter()
            .map(|labels| labels.join(", "))
            .collect();
        for (spot, label) in spots
            .iter_mut()
            .zip(&circles)
            .filter(|(_, label)| !label.is_empty())
        {
            spot.above += 34.0;
            spot.width = spot.width.max(text_width(label) as f64);
        }

        let layers = arrange(&mut spots);
        // The left and the right side of each layer.
        let mut right = 4.0;
        let sides = layers.iter().map(|layer| {
            let left = right + GAP;
            right = left
                + layer
                    .iter()
                    .map(|&spot| spots[spot].width)
                    .fold(0.0, f64::max);
            [left, right]
        });
        let sides: Vec<_> = sides.collect();
        let middle = |spot: usize| {
            (
                f64::midpoint(sides[spots[spot].layer][0], sides[spots[spot].layer][1]),
                spots[spot].y,
            )
        };
        let pixel = |(x, y): (f64, f64)| Pixel::new(x.round() as i64, y.round() as i64);
        let height = spots
            .iter()
            .map(|spot| spot.y + spot.below)
            .fold(0.0, f64::max);
        let mut svg = Svg {
            width: (right + GAP) as i64,
            height: height as i64 + 4,
            body: String::new(),
        };

        let (mut lines, mut heads) = ([String::new(), String::new()], String::new());
        for (arrow, route) in &routes {
            let line = &mut lines[usize::from(arrow.is_empty)];
            let is_forward = spots[arrow.from].layer < spots[arrow.to].layer;
            let side = |spot: usize, is_exit: bool| {
                (
                    sides[spots[spot].layer][usize::from(is_forward == is_exit)],
                    spots[spot].y,
                )
            };
            let lead = if is_forward { GAP * 0.7 } else { GAP * -0.7 };
            let passed = &route[1..route.len() - 1];
            for (index, &spot) in passed.iter().enumerate() {
                let ((x, y), exit) = (side(spot, false), side(spot, true).0);
                _ = match index
                    .checked_sub(1)
                    .map(|before| side(passed[before], true))
                {
                    None => {
                        let (a, b) = rim(middle(arrow.from), (x - lead, y));
                        write!(
                            line,
                            "M{a:.0} {b:.0}Q{:.0} {y:.0} {x:.0} {y:.0}H{exit:.0}",
                            x - lead
                        )
                    }
                    Some((_, level)) if level.round() == y.round() => write!(line, "H{exit:.0}"),
                    Some((from, level)) => {
                        write!(
                            line,
                            "C{:.0} {level:.0} {:.0} {y:.0} {x:.0} {y:.0}H{exit:.0}",
                            from + lead,
                            x - lead
                        )
                    }
                };
                if index + 1 == passed.len() {
                    let bend = (exit + lead, y);
                    let tip = rim(middle(arrow.to), bend);
                    _ = write!(line, "Q{:.0} {y:.0} {:.0} {:.0}", bend.0, tip.0, tip.1);
                    heads.push_str(&head(middle(arrow.to), tip));
                }
            }
            let (x, y) = middle(route[1]);
            svg.text(pixel((x, y - 10.0)), &arrow.label);
        }
        for (node, (label, &is_end)) in circles.iter().zip(&self.ends).enumerate() {
            let (x, y) = middle(node);
            if node == 0 {
                _ = write!(lines[0], "M{:.0} {y:.0}h20", x - RADIUS - 20.0);
                heads.push_str(&head((x, y), (x - RADIUS, y)));
            }
            if !label.is_empty() {
                _ = write!(
                    lines[0],
                    "M{:.0} {:.0}c-12 -28 26 -28 14 0",
                    x - 7.0,
                    y - 13.0
                );
                heads.push_str(&head((x, y), (x + 7.0, y - 13.0)));
                svg.text(pixel((x, y - 44.0)), label);
            }
            _ = write!(
                svg.body,
                r#"<circle class="state" cx="{x:.0}" cy="{y:.0}" r="{RADIUS}"/>"#
            );
            if is_end {
                _ = write!(
                    svg.body,
                    r#"<circle cx="{x:.0}" cy="{y:.0}" r="{}"/>"#,
                    RADIUS - 3.0
                );
            }
            svg.text(pixel((x, y)), &node.to_string());
        }
        svg.path("track", &lines[0]);
        svg.path("dashed", &lines[1]);
        svg.path("solid", &heads);
        Ok(svg)
    }
}

/// The point on the circle around `centre` that faces `towards`.
fn rim(centre: (f64, f64), towards: (f64, f64)) -> (f64, f64) {
    let (dx, dy) = (towards.0 - centre.0, towards.1 - centre.1);
    let scale = RADIUS / (dx * dx + dy * dy).sqrt().max(1.0);
    (centre.0 + dx * scale, centre.1 + dy * scale)
}

/// The head of an arrow that meets the circle around `centre` at `tip`.
fn head(centre: (f64, f64), tip: (f64, f64)) -> String {
    let (x, y) = ((tip.0 - centre.0) / RADIUS, (tip.1 - centre.1) / RADIUS);
    format!(
        "M{:.0} {:.0}l{:.0} {:.0}l{:.0} {:.0}z",
        tip.0 + x,
        tip.1 + y,
        5.0 * x - 2.0 * y,
        5.0 * y + 2.0 * x,
        4.0 * y,
        -4.0 * x
    )
}

/// Gives each spot its height: near its neighbours, and clear of the others in its layer.
fn arrange(spots: &mut [Spot]) -> Vec<Vec<usize>> {
    let mut layers = vec![Vec::new(); spots.iter().map(|spot| spot.layer + 1).max().unwrap_or(0)];
    spots
        .iter()
        .enumerate()
        .for_each(|(index, spot)| layers[spot.layer].push(index));
    let count = layers.len();
    for sweep in 0..=SWEEPS {
        let side = sweep % 2;
        for step in 0..count {
            let layer = &mut layers[if side == 0 { step } else { count - 1 - step }];
            let wish = |&index: &usize| {
                let neighbours = &spots[index].sides[side];
                let sum: f64 = neighbours.iter().map(|&neighbour| spots[neighbour].y).sum();
                (
                    if neighbours.is_empty() {
                        spots[index].y
                    } else {
                        sum / neighbours.len() as f64
                    },
                    index,
                )
            };
            let mut wishes: Vec<_> = layer.iter().map(wish).collect();
            wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
            *layer = wishes.iter().map(|&(_, index)| index).collect();
            settle(spots, &wishes);
        }
    }
    let top = spots
        .iter()
        .map(|spot| spot.y - spot.above)
        .fold(f64::INFINITY, f64::min);
    spots
        .iter_mut()
        .for_each(|spot| spot.y = (spot.y - top + 4.0).round());
    layers
}

/// Puts the spots of a layer as near to their wishes as their order allows: those that would
/// overlap form a block, which moves to the mean of their wishes.
fn settle(spots: &mut [Spot], wishes: &[(f64, usize)]) {
    let mut offsets = Vec::new();
    let mut taken = 0.0;
    // For each block, the sum of its wishes less their offsets, and its size.
    let mut blocks: Vec<(f64, usize)> = Vec::new();
    let mean = |(sum, size): (f64, usize)| sum / size as f64;
    for &(wish, index) in wishes {
        let offset = taken + spots[index].above;
        taken = offset + spots[index].below;
        offsets.push(offset);
        let mut block = (wish - offset, 1);
        while let Some(before) = blocks.pop_if(|before| mean(*before) > mean(block)) {
            block = (block.0 + before.0, block.1 + before.1);
        }
        blocks.push(block);
    }
    let shifts = blocks
        .into_iter()
        .flat_map(|block| std::iter::repeat_n(mean(block), block.1));
    for ((&(_, index), offset), shift) in wishes.iter().zip(offsets).zip(shifts) {
        spots[index].y = offset + shift;
    }
}
