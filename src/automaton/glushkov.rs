//! ε-NFA to Glushkov automaton (Kannapinn §9.2).
//!
//! The positions are the start of the NFA and the node after each symbol. Each ε-path from one of
//! them to the next symbol becomes an edge that stores the path's way, and one to the end becomes
//! an exit. For `A = [ "a" ] "b"` that gives:
//!
//! | From | Reads | To | Way |
//! |---|---|---|---|
//! | the start | `"a"` | after `"a"` | the option is there |
//! | the start | `"b"` | after `"b"` | the option is left out |
//! | after `"a"` | `"b"` | after `"b"` | nothing to decide |
//!
//! Two paths that meet show that the rule is not in ε-normal form, or not in star normal form.

use std::collections::{BTreeMap, VecDeque};

use super::network::{Automaton, Fork};
use super::nfa::NfaNode;
use super::paths::{Arrival, Detour, PathFinder};
use super::{Edge, Exit, Expansion, Network, Nfa, Position, PositionId, Ways};
use crate::grammar::{LevelId, RuleId, Symbol, Syntax};
use crate::source::{Budget, Diagnostic, Id, Limit, Limits, Span};

/// An occurrence of a symbol, once for each precedence that a handle can have there. Keys sort
/// like the nodes, so positions are numbered in the order in which the rule is written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    node: NfaNode,
    level: Option<LevelId>,
}

impl Key {
    fn new(node: NfaNode, level: Option<LevelId>) -> Self {
        Self { node, level }
    }
}

/// A position that has no number yet.
struct Draft {
    symbol: Option<Symbol>,
    span: Span,
    arrivals: Vec<Arrival>,
}

/// The automaton of one rule, before its positions are numbered.
struct Drafts {
    positions: BTreeMap<Key, Draft>,
    /// The first two ε-paths that meet, and the position that they start from.
    detour: Option<(Key, Detour)>,
}

impl Network {
    pub(crate) fn new(
        syntax: &Syntax,
        expansion: &Expansion,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let mut network = Self::empty(syntax.tokens.len());
        let mut size = limits.budget(Limit::AutomatonSize);
        let mut steps = limits.budget(Limit::Steps);
        for (id, rule) in syntax.rules.entries() {
            let name = rule.name.span;
            let nfa = Nfa::new(syntax, id, expansion, limits, &mut size)?;
            let drafts = explore(&nfa, name, &mut network.ways, &mut size, &mut steps)
                .map_err(|refusal| refusal.at(name))?;
            network.add_rule(&nfa, drafts);
        }
        network.add_goals(&syntax.starts);
        Ok(network)
    }

    fn add_rule(&mut self, nfa: &Nfa, drafts: Drafts) {
        let rule = RuleId::new(self.rules.len());
        let start = PositionId::new(self.positions.len());
        let keys: Vec<Key> = drafts.positions.keys().copied().collect();
        let id_of = |key: Key| {
            let keys_before = keys.partition_point(|&other| other < key);
            PositionId::new(start.index() + keys_before)
        };
        for draft in drafts.positions.into_values() {
            let from = self.positions.push(Position {
                rule,
                symbol: draft.symbol,
                span: draft.span,
                edges: Vec::with_capacity(draft.arrivals.len()),
                exit: None,
            });
            let position = &mut self.positions[from];
            for arrival in draft.arrivals {
                let Arrival { way, level, .. } = arrival;
                let edge = arrival.over.map(|over| Edge {
                    to: id_of(Key::new(over.to, level)),
                    symbol: over.symbol,
                    way,
                });
                let rank = position.edges.len();
                match edge {
                    Some(edge) => position.edges.push(edge),
                    None => position.exit = Some(Exit { way, level, rank }),
                }
                if arrival.is_forked {
                    self.forked.insert((from, edge.map(|edge| edge.to)));
                }
            }
        }
        let fork = drafts.detour.map(|(from, detour)| Fork {
            from: id_of(from),
            to: detour.to.map(|node| id_of(Key::new(node, None))),
            ways: detour.ways,
            spans: detour.spans,
        });
        self.rules.push(Automaton {
            start,
            end: PositionId::new(self.positions.len()),
            composite: nfa.composite,
            fork: fork.map(Box::new),
        });
    }
}

/// Finds the positions breadth first, so that the example of an ambiguity is a short one.
fn explore(
    nfa: &Nfa,
    name: Span,
    ways: &mut Ways,
    size: &mut Budget,
    steps: &mut Budget,
) -> Result<Drafts, Diagnostic> {
    let mut finder = PathFinder::new(nfa);
    let mut positions = BTreeMap::new();
    let mut detour = None;
    let draft = |symbol, span| Draft {
        symbol,
        span,
        arrivals: Vec::new(),
    };
    let mut pending = VecDeque::from([(Key::new(Nfa::START, None), draft(None, name))]);
    while let Some((key, mut position)) = pending.pop_front() {
        if positions.contains_key(&key) {
            continue;
        }
        let paths = finder.paths(key.node, key.level, ways, steps)?;
        size.spend(paths.arrivals.len())?;
        if detour.is_none()
            && let Some(meeting) = &paths.first_meeting
        {
            detour = finder.complete(meeting, ways).map(|found| (key, found));
        }
        for arrival in &paths.arrivals {
            if let Some(over) = arrival.over {
                let next = Key::new(over.to, arrival.level);
                pending.push_back((next, draft(Some(over.symbol), over.span)));
            }
        }
        position.arrivals = paths.arrivals;
        positions.insert(key, position);
    }
    Ok(Drafts { positions, detour })
}
