//! Nullable and FIRST, for what remains of a rule after each position.
//!
//! With lookahead of several tokens, FIRST alone does not compose. `A "c"` can start with
//! `"a" "c"` only if `"a"` is a *whole* word of `A`, and not just the front of one. So each
//! position has both sets. They flow backwards along the edges, and from the start of a rule to its
//! calls, until nothing grows.

use std::collections::VecDeque;

use super::{Sets, Strings, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::Symbol;
use crate::source::{Budget, Diagnostic, Id, IdVec};

/// How often a set is gone through when a position is looked at, and for each edge into it.
const UNIONS_PER_POSITION: usize = 4;
const UNIONS_PER_EDGE: usize = 2;

/// What the rest of a rule derives. At a rule's start, the rest is the whole rule.
#[derive(Clone, Debug)]
pub(crate) struct Prefixes {
    pub(crate) strings: Strings,
    nullable: IdVec<PositionId, bool>,
    /// The strings that some word of the rest starts with.
    firsts: Sets,
    /// The strings that are whole words of the rest.
    wholes: Sets,
}

/// What an edge and all that can come after it derive.
struct Derived {
    nullable: bool,
    first: Vec<u64>,
    whole: Vec<u64>,
    /// Room for the set of a single token.
    token: Vec<u64>,
}

impl Prefixes {
    pub(crate) fn new(
        network: &Network,
        strings: Strings,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let firsts = Sets::new(network.positions.len(), strings.len(), steps)?;
        let wholes = Sets::new(network.positions.len(), strings.len(), steps)?;
        let nullable = network.positions.map(|position| position.exit.is_some());
        let mut prefixes = Self {
            strings,
            nullable,
            firsts,
            wholes,
        };

        let predecessors = network.predecessors();
        let mut uses = network.rules.map(|_| Vec::new());
        for (id, position) in network.positions.entries() {
            if let Some(Symbol::Rule(rule)) = position.symbol {
                uses[rule].push(id);
            }
        }
        // The positions whose entering edges have to be looked at again.
        let mut pending: VecDeque<PositionId> = network.positions.ids().rev().collect();
        let mut queued = network.positions.map(|_| true);
        let mut derived = Derived {
            nullable: false,
            first: prefixes.blank(),
            whole: prefixes.blank(),
            token: prefixes.blank(),
        };
        while let Some(at) = pending.pop_front() {
            queued[at] = false;
            let Some(symbol) = network.positions[at].symbol else {
                continue;
            };
            let work = prefixes.derive(network, symbol, at, &mut derived);
            let unions = UNIONS_PER_POSITION + UNIONS_PER_EDGE * predecessors[at].len();
            steps.spend(work + unions * derived.first.len())?;
            for &(before, _) in &predecessors[at] {
                if !prefixes.add(before, &derived) {
                    continue;
                }
                // What a start derives is what its rule does, which matters at each call.
                let affected = if network.is_start(before) {
                    &uses[network.positions[before].rule]
                } else {
                    &[before][..]
                };
                for &next in affected {
                    if !queued[next] {
                        queued[next] = true;
                        pending.push_back(next);
                    }
                }
            }
        }
        Ok(prefixes)
    }

    /// Sets `out` to what `symbol` and then the rest after `at` derive. Gives the steps taken.
    fn derive(
        &self,
        network: &Network,
        symbol: Symbol,
        at: PositionId,
        out: &mut Derived,
    ) -> usize {
        let (first, whole, nullable) = match symbol {
            Symbol::Token(token) => {
                out.token.fill(0);
                bits::insert(&mut out.token, token.index());
                (&out.token[..], &out.token[..], false)
            }
            Symbol::Rule(rule) => {
                let start = network.start(rule);
                (self.first(start), self.whole(start), self.nullable[start])
            }
        };
        out.first.copy_from_slice(first);
        out.whole.fill(0);
        let work = self
            .strings
            .concatenate(whole, self.first(at), &mut out.first)
            + self
                .strings
                .concatenate(whole, self.whole(at), &mut out.whole);
        // The sets hold no empty string, so the cases in which one side is empty are added here.
        if nullable {
            bits::union(&mut out.first, self.first(at));
            bits::union(&mut out.whole, self.whole(at));
        }
        if self.nullable[at] {
            bits::union(&mut out.whole, whole);
        }
        out.nullable = nullable && self.nullable[at];
        work
    }

    /// Adds what one of the edges from `at` derives. Tells whether any of it is new.
    fn add(&mut self, at: PositionId, derived: &Derived) -> bool {
        let first_grew = bits::union(self.firsts.row_mut(at.index()), &derived.first);
        let whole_grew = bits::union(self.wholes.row_mut(at.index()), &derived.whole);
        let became_nullable = derived.nullable && !self.nullable[at];
        self.nullable[at] |= derived.nullable;
        first_grew || whole_grew || became_nullable
    }

    /// An empty set of strings.
    pub(crate) fn blank(&self) -> Vec<u64> {
        self.firsts.blank()
    }

    pub(crate) fn is_nullable(&self, at: PositionId) -> bool {
        self.nullable[at]
    }

    pub(crate) fn first(&self, at: PositionId) -> &[u64] {
        self.firsts.row(at.index())
    }

    pub(crate) fn whole(&self, at: PositionId) -> &[u64] {
        self.wholes.row(at.index())
    }

    /// Adds to `out` what can come after `at` if `follow` comes after its rule. Gives the steps taken.
    #[inline]
    pub(crate) fn after(&self, at: PositionId, follow: &[u64], out: &mut [u64]) -> usize {
        bits::union(out, self.first(at));
        if self.nullable[at] {
            bits::union(out, follow);
        }
        out.len() + self.strings.concatenate(self.whole(at), follow, out)
    }
}
