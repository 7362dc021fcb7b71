//! An LR parser before it is packed into tables.

use std::collections::{BTreeMap, BTreeSet};

use super::settle::Settled;
use super::{Choice, Conflict, Decision, Lookaheads, Machine, Method, Overruled, Site, Sites};
use crate::analysis::{Prefixes, bits};
use crate::automaton::Network;
use crate::grammar::{RuleId, TokenId};
use crate::source::{Diagnostic, Id};

/// What a parser took beyond EILALR(1).
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    /// States that splitting added.
    pub(crate) split_states: usize,
    /// The most tokens that a decision looks at.
    pub(crate) lookahead: usize,
    /// Cells that look at more than one.
    pub(crate) peeks: usize,
    pub(crate) inlined: BTreeSet<RuleId>,
    pub(crate) settled: Settled,
    /// The limit that kept the ladder from climbing further.
    pub(crate) cut_short: Option<Diagnostic>,
}

/// A parser before it is packed into tables. It is deterministic if it has no conflicts.
#[derive(Clone)]
pub(crate) struct LrParser {
    pub(crate) method: Method,
    pub(crate) network: Network,
    pub(crate) prefixes: Prefixes,
    pub(crate) machine: Machine,
    pub(crate) lookaheads: Lookaheads,
    /// The decisions on the tokens that several choices of a site have in their lookahead.
    pub(super) contested: BTreeMap<(Site, TokenId), Decision>,
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) overruled: Overruled,
    pub(crate) effort: Effort,
    /// Whether states are split so that no reduction depends on which of two rival tokens is lexed.
    pub(crate) parts_rivals: bool,
}

impl LrParser {
    pub(crate) fn sites(&self) -> Sites<'_> {
        Sites {
            network: &self.network,
            prefixes: &self.prefixes,
            machine: &self.machine,
            lookaheads: &self.lookaheads,
        }
    }

    /// The decision on each token that has one at a site with these choices.
    pub(crate) fn decisions(&self, site: Site, choices: &[Choice]) -> BTreeMap<TokenId, Decision> {
        let mut decisions = BTreeMap::new();
        for &choice in choices {
            let set = self.sites().lookahead(site.state(), choice);
            let tokens = bits::iter(&set).take_while(|&bit| bit < self.network.token_count);
            decisions.extend(tokens.map(|token| (TokenId::new(token), Decision::Take(choice))));
        }
        let contested = self
            .contested
            .range((site, TokenId(0))..=(site, TokenId(u32::MAX)));
        decisions.extend(contested.map(|(&(_, token), decision)| (token, decision.clone())));
        decisions
    }
}
