//! Gives the nodes and arrows of a graph their places, in layers from left to right, after Sugiyama,
//! Tagawa and Toda.
//!
//! Nodes take the even layers. An arrow has a spot of its own in each layer that it passes, and its
//! label in the first of them, so that nothing is drawn over anything else:
//!
//! ```text
//! layer   0     1     2     3     4
//!        (0)───"a"───(1)───"b"───(2)
//!          ╰───"c"────·─────·────╯
//! ```

use super::automaton::{Arrow, Graph};
use super::markup::text_width;
use crate::source::{Budget, Diagnostic};

/// Of the circle of a node.
pub(super) const RADIUS: f64 = 15.0;
/// The room between two layers, in which arrows bend.
pub(super) const GAP: f64 = 24.0;
/// The room around the whole picture.
const MARGIN: f64 = 4.0;
/// The room that a spot keeps free above and below itself.
const CLEARANCE: f64 = 5.0;
const LABEL_HEIGHT: f64 = 14.0;
/// The room above a node for an arrow back to itself, with its label.
const LOOP_HEIGHT: f64 = 34.0;
/// How often all spots are moved towards their neighbours.
const SWEEPS: usize = 7;
const STEPS_PER_SPOT: usize = 200;

/// A node, or a point on an arrow. The first spots are the nodes, in their order.
#[derive(Default)]
pub(super) struct Spot {
    pub(super) layer: usize,
    pub(super) y: f64,
    width: f64,
    above: f64,
    below: f64,
    left_neighbours: Vec<usize>,
    right_neighbours: Vec<usize>,
}

pub(super) struct Route<'g> {
    pub(super) arrow: &'g Arrow,
    /// The spots between its two nodes. There is at least one.
    pub(super) passed: Vec<usize>,
}

/// From where to where a layer reaches.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) left: f64,
    pub(super) right: f64,
}

pub(super) struct Layers<'g> {
    pub(super) spots: Vec<Spot>,
    pub(super) routes: Vec<Route<'g>>,
    /// For each node, the labels of its arrows to itself.
    pub(super) loops: Vec<String>,
    pub(super) columns: Vec<Column>,
}

impl<'g> Layers<'g> {
    pub(super) fn new(graph: &'g Graph, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let node = |rank| Spot {
            layer: 2 * rank,
            width: 2.0 * RADIUS,
            above: RADIUS + CLEARANCE,
            below: RADIUS + CLEARANCE,
            ..Spot::default()
        };
        let mut spots: Vec<Spot> = ranks(graph).into_iter().map(node).collect();
        let mut loops = vec![Vec::new(); spots.len()];
        let mut routes = Vec::new();
        for arrow in &graph.arrows {
            let distance = spots[arrow.from].layer.abs_diff(spots[arrow.to].layer);
            steps.spend(STEPS_PER_SPOT * (1 + distance))?;
            if distance == 0 {
                loops[arrow.from].push(&*arrow.label);
            } else {
                routes.push(route(arrow, &mut spots));
            }
        }
        let loops: Vec<String> = loops.iter().map(|labels| labels.join(", ")).collect();
        for (spot, label) in spots.iter_mut().zip(&loops) {
            if !label.is_empty() {
                spot.above += LOOP_HEIGHT;
                spot.width = spot.width.max(text_width(label) as f64);
            }
        }

        let mut columns: Vec<Column> = Vec::new();
        for layer in arrange(&mut spots) {
            let left = columns.last().map_or(MARGIN, |last| last.right) + GAP;
            let width = layer
                .iter()
                .map(|&spot| spots[spot].width)
                .fold(0.0, f64::max);
            let right = left + width;
            columns.push(Column { left, right });
        }
        Ok(Self {
            spots,
            routes,
            loops,
            columns,
        })
    }

    pub(super) fn width(&self) -> f64 {
        self.columns.last().map_or(MARGIN, |last| last.right) + GAP
    }

    pub(super) fn height(&self) -> f64 {
        let bottoms = self.spots.iter().map(|spot| spot.y + spot.below);
        bottoms.fold(0.0, f64::max) + MARGIN
    }
}

/// The length of the longest path to each node, leaving out the arrows that close a circle.
fn ranks(graph: &Graph) -> Vec<usize> {
    let count = graph.ends.len();
    let mut onward = vec![Vec::new(); count];
    for arrow in &graph.arrows {
        onward[arrow.from].push(arrow.to);
    }
    // In a search in depth, just the arrows that close a circle lead to a node that is finished later.
    let mut is_seen = vec![false; count];
    let mut finished_as = vec![0; count];
    let mut finished = Vec::new();
    for root in 0..count {
        if is_seen[root] {
            continue;
        }
        is_seen[root] = true;
        let mut path = vec![(root, onward[root].iter())];
        while let Some((node, rest)) = path.last_mut() {
            if let Some(&next) = rest.find(|&&next| !is_seen[next]) {
                is_seen[next] = true;
                path.push((next, onward[next].iter()));
            } else {
                finished_as[*node] = finished.len();
                finished.push(*node);
                path.pop();
            }
        }
    }
    let mut ranks = vec![0; count];
    for &node in finished.iter().rev() {
        for &next in &onward[node] {
            if finished_as[next] < finished_as[node] {
                ranks[next] = ranks[next].max(ranks[node] + 1);
            }
        }
    }
    ranks
}

