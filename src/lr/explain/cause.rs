//! Groups conflicts by their causes.
//!
//! A conflict is cut into clashes of two choices, without its state. Each clash has ties, such as
//! the place where its rule ends, and clashes that share a tie have one cause.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::analysis::bits;
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::lr::{Choice, LrParser, Site, StateId};
use crate::source::{Id, Span};

/// What a parser cannot tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Question {
    /// Whether a rule ends or the next token is read: shift/reduce.
    EndOrGoOn,
    /// The same, between two operators.
    Grouping,
    /// Which rule ends: reduce/reduce.
    WhichEnd,
    /// Readback: where the handle begins.
    WhereBegun,
    /// Readback: which of two positions it came from.
    WhichWay,
}

/// The two choices of a clash, in the order of its readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fork {
    /// The next token is read, or the rule ends at the position.
    Shift(PositionId),
    /// A rule ends at either position.
    Ends([PositionId; 2]),
    /// Either of the two positions leads to the third. Only the second of them can be a start.
    Edges([PositionId; 2], PositionId),
}

#[derive(Clone, Debug)]
pub(super) struct Clash {
    pub(super) fork: Fork,
    pub(super) lookahead: Vec<TokenId>,
    /// The first state in which it arises.
    pub(super) state: StateId,
}

/// A position that is in doubt on a token, and for readback the position after it.
pub(super) type Cell = (PositionId, Option<PositionId>, TokenId);

impl Clash {
    pub(super) fn token(&self) -> TokenId {
        self.lookahead.first().copied().unwrap_or(TokenId::END)
    }

