//! The ε-paths of an ε-NFA: from the place after one symbol to each next symbol, or to the end.
//!
//! The search is depth first, and an NFA lists the greedier edge first. So where two paths lead to
//! the same node, as the two that match nothing in `[ [ "a" ] ]` do, the greedier arrives. The
//! other is noted as a *meeting*, from which the message about the ambiguous rule is made.

use std::collections::{BTreeSet, VecDeque};

use super::nfa::{NfaEdge, NfaNode};
use super::{Label, Nfa, WayId, Ways};
use crate::grammar::{LevelId, Symbol};
use crate::source::{Budget, Diagnostic, IdVec, Span};

/// What it costs to come to a node.
const STEPS_PER_VISIT: usize = 20;

/// An edge of the NFA that reads a symbol.
#[derive(Clone, Copy)]
pub(super) struct SymbolEdge {
    pub(super) symbol: Symbol,
    pub(super) to: NfaNode,
    pub(super) span: Span,
}

/// Where an ε-path leads.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    /// The node at which the ε-path ends.
    node: NfaNode,
    /// Whether another ε-path ends there too.
    pub(super) is_forked: bool,
    /// The edge that comes next. `None` at the end of the rule.
    pub(super) over: Option<SymbolEdge>,
    pub(super) way: WayId,
    /// The precedence of the handle after the path.
    pub(super) level: Option<LevelId>,
}

/// Two ε-paths from one node to another.
pub(super) struct Meeting {
    node: NfaNode,
    ways: [WayId; 2],
    /// The edges by which the paths part, and the last edge of the second.
    spans: [Span; 3],
}

/// The paths of a meeting, both led on to the same symbol or to the end.
pub(super) struct Detour {
    /// The node after the symbol. `None` for the end of the rule.
    pub(super) to: Option<NfaNode>,
    pub(super) ways: [WayId; 2],
    pub(super) spans: [Span; 3],
}

/// All ε-paths from one node.
pub(super) struct Paths {
    /// The greediest first.
    pub(super) arrivals: Vec<Arrival>,
    pub(super) first_meeting: Option<Meeting>,
}

/// How a search came to a node.
#[derive(Clone, Copy)]
struct Visit {
    /// The search that it belongs to. This saves clearing all visits before the next.
    round: u32,
    from: Option<NfaNode>,
    /// That of the last edge.
    span: Span,
    way: WayId,
    level: Option<LevelId>,
}

pub(super) struct PathFinder<'n> {
    nfa: &'n Nfa,
    /// Whether the end can be reached from a node. It cannot past the call of an unproductive rule.
    is_live: IdVec<NfaNode, bool>,
    visits: IdVec<NfaNode, Option<Visit>>,
    round: u32,
}

impl<'n> PathFinder<'n> {
    pub(super) fn new(nfa: &'n Nfa) -> Self {
        Self {
            nfa,
            is_live: live_nodes(nfa),
            visits: nfa.nodes.map(|_| None),
            round: 0,
        }
    }

    fn live_edges(&self, node: NfaNode) -> impl Iterator<Item = &NfaEdge> {
        self.nfa.nodes[node]
            .iter()
            .filter(|edge| self.is_live[edge.to])
    }

    /// The ε-paths from `start`, where the handle has the precedence `level`.
    pub(super) fn paths(
        &mut self,
        start: NfaNode,
        level: Option<LevelId>,
        ways: &mut Ways,
        steps: &mut Budget,
    ) -> Result<Paths, Diagnostic> {
        self.round += 1;
        let mut arrivals = Vec::new();
        let mut first_meeting = None;
        let mut met_at = Vec::new();
        let first = Visit {
            round: self.round,
            from: None,
            span: Span::default(),
            way: WayId::EMPTY,
            level,
        };
        let mut pending = vec![(start, first)];
        while let Some((node, visit)) = pending.pop() {
            steps.spend(STEPS_PER_VISIT)?;
            if let Some(earlier) = self.visits[node]
                && earlier.round == self.round
            {
                met_at.push(node);
                first_meeting.get_or_insert_with(|| self.meeting(node, earlier, visit));
                continue;
            }
            self.visits[node] = Some(visit);
            let depth = pending.len();
            self.leave(node, visit, ways, &mut arrivals, &mut pending);
            // The stack gives back the last first, but the first edge is the greediest.
            pending[depth..].reverse();
        }
        // Only one path went on from each meeting, but the other leads to the same places.
        let reached_twice = self.closure(met_at);
        for arrival in &mut arrivals {
            arrival.is_forked = reached_twice.contains(&arrival.node);
        }
        Ok(Paths {
            arrivals,
            first_meeting,
        })
    }

