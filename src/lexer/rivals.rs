//! Which tokens the lexer would take in place of a token that cannot follow.
//!
//! Where `>>` cannot follow, the lexer takes `>`, so `>` is a rival of `>>`. The parser must then
//! not believe that `>>` can follow merely because two of its states were merged.

use std::collections::BTreeSet;

use super::{DfaState, Lexer};
use crate::analysis::{Sets, bits};
use crate::grammar::TokenId;
use crate::lr::Rivals;
use crate::source::{Budget, Diagnostic, Id};

impl Lexer {
    pub(crate) fn rivals(&self, steps: &mut Budget) -> Result<Rivals, Diagnostic> {
        if self.is_standalone {
            return Ok(Rivals {
                tokens: self.owners.map(|_| Vec::new()),
                skips: BTreeSet::new(),
            });
        }
        let skip = self.skip_bit();
        let keywords = self.keywords_by_owner(steps)?;
        let fronts = self.fronts(&keywords, steps)?;

        let mut all = Sets::new(skip + 1, skip + 1, steps)?;
        let mut rivals = all.blank();
        for state in self.dfa.labels.ids() {
            rivals.copy_from_slice(fronts.row(state.index()));
            self.drop_outrun(&mut rivals, state, &keywords);
            let blocked = &self.blocked[state];
            for token in blocked {
                bits::remove(&mut rivals, token.index());
            }
            // The loser of a tie is a rival of the winner.
            let free = self.matched_bits(state);
            let free: Vec<usize> = free
                .filter(|&token| !blocked.contains(&TokenId::new(token)))
                .collect();
            for &token in free.iter().rev() {
                bits::union(all.row_mut(token), &rivals);
                bits::insert(&mut rivals, token);
            }
        }

        let rival_tokens = |token: usize| {
            bits::iter(all.row(token))
                .filter(|&rival| rival != token && rival != skip)
                .map(TokenId::new)
                .collect()
        };
        Ok(Rivals {
            tokens: (0..skip).map(rival_tokens).collect(),
            skips: (0..skip)
                .filter(|&token| bits::has(all.row(token), skip))
                .map(TokenId::new)
                .collect(),
        })
    }

    /// The sets here have a bit for each token, and this one more for skipped text.
    fn skip_bit(&self) -> usize {
        self.owners.len()
    }

    fn matched_bits(&self, state: DfaState) -> impl Iterator<Item = usize> {
        self.matched(state)
            .map(|one| one.token.map_or(self.skip_bit(), TokenId::index))
    }

    /// For each named token, the keywords that it matches.
    fn keywords_by_owner(&self, steps: &mut Budget) -> Result<Sets, Diagnostic> {
        let mut keywords = Sets::new(self.skip_bit() + 1, self.skip_bit() + 1, steps)?;
        for (keyword, owners) in self.owners.entries() {
            for owner in owners {
                bits::insert(keywords.row_mut(owner.index()), keyword.index());
            }
        }
        Ok(keywords)
    }

    /// Once a name has matched `iffy`, the keyword `if` at its front no longer counts.
    fn drop_outrun(&self, fronts: &mut [u64], state: DfaState, keywords: &Sets) {
        for token in self.matched_bits(state) {
            bits::subtract(fronts, keywords.row(token));
        }
    }

    /// For each state, what matched a proper front of some text that leads to it.
    fn fronts(&self, keywords: &Sets, steps: &mut Budget) -> Result<Sets, Diagnostic> {
        let mut fronts = Sets::new(self.dfa.labels.len(), self.skip_bit() + 1, steps)?;
        let mut pending: Vec<DfaState> = self.dfa.labels.ids().rev().collect();
        let mut passed_on = fronts.blank();
        while let Some(state) = pending.pop() {
            passed_on.copy_from_slice(fronts.row(state.index()));
            self.drop_outrun(&mut passed_on, state, keywords);
            for token in self.matched_bits(state) {
                bits::insert(&mut passed_on, token);
            }
            let runs = self.dfa.row(state).chunk_by(|one, next| one == next);
            for to in runs.map(|run| run[0]).filter(|&to| to != DfaState::DEAD) {
                steps.spend(passed_on.len())?;
                if bits::union(fronts.row_mut(to.index()), &passed_on) {
                    pending.push(to);
                }
            }
        }
        Ok(fronts)
    }
}
