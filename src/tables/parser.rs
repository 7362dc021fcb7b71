//! Packs an LR parser, and compiles its readback.
//!
//! Readback is cut into segments at the positions that several edges enter. A segment is decided
//! here once and for all, so a fixed sequence costs what a plain LR reduction costs. At a fork the
//! uncovered state mostly decides, and the lookahead otherwise.
//!
//! In `{ "a" | "b" | … }` every position has an edge to every other, and a segment for each edge
//! would make the tables grow with the square of the rule. So a *wide* position, which has many
//! edges into forks, is stepped back to in two segments. The first has only the edge's way, which
//! many edges share. It then asks the same state again, in the rule's *resume* column, and that
//! gives the position's own segment.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::format::{Action, FORK, NONE, Parser, Peek, Segment, State, step};
use super::guide::guide;
use super::packing::{Displaced, Shared, trimmed};
use crate::automaton::{Network, PositionId, Step, WayId};
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::lr::{Choice, Decision, LrParser, Site, StateId};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits};

/// A position with more edges into forks than this is wide.
const MOST_NARROW: usize = 12;

/// What becomes of a cell that is in conflict.
#[derive(Clone, Copy)]
pub(super) enum Conflicts<'c> {
    /// An error.
    Drop,
    /// A cell with all its actions. So does a cell that looks at more than one token, and every
    /// cell that ends one of the given rules.
    Fork(&'c IdVec<RuleId, bool>),
}

/// An edge between two positions, or with no second one the end of a rule.
pub(super) type EdgeOrEnd = (PositionId, Option<PositionId>);

pub(super) struct Packed {
    pub(super) parser: Parser,
    /// For each segment, what it steps back over first.
    pub(super) segment_edges: Vec<EdgeOrEnd>,
}

/// The tables of a deterministic parser. A cell that is in conflict becomes an error.
pub(crate) fn parser(lr_parser: &LrParser, limits: &Limits) -> Result<Parser, Diagnostic> {
    Ok(packed(lr_parser, Conflicts::Drop, limits)?.parser)
}

pub(super) fn packed(
    lr_parser: &LrParser,
    conflicts: Conflicts,
    limits: &Limits,
) -> Result<Packed, Diagnostic> {
    let positions = &lr_parser.network.positions;
    let predecessors = lr_parser.network.predecessors();
    let is_fork = |&at: &PositionId| predecessors[at].len() > 1;
    let mut packer = Packer {
        lr_parser,
        conflicts,
        forks: positions.ids().filter(is_fork).collect(),
        wide: wide_positions(&lr_parser.network, conflicts, &predecessors),
        predecessors,
        resumed_rules: IndexSet::default(),
        segments: IndexMap::default(),
        peeks: IndexSet::default(),
        steps: limits.budget(Limit::Steps),
    };
    let mut states = Vec::new();
    let mut actions = Shared::default();
    let mut gotos = Displaced::default();
    for state in lr_parser.machine.states.ids() {
        let rows = packer.rows(state)?;
        let (first, row) = trimmed(&rows.actions);
        states.push(State {
            count: row.len() as u32 - 1,
            actions: actions.add(row),
            first,
            gotos: gotos.add(rows.gotos),
        });
    }
    let columns = positions.ids().map(|at| packer.column(at)).collect();
    let guide = guide(lr_parser, &packer.predecessors, &columns, &mut packer.steps)?;
    let peeks = packer.peeks.into_iter();
    let (keys, segments): (Vec<_>, _) = packer.segments.into_iter().unzip();
    Ok(Packed {
        parser: Parser {
            states,
            actions: actions.cells,
            gotos: gotos.into_cells(),
            segments,
            peeks: peeks
                .map(|(depth, branches)| Peek { depth, branches })
                .collect(),
            guide,
            can_lex_again: lr_parser.parts_rivals,
        },
        segment_edges: keys.into_iter().map(|key| (key.from, key.to)).collect(),
    })
}

fn wide_positions(
    network: &Network,
    conflicts: Conflicts,
    predecessors: &IdVec<PositionId, Vec<(PositionId, WayId)>>,
) -> IdVec<PositionId, bool> {
    network.positions.map(|position| {
        let into_forks = position
            .edges
            .iter()
            .filter(|edge| predecessors[edge.to].len() > 1);
        // The generalised parser has to know each edge. A rule's start is only one position.
        matches!(conflicts, Conflicts::Drop)
            && position.symbol.is_some()
            && into_forks.count() > MOST_NARROW
    })
}

pub(crate) fn step_code(step: Step) -> u32 {
    match step {
        Step::Decide(decision) => decision,
        Step::Take => step::TAKE,
        Step::Join => step::JOIN,
        Step::Enter => step::ENTER,
        Step::Leave(rule) => step::LEAVE + rule.0,
    }
}

