//! Hands one tree of a forest to a builder, as the shifts and reductions of an LR parser.
//!
//! Each choice is made as late as possible, when all that lies to its left has been built. A
//! program that keeps a table of names can thus weigh `T * x;` by the declarations before it.

use alloc::vec::Vec;

use super::super::build::{Build, Values};
use super::super::format::NONE;
use super::super::token::Token;
use super::choose::{Chooser, Weigh};
use super::forest::{Forest, ItemId, Reading, Subtree};
use super::format::Automata;
use super::work::{STEPS_PER_ITEM, Stop, Work};

/// A node whose children are being built.
struct Open {
    /// What is left of its rule.
    rest: ItemId,
    children: usize,
    /// Where its steps begin.
    first_step: usize,
    is_ambiguous: bool,
}

/// The buffers of a replay, which the next one uses again.
#[derive(Default)]
pub struct Replay {
    chooser: Chooser,
    open: Vec<Open>,
    steps: Vec<u32>,
}

impl Replay {
    /// Has to be called before the first subtree of each forest.
    pub fn reset(&mut self) {
        self.chooser.reset();
    }

    /// Leaves the value of `subtree`, which starts at `level`, on top of `values`.
    pub fn build<B: Build>(
        &mut self,
        automata: &Automata,
        forest: &mut Forest,
        (subtree, level): (Subtree, u32),
        values: &mut Values<B>,
        work: &mut Work,
    ) -> Result<(), Stop<B::Error>> {
        self.enter(forest, subtree, level, values);
        while let Some(node) = self.open.last_mut() {
            let id = node.rest;
            forest.unfold(automata, id);
            if forest.item(id).rivals != NONE {
                node.is_ambiguous = true;
                let builder = values.builder();
                let mut weigh = |rule, span| builder.weigh(rule, span);
                let weigh = B::WEIGHS.then_some::<Weigh>(&mut weigh);
                self.chooser.choose(automata, forest, id, weigh, work);
            }
            // Rules that match nothing can make a tree that is far larger than its forest.
            work.done += STEPS_PER_ITEM / 2;
            if work.is_exhausted() {
                return Err(Stop::Exhausted);
            }

            let item = forest.item(id);
            let Reading { edge, child, rest } = item.reading;
            let edge = &automata.edges[edge as usize];
            node.is_ambiguous |= edge.is_ambiguous;
            for index in edge.steps_start..edge.steps_end {
                self.steps.push(automata.steps[index as usize]);
            }
            if child != Subtree::End {
                node.rest = rest;
                node.children += 1;
                self.enter(forest, child, item.from, values);
                continue;
            }

            let position = &automata.positions[item.position as usize];
            let steps = &mut self.steps[node.first_step..];
            steps.reverse();
            values
                .reduce(position.rule, steps, node.children, position.composite)
                .map_err(Stop::Build)?;
            if node.is_ambiguous {
                values.note_ambiguity(position.rule);
            }
            self.steps.truncate(node.first_step);
            self.open.pop();
        }
        Ok(())
    }

    #[inline(always)]
    fn enter<B: Build>(
        &mut self,
        forest: &Forest,
        subtree: Subtree,
        level: u32,
        values: &mut Values<B>,
    ) {
        match subtree {
            Subtree::Token(kind) => {
                let token = forest.tokens[(level - forest.base) as usize];
                values.shift(Token { kind, ..token });
            }
            Subtree::Node(rest) => self.open.push(Open {
                rest,
                children: 0,
                first_step: self.steps.len(),
                is_ambiguous: false,
            }),
            // Such values come first in the tree, and lie on the stack in the right order.
            Subtree::Built => {}
            Subtree::End | Subtree::Stretch(_) => debug_assert!(false, "this is no child"),
        }
    }
}
