//! Compares two matches of a rule that `%operators` names, as precedence climbing would try them.
//!
//! Such a parser sees a first operand and then a row of steps: `a + b * c - d` is `a`, `+ b * c`
//! and `- d`. In the tree these lie along the left edge, from the bottom up. Two rows are compared
//! at their first difference. If one is the front of the other, the longer wins, as the loop is greedy.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::forest::{Forest, ItemId, Reading, Subtree};
use super::format::Automata;
use super::work::Work;

pub(super) enum Difference {
    /// The better match is the lesser.
    Decides(Ordering),
    /// The matches agree up to these two operands or steps.
    Lies(Reading, Reading),
}

/// The level of the operator that `reading` applies to a left operand, or 0 if it is no such reading.
pub(super) fn level(automata: &Automata, forest: &Forest, reading: Reading) -> u32 {
    if reading.rest == ItemId::NONE {
        return 0;
    }
    automata.positions[forest.item(reading.rest).position as usize].operator_level
}

/// Both matches start at one place, where only operators of the level `least` and above may stand.
pub(super) fn difference(
    automata: &Automata,
    forest: &Forest,
    [one, other]: [Reading; 2],
    least: u32,
    work: &mut Work,
) -> Difference {
    let one = row(automata, forest, one);
    let other = row(automata, forest, other);
    work.done += (one.len() + other.len()) as u64;
    let is_too_loose = |row: &[Reading]| {
        let mut levels = row.iter().map(|&step| level(automata, forest, step));
        levels.any(|level| level != 0 && level < least)
    };
    let by_levels = is_too_loose(&one).cmp(&is_too_loose(&other));
    if by_levels != Ordering::Equal {
        return Difference::Decides(by_levels);
    }
    let mut pairs = one.iter().zip(&other);
    match pairs.find(|(one, other)| one.edge != other.edge || one.rest != other.rest) {
        Some((&one, &other)) => Difference::Lies(one, other),
        None => Difference::Decides(other.len().cmp(&one.len())),
    }
}

/// The first operand, unless its node has been built already, and then the steps.
fn row(automata: &Automata, forest: &Forest, mut reading: Reading) -> Vec<Reading> {
    let mut row = Vec::from([reading]);
    while let (1.., Subtree::Node(left)) = (level(automata, forest, reading), reading.child) {
        reading = forest.item(left).reading;
        row.push(reading);
    }
    row.reverse();
    row
}