pub(crate) fn pack(action: Action) -> u32 {
    match action {
        Action::Error => 0,
        Action::Shift(state) => state << 2 | 1,
        Action::Reduce(segment) => segment << 2 | 2,
        Action::Peek(peek) => peek << 2 | 3,
    }
}

struct Packer<'p> {
    lr_parser: &'p LrParser,
    conflicts: Conflicts<'p>,
    predecessors: IdVec<PositionId, Vec<(PositionId, WayId)>>,
    forks: IndexSet<PositionId, FxBuildHasher>,
    wide: IdVec<PositionId, bool>,
    /// The rules that have a resume column, in the order of those.
    resumed_rules: IndexSet<RuleId, FxBuildHasher>,
    segments: IndexMap<SegmentKey, Segment, FxBuildHasher>,
    /// The depth and the branches of each.
    peeks: IndexSet<(u32, Vec<(u32, u32)>), FxBuildHasher>,
    steps: Budget,
}

/// The edge that a segment steps back over first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SegmentKey {
    from: PositionId,
    way: WayId,
    /// Only the generalised parser cares where the edge leads. Without it, more segments are shared.
    to: Option<PositionId>,
    /// Whether the segment ends after the way. `from` is then the rule's start.
    is_only_way: bool,
}

struct Rows {
    /// A packed action for each token, and one for text that is no token.
    actions: Vec<u32>,
    /// Pairs of a column and its value.
    gotos: Vec<(u32, u32)>,
}

