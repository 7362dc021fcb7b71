//! Nullable and FIRST, for what remains of a rule after each position.

use std::collections::VecDeque;

use super::{Sets, Strings, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::Symbol;
use crate::source::{Budget, Diagnostic, Id, IdVec};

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
        let mut first = prefixes.blank();
        let mut whole = prefixes.blank();
        let mut token = prefixes.blank();
        while let Some(at) = pending.pop_front() {
            queued[at] = false;
            let (symbol_first, symbol_whole, symbol_nullable) = match network.positions[at].symbol {
                None => continue,
                Some(Symbol::Token(id)) => {
                    token.fill(0);
                    bits::insert(&mut token, id.index());
                    (&token[..], &token[..], false)
                }
                Some(Symbol::Rule(rule)) => {
                    let start = network.start(rule);
                    (
                        prefixes.first(start),
                        prefixes.whole(start),
                        prefixes.nullable[start],
                    )
                }
            };
            first.copy_from_slice(symbol_first);
            whole.fill(0);
            let work = prefixes
                .strings
                .concatenate(symbol_whole, prefixes.first(at), &mut first)
                + prefixes
                    .strings
                    .concatenate(symbol_whole, prefixes.whole(at), &mut whole);
            steps.spend(work + (4 + 2 * predecessors[at].len()) * first.len())?;
            if symbol_nullable {
                bits::union(&mut first, prefixes.first(at));
                bits::union(&mut whole, prefixes.whole(at));
            }
            if prefixes.nullable[at] {
                bits::union(&mut whole, symbol_whole);
            }
            let nullable = symbol_nullable && prefixes.nullable[at];
            for &(before, _) in &predecessors[at] {
                let grew = bits::union(prefixes.firsts.row_mut(before.index()), &first)
                    | bits::union(prefixes.wholes.row_mut(before.index()), &whole)
                    | (nullable && !std::mem::replace(&mut prefixes.nullable[before], true));
                let position = &network.positions[before];
                let affected = if position.symbol.is_some() {
                    &[before][..]
                } else {
                    &uses[position.rule]
                };
                if grew {
                    pending.extend(
                        affected
                            .iter()
                            .filter(|&&next| !std::mem::replace(&mut queued[next], true)),
                    );
                }
            }
        }
        Ok(prefixes)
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