    pub(super) fn positions(&self) -> &[PositionId] {
        match &self.fork {
            Fork::Shift(end) => std::slice::from_ref(end),
            Fork::Ends(both) | Fork::Edges(both, _) => both,
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        let next = if let Fork::Edges(_, next) = self.fork {
            Some(next)
        } else {
            None
        };
        self.positions()
            .iter()
            .map(move |&at| (at, next, self.token()))
    }
}

pub(super) struct Cause {
    /// Whether it is about the grouping of operators.
    pub(super) of_operators: bool,
    /// Never empty, and all with the same kind of fork.
    pub(super) clashes: Vec<Clash>,
}

impl Cause {
    pub(super) fn rules(&self, network: &Network) -> Vec<RuleId> {
        let positions = self.clashes.iter().flat_map(Clash::positions);
        positions
            .map(|&at| network.positions[at].rule)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    pub(super) fn tokens(&self) -> Vec<TokenId> {
        self.clashes
            .iter()
            .map(Clash::token)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}

pub(super) fn cells(lr_parser: &LrParser) -> BTreeSet<Cell> {
    clashes(lr_parser).iter().flat_map(Clash::cells).collect()
}

fn clashes(lr_parser: &LrParser) -> Vec<Clash> {
    let mut clashes: BTreeMap<(Fork, TokenId), Clash> = BTreeMap::new();
    for conflict in &lr_parser.conflicts {
        let mut positions: Vec<PositionId> = conflict
            .choices
            .iter()
            .filter_map(|choice| choice.position())
            .collect();
        let pairs = |all: &[PositionId]| {
            all.iter()
                .skip(1)
                .map(|&other| [all[0], other])
                .collect::<Vec<_>>()
        };
        let forks: Vec<Fork> = match conflict.site {
            Site::Action(_) if conflict.choices.contains(&Choice::Shift) => {
                positions.into_iter().map(Fork::Shift).collect()
            }
            Site::Action(_) => pairs(&positions).into_iter().map(Fork::Ends).collect(),
            Site::Readback(_, next) => {
                positions.sort_by_key(|&at| lr_parser.network.positions[at].symbol.is_none());
                pairs(&positions)
                    .into_iter()
                    .map(|both| Fork::Edges(both, next))
                    .collect()
            }
        };
        for fork in forks {
            let fresh = || Clash {
                fork,
                lookahead: conflict.lookahead.clone(),
                state: conflict.site.state(),
            };
            clashes
                .entry((fork, conflict.lookahead[0]))
                .or_insert_with(fresh);
        }
    }
    clashes.into_values().collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tie {
    Operand(RuleId),
    EndsAt(Span),
    EndsBefore(RuleId, TokenId),
    RivalEndsAt(Span),
    Rivals(RuleId, RuleId),
    Readback(RuleId),
}

/// The causes in the order of their first positions, without those that lie within a `reported` rule.
pub(super) fn group(lr_parser: &LrParser, reported: &BTreeSet<RuleId>) -> Vec<Cause> {
    let positions = &lr_parser.network.positions;
    let mut clashes = clashes(lr_parser);
    clashes.retain(|clash| match *clash.positions() {
        [one, other] => {
            positions[one].rule != positions[other].rule || !reported.contains(&positions[one].rule)
        }
        _ => true,
    });
    clashes.sort_by_key(|clash| clash.positions()[0]);

    let mut operands = Operands {
        lr_parser,
        chains: HashMap::new(),
    };
    let mut leaders: Vec<usize> = (0..clashes.len()).collect();
    let mut holders: HashMap<Tie, usize> = HashMap::new();
    let mut of_operators = Vec::new();
    for (index, clash) in clashes.iter().enumerate() {
        let operand = operands.of(clash);
        of_operators.push(operand.is_some());
        let ties = match (clash.fork, operand) {
            (_, Some(operand)) => vec![Tie::Operand(operand)],
            (Fork::Shift(end), None) => {
                vec![
                    Tie::EndsAt(positions[end].span),
                    Tie::EndsBefore(positions[end].rule, clash.token()),
                ]
            }
            (Fork::Ends(both), None) => {
                let [one, other] = both.map(|at| &positions[at]);
                vec![
                    Tie::RivalEndsAt(one.span),
                    Tie::RivalEndsAt(other.span),
                    Tie::Rivals(one.rule, other.rule),
                ]
            }
            (Fork::Edges(_, next), None) => vec![Tie::Readback(positions[next].rule)],
        };
        for tie in ties {
            let [one, other] =
                [index, *holders.entry(tie).or_insert(index)].map(|at| leader(&mut leaders, at));
            leaders[one.max(other)] = one.min(other);
        }
    }
    let mut causes = BTreeMap::new();
    for (index, clash) in clashes.into_iter().enumerate() {
        let fresh = || Cause {
            of_operators: of_operators[index],
            clashes: Vec::new(),
        };
        causes
            .entry(leader(&mut leaders, index))
            .or_insert_with(fresh)
            .clashes
            .push(clash);
    }
    causes.into_values().collect()
}

/// The first of the clashes that are tied to `index`.
fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}

struct Operands<'o> {
    lr_parser: &'o LrParser,
    /// For a rule, those that can make up the whole of it.
    chains: HashMap<RuleId, BTreeSet<RuleId>>,
}

impl Operands<'_> {
    /// The `E` of a clash in `… E • op …`, where both what ends and what goes on is an `E` again.
    fn of(&mut self, clash: &Clash) -> Option<RuleId> {
        let LrParser {
            network,
            machine,
            prefixes,
            ..
        } = self.lr_parser;
        let Fork::Shift(end) = clash.fork else {
            return None;
        };
        let Some(Symbol::Rule(operand)) = network.positions[end].symbol else {
            return None;
        };
        let chain = self
            .chains
            .entry(operand)
            .or_insert_with(|| chain(network, operand));
        let is_operand = |at: PositionId| chain.contains(&network.positions[at].rule);
        let goes_on = |&at: &PositionId| {
            network.positions[at].symbol.is_some()
                && is_operand(at)
                && bits::has(prefixes.first(at), clash.token().index())
                && network.is_first(at)
        };
        let is_between = is_operand(end) && !network.is_first(end);
        (is_between && machine.states[clash.state].positions.iter().any(goes_on)).then_some(operand)
    }
}

fn chain(network: &Network, rule: RuleId) -> BTreeSet<RuleId> {
    let mut chain = BTreeSet::from([rule]);
    let mut pending = vec![rule];
    while let Some(rule) = pending.pop() {
        for edge in &network.positions[network.start(rule)].edges {
            if let (Symbol::Rule(whole), Some(_)) = (edge.symbol, network.positions[edge.to].exit)
                && chain.insert(whole)
            {
                pending.push(whole);
            }
        }
    }
    chain
}
