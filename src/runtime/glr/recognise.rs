//! The graph of stacks as a recogniser, which finds exact errors and lets recovery try its edits.
//!
//! It keeps every entry, so that any token can be tried at any earlier place, and no forest.

use alloc::vec::Vec;

use super::super::format::{NONE, Parser};
use super::super::probe::{self, Forking, Stacks};
use super::super::token::Span;
use super::format::Generalised;
use super::graph::Graph;
use super::work::STEPS_PER_ITEM;

/// Two graphs that are equal for this many links, and go on, are taken to differ.
const LONGEST_COMPARISON: u64 = 1024;

pub struct Recogniser<'t> {
    graph: Graph<'t>,
    tops: Vec<u32>,
    next_tops: Vec<u32>,
}

impl<'t> Recogniser<'t> {
    /// Its entry 0 has the initial state `start`.
    pub fn new(parser: &'t Parser, tables: &'t Generalised, start: u32) -> Self {
        let mut graph = Graph::new(parser, tables);
        graph.reset(start, 0);
        Self {
            graph,
            tops: Vec::new(),
            next_tops: Vec::new(),
        }
    }

    /// Whether the limit on steps has been reached. From then on no token fits.
    pub fn is_exhausted(&self) -> bool {
        self.graph.work.is_exhausted()
    }

    fn try_kind(&mut self, kind: u32) {
        // No handle reaches below entry 0, so nothing asks for a trunk.
        let trunk = |_| (NONE, Span::default());
        self.graph
            .advance(&self.tops, kind, &trunk, &mut self.next_tops);
        self.graph.forest.forget_items();
    }
}

impl Forking for Recogniser<'_> {
    fn advance(
        &mut self,
        from: &Stacks,
        token: u32,
        as_name_too: bool,
        entries: &mut Vec<probe::Entry>,
        steps: &mut u64,
    ) -> Option<Stacks> {
        // The probe may have forgotten some entries.
        self.graph.entries.truncate(entries.len());
        let links = self.graph.links.len();
        let work = self.graph.work.done;
        self.tops.clear();
        self.tops.extend(from.tops());
        self.next_tops.clear();
        self.try_kind(token);
        if as_name_too {
            for kind in self.graph.tables.other_kinds(token) {
                self.try_kind(kind);
            }
        }
        *steps += 1 + (self.graph.work.done - work) / STEPS_PER_ITEM;
        if self.next_tops.is_empty() || self.is_exhausted() {
            self.graph.links.truncate(links);
            return None;
        }
        self.graph.work.earn();
        for entry in &self.graph.entries[entries.len()..] {
            entries.push(probe::Entry {
                state: entry.state,
                below: entry.link.below,
                read: entry.level,
            });
        }
        Some(Stacks::new(self.next_tops[0], &self.next_tops[1..]))
    }

    fn is_soft(&self, token: u32) -> bool {
        self.graph.tables.other_kinds(token).next().is_some()
    }

    fn same(&self, one: u32, other: u32, steps: &mut u64) -> bool {
        let graph = &self.graph;
        let deadline = *steps + LONGEST_COMPARISON;
        let mut pending = Vec::from([(one, other)]);
        while let Some((one, other)) = pending.pop() {
            if one == other {
                continue;
            }
            if one == NONE || other == NONE || graph.entry(one).state != graph.entry(other).state {
                return false;
            }
            let mut links = (Some(&graph.entry(one).link), Some(&graph.entry(other).link));
            while let (Some(one), Some(other)) = links {
                *steps += 1;
                pending.push((one.below, other.below));
                links = (
                    graph.links.get(one.next as usize),
                    graph.links.get(other.next as usize),
                );
            }
            if links.0.is_some() || links.1.is_some() || *steps > deadline {
                return false;
            }
        }
        true
    }
}