impl Packer<'_> {
    fn rows(&mut self, state: StateId) -> Result<Rows, Diagnostic> {
        let lr_parser = self.lr_parser;
        let mut actions = vec![pack(Action::Error); lr_parser.network.token_count + 1];
        self.steps.spend(actions.len())?;
        let mut gotos = Vec::new();
        for (symbol, to) in lr_parser.machine.transitions(state) {
            if let Symbol::Rule(rule) = symbol {
                gotos.push((rule.0, to.0));
            }
        }
        let resumed = self.resumed_in(state);
        for &at in &resumed {
            let column = self.resume_column(lr_parser.network.positions[at].rule);
            gotos.push((
                column,
                self.reduce(SegmentKey {
                    from: at,
                    way: WayId::EMPTY,
                    to: None,
                    is_only_way: false,
                })?,
            ));
        }
        for (site, choices) in lr_parser.sites().of(state, |at| self.forks.contains(&at)) {
            match (site, &choices[..]) {
                // With one thing to do, the token need not be looked at: a later state finds the error.
                (Site::Action(_), &[only @ Choice::At(_)]) => {
                    actions.fill(self.decision(site, TokenId::END, &Decision::Take(only), 1)?);
                }
                (Site::Action(_), _) => {
                    for (token, decision) in lr_parser.decisions(site, &choices) {
                        actions[token.index()] = self.decision(site, token, &decision, 1)?;
                    }
                }
                (Site::Readback(_, fork), &[Choice::At(at)]) => {
                    let mut key = self.key(site, at);
                    if resumed.contains(&at) {
                        key.from = lr_parser
                            .network
                            .start(lr_parser.network.positions[at].rule);
                        key.is_only_way = true;
                    }
                    gotos.push((self.column(fork), self.reduce(key)?));
                }
                (Site::Readback(_, fork), _) => {
                    let by_token =
                        Decision::Peek(Vec::from_iter(lr_parser.decisions(site, &choices)));
                    let cell = self.decision(site, TokenId::END, &by_token, 0)?;
                    gotos.push((self.column(fork), cell));
                }
            }
        }
        Ok(Rows { actions, gotos })
    }

    /// The wide positions of `state` that are the only ones of their rules there.
    fn resumed_in(&self, state: StateId) -> Vec<PositionId> {
        let positions = self.lr_parser.machine.states[state].positions.iter();
        let wide: Vec<PositionId> = positions.copied().filter(|&at| self.wide[at]).collect();
        let rule = |at: PositionId| self.lr_parser.network.positions[at].rule;
        let is_alone = |&at: &PositionId| {
            wide.iter()
                .all(|&other| other == at || rule(other) != rule(at))
        };
        wide.iter().copied().filter(is_alone).collect()
    }

    fn resume_column(&mut self, rule: RuleId) -> u32 {
        let (index, _) = self.resumed_rules.insert_full(rule);
        (self.lr_parser.network.rules.len() + self.forks.len() + index) as u32
    }

    fn column(&self, fork: PositionId) -> u32 {
        self.forks.get_index_of(&fork).map_or(NONE, |index| {
            (self.lr_parser.network.rules.len() + index) as u32
        })
    }

    /// The packed action for a decision that has looked at `depth` tokens, of which `next` is the first.
    fn decision(
        &mut self,
        site: Site,
        next: TokenId,
        decision: &Decision,
        depth: u32,
    ) -> Result<u32, Diagnostic> {
        let mut branches = Vec::new();
        if self.must_fork(site, decision, depth) {
            for choice in choices_in(decision) {
                branches.push((NONE, self.choice(site, next, choice)?));
            }
            return Ok(self.peek(FORK, branches));
        }
        match decision {
            Decision::Take(choice) => self.choice(site, next, *choice),
            Decision::Error | Decision::Conflict(_) => Ok(pack(Action::Error)),
            Decision::Peek(decisions) => {
                for (token, decision) in decisions {
                    branches.push((token.0, self.decision(site, next, decision, depth + 1)?));
                }
                Ok(self.peek(depth, branches))
            }
        }
    }

    fn must_fork(&self, site: Site, decision: &Decision, depth: u32) -> bool {
        let Conflicts::Fork(always) = self.conflicts else {
            return false;
        };
        match decision {
            Decision::Conflict(_) => true,
            Decision::Peek(_) => depth > 0,
            Decision::Take(Choice::At(at)) if matches!(site, Site::Action(_)) => {
                always[self.lr_parser.network.positions[*at].rule]
            }
            Decision::Take(_) | Decision::Error => false,
        }
    }

    fn peek(&mut self, depth: u32, branches: Vec<(u32, u32)>) -> u32 {
        let (index, _) = self.peeks.insert_full((depth, branches));
        pack(Action::Peek(index as u32))
    }

    fn choice(&mut self, site: Site, next: TokenId, choice: Choice) -> Result<u32, Diagnostic> {
        if let Choice::At(at) = choice {
            return self.reduce(self.key(site, at));
        }
        let target = self
            .lr_parser
            .machine
            .goto(site.state(), Symbol::Token(next));
        Ok(pack(target.map_or(Action::Error, |to| Action::Shift(to.0))))
    }

    /// The segment that ends the rule at `from`, or that takes the edge from there into a fork.
    fn key(&self, site: Site, from: PositionId) -> SegmentKey {
        let (way, to) = match site {
            Site::Action(_) => {
                let exit = self.lr_parser.network.positions[from].exit;
                (exit.map(|exit| exit.way), None)
            }
            Site::Readback(_, fork) => {
                let edges = &self.predecessors[fork];
                let index = edges.binary_search_by_key(&from, |&(from, _)| from);
                (index.ok().map(|index| edges[index].1), Some(fork))
            }
        };
        SegmentKey {
            from,
            way: way.unwrap_or(WayId::EMPTY),
            to: to.filter(|_| matches!(self.conflicts, Conflicts::Fork(_))),
            is_only_way: false,
        }
    }

    /// The packed action that follows a segment.
    fn reduce(&mut self, key: SegmentKey) -> Result<u32, Diagnostic> {
        let index = match self.segments.get_index_of(&key) {
            Some(index) => index,
            None => {
                let segment = self.segment(key)?;
                self.segments.insert_full(key, segment).0
            }
        };
        Ok(pack(Action::Reduce(index as u32)))
    }

    fn segment(&mut self, key: SegmentKey) -> Result<Segment, Diagnostic> {
        let mut at = key.from;
        let network = &self.lr_parser.network;
        let rule = network.positions[at].rule;
        let mut steps: Vec<u32> = network.ways.backwards(key.way).map(step_code).collect();
        let mut pops = 0;
        while let [(before, way)] = self.predecessors[at][..] {
            steps.extend(network.ways.backwards(way).map(step_code));
            pops += 1;
            at = before;
        }
        let mut fork = self.column(at);
        pops += u32::from(fork != NONE);
        if key.is_only_way {
            fork = self.resume_column(rule);
        }
        self.steps.spend(pops as usize + 4 * steps.len())?;
        Ok(Segment {
            rule: rule.0,
            pops,
            steps,
            fork,
            composite: network.rules[rule].composite,
        })
    }
}

/// Every choice that a decision can come to.
fn choices_in(decision: &Decision) -> BTreeSet<Choice> {
    match decision {
        Decision::Take(choice) => BTreeSet::from([*choice]),
        Decision::Error => BTreeSet::new(),
        Decision::Conflict(choices) => choices.iter().copied().collect(),
        Decision::Peek(branches) => branches
            .iter()
            .flat_map(|(_, next)| choices_in(next))
            .collect(),
    }
}
