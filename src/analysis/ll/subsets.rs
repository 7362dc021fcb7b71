//! A rule whose operators no lookahead decides can often still be read from left to right, if all
//! its readings are followed at once. This is the subset construction on the rule's positions.
//!
//! In `slice = exp | [ exp ] ":" [ exp ]`, the next tokens cannot tell which alternative an `exp`
//! belongs to. But both readings call `exp`, so the parser makes that call, and is then in the
//! subset of the two positions after it. If `":"` follows, only the second reading goes on. At the
//! rule's end, the [`Link`]s lead back through the one reading that has survived, as readback does
//! in the LR parser, and give its decisions.
//!
//! In `Statement = Call "!" | Pattern "?"` the readings call different rules, which start alike.
//! These two then become *partners* of `Statement`: their positions join the subsets, and they are
//! reduced in place of being called. The subsets are then the states of a small LR parser, to which
//! every other rule is a token that recursive descent reads.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::Move;
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol};

/// Beyond this many links, a rule would make too much code.
const MOST_LINKS: usize = 3000;

/// The positions that one string of symbols leads to. The first subset of a rule holds its start.
pub(crate) struct Subset {
    /// The starts of the partners that can come next are last.
    pub(crate) positions: Vec<PositionId>,
    /// Over a token, or over a rule that is called.
    pub(crate) transitions: Vec<Transition>,
    /// Over a partner that has been reduced.
    pub(crate) gotos: Vec<Transition>,
    /// One for each position at which the rule or a partner can end.
    pub(crate) exits: Vec<Link>,
}

pub(crate) struct Transition {
    pub(crate) symbol: Symbol,
    /// The index of a subset.
    pub(crate) target: usize,
    /// For each position of the target that is no start, the edge that leads to it.
    pub(crate) links: Vec<Link>,
}

/// An edge or an exit of a position.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The index of that position in its subset.
    pub(crate) from: usize,
    pub(crate) along: Move,
}

/// The subsets of `rule` and its `partners`. `None` if they are too many, or if two readings of the
/// same symbols meet.
pub(super) fn subsets(
    network: &Network,
    rule: RuleId,
    partners: &BTreeSet<RuleId>,
) -> Option<Vec<Subset>> {
    // Only decisions are read back, and a composite rule has other steps too.
    let mut rules = partners.iter().chain([&rule]);
    if rules.any(|&one| network.rules[one].composite) {
        return None;
    }
    let is_partner = |symbol| matches!(symbol, Symbol::Rule(called) if partners.contains(&called));
    let mut kernels = IndexSet::from([vec![network.start(rule)]]);
    let mut subsets = Vec::new();
    let mut link_count = 0;
    while let Some(kernel) = kernels.get_index(subsets.len()) {
        let positions = with_starts_of_partners(network, kernel, partners);
        let mut exits = Vec::new();
        let mut by_symbol: BTreeMap<Symbol, BTreeMap<PositionId, Link>> = BTreeMap::new();
        for (from, &at) in positions.iter().enumerate() {
            for along in Move::all(network, at) {
                let link = Link { from, along };
                link_count += 1;
                let Move::Edge(edge) = along else {
                    exits.push(link);
                    continue;
                };
                let links = by_symbol.entry(edge.symbol).or_default();
                if links.insert(edge.to, link).is_some() {
                    return None;
                }
            }
        }
        let rule_of = |link: &Link| network.positions[positions[link.from]].rule;
        let own_exits = exits.iter().filter(|link| rule_of(link) == rule);
        if own_exits.count() > 1 || link_count > MOST_LINKS {
            return None;
        }
        let transitions = by_symbol.into_iter().map(|(symbol, links)| Transition {
            symbol,
            target: kernels.insert_full(links.keys().copied().collect()).0,
            links: links.into_values().collect(),
        });
        let (gotos, transitions) = transitions.partition(|one| is_partner(one.symbol));
        subsets.push(Subset {
            positions,
            transitions,
            gotos,
            exits,
        });
    }
    Some(subsets)
}

/// The closure of `kernel`, as in an LR parser, but only over calls of `partners`.
fn with_starts_of_partners(
    network: &Network,
    kernel: &[PositionId],
    partners: &BTreeSet<RuleId>,
) -> Vec<PositionId> {
    let mut positions: IndexSet<PositionId> = kernel.iter().copied().collect();
    let mut done = 0;
    while let Some(&at) = positions.get_index(done) {
        for edge in &network.positions[at].edges {
            if let Symbol::Rule(called) = edge.symbol
                && partners.contains(&called)
            {
                positions.insert(network.start(called));
            }
        }
        done += 1;
    }
    positions.into_iter().collect()
}

impl Subset {
    /// What the parser chooses among here: the links of each transition, and then each exit.
    pub(crate) fn options(&self) -> impl Iterator<Item = &[Link]> {
        let transitions = self.transitions.iter().map(|one| &one.links[..]);
        transitions.chain(self.exits.chunks(1))
    }

    /// The rule that one of the subset's links lies in.
    pub(crate) fn rule_of(&self, network: &Network, link: Link) -> RuleId {
        network.positions[self.positions[link.from]].rule
    }
}
