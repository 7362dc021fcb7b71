//! FIRST_k and FOLLOW_k in full, as textbooks list them, and the strong LL(k) table that they give.

use std::collections::BTreeMap;

use super::lookahead::Lookahead;
use super::search::extend;
use crate::analysis::{StringId, bits};
use crate::automaton::{Network, Plain, ProductionId};
use crate::grammar::{RuleId, TokenId};
use crate::source::{Budget, Diagnostic, Id};

/// Strings of at most `k` tokens, in the order of their tokens but with `$end` last.
pub(crate) type Words = Vec<Vec<TokenId>>;

/// For each rule that a sentence uses, the productions by the lookahead that predicts them.
pub(crate) type Table = Vec<(RuleId, BTreeMap<Vec<TokenId>, Vec<ProductionId>>)>;

pub(crate) struct FullSets<'n> {
    /// Tells apart all strings of up to `k` tokens that stand in some sentence.
    lookahead: Lookahead<'n>,
    k: usize,
}

impl<'n> FullSets<'n> {
    /// `k` is at least 1.
    pub(crate) fn new(
        network: &'n Network,
        k: usize,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut lookahead = Lookahead::of_tokens(network, steps)?;
        let neighbours = lookahead.neighbours(steps)?;
        for length in 1..k {
            let mut found = lookahead.prefixes.blank();
            let mut strings = lookahead.prefixes.strings.clone();
            for rule in lookahead.rules() {
                for at in network.positions_of(rule) {
                    steps.spend(lookahead.prefixes.after(
                        at,
                        lookahead.follow(rule),
                        &mut found,
                    ))?;
                }
            }
            let count = strings.len();
            steps.spend(count.saturating_mul(20 + 2 * length))?;
            for string in bits::iter(&found).map(StringId::new) {
                if strings.get(string).len() == length {
                    extend(&mut strings, string, &neighbours, steps)?;
                }
            }
            if strings.len() == count {
                break;
            }
            lookahead = Lookahead::new(network, strings, steps)?;
        }
        Ok(Self { lookahead, k })
    }

    /// The rules that some sentence uses.
    pub(crate) fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.lookahead.rules()
    }

    pub(crate) fn is_nullable(&self, rule: RuleId) -> bool {
        self.lookahead
            .prefixes
            .is_nullable(self.lookahead.network.start(rule))
    }

    /// The first `k` tokens of each word of the rule. The empty word is left to [`Self::is_nullable`].
    pub(crate) fn first(&self, rule: RuleId) -> Words {
        let prefixes = &self.lookahead.prefixes;
        let start = self.lookahead.network.start(rule);
        self.words(prefixes.first(start), |id| {
            bits::has(prefixes.whole(start), id.index())
        })
    }

    pub(crate) fn follow(&self, rule: RuleId) -> Words {
        self.words(self.lookahead.follow(rule), |_| false)
    }

    /// The strings of `set` that nothing longer stands for: those of `k` tokens, and those that end.
    fn words(&self, set: &[u64], is_whole: impl Fn(StringId) -> bool) -> Words {
        let strings = bits::iter(set)
            .map(StringId::new)
            .map(|id| (id, self.lookahead.prefixes.strings.get(id)));
        let full = strings.filter(|&(id, word)| {
            word.len() == self.k || word.ends_with(&[TokenId::END]) || is_whole(id)
        });
        in_order(full.map(|(_, word)| word.to_vec()).collect())
    }

    /// The table of the plain grammar whose network these sets belong to.
    pub(crate) fn table(&self, plain: &Plain, steps: &mut Budget) -> Result<Table, Diagnostic> {
        let mut rows = plain.network.rules.map(|_| BTreeMap::<_, Vec<_>>::new());
        for (id, production) in plain.productions.entries() {
            let follow = self.lookahead.follow(production.rule).to_vec();
            let mut symbols = production.symbols.iter().rev();
            let set = symbols.try_fold(follow, |rest, &symbol| {
                self.lookahead.of_symbol(symbol, &rest, steps)
            })?;
            for word in self.words(&set, |_| false) {
                steps.spend(100)?;
                rows[production.rule].entry(word).or_default().push(id);
            }
        }
        Ok(self
            .rules()
            .map(|rule| (rule, std::mem::take(&mut rows[rule])))
            .collect())
    }
}

pub(crate) fn in_order(mut words: Words) -> Words {
    words.sort_by_cached_key(|word| {
        word.iter()
            .map(|&token| (token == TokenId::END, token))
            .collect::<Vec<_>>()
    });
    words.dedup();
    words
}
