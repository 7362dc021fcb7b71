//! ε-NFA to Glushkov automaton (Kannapinn §9.2).
//!
//! Each ε-path from one symbol to the next becomes an edge that stores the path's way. Two
//! paths that meet show that the rule is not in ε-normal form, or not in star normal form.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::network::Automaton;
use super::nfa::NfaNode;
use super::{Edge, Exit, Label, Network, Nfa, Position, PositionId, WayId, Ways};
use crate::grammar::{LevelId, RuleId, Symbol};
use crate::source::{Budget, Diagnostic, Id, IdVec, Span};

/// Two ε-paths from a position to the same next position, or to the rule's end.
#[derive(Clone, Debug)]
pub(super) struct Fork {
    pub(super) from: PositionId,
    pub(super) to: Option<PositionId>,
    pub(super) ways: [WayId; 2],
    /// The operators at which the paths part, and at which the second rejoins the first.
    pub(super) spans: [Span; 3],
}

/// Where an ε-path leads: over a symbol edge, or to the end.
#[derive(Clone, Copy)]
struct Arrival {
    /// The node at which the ε-path ends.
    node: NfaNode,
    /// Whether another ε-path ends there too.
    is_forked: bool,
    over: Option<(Symbol, NfaNode, Span)>,
    way: WayId,
    level: Option<LevelId>,
}

/// An occurrence of a symbol, once for each precedence that a handle can have there.
type Key = (NfaNode, Option<LevelId>);

pub(super) fn add(
    network: &mut Network,
    nfa: &Nfa,
    name: Span,
    size: &mut Budget,
    steps: &mut Budget,
) -> Result<Automaton, Diagnostic> {
    let mut search = Search {
        nfa,
        live: live_nodes(nfa),
        visits: nfa.nodes.map(|_| None),
        round: 0,
        meeting: None,
    };
    let mut found: BTreeMap<Key, (Option<Symbol>, Span, Vec<Arrival>)> = BTreeMap::new();
    let mut pending = VecDeque::from([((Nfa::START, None), None, name)]);
    let mut first_meeting = None;
    while let Some((key, symbol, span)) = pending.pop_front() {
        if found.contains_key(&key) {
            continue;
        }
        let arrivals = search.paths(key, &mut network.ways, steps)?;
        size.spend(arrivals.len())?;
        if let Some(meeting) = search.meeting.take().filter(|_| first_meeting.is_none()) {
            first_meeting = search
                .complete(&meeting, &mut network.ways)
                .map(|both| (key, both, meeting.spans));
        }
        for arrival in &arrivals {
            pending.extend(
                arrival
                    .over
                    .map(|(symbol, node, span)| ((node, arrival.level), Some(symbol), span)),
            );
        }
        found.insert(key, (symbol, span, arrivals));
    }

    let rule = RuleId::new(network.rules.len());
    let start = PositionId::new(network.positions.len());
    let keys: Vec<Key> = found.keys().copied().collect();
    let id = |key: Key| PositionId::new(start.index() + keys.partition_point(|&other| other < key));
    for (symbol, span, arrivals) in found.into_values() {
        let mut position = Position {
            rule,
            symbol,
            span,
            edges: Vec::with_capacity(arrivals.len()),
            exit: None,
        };
        for Arrival {
            over,
            way,
            level,
            is_forked,
            ..
        } in arrivals
        {
            if is_forked {
                network.forked.insert((
                    PositionId::new(network.positions.len()),
                    over.map(|(_, node, _)| id((node, level))),
                ));
            }
            match over {
                Some((symbol, node, _)) => position.edges.push(Edge {
                    to: id((node, level)),
                    symbol,
                    way,
                }),
                None => {
                    position.exit = Some(Exit {
                        way,
                        level,
                        rank: position.edges.len(),
                    })
                }
            }
        }
        network.positions.push(position);
    }
    let fork = first_meeting.map(|(from, (node, ways), spans)| {
        Box::new(Fork {
            from: id(from),
            to: node.map(|node| id((node, None))),
            ways,
            spans,
        })
    });
    Ok(Automaton {
        start,
        end: PositionId::new(network.positions.len()),
        composite: nfa.composite,
        fork,
    })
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

/// How a search came to a node.
#[derive(Clone, Copy)]
struct Visit {
    round: u32,
    from: Option<NfaNode>,
    span: Span,
    way: WayId,
    level: Option<LevelId>,
}

struct Meeting {
    node: NfaNode,
    ways: [WayId; 2],
    spans: [Span; 3],
}

struct Search<'n> {
    nfa: &'n Nfa,
    live: IdVec<NfaNode, bool>,
    visits: IdVec<NfaNode, Option<Visit>>,
    round: u32,
    meeting: Option<Meeting>,
}