/// Adds a spot in each layer between the ends of `arrow`.
fn route<'g>(arrow: &'g Arrow, spots: &mut Vec<Spot>) -> Route<'g> {
    let from = spots[arrow.from].layer;
    let to = spots[arrow.to].layer;
    let mut chain = vec![arrow.from];
    for distance in 1..from.abs_diff(to) {
        let mut spot = Spot {
            layer: if from < to {
                from + distance
            } else {
                from - distance
            },
            above: CLEARANCE,
            below: CLEARANCE,
            ..Spot::default()
        };
        if distance == 1 {
            spot.width = text_width(&arrow.label) as f64;
            spot.above += LABEL_HEIGHT;
        }
        chain.push(spots.len());
        spots.push(spot);
    }
    let passed = chain[1..].to_vec();
    chain.push(arrow.to);
    if to < from {
        chain.reverse();
    }
    for pair in chain.windows(2) {
        spots[pair[0]].right_neighbours.push(pair[1]);
        spots[pair[1]].left_neighbours.push(pair[0]);
    }
    Route { arrow, passed }
}

/// The direction in which the layers are gone through.
#[derive(Clone, Copy)]
enum Sweep {
    Rightwards,
    Leftwards,
}

/// The height at which a spot would like to be.
struct Wish {
    spot: usize,
    y: f64,
}

/// Gives each spot its height: near its neighbours, and clear of the others in its layer.
/// Returns the spots of each layer.
fn arrange(spots: &mut [Spot]) -> Vec<Vec<usize>> {
    let count = spots.iter().map(|spot| spot.layer + 1).max().unwrap_or(0);
    let mut layers = vec![Vec::new(); count];
    for (index, spot) in spots.iter().enumerate() {
        layers[spot.layer].push(index);
    }
    let in_turns = [Sweep::Rightwards, Sweep::Leftwards].into_iter().cycle();
    for sweep in in_turns.take(SWEEPS) {
        for step in 0..count {
            let layer = match sweep {
                Sweep::Rightwards => &mut layers[step],
                Sweep::Leftwards => &mut layers[count - 1 - step],
            };
            let mut wishes: Vec<Wish> =
                layer.iter().map(|&spot| wish(spots, spot, sweep)).collect();
            // Ordering spots by their neighbours is what undoes crossings.
            wishes.sort_by(|one, other| one.y.total_cmp(&other.y));
            *layer = wishes.iter().map(|wish| wish.spot).collect();
            settle(spots, &wishes);
        }
    }
    let tops = spots.iter().map(|spot| spot.y - spot.above);
    let top = tops.fold(f64::INFINITY, f64::min);
    for spot in spots {
        spot.y = (spot.y - top + MARGIN).round();
    }
    layers
}

/// The mean height of the neighbours in the layer that the sweep comes from.
fn wish(spots: &[Spot], spot: usize, sweep: Sweep) -> Wish {
    let neighbours = match sweep {
        Sweep::Rightwards => &spots[spot].left_neighbours,
        Sweep::Leftwards => &spots[spot].right_neighbours,
    };
    let mut y = spots[spot].y;
    if !neighbours.is_empty() {
        let sum: f64 = neighbours.iter().map(|&neighbour| spots[neighbour].y).sum();
        y = sum / neighbours.len() as f64;
    }
    Wish { spot, y }
}

/// Spots that touch, and so move together.
#[derive(Clone, Copy)]
struct Block {
    /// The sum of how far each would like to be moved from its packed place.
    pull: f64,
    size: usize,
}

impl Block {
    fn shift(self) -> f64 {
        self.pull / self.size as f64
    }
}

/// Puts the spots of a layer as near to their wishes as their order allows. They are first packed
/// from the top. Those that would then overlap form a block, which moves by the mean of their wishes.
fn settle(spots: &mut [Spot], wishes: &[Wish]) {
    let mut taken = 0.0;
    let mut blocks: Vec<Block> = Vec::new();
    for wish in wishes {
        let spot = &mut spots[wish.spot];
        spot.y = taken + spot.above;
        taken = spot.y + spot.below;
        let mut block = Block {
            pull: wish.y - spot.y,
            size: 1,
        };
        while let Some(above) = blocks.pop_if(|above| above.shift() > block.shift()) {
            block.pull += above.pull;
            block.size += above.size;
        }
        blocks.push(block);
    }
    let shifts = blocks
        .into_iter()
        .flat_map(|block| std::iter::repeat_n(block.shift(), block.size));
    for (wish, shift) in wishes.iter().zip(shifts) {
        spots[wish.spot].y += shift;
    }
}
