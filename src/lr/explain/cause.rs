//! Groups clashes by their causes, so that the author gets one message for one slip.
//!
//! Each clash has *ties*, such as the place where its rule ends, and clashes that share a tie have
//! one cause. `E = E "+" E | E "*" E | n` has four clashes: either alternative can end or go on
//! before either operator. All four are tied to the operand `E`, and become one cause: "how the
//! operators of `E` group".

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::clash::{Clash, Fork, clashes};
use crate::analysis::bits;
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::lr::LrParser;
use crate::source::{Id, Span};

pub(super) struct Cause {
    /// Whether it is about the grouping of operators.
    pub(super) of_operators: bool,
    /// Never empty, and all with the same kind of fork.
    pub(super) clashes: Vec<Clash>,
}

impl Cause {
    /// The rules of its positions, each once and in order.
    pub(super) fn rules(&self, network: &Network) -> Vec<RuleId> {
        let positions = self.clashes.iter().flat_map(Clash::positions);
        let rules: BTreeSet<RuleId> = positions.map(|&at| network.positions[at].rule).collect();
        Vec::from_iter(rules)
    }

    /// Its next tokens, each once and in order.
    pub(super) fn tokens(&self) -> Vec<TokenId> {
        let tokens: BTreeSet<TokenId> = self.clashes.iter().map(Clash::token).collect();
        Vec::from_iter(tokens)
    }
}

/// What two clashes of one cause can have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tie {
    /// Operators group in two ways around this rule.
    Operand(RuleId),
    /// A rule can end after this occurrence, or a token can be read.
    EndsAt(Span),
    /// The rule can end, or the token can be read.
    EndsBefore(RuleId, TokenId),
    /// A rule can end after this occurrence, and so can another.
    RivalEndsAt(Span),
    /// Either rule can end.
    Rivals(RuleId, RuleId),
    /// The rule can be read back in two ways.
    Readback(RuleId),
}

/// The causes in the order of their first positions, without those within a `reported` rule.
pub(super) fn group(lr_parser: &LrParser, reported: &BTreeSet<RuleId>) -> Vec<Cause> {
    let network = &lr_parser.network;
    let rule_of = |at: PositionId| network.positions[at].rule;
    let is_reported = |clash: &Clash| match *clash.positions() {
        [one, other] => rule_of(one) == rule_of(other) && reported.contains(&rule_of(one)),
        _ => false,
    };
    let mut clashes = clashes(lr_parser);
    clashes.retain(|clash| !is_reported(clash));
    clashes.sort_by_key(|clash| clash.positions()[0]);

    let mut finder = Operands {
        lr_parser,
        chains: HashMap::new(),
    };
    let operands: Vec<Option<RuleId>> = clashes.iter().map(|clash| finder.of(clash)).collect();

    let mut groups = Groups::of_one_each(clashes.len());
    let mut first_with_tie: HashMap<Tie, usize> = HashMap::new();
    for (index, clash) in clashes.iter().enumerate() {
        for tie in ties(network, clash, operands[index]) {
            let first = *first_with_tie.entry(tie).or_insert(index);
            groups.join(index, first);
        }
    }

    let mut causes = BTreeMap::new();
    for (index, clash) in clashes.into_iter().enumerate() {
        let cause = causes.entry(groups.leader(index)).or_insert_with(|| Cause {
            of_operators: operands[index].is_some(),
            clashes: Vec::new(),
        });
        cause.clashes.push(clash);
    }
    causes.into_values().collect()
}

fn ties(network: &Network, clash: &Clash, operand: Option<RuleId>) -> Vec<Tie> {
    if let Some(operand) = operand {
        return vec![Tie::Operand(operand)];
    }
    let positions = &network.positions;
    match clash.fork {
        Fork::Shift(end) => vec![
            Tie::EndsAt(positions[end].span),
            Tie::EndsBefore(positions[end].rule, clash.token()),
        ],
        Fork::Ends([one, other]) => vec![
            Tie::RivalEndsAt(positions[one].span),
            Tie::RivalEndsAt(positions[other].span),
            Tie::Rivals(positions[one].rule, positions[other].rule),
        ],
        Fork::Edges(_, next) => vec![Tie::Readback(positions[next].rule)],
    }
}

/// A union-find structure over the indices of clashes. The least index of a group is its leader.
struct Groups {
    parents: Vec<usize>,
}

impl Groups {
    fn of_one_each(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    fn leader(&mut self, mut index: usize) -> usize {
        while self.parents[index] != index {
            // Halving the path keeps later look-ups short.
            let grandparent = self.parents[self.parents[index]];
            self.parents[index] = grandparent;
            index = grandparent;
        }
        index
    }

    fn join(&mut self, one: usize, other: usize) {
        let one = self.leader(one);
        let other = self.leader(other);
        self.parents[one.max(other)] = one.min(other);
    }
}

/// Recognises the clashes that are about the grouping of operators.
struct Operands<'o> {
    lr_parser: &'o LrParser,
    /// The [`chain`] of each rule that has been asked about.
    chains: HashMap<RuleId, BTreeSet<RuleId>>,
}

impl Operands<'_> {
    /// The `E` of a clash in `… E • op …`, where both what ends and what goes on is an `E` again.
    fn of(&mut self, clash: &Clash) -> Option<RuleId> {
        let network = &self.lr_parser.network;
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
        let makes_operand = |at: PositionId| chain.contains(&network.positions[at].rule);

        // What ends has to look like `… op E •`, with something before the operand.
        if !makes_operand(end) || network.is_first(end) {
            return None;
        }
        // What goes on has to look like `E • op …`.
        let goes_on = |&at: &PositionId| {
            !network.is_start(at)
                && makes_operand(at)
                && bits::has(self.lr_parser.prefixes.first(at), clash.token().index())
                && network.is_first(at)
        };
        let state = &self.lr_parser.machine.states[clash.state];
        state.positions.iter().any(goes_on).then_some(operand)
    }
}

/// `rule` and the rules that can make up the whole of it, as `Sum` does in `E = Sum | n`.
fn chain(network: &Network, rule: RuleId) -> BTreeSet<RuleId> {
    let mut chain = BTreeSet::from([rule]);
    let mut pending = vec![rule];
    while let Some(rule) = pending.pop() {
        for edge in &network.positions[network.start(rule)].edges {
            if let Symbol::Rule(whole) = edge.symbol
                && network.positions[edge.to].exit.is_some()
                && chain.insert(whole)
            {
                pending.push(whole);
            }
        }
    }
    chain
}
