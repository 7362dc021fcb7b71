//! Which tokens the lexer would take in place of a token that cannot follow.

use std::collections::BTreeSet;

use super::{DfaState, Lexer};
use crate::grammar::TokenId;
use crate::lr::Rivals;

impl Lexer {
    pub(crate) fn rivals(&self) -> Rivals {
        // What matched a proper front of the text that leads to each state; `None` is skipped text.
        let mut fronts = self.dfa.labels.map(|_| BTreeSet::<Option<TokenId>>::new());
        let mut pending: BTreeSet<DfaState> = self.dfa.labels.ids().skip(1).collect();
        while let Some(state) = pending.pop_first() {
            let mut passed = fronts[state].clone();
            // Once a named token has matched further, neither a keyword nor a shorter match of its own counts.
            let here: Vec<_> = self.matched(state).map(|one| one.token).collect();
            passed.retain(|token| !token.is_some_and(|token| self.is_outrun(token, &here)));
            passed.extend(&here);
            for &next in self.dfa.row(state).iter().filter(|&&next| next != DfaState::DEAD).collect::<BTreeSet<_>>() {
                if !passed.is_subset(&fronts[next]) {
                    fronts[next].extend(&passed);
                    pending.insert(next);
                }
            }
        }

        let mut all = self.owners.map(|_| BTreeSet::new());
        for (state, fronts) in fronts.entries() {
            let here: Vec<_> = self.matched(state).map(|one| one.token).collect();
            let is_free = |token: &Option<TokenId>| !token.is_some_and(|token| self.blocked[state].contains(&token));
            let shorter = fronts.iter().filter(|front| !front.is_some_and(|token| self.is_outrun(token, &here)));
            for (rank, &token) in here.iter().enumerate().filter(|(_, token)| is_free(token)) {
                let Some(id) = token else { continue };
                all[id].extend(
                    shorter.clone().chain(&here[rank..]).copied().filter(|&rival| rival != token && is_free(&rival)),
                );
            }
        }
        Rivals {
            tokens: all.map(|rivals| rivals.iter().copied().flatten().collect()),
            skips: all.entries().filter(|(_, rivals)| rivals.contains(&None)).map(|(token, _)| token).collect(),
        }
    }

    fn is_outrun(&self, token: TokenId, longer: &[Option<TokenId>]) -> bool {
        self.owners[token].iter().any(|&owner| longer.contains(&Some(owner)))
    }
}
