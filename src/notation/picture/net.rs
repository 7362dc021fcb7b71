//! Lays out tracks that do not nest.
//!
//! The stops stand on the line, each between a rail that gathers and one that spreads. Arcs that
//! run forwards hang below, and arcs that run backwards lie above, the shorter ones further in.
//!
//! The line is cut into *slots*: slot 2i is stop i, and slot 2i + 1 the gap behind it. An arc has
//! its symbols in the first gap that it passes, which is its *home*.

use super::sheet::Picture;

/// The columns that a slot has besides a stop, and besides an arc. An empty gap is as wide as an
/// empty stop.
const AROUND_STOP: i64 = 3;
const AROUND_ARC: i64 = 2;

/// An arc between two stops, whose own figure is laid out.
pub(super) struct PlacedArc<'f> {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) picture: Picture<'f>,
}

impl PlacedArc<'_> {
    fn is_along_the_line(&self) -> bool {
        self.to == self.from + 1
    }

    fn home(&self) -> usize {
        if self.from < self.to {
            2 * self.from + 1
        } else {
            2 * self.from - 1
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The column of the rail at its left edge.
    column: i64,
    /// The rows that are taken so far.
    above: i64,
    below: i64,
}

struct Net<'f> {
    whole: Picture<'f>,
    slots: Vec<Slot>,
}

pub(super) fn arrange<'f>(stops: Vec<Picture<'f>>, mut arcs: Vec<PlacedArc<'f>>) -> Picture<'f> {
    let slots = slots(&stops, &arcs);
    let width = slots.last().map_or(0, |gap| gap.column) + 1;
    let mut net = Net {
        whole: Picture::blank(width),
        slots,
    };
    net.whole.track(&[(0, 0), (2, 0)]);
    net.whole.track(&[(width - 2, 0), (width, 0)]);
    for (index, stop) in stops.into_iter().enumerate() {
        let end = net.put_on_the_line(2 * index, stop);
        net.whole.track(&[(end, 0), (end + 1, 0)]);
    }
    // Arcs along the line come first, so that the others keep clear of them.
    arcs.sort_by_key(|arc| (!arc.is_along_the_line(), arc.from.abs_diff(arc.to)));
    for arc in arcs {
        net.add(arc);
    }
    // In ASCII a junction in the bottom row would seem to join whatever is drawn below it.
    net.whole.below = net.whole.below.max(1);
    net.whole
}

/// Makes each slot as wide as the widest thing in it.
fn slots(stops: &[Picture], arcs: &[PlacedArc]) -> Vec<Slot> {
    let mut widths = Vec::new();
    for stop in stops {
        widths.extend([stop.width + AROUND_STOP, AROUND_STOP]);
    }
    for arc in arcs {
        widths[arc.home()] = widths[arc.home()].max(arc.picture.width + AROUND_ARC);
    }
    let mut slots = Vec::new();
    let mut column = 1;
    for width in widths {
        slots.push(Slot {
            column,
            ..Slot::default()
        });
        column += width;
    }
    slots
}

impl<'f> Net<'f> {
    /// Returns the column at which `part` ends.
    fn put_on_the_line(&mut self, slot: usize, part: Picture<'f>) -> i64 {
        let slot = &mut self.slots[slot];
        slot.above = part.above;
        slot.below = part.below;
        self.whole.put(part, slot.column + 1, 0)
    }

    fn add(&mut self, arc: PlacedArc<'f>) {
        let home = arc.home();
        let left = self.slots[home].column + 1;
        let right = left + arc.picture.width;
        let (y, entry, exit) = if arc.is_along_the_line() {
            self.put_on_the_line(home, arc.picture);
            (0, left, right)
        } else if arc.from < arc.to {
            let y = self.claim_row_below(&arc);
            self.whole.put(arc.picture, left, y);
            (y, left, right)
        } else {
            let y = self.claim_row_above(&arc);
            self.whole.put(arc.picture.mirrored(), left, y);
            (y, right, left)
        };
        let spreading = self.slots[2 * arc.from + 1].column;
        let gathering = self.slots[2 * arc.to].column;
        self.whole.track(&[
            (spreading - 1, 0),
            (spreading, 0),
            (spreading, y),
            (entry, y),
        ]);
        self.whole.track(&[
            (exit, y),
            (gathering, y),
            (gathering, 0),
            (gathering + 1, 0),
        ]);
    }

    /// The first row below the line in which a forward arc is clear of all that it passes.
    fn claim_row_below(&mut self, arc: &PlacedArc) -> i64 {
        let clear_at_home = self.slots[arc.home()].below + arc.picture.above;
        let passed = &mut self.slots[arc.home()..2 * arc.to];
        let depth = 1 + passed
            .iter()
            .map(|slot| slot.below)
            .fold(clear_at_home, i64::max);
        for slot in passed {
            slot.below = depth;
        }
        self.slots[arc.home()].below += arc.picture.below;
        depth
    }

    /// The same above the line for a backward arc, which also passes both its stops.
    fn claim_row_above(&mut self, arc: &PlacedArc) -> i64 {
        let clear_at_home = self.slots[arc.home()].above + arc.picture.below;
        let passed = &mut self.slots[2 * arc.to..=2 * arc.from];
        let height = 1 + passed
            .iter()
            .map(|slot| slot.above)
            .fold(clear_at_home, i64::max);
        for slot in passed {
            slot.above = height;
        }
        self.slots[arc.home()].above += arc.picture.above;
        -height
    }
}
