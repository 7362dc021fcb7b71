//! All the trees of a piece of input, with their common parts stored once.
//!
//! An *item* stands for the rest of a rule, from one of its positions, matching the text between
//! two levels. A level is a place between tokens. Each *reading* of the item says how that rest
//! begins: with which edge, over which child, and with which item it goes on. An item at the start
//! of a rule is a node of the tree.
//!
//! With `E = E "+" E | "n"`, the node for `n + n + n` has two readings. Both take the first edge,
//! one over the child `n` and one over the child `n + n`. As a reading has only two parts, the
//! forest is at most cubic in the length of the text, however long the handles are.

use alloc::vec::Vec;

use super::super::format::NONE;
use super::super::token::{Span, Token};
use super::format::Automata;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ItemId(pub u32);

impl ItemId {
    pub const NONE: Self = Self(NONE);
}

/// What an edge reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subtree {
    /// Nothing, as the rule ends.
    End,
    /// The token at this level, as a token of the given kind.
    Token(u32),
    Node(ItemId),
    /// A value that was on the stack before it forked.
    Built,
    /// In place of several children and edges that have no items yet: an index of `Forest::stretches`.
    Stretch(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub edge: u32,
    pub child: Subtree,
    /// `NONE` if the rule ends.
    pub rest: ItemId,
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub position: u32,
    pub from: u32,
    pub to: u32,
    /// The first reading that was found, and later the best.
    pub reading: Reading,
    /// The first of the other readings in `Forest::rivals`, or `NONE`.
    pub(super) rivals: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub(super) reading: Reading,
    /// The next of the same item, or `NONE`.
    pub(super) next: u32,
}

/// One step of readback from an entry of the graph, and all steps with no choice that follow it.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    /// It is valid for readback at this position, before this token.
    pub(super) position: u32,
    pub(super) token: u32,
    /// Another one from the same entry, or `NONE`.
    pub(super) sibling: u32,
    pub(super) edge: u32,
    pub(super) child: Subtree,
    /// The level before the child.
    pub(super) level: u32,
    /// The rest of the stretch, or `NONE`.
    pub(super) lower: u32,
    /// The edge of its last step, and the entry that this uncovers.
    pub(super) last_edge: u32,
    pub(super) bottom: u32,
}

#[derive(Default)]
pub struct Forest {
    pub(super) items: Vec<Item>,
    pub(super) rivals: Vec<Rival>,
    pub(super) stretches: Vec<Stretch>,
    /// The level before the first of `tokens`. Each value that is built counts as one level below it.
    pub(super) base: u32,
    pub tokens: Vec<Token>,
    /// The spans of the values that are built, from the top of the stack downwards.
    pub(super) built: Vec<Span>,
}

impl Forest {
    /// Empties the forest, for a text that starts at the level `base`.
    pub(super) fn reset(&mut self, base: u32) {
        self.forget_items();
        self.stretches.clear();
        self.tokens.clear();
        self.built.clear();
        self.base = base;
    }

    pub(super) fn forget_items(&mut self) {
        self.items.clear();
        self.rivals.clear();
    }

    #[inline(always)]
    pub fn item(&self, id: ItemId) -> &Item {
        &self.items[id.0 as usize]
    }

    #[inline(always)]
    pub fn add_item(&mut self, position: u32, from: u32, to: u32, reading: Reading) -> ItemId {
        self.items.push(Item {
            position,
            from,
            to,
            reading,
            rivals: NONE,
        });
        ItemId(self.items.len() as u32 - 1)
    }

    pub fn add_reading(&mut self, id: ItemId, reading: Reading) {
        let item = &mut self.items[id.0 as usize];
        if item.reading.edge == NONE {
            item.reading = reading;
            return;
        }
        self.rivals.push(Rival {
            reading,
            next: item.rivals,
        });
        item.rivals = self.rivals.len() as u32 - 1;
    }

    /// The item's own reading, and then its rivals.
    pub(super) fn readings(&self, id: ItemId) -> impl Iterator<Item = Reading> + '_ {
        let item = self.item(id);
        let rival = |index: u32| self.rivals.get(index as usize);
        let rivals = core::iter::successors(rival(item.rivals), move |last| rival(last.next));
        core::iter::once(item.reading).chain(rivals.map(|rival| rival.reading))
    }

    /// Makes `best`, which is one of the item's readings, its own.
    pub(super) fn promote(&mut self, id: ItemId, best: Reading) {
        let item = &mut self.items[id.0 as usize];
        let mut next = item.rivals;
        while let Some(rival) = self.rivals.get_mut(next as usize) {
            let Reading { edge, child, rest } = rival.reading;
            if edge == best.edge && child == best.child && rest == best.rest {
                core::mem::swap(&mut item.reading, &mut rival.reading);
                return;
            }
            next = rival.next;
        }
    }

    /// The text of an item that is not empty.
    pub(super) fn span(&self, item: &Item) -> Span {
        let after = |level: u32| match level.checked_sub(self.base) {
            Some(index) => self.tokens[index as usize].span,
            None => self.built[(self.base - 1 - level) as usize],
        };
        let end = after(item.to - 1).end;
        let start = (item.from..item.to)
            .map(after)
            .find(|span| span.start < span.end)
            .map_or(end, |first| first.start);
        Span { start, end }
    }

    /// Makes the items that the readings of `id` have jumped over.
    #[inline(always)]
    pub(super) fn unfold(&mut self, automata: &Automata, id: ItemId) {
        if self.stretches.is_empty() {
            return;
        }
        let item = *self.item(id);
        self.items[id.0 as usize].reading = self.unfolded(automata, item.reading, item.to);
        let mut index = item.rivals as usize;
        while let Some(&rival) = self.rivals.get(index) {
            self.rivals[index].reading = self.unfolded(automata, rival.reading, item.to);
            index = rival.next as usize;
        }
    }

    /// The same reading of an item that ends at the level `to`, with a real child.
    fn unfolded(&mut self, automata: &Automata, reading: Reading, to: u32) -> Reading {
        let Subtree::Stretch(mut index) = reading.child else {
            return reading;
        };
        let mut rest = reading.rest;
        loop {
            let step = self.stretches[index as usize];
            let reading = Reading {
                edge: step.edge,
                child: step.child,
                rest,
            };
            if step.lower == NONE {
                return reading;
            }
            let position = automata.edges[step.edge as usize].from;
            rest = self.add_item(position, step.level, to, reading);
            index = step.lower;
        }
    }
}

impl Reading {
    /// For an item whose first reading is yet to be added.
    pub const NONE: Self = Self {
        edge: NONE,
        child: Subtree::End,
        rest: ItemId::NONE,
    };

    /// The items that the reading is made of.
    #[inline]
    pub(super) fn parts(self) -> impl Iterator<Item = ItemId> {
        let child = match self.child {
            Subtree::Node(child) => child,
            _ => ItemId::NONE,
        };
        [child, self.rest]
            .into_iter()
            .filter(|&part| part != ItemId::NONE)
    }
}