impl Search<'_> {
    /// Follows the ε-edges depth first, so that the greedier path is the one that arrives.
    fn paths(
        &mut self,
        (start, level): Key,
        ways: &mut Ways,
        steps: &mut Budget,
    ) -> Result<Vec<Arrival>, Diagnostic> {
        self.round += 1;
        let mut arrivals = Vec::new();
        let mut meetings = Vec::new();
        let first = Visit {
            round: self.round,
            from: None,
            span: Span::default(),
            way: WayId::EMPTY,
            level,
        };
        let mut pending = vec![(start, first)];
        while let Some((node, visit)) = pending.pop() {
            steps.spend(20)?;
            if let Some(earlier) = self.visits[node].filter(|earlier| earlier.round == self.round) {
                meetings.push(node);
                if self.meeting.is_none() {
                    let spans = self.parting(node, earlier, visit);
                    self.meeting = Some(Meeting {
                        node,
                        ways: [earlier.way, visit.way],
                        spans,
                    });
                }
                continue;
            }
            self.visits[node] = Some(visit);
            let Visit { way, level, .. } = visit;
            if node == self.nfa.end {
                arrivals.push(Arrival {
                    node,
                    is_forked: false,
                    over: None,
                    way,
                    level,
                });
            }
            let depth = pending.len();
            for edge in self.nfa.nodes[node]
                .iter()
                .filter(|edge| self.live[edge.to])
            {
                let next = Visit {
                    from: Some(node),
                    span: edge.span,
                    ..visit
                };
                match edge.label {
                    Label::Symbol(symbol) => arrivals.push(Arrival {
                        node,
                        is_forked: false,
                        over: Some((symbol, edge.to, edge.span)),
                        way,
                        level,
                    }),
                    Label::Empty => pending.push((edge.to, next)),
                    Label::Step(step) => pending.push((
                        edge.to,
                        Visit {
                            way: ways.extend(way, step),
                            ..next
                        },
                    )),
                    Label::Level(level) => pending.push((edge.to, Visit { level, ..next })),
                }
            }
            pending[depth..].reverse();
        }
        let mut shared = BTreeSet::new();
        while let Some(node) = meetings.pop() {
            if shared.insert(node) {
                meetings.extend(
                    self.nfa.nodes[node]
                        .iter()
                        .filter(|edge| !matches!(edge.label, Label::Symbol(_)))
                        .map(|edge| edge.to),
                );
            }
        }
        arrivals
            .iter_mut()
            .for_each(|arrival| arrival.is_forked = shared.contains(&arrival.node));
        Ok(arrivals)
    }

    /// The edges by which two paths to `node` part, and the last edge of the second.
    fn parting(&self, node: NfaNode, first: Visit, second: Visit) -> [Span; 3] {
        let path = |last: Visit| {
            let visits = std::iter::successors(Some((node, last)), |(_, visit)| {
                visit.from.and_then(|from| Some((from, self.visits[from]?)))
            });
            visits
                .map(|(node, visit)| (node, visit.span))
                .collect::<Vec<_>>()
        };
        let mut one = path(first);
        let mut other = path(second);
        while !one.is_empty() && one.last() == other.last() {
            one.pop();
            other.pop();
        }
        let span = |path: &[(NfaNode, Span)]| path.last().map_or(second.span, |&(_, span)| span);
        [span(&one), span(&other), second.span]
    }

    /// Leads both paths of a meeting on to the end if they can get there, or else to a symbol.
    fn complete(
        &self,
        meeting: &Meeting,
        ways: &mut Ways,
    ) -> Option<(Option<NfaNode>, [WayId; 2])> {
        let mut seen = self.nfa.nodes.map(|_| false);
        let mut pending = VecDeque::from([(meeting.node, meeting.ways)]);
        let mut symbol = None;
        while let Some((node, both)) = pending.pop_front() {
            if node == self.nfa.end {
                return Some((None, both));
            }
            for edge in self.nfa.nodes[node]
                .iter()
                .filter(|edge| self.live[edge.to])
            {
                match edge.label {
                    Label::Symbol(_) => _ = symbol.get_or_insert((Some(edge.to), both)),
                    _ if std::mem::replace(&mut seen[edge.to], true) => {}
                    Label::Step(step) => {
                        pending.push_back((edge.to, both.map(|way| ways.extend(way, step))))
                    }
                    Label::Empty | Label::Level(_) => pending.push_back((edge.to, both)),
                }
            }
        }
        symbol
    }
}
