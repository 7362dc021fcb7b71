//! The stacks of the generalised parser as one graph, and the step that takes them over a token.
//!
//! Stacks that reach the same state at the same level share an *entry*, which then has several
//! *links* to the entries below. Readback does not list the paths through this graph, of which
//! there can be exponentially many. It steps back one link at a time, and each pair of a position
//! and an entry that it reaches is one item of the forest, which is followed only once. An item at
//! the start of its rule is a finished node, and becomes a new link.
//!
//! A rule that matches nothing can give an entry a link after readback has passed it. The items
//! that stand at the entry then step back over the new link too. That is all it takes for hidden
//! left recursion and cycles.

use alloc::vec::Vec;

use super::super::format::{Action, NONE, Parser};
use super::super::token::Span;
use super::forest::{Forest, ItemId, Reading, Subtree};
use super::format::{Cell, Generalised};
use super::work::{STEPS_PER_ITEM, Work};

/// A readback looks for stretches once it has taken this many steps.
pub(super) const LONG_READBACK: u32 = 16;

/// Gives the state and the span of the value at some height of the stack from before the fork.
pub(super) type Trunk<'s> = &'s dyn Fn(u32) -> (u32, Span);

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) state: u32,
    pub(super) level: u32,
    /// The link that the entry was made with. It leads to an older entry, or into the trunk.
    pub(super) link: Link,
    /// Whether only one stack has the entry on top.
    pub(super) is_single: bool,
    /// The latest of the `Graph::stands` at this entry, or `NONE`.
    stand: u32,
    /// The latest of the `Forest::stretches` that start at this entry, or `NONE`.
    pub(super) stretch: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    /// `NONE` at the bottom, and where the trunk has no entry yet.
    pub(super) below: u32,
    pub(super) child: Subtree,
    /// The entry's next link in `Graph::links`, or `NONE`.
    pub(super) next: u32,
}

/// Where readback stands with one item of the current step.
#[derive(Clone, Copy)]
struct Stand {
    entry: u32,
    position: u32,
    /// The one before it at the same entry, or `NONE`.
    earlier: u32,
    /// The number of steps since the end of the rule.
    depth: u32,
}

pub(super) struct Graph<'t> {
    pub(super) parser: &'t Parser,
    pub(super) tables: &'t Generalised,
    pub(super) entries: Vec<Entry>,
    pub(super) links: Vec<Link>,
    pub(super) forest: Forest,
    pub(super) work: Work,
    /// For each state, the latest entry that was made with it.
    latest: Vec<u32>,

    // The rest is about the current step.
    pub(super) token: u32,
    level: u32,
    /// One for each item of the forest from `first_item` on.
    stands: Vec<Stand>,
    first_item: u32,
    /// Only entries from this one on may get more links.
    first_entry: u32,
    /// Pairs of an entry that can read the token and the state after that.
    shifts: Vec<(u32, u32)>,
}

impl<'t> Graph<'t> {
    pub(super) fn new(parser: &'t Parser, tables: &'t Generalised) -> Self {
        Self {
            parser,
            tables,
            entries: Vec::new(),
            links: Vec::new(),
            forest: Forest::default(),
            work: Work::new(tables.step_limit),
            latest: Vec::new(),
            token: NONE,
            level: 0,
            stands: Vec::new(),
            first_item: 0,
            first_entry: 0,
            shifts: Vec::new(),
        }
    }

    /// Starts anew on a trunk that has `state` at its top `height`, and gives the entry for that.
    pub(super) fn reset(&mut self, state: u32, height: u32) -> u32 {
        self.entries.clear();
        self.links.clear();
        self.forest.reset(height);
        self.latest.resize(self.parser.states.len(), NONE);
        self.push(state, height, NONE, Subtree::Built)
    }

    #[inline(always)]
    pub(super) fn entry(&self, index: u32) -> &Entry {
        &self.entries[index as usize]
    }

