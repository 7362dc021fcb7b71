//! A rule whose operators no lookahead decides can often still be read from left to right, if all
//! its readings are followed at once. This is the subset construction on the rule's positions.
//!
//! In `slice = exp | [ exp ] ":" [ exp ]`, the next tokens cannot tell which alternative an `exp`
//! belongs to. But both readings call `exp`, so the parser makes that call, and is then in the
//! subset of the two positions after it. If `":"` follows, only the second reading goes on. At the
//! rule's end, the [`Link`]s lead back through the one reading that has survived, as readback does
//! in the LR parser, and give its decisions.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::Move;
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol};

/// Beyond this many links, a rule would make too much code.
const MOST_LINKS: usize = 1500;

/// The positions that one string of symbols leads to. The first subset of a rule holds its start.
pub(crate) struct Subset {
    pub(super) positions: Vec<PositionId>,
    pub(crate) transitions: Vec<Transition>,
    /// Present if the rule can end here.
    pub(crate) exit: Option<Link>,
}

pub(crate) struct Transition {
    pub(crate) symbol: Symbol,
    /// The index of a subset.
    pub(crate) target: usize,
    /// For each position of the target, the edge that leads to it.
    pub(crate) links: Vec<Link>,
}

/// An edge or an exit of a position.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The index of that position in its subset.
    pub(crate) from: usize,
    pub(crate) along: Move,
}

/// The subsets of `rule`. `None` if they are too many, or if two readings of the same symbols meet.
pub(super) fn subsets(network: &Network, rule: RuleId) -> Option<Vec<Subset>> {
    // Only decisions are read back, and a composite rule has other steps too.
    if network.rules[rule].composite {
        return None;
    }
    let mut known = IndexSet::from([vec![network.start(rule)]]);
    let mut subsets = Vec::new();
    let mut link_count = 0;
    while let Some(positions) = known.get_index(subsets.len()).cloned() {
        let mut exit = None;
        let mut by_symbol: BTreeMap<Symbol, BTreeMap<PositionId, Link>> = BTreeMap::new();
        for (from, &at) in positions.iter().enumerate() {
            for along in Move::all(network, at) {
                let link = Link { from, along };
                let rival = match along {
                    Move::Edge(edge) => by_symbol
                        .entry(edge.symbol)
                        .or_default()
                        .insert(edge.to, link),
                    Move::Exit(_) => exit.replace(link),
                };
                link_count += 1;
                if rival.is_some() || link_count > MOST_LINKS {
                    return None;
                }
            }
        }
        let transitions = by_symbol.into_iter().map(|(symbol, links)| Transition {
            symbol,
            target: known.insert_full(links.keys().copied().collect()).0,
            links: links.into_values().collect(),
        });
        subsets.push(Subset {
            transitions: transitions.collect(),
            positions,
            exit,
        });
    }
    Some(subsets)
}

impl Subset {
    /// Each move, with the index of its transition. The exit has the index after those.
    pub(super) fn moves(&self) -> Vec<(u32, Move)> {
        let mut moves = Vec::new();
        for (index, transition) in (0..).zip(&self.transitions) {
            moves.extend(transition.links.iter().map(|link| (index, link.along)));
        }
        moves.extend(
            self.exit
                .map(|link| (self.transitions.len() as u32, link.along)),
        );
        moves
    }
}