    /// Adds the paths that end at `node` to `arrivals`, and those that go on to `pending`.
    fn leave(
        &self,
        node: NfaNode,
        visit: Visit,
        ways: &mut Ways,
        arrivals: &mut Vec<Arrival>,
        pending: &mut Vec<(NfaNode, Visit)>,
    ) {
        let arrival = |over| Arrival {
            node,
            is_forked: false,
            over,
            way: visit.way,
            level: visit.level,
        };
        if node == self.nfa.end {
            arrivals.push(arrival(None));
        }
        for &NfaEdge { label, to, span } in self.live_edges(node) {
            let mut next = Visit {
                from: Some(node),
                span,
                ..visit
            };
            match label {
                Label::Symbol(symbol) => {
                    arrivals.push(arrival(Some(SymbolEdge { symbol, to, span })));
                    continue;
                }
                Label::Empty => {}
                Label::Step(step) => next.way = ways.extend(visit.way, step),
                Label::Level(level) => next.level = level,
            }
            pending.push((to, next));
        }
    }

    /// The nodes to which ε-edges lead from those that are `pending`, and these themselves.
    fn closure(&self, mut pending: Vec<NfaNode>) -> BTreeSet<NfaNode> {
        let mut reached = BTreeSet::new();
        while let Some(node) = pending.pop() {
            if reached.insert(node) {
                let edges = self.nfa.nodes[node].iter();
                let empty = edges.filter(|edge| !matches!(edge.label, Label::Symbol(_)));
                pending.extend(empty.map(|edge| edge.to));
            }
        }
        reached
    }

    fn meeting(&self, node: NfaNode, first: Visit, second: Visit) -> Meeting {
        let mut one = self.path_back(node, first);
        let mut other = self.path_back(node, second);
        // Without their common beginning, each path ends with the edge by which it parts.
        while !one.is_empty() && one.last() == other.last() {
            one.pop();
            other.pop();
        }
        let parting = |path: &[(NfaNode, Span)]| path.last().map_or(second.span, |&(_, span)| span);
        Meeting {
            node,
            ways: [first.way, second.way],
            spans: [parting(&one), parting(&other), second.span],
        }
    }

    /// The nodes of a path from `node` back to its start, each with the span of the edge into it.
    fn path_back(&self, node: NfaNode, mut visit: Visit) -> Vec<(NfaNode, Span)> {
        let mut path = vec![(node, visit.span)];
        while let Some(from) = visit.from
            && let Some(earlier) = self.visits[from]
        {
            path.push((from, earlier.span));
            visit = earlier;
        }
        path
    }

    /// Leads both paths of a meeting on to the end if they can get there, or else to a symbol.
    pub(super) fn complete(&self, meeting: &Meeting, ways: &mut Ways) -> Option<Detour> {
        let detour = |to, ways| Detour {
            to,
            ways,
            spans: meeting.spans,
        };
        let mut is_seen = self.nfa.nodes.map(|_| false);
        let mut pending = VecDeque::from([(meeting.node, meeting.ways)]);
        let mut to_nearest_symbol = None;
        while let Some((node, both)) = pending.pop_front() {
            if node == self.nfa.end {
                return Some(detour(None, both));
            }
            for edge in self.live_edges(node) {
                let longer = match edge.label {
                    Label::Symbol(_) => {
                        to_nearest_symbol.get_or_insert(detour(Some(edge.to), both));
                        continue;
                    }
                    _ if is_seen[edge.to] => continue,
                    Label::Step(step) => both.map(|way| ways.extend(way, step)),
                    Label::Empty | Label::Level(_) => both,
                };
                is_seen[edge.to] = true;
                pending.push_back((edge.to, longer));
            }
        }
        to_nearest_symbol
    }
}

/// The nodes from which the end can be reached.
fn live_nodes(nfa: &Nfa) -> IdVec<NfaNode, bool> {
    let mut sources = nfa.nodes.map(|_| Vec::new());
    for (node, edges) in nfa.nodes.entries() {
        edges.iter().for_each(|edge| sources[edge.to].push(node));
    }
    let mut live = nfa.nodes.map(|_| false);
    let mut pending = vec![nfa.end];
    while let Some(node) = pending.pop() {
        live[node] = true;
        pending.append(&mut sources[node]);
    }
    live
}
