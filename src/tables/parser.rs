//! Packs a deterministic LR parser, and compiles its readback.
//!
//! Readback is cut into segments at the positions that several edges enter. A segment is decided
//! here once and for all, so a fixed sequence costs what a plain LR reduction costs. At a fork the
//! uncovered state mostly decides, and the lookahead otherwise.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::format::{Action, NONE, Parser, Peek, Segment, State, step};
use super::guide::guide;
use super::packing::{Displaced, Shared, trimmed};
use crate::automaton::{PositionId, Step, WayId};
use crate::grammar::{Symbol, TokenId};
use crate::lr::{Choice, Decision, LrParser, Site, StateId};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits};

/// A cell that is in conflict becomes an error.
pub(crate) fn parser(lr_parser: &LrParser, limits: &Limits) -> Result<Parser, Diagnostic> {
    let network = &lr_parser.network;
    let predecessors = network.predecessors();
    let forks = network
        .positions
        .ids()
        .filter(|&at| predecessors[at].len() > 1)
        .collect();
    let mut packer = Packer {
        lr_parser,
        predecessors,
        forks,
        segments: Vec::new(),
        known: FxHashMap::default(),
        peeks: IndexSet::new(),
        steps: limits.budget(Limit::Steps),
    };
    let (mut states, mut actions, mut gotos) =
        (Vec::new(), Shared::default(), Displaced::default());
    for state in lr_parser.machine.states.ids() {
        let (row, sparse) = packer.rows(state)?;
        let (first, row) = trimmed(&row);
        let count = row.len() as u32 - 1;
        states.push(State {
            actions: actions.add(row),
            first,
            count,
            gotos: gotos.add(sparse),
        });
    }
    let columns = lr_parser
        .network
        .positions
        .ids()
        .map(|at| packer.column(at))
        .collect();
    let guide = guide(lr_parser, &packer.predecessors, &columns, &mut packer.steps)?;
    let peeks = packer
        .peeks
        .into_iter()
        .map(|(depth, branches)| Peek { depth, branches })
        .collect();
    let (actions, gotos, segments) = (actions.cells, gotos.into_cells(), packer.segments);
    Ok(Parser {
        states,
        actions,
        gotos,
        segments,
        peeks,
        guide,
        can_lex_again: lr_parser.parts_rivals,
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
    predecessors: IdVec<PositionId, Vec<(PositionId, WayId)>>,
    forks: IndexSet<PositionId>,
    segments: Vec<Segment>,
    known: FxHashMap<(PositionId, WayId), u32>,
    peeks: IndexSet<(u32, Vec<(u32, u32)>)>,
    steps: Budget,
}

type Rows = (Vec<u32>, Vec<(u32, u32)>);

impl Packer<'_> {
    fn rows(&mut self, state: StateId) -> Result<Rows, Diagnostic> {
        let lr_parser = self.lr_parser;
        let mut actions = vec![pack(Action::Error); lr_parser.network.token_count + 1];
        self.steps.spend(actions.len())?;
        let transitions = lr_parser.machine.transitions(state);
        let mut gotos: Vec<_> = transitions
            .filter_map(|(symbol, to)| {
                if let Symbol::Rule(rule) = symbol {
                    Some((rule.0, to.0))
                } else {
                    None
                }
            })
            .collect();
        for (site, choices) in lr_parser.sites().of(state, |at| self.forks.contains(&at)) {
            match (site, &choices[..]) {
                // With one thing to do, the token need not be looked at: a later state finds the error.
                (Site::Action(_), &[Choice::At(at)]) => actions.fill(self.step_back(site, at)?),
                (Site::Action(_), _) => {
                    for (token, decision) in lr_parser.decisions(site, &choices) {
                        actions[token.index()] = self.decision(site, token, &decision, 1)?;
                    }
                }
                (Site::Readback(_, fork), &[Choice::At(at)]) => {
                    gotos.push((self.column(fork), self.step_back(site, at)?))
                }
                (Site::Readback(_, fork), _) => {
                    let decision =
                        Decision::Peek(lr_parser.decisions(site, &choices).into_iter().collect());
                    gotos.push((
                        self.column(fork),
                        self.decision(site, TokenId::END, &decision, 0)?,
                    ));
                }
            }
        }
        Ok((actions, gotos))
    }

    fn column(&self, fork: PositionId) -> u32 {
        self.forks.get_index_of(&fork).map_or(NONE, |index| {
            (self.lr_parser.network.rules.len() + index) as u32
        })
    }

    fn decision(
        &mut self,
        site: Site,
        next: TokenId,
        decision: &Decision,
        depth: u32,
    ) -> Result<u32, Diagnostic> {
        Ok(pack(match decision {
            Decision::Take(Choice::At(at)) => return self.step_back(site, *at),
            Decision::Take(Choice::Shift) => self
                .lr_parser
                .machine
                .goto(site.state(), Symbol::Token(next))
                .map_or(Action::Error, |to| Action::Shift(to.0)),
            Decision::Error | Decision::Conflict(_) => Action::Error,
            Decision::Peek(decisions) => {
                let mut branches = Vec::new();
                for (token, decision) in decisions {
                    branches.push((token.0, self.decision(site, next, decision, depth + 1)?));
                }
                Action::Peek(self.peeks.insert_full((depth, branches)).0 as u32)
            }
        }))
    }

    /// The action that ends the rule at `at`, or that takes the edge from `at` into a fork.
    fn step_back(&mut self, site: Site, at: PositionId) -> Result<u32, Diagnostic> {
        let network = &self.lr_parser.network;
        let way = match site {
            Site::Action(_) => network.positions[at].exit.map(|exit| exit.way),
            Site::Readback(_, fork) => {
                let edges = &self.predecessors[fork];
                edges
                    .binary_search_by_key(&at, |&(from, _)| from)
                    .ok()
                    .map(|index| edges[index].1)
            }
        };
        let way = way.unwrap_or(WayId::EMPTY);
        let segment = match self.known.get(&(at, way)) {
            Some(&segment) => segment,
            None => self.segment(at, way)?,
        };
        self.known.insert((at, way), segment);
        Ok(pack(Action::Reduce(segment)))
    }

    fn segment(&mut self, mut at: PositionId, way: WayId) -> Result<u32, Diagnostic> {
        let network = &self.lr_parser.network;
        let rule = network.positions[at].rule;
        let mut steps: Vec<u32> = network.ways.backwards(way).map(step_code).collect();
        let mut pops = 0;
        while let [(before, way)] = self.predecessors[at][..] {
            steps.extend(network.ways.backwards(way).map(step_code));
            pops += 1;
            at = before;
        }
        let fork = self.column(at);
        pops += u32::from(fork != NONE);
        self.steps.spend(pops as usize + 4 * steps.len())?;
        self.segments.push(Segment {
            rule: rule.0,
            pops,
            steps,
            fork,
            composite: network.rules[rule].composite,
        });
        Ok(self.segments.len() as u32 - 1)
    }
}
