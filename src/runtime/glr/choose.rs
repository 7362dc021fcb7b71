//! Chooses among the readings of an item. Earley's parser uses this too, so both give one tree.
//!
//! The reading with the highest score wins. A score is the sum of the weights in a tree, which
//! come from `%prefer` and `%avoid`, and from the program. Between equal scores, the two matches
//! of the rule are compared from left to right, up to the first place where they differ:
//!
//! - the earlier alternative wins, and an option or a loop is taken rather than left;
//! - of two matches of a called rule, the longer wins. Under `%glr ordered`, the comparison goes
//!   on inside them instead.
//!
//! The best reading of an item is made of the best readings of its parts, so those come first.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::super::format::NONE;
use super::super::token::Span;
use super::cycles::Cycles;
use super::forest::{Forest, Item, ItemId, Reading, Subtree};
use super::format::Automata;
use super::operators::{self, Difference};
use super::work::Work;

/// Gives the program's weight for a rule that matches some text.
pub(super) type Weigh<'w> = &'w mut dyn FnMut(u32, Span) -> i32;

/// What is known of an item.
#[derive(Clone, Copy, Default)]
struct Note {
    /// The round in which its best reading was chosen.
    round: u32,
    score: i64,
}

enum Task {
    Visit(ItemId),
    /// The parts of all its readings have been decided.
    Decide(ItemId),
}

#[derive(Default)]
pub(super) struct Chooser {
    notes: Vec<Note>,
    /// Notes of earlier rounds are out of date.
    round: u32,
    tasks: Vec<Task>,
    cycles: Cycles,
}

impl Chooser {
    /// Forgets all choices, as the forest is a new one.
    pub(super) fn reset(&mut self) {
        self.notes.clear();
        self.round = 1;
        self.cycles.reset();
    }

    /// Makes the best reading of `root` its own, unless the limit on work is reached.
    pub(super) fn choose(
        &mut self,
        automata: &Automata,
        forest: &mut Forest,
        root: ItemId,
        mut weigh: Option<Weigh>,
        work: &mut Work,
    ) {
        // The program may have learnt something from the nodes that were built since the last choice.
        if weigh.is_some() {
            self.round += 1;
        }
        self.notes.resize(forest.items.len(), Note::default());
        self.tasks.clear();
        self.tasks.push(Task::Visit(root));
        while let Some(task) = self.tasks.pop() {
            if work.is_exhausted() {
                return;
            }
            match task {
                Task::Visit(id) => self.visit(automata, forest, id, work),
                Task::Decide(id) => {
                    let mut score = match forest.item(id) {
                        Item {
                            rivals: NONE,
                            reading,
                            ..
                        } => self.score(automata, *reading),
                        _ => self.decide(automata, forest, id, work),
                    };
                    let item = forest.item(id);
                    let position = &automata.positions[item.position as usize];
                    let is_node = position.is_start() && item.from < item.to;
                    if let (Some(weigh), true) = (&mut weigh, is_node) {
                        let weight = weigh(position.rule, forest.span(item));
                        score = score.saturating_add(weight.into());
                    }
                    self.notes[id.0 as usize] = Note {
                        round: self.round,
                        score,
                    };
                }
            }
        }
    }

    /// Sees to it that an item is decided, after the parts of its readings.
    #[inline(always)]
    fn visit(&mut self, automata: &Automata, forest: &mut Forest, mut id: ItemId, work: &mut Work) {
        // Most items have one reading, and then the search goes on at once with its rest.
        while id != ItemId::NONE && self.notes[id.0 as usize].round != self.round {
            if !forest.stretches.is_empty() {
                forest.unfold(automata, id);
                self.notes.resize(forest.items.len(), Note::default());
            }
            self.cycles.measure(automata, forest, id, work);
            self.tasks.push(Task::Decide(id));
            let item = forest.item(id);
            if item.rivals != NONE {
                for reading in forest.readings(id) {
                    work.done += 1;
                    if self.cycles.allows(automata, forest, id, reading) {
                        self.tasks.extend(reading.parts().map(Task::Visit));
                    }
                }
                return;
            }
            work.done += 1;
            if let Subtree::Node(child) = item.reading.child {
                self.tasks.push(Task::Visit(child));
            }
            id = item.reading.rest;
        }
    }

    /// The score of a reading whose parts are decided.
    #[inline(always)]
    fn score(&self, automata: &Automata, reading: Reading) -> i64 {
        let of = |part: ItemId| self.notes.get(part.0 as usize).map_or(0, |note| note.score);
        let child = match reading.child {
            Subtree::Node(child) => of(child),
            _ => 0,
        };
        let own = i64::from(automata.edges[reading.edge as usize].weight);
        own.saturating_add(child).saturating_add(of(reading.rest))
    }

    /// Promotes the best reading of an item whose parts are decided, and gives its score.
    fn decide(&self, automata: &Automata, forest: &mut Forest, id: ItemId, work: &mut Work) -> i64 {
        let mut best: Option<(i64, Reading)> = None;
        for reading in forest.readings(id) {
            if !self.cycles.allows(automata, forest, id, reading) {
                continue;
            }
            let score = self.score(automata, reading);
            let is_better = best.is_none_or(|(best_score, best)| {
                let by_score = best_score.cmp(&score);
                by_score.then_with(|| compare(automata, forest, reading, best, work))
                    == Ordering::Less
            });
            if is_better {
                best = Some((score, reading));
            }
        }
        let Some((score, reading)) = best else {
            return 0;
        };
        forest.promote(id, reading);
        score
    }
}

/// Orders two readings that start at the same position and level. The better is the lesser.
fn compare(
    automata: &Automata,
    forest: &Forest,
    mut one: Reading,
    mut other: Reading,
    work: &mut Work,
) -> Ordering {
    // The least level of the operators that may stand in the two matches.
    let mut least = 0;
    loop {
        work.done += 1;
        if [one, other]
            .iter()
            .any(|&it| operators::level(automata, forest, it) != 0)
        {
            match operators::difference(automata, forest, [one, other], least, work) {
                Difference::Decides(order) => return order,
                Difference::Lies(one_part, other_part) => (one, other) = (one_part, other_part),
            }
        }
        if one.edge != other.edge || one.rest == other.rest {
            return one.edge.cmp(&other.edge);
        }
        let one_rest = forest.item(one.rest);
        let other_rest = forest.item(other.rest);
        if one_rest.from == other_rest.from {
            one = one_rest.reading;
            other = other_rest.reading;
            continue;
        }
        // The same rule is called, and its two matches end at different places.
        let (Subtree::Node(one_child), Subtree::Node(other_child)) = (one.child, other.child)
        else {
            return other_rest.from.cmp(&one_rest.from);
        };
        if automata.positions[forest.item(one_child).position as usize].prefers_longer {
            return other_rest.from.cmp(&one_rest.from);
        }
        least = automata.positions[one_rest.position as usize].least_level;
        one = forest.item(one_child).reading;
        other = forest.item(other_child).reading;
    }
}
