//! Which tokens the lexer would take in place of a token that cannot follow.

use super::{DfaState, Lexer};
use crate::analysis::{Sets, bits};
use crate::grammar::TokenId;
use crate::lr::Rivals;
use crate::source::{Budget, Diagnostic, Id};

impl Lexer {
    pub(crate) fn rivals(&self, steps: &mut Budget) -> Result<Rivals, Diagnostic> {
        // Sets have a bit for each token, and one more for skipped text.
        let skip = self.owners.len();
        let matched = |state| {
            self.matched(state)
                .map(|one| one.token.map_or(skip, TokenId::index))
        };
        let mut keywords = Sets::new(skip + 1, skip + 1, steps)?;
        for (keyword, owners) in self.owners.entries() {
            owners.iter().for_each(|owner| {
                _ = bits::insert(keywords.row_mut(owner.index()), keyword.index())
            });
        }
        // Once a named token has matched further, its keywords do not count.
        let outrun = |set: &mut [u64], state| {
            matched(state).for_each(|token| bits::subtract(set, keywords.row(token)))
        };

        // What matched a proper front of the text that leads to each state.
        let mut fronts = Sets::new(self.dfa.labels.len(), skip + 1, steps)?;
        let mut pending: Vec<DfaState> = self.dfa.labels.ids().rev().collect();
        let mut set = fronts.blank();
        while let Some(state) = pending.pop() {
            set.copy_from_slice(fronts.row(state.index()));
            outrun(&mut set, state);
            matched(state).for_each(|token| _ = bits::insert(&mut set, token));
            for run in self
                .dfa
                .row(state)
                .chunk_by(|a, b| a == b)
                .filter(|run| run[0] != DfaState::DEAD)
            {
                steps.spend(set.len())?;
                pending.extend(bits::union(fronts.row_mut(run[0].index()), &set).then_some(run[0]));
            }
        }

        let mut all = Sets::new(skip + 1, skip + 1, steps)?;
        for state in self.dfa.labels.ids() {
            set.copy_from_slice(fronts.row(state.index()));
            outrun(&mut set, state);
            let blocked = &self.blocked[state];
            blocked
                .iter()
                .for_each(|token| bits::remove(&mut set, token.index()));
            // The loser of a tie is a rival of the winner.
            let free: Vec<usize> = matched(state)
                .filter(|&token| !blocked.contains(&TokenId::new(token)))
                .collect();
            for &token in free.iter().rev() {
                bits::union(all.row_mut(token), &set);
                bits::insert(&mut set, token);
            }
        }
        let others = |token| {
            bits::iter(all.row(token)).filter(move |&rival| rival != token && rival != skip)
        };
        Ok(Rivals {
            tokens: (0..skip)
                .map(|token| others(token).map(TokenId::new).collect())
                .collect(),
            skips: (0..skip)
                .filter(|&token| bits::has(all.row(token), skip))
                .map(TokenId::new)
                .collect(),
        })
    }
}
