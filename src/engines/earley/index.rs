//! The edges of a network by their symbols, and the tokens on which each position is of use.

use crate::analysis::{Prefixes, Sets, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::source::{Budget, Diagnostic, Id, IdVec};

pub(super) struct Index {
    /// The edges of each position that call a rule.
    pub(super) calls: IdVec<PositionId, Vec<(RuleId, PositionId)>>,
    /// Those that read a token, sorted.
    scans: IdVec<PositionId, Vec<(TokenId, PositionId)>>,
    /// Whether the start of a rule gets an item, because the rule can get on without a token.
    pub(super) is_eager: IdVec<RuleId, bool>,
    /// By the index of a symbol, the other rules that can begin with it, and the position after it.
    pub(super) starters: Vec<Vec<(RuleId, PositionId)>>,
    /// For each position, the tokens that can come next in some sentence.
    nexts: Sets,
    follows: Sets,
}

impl Index {
    pub(super) fn new(
        network: &Network,
        prefixes: &Prefixes,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut calls = network.positions.map(|_| Vec::new());
        let mut scans = network.positions.map(|_| Vec::new());
        for (at, position) in network.positions.entries() {
            for edge in &position.edges {
                match edge.symbol {
                    Symbol::Rule(rule) => calls[at].push((rule, edge.to)),
                    Symbol::Token(token) => scans[at].push((token, edge.to)),
                }
            }
            scans[at].sort_by_key(|&(token, _)| token);
        }
        let is_eager = network.rules.map(|automaton| {
            network.positions[automaton.start].exit.is_some()
                || calls[automaton.start]
                    .iter()
                    .any(|&(rule, _)| prefixes.is_nullable(network.start(rule)))
        });
        let mut starters = vec![Vec::new(); network.symbol_count()];
        for rule in network.rules.ids().filter(|&rule| !is_eager[rule]) {
            for edge in &network.positions[network.start(rule)].edges {
                starters[network.index(edge.symbol)].push((rule, edge.to));
            }
        }
        let follows = follows(network, prefixes, steps)?;
        let mut nexts = Sets::new(network.positions.len(), network.token_count, steps)?;
        for (at, position) in network.positions.entries() {
            prefixes.after(
                at,
                follows.row(position.rule.index()),
                nexts.row_mut(at.index()),
            );
        }
        Ok(Self {
            calls,
            scans,
            is_eager,
            starters,
            nexts,
            follows,
        })
    }

    /// The positions to which `token` leads from `at`.
    pub(super) fn scans(&self, at: PositionId, token: TokenId) -> impl Iterator<Item = PositionId> {
        let scans = &self.scans[at];
        let from = scans.partition_point(|scan| scan.0 < token);
        scans[from..]
            .iter()
            .take_while(move |scan| scan.0 == token)
            .map(|scan| scan.1)
    }

    #[inline]
    pub(super) fn is_next(&self, at: PositionId, token: TokenId) -> bool {
        bits::has(self.nexts.row(at.index()), token.index())
    }

    #[inline]
    pub(super) fn follows(&self, rule: RuleId, token: TokenId) -> bool {
        bits::has(self.follows.row(rule.index()), token.index())
    }
}

/// For each rule, the tokens that can follow it anywhere.
fn follows(network: &Network, prefixes: &Prefixes, steps: &mut Budget) -> Result<Sets, Diagnostic> {
    let mut follows = Sets::new(network.rules.len(), network.token_count, steps)?;
    let mut pending: Vec<RuleId> = network.rules.ids().rev().collect();
    let mut set = follows.blank();
    while let Some(caller) = pending.pop() {
        for at in network.positions_of(caller) {
            let Some(Symbol::Rule(called)) = network.positions[at].symbol else {
                continue;
            };
            set.fill(0);
            steps.spend(4 + prefixes.after(at, follows.row(caller.index()), &mut set))?;
            if bits::union(follows.row_mut(called.index()), &set) {
                pending.push(called);
            }
        }
    }
    Ok(follows)
}