    /// Makes all reductions on `tops` that `token` calls for, reads it, and adds the new tops to `next`.
    pub(super) fn advance(&mut self, tops: &[u32], token: u32, trunk: Trunk, next: &mut Vec<u32>) {
        self.token = token;
        self.first_item = self.forest.items.len() as u32;
        self.first_entry = self.entries.len() as u32;
        for &top in tops {
            self.level = self.entry(top).level;
            self.act(top);
        }
        let mut done = 0;
        while done < self.stands.len() && !self.work.is_exhausted() {
            self.follow(done as u32, trunk);
            done += 1;
        }
        for stand in self.stands.drain(..) {
            self.entries[stand.entry as usize].stand = NONE;
        }

        let first_reduced = self.first_entry as usize;
        self.first_entry = self.entries.len() as u32;
        for index in 0..self.shifts.len() {
            let (below, state) = self.shifts[index];
            match self.current_entry(state) {
                Some(entry) => _ = self.add_link(entry, below, Subtree::Token(token)),
                None => next.push(self.push_current(
                    state,
                    self.level + 1,
                    below,
                    Subtree::Token(token),
                )),
            }
        }
        self.shifts.clear();

        for index in first_reduced..self.entries.len() {
            let link = self.entries[index].link;
            if link.child != Subtree::Built {
                self.entries[index].is_single =
                    link.next == NONE && self.entry(link.below).is_single;
            }
        }
    }

    /// Starts on each action of the entry's state.
    #[inline(always)]
    fn act(&mut self, entry: u32) {
        let state = self.entry(entry).state;
        let packed = self.parser.packed_action(state, self.token);
        match Action::unpack(packed) {
            Action::Peek(_) => {
                Cell::read(self.parser, packed, self.token).for_each(|one| self.start(entry, one));
            }
            only => self.start(entry, only),
        }
    }

    #[inline(always)]
    fn start(&mut self, entry: u32, action: Action) {
        match action {
            Action::Shift(state) => self.shifts.push((entry, state)),
            Action::Reduce(segment) => {
                let edge = self.tables.segment_edges[segment as usize];
                self.reach(entry, edge, Subtree::End, ItemId::NONE);
            }
            Action::Error | Action::Peek(_) => {}
        }
    }

    /// Readback has come to `entry`, backwards over `edge`.
    #[inline(always)]
    fn reach(&mut self, entry: u32, edge: u32, child: Subtree, rest: ItemId) {
        self.work.done += STEPS_PER_ITEM;
        let reading = Reading { edge, child, rest };
        let position = self.tables.automata.edges[edge as usize].from;
        let Entry { level, stand, .. } = *self.entry(entry);
        let mut known = stand;
        while let Some(other) = self.stands.get(known as usize) {
            if other.position == position {
                self.forest
                    .add_reading(ItemId(self.first_item + known), reading);
                return;
            }
            known = other.earlier;
        }
        let later = self
            .stands
            .get(rest.0.wrapping_sub(self.first_item) as usize);
        let depth = later.map_or(0, |later| later.depth + 1);
        self.forest.add_item(position, level, self.level, reading);
        self.entries[entry as usize].stand = self.stands.len() as u32;
        self.stands.push(Stand {
            entry,
            position,
            earlier: stand,
            depth,
        });
    }

    /// Goes on from the stand with this index. All earlier ones have been followed.
    #[inline(always)]
    fn follow(&mut self, index: u32, trunk: Trunk) {
        let stand = self.stands[index as usize];
        let position = &self.tables.automata.positions[stand.position as usize];
        if position.is_start() {
            return self.finish(index, position.rule);
        }
        if stand.depth >= LONG_READBACK && self.entry(stand.entry).level < self.level {
            let found = self.stretch(stand.entry, stand.position, trunk);
            if let Some(&stretch) = self.forest.stretches.get(found as usize) {
                let rest = ItemId(self.first_item + index);
                return self.reach(
                    stretch.bottom,
                    stretch.last_edge,
                    Subtree::Stretch(found),
                    rest,
                );
            }
        }
        let mut link = self.first_link(stand.entry, trunk);
        loop {
            self.step_back(index, link);
            match self.links.get(link.next as usize) {
                Some(&next) => link = next,
                None => return,
            }
        }
    }

