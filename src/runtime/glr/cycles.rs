//! Keeps a tree finite where the grammar is cyclic.
//!
//! With `A = B | "a". B = A.` the node `A` over `a` has a reading that contains the node itself,
//! and so has `{ A }` if `A` can match nothing. The *distance* of such an item is the least number
//! of steps after which all its parts have left the cycle or cover less text. Only readings that
//! achieve it are allowed. This depends on the grammar alone, not on how a forest was found.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::super::format::NONE;
use super::forest::{Forest, ItemId, Reading};
use super::format::Automata;
use super::work::Work;

#[derive(Default)]
pub(super) struct Cycles {
    distances: BTreeMap<ItemId, u32>,
}

impl Cycles {
    pub(super) fn reset(&mut self) {
        self.distances.clear();
    }

    /// Finds the distances of `id` and of the items on its cycle, if it lies on one.
    #[inline(always)]
    pub(super) fn measure(
        &mut self,
        automata: &Automata,
        forest: &Forest,
        id: ItemId,
        work: &mut Work,
    ) {
        if cycle(automata, forest, id) != NONE && !self.distances.contains_key(&id) {
            self.measure_cycle(automata, forest, id, work);
        }
    }

    #[cold]
    fn measure_cycle(&mut self, automata: &Automata, forest: &Forest, id: ItemId, work: &mut Work) {
        let mut left = BTreeSet::new();
        let mut pending = Vec::from([id]);
        while let Some(item) = pending.pop() {
            if left.insert(item) {
                for reading in forest.readings(item) {
                    pending.extend(inner_parts(automata, forest, item, reading));
                }
            }
        }
        // Each item was first found by a finite tree, so each gets a distance below their number.
        for distance in 0..left.len() as u32 {
            left.retain(|&item| {
                let is_reached = forest.readings(item).any(|reading| {
                    work.done += 1;
                    self.is_nearer(automata, forest, item, reading, distance)
                });
                if is_reached {
                    self.distances.insert(item, distance);
                }
                !is_reached
            });
        }
    }

    /// Whether a reading of the measured item `id` goes round its cycle no further than it must.
    #[inline(always)]
    pub(super) fn allows(
        &self,
        automata: &Automata,
        forest: &Forest,
        id: ItemId,
        reading: Reading,
    ) -> bool {
        if self.distances.is_empty() {
            return true;
        }
        let distance = self.distances.get(&id);
        distance.is_none_or(|&distance| self.is_nearer(automata, forest, id, reading, distance))
    }

    fn is_nearer(
        &self,
        automata: &Automata,
        forest: &Forest,
        id: ItemId,
        reading: Reading,
        distance: u32,
    ) -> bool {
        inner_parts(automata, forest, id, reading)
            .all(|part| self.distances.get(&part).is_some_and(|&own| own < distance))
    }
}

fn cycle(automata: &Automata, forest: &Forest, id: ItemId) -> u32 {
    automata.positions[forest.item(id).position as usize].cycle
}

/// The parts of a reading of `id` that lie on the same cycle and cover the same text.
fn inner_parts<'f>(
    automata: &'f Automata,
    forest: &'f Forest,
    id: ItemId,
    reading: Reading,
) -> impl Iterator<Item = ItemId> + 'f {
    let whole = forest.item(id);
    reading.parts().filter(move |&part| {
        let item = forest.item(part);
        item.from == whole.from
            && item.to == whole.to
            && cycle(automata, forest, part) == cycle(automata, forest, id)
    })
}
