//! Keeps readback through a long list from taking quadratic time.
//!
//! With `List = "[" Items [ "," ] "]". Items = "x" { "," "x" }.` the parser forks at every comma, and
//! the fork that ends `Items` reads the whole list back only to die at the next token. So a long
//! readback notes the steps at which it had no choice. The next one meets these notes after a few
//! steps, and jumps to their end. The items that it leaves out are made only if the tree needs them.

use alloc::vec::Vec;

use super::super::format::{Action, NONE};
use super::forest::Stretch;
use super::format::Cell;
use super::graph::{Graph, Trunk};
use super::work::STEPS_PER_ITEM;

impl Graph<'_> {
    /// The stretch from `position` at `entry`, which gets no more links. `NONE` if readback has a choice at once.
    pub(super) fn stretch(&mut self, mut entry: u32, mut position: u32, trunk: Trunk) -> u32 {
        // Go down to a choice or to a known stretch, and make the new ones on the way back up.
        let mut steps = Vec::new();
        let mut lower = self.known_stretch(entry, position);
        while lower == NONE {
            let Some(edge) = self.only_edge(entry, position, trunk) else {
                break;
            };
            self.work.done += STEPS_PER_ITEM;
            steps.push((entry, position, edge));
            entry = self.entry(entry).link.below;
            position = self.tables.automata.edges[edge as usize].from;
            lower = self.known_stretch(entry, position);
        }
        while let Some((entry, position, edge)) = steps.pop() {
            let link = self.entry(entry).link;
            let rest = self.forest.stretches.get(lower as usize);
            let stretch = Stretch {
                position,
                token: self.token,
                sibling: self.entry(entry).stretch,
                edge,
                child: link.child,
                level: self.entry(link.below).level,
                lower,
                last_edge: rest.map_or(edge, |rest| rest.last_edge),
                bottom: rest.map_or(link.below, |rest| rest.bottom),
            };
            lower = self.forest.stretches.len() as u32;
            self.forest.stretches.push(stretch);
            self.entries[entry as usize].stretch = lower;
        }
        lower
    }

    fn known_stretch(&self, entry: u32, position: u32) -> u32 {
        let mut index = self.entry(entry).stretch;
        while let Some(stretch) = self.forest.stretches.get(index as usize) {
            if stretch.position == position && stretch.token == self.token {
                break;
            }
            index = stretch.sibling;
        }
        index
    }

    /// The edge that readback steps back over from `position` at `entry`, if it has no choice.
    fn only_edge(&mut self, entry: u32, position: u32, trunk: Trunk) -> Option<u32> {
        let automata = &self.tables.automata;
        let position = &automata.positions[position as usize];
        if position.is_start() || self.entry(entry).link.next != NONE {
            return None;
        }
        let below = self.first_link(entry, trunk).below;
        let mut edge = position.edge_in;
        if edge == NONE {
            let packed = self.parser.goto(self.entry(below).state, position.fork);
            let Cell::One(Action::Reduce(segment)) = Cell::read(self.parser, packed, self.token)
            else {
                return None;
            };
            edge = self.tables.segment_edges[segment as usize];
        }
        // Cycles are found by their items, so none of those may be left out.
        let earlier = &automata.positions[automata.edges[edge as usize].from as usize];
        (earlier.cycle == NONE).then_some(edge)
    }
}