    #[inline(always)]
    pub(super) fn first_link(&mut self, entry: u32, trunk: Trunk) -> Link {
        if self.entry(entry).link.below == NONE {
            self.uncover(entry, trunk);
        }
        self.entry(entry).link
    }

    /// Makes the entry for the value of the trunk that lies below `entry`.
    fn uncover(&mut self, entry: u32, trunk: Trunk) {
        let height = self.entry(entry).level;
        self.forest.built.push(trunk(height).1);
        let below = self.push(trunk(height - 1).0, height - 1, NONE, Subtree::Built);
        self.entries[entry as usize].link.below = below;
    }

    #[inline(always)]
    fn step_back(&mut self, stand: u32, link: Link) {
        let rest = ItemId(self.first_item + stand);
        let position = self.stands[stand as usize].position;
        let position = &self.tables.automata.positions[position as usize];
        if position.edge_in != NONE {
            return self.reach(link.below, position.edge_in, link.child, rest);
        }
        let packed = self
            .parser
            .goto(self.entry(link.below).state, position.fork);
        Cell::read(self.parser, packed, self.token).for_each(|action| {
            if let Action::Reduce(segment) = action {
                let edge = self.tables.segment_edges[segment as usize];
                self.reach(link.below, edge, link.child, rest);
            }
        });
    }

    /// The stand with this index is at the start of `rule`, so its item is a node.
    #[inline(always)]
    fn finish(&mut self, index: u32, rule: u32) {
        let below = self.stands[index as usize].entry;
        let node = Subtree::Node(ItemId(self.first_item + index));
        let state = self.parser.goto(self.entry(below).state, rule);
        let Some(entry) = self.current_entry(state) else {
            let entry = self.push_current(state, self.level, below, node);
            return self.act(entry);
        };
        let link = self.add_link(entry, below, node);
        let mut waiting = self.entry(entry).stand;
        while let Some(&stand) = self.stands.get(waiting as usize) {
            // Later stands will find the new link by themselves.
            let is_start = self.tables.automata.positions[stand.position as usize].is_start();
            if waiting < index && !is_start {
                self.step_back(waiting, link);
            }
            waiting = stand.earlier;
        }
    }

    /// The entry with this state among those that may still get links.
    #[inline(always)]
    fn current_entry(&self, state: u32) -> Option<u32> {
        let index = self.latest[state as usize];
        let entry = self.entries.get(index as usize)?;
        // `latest` is never cleared, so the index may be a stale one.
        let is_current =
            index >= self.first_entry && entry.state == state && entry.link.child != Subtree::Built;
        is_current.then_some(index)
    }

    #[inline(always)]
    fn push_current(&mut self, state: u32, level: u32, below: u32, child: Subtree) -> u32 {
        let entry = self.push(state, level, below, child);
        self.latest[state as usize] = entry;
        entry
    }

    #[inline(always)]
    fn push(&mut self, state: u32, level: u32, below: u32, child: Subtree) -> u32 {
        self.entries.push(Entry {
            state,
            level,
            link: Link {
                below,
                child,
                next: NONE,
            },
            is_single: true,
            stand: NONE,
            stretch: NONE,
        });
        self.entries.len() as u32 - 1
    }

    fn add_link(&mut self, entry: u32, below: u32, child: Subtree) -> Link {
        let first = &mut self.entries[entry as usize].link;
        let link = Link {
            below,
            child,
            next: first.next,
        };
        first.next = self.links.len() as u32;
        self.links.push(link);
        link
    }
}
