//! Predictions: tries from the next tokens to the value of a decision.

use std::collections::{BTreeMap, BTreeSet};

use super::contexts::{self, Contexts};
use super::lookahead::Lookahead;
use super::search::Overlap;
use super::{ContextId, Move};
use crate::analysis::{StringId, Strings, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, TokenId};
use crate::source::{Budget, Diagnostic, Id};

/// Looks at no more tokens than it takes to leave one value, but always at the first.
///
/// It is right for every sentence. On other input it may give a value, and the error shows later.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Prediction {
    /// The value, as [`Step::Decide`](crate::automaton::Step::Decide) counts it.
    Decided(u32),
    /// By one more token, in ascending order. A token that is not listed is an error.
    Peek(Vec<(TokenId, Prediction)>),
}

impl Prediction {
    /// What is left to decide after one more token, unless that is an error.
    pub(crate) fn after_token(&self, token: TokenId) -> Option<&Self> {
        let Self::Peek(branches) = self else {
            return Some(self);
        };
        branches
            .binary_search_by_key(&token, |&(token, _)| token)
            .ok()
            .map(|index| &branches[index].1)
    }

    /// The values that some tokens lead to.
    pub(crate) fn values(&self) -> BTreeSet<u32> {
        match self {
            Self::Decided(value) => BTreeSet::from([*value]),
            Self::Peek(branches) => branches
                .iter()
                .flat_map(|(_, further)| further.values())
                .collect(),
        }
    }

    /// `sets` has each value with the strings that stand for it.
    pub(super) fn new(strings: &Strings, sets: &[(u32, Vec<u64>)]) -> Self {
        let mut firsts: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for entry in sets {
            for token in bits::iter(&entry.1)
                .take_while(|&string| strings.get(StringId::new(string)).len() == 1)
            {
                firsts.entry(token).or_default().push(entry);
            }
        }
        let branch = |(token, rivals): (usize, Vec<_>)| {
            Some((
                TokenId::new(token),
                Self::after(strings, StringId::new(token), &rivals)?,
            ))
        };
        Self::Peek(firsts.into_iter().filter_map(branch).collect())
    }

    /// What decides between the `rivals` that have `string`, unless none goes on from there.
    fn after(strings: &Strings, string: StringId, rivals: &[&(u32, Vec<u64>)]) -> Option<Self> {
        let rivals: Vec<_> = rivals
            .iter()
            .copied()
            .filter(|(_, set)| bits::has(set, string.index()))
            .collect();
        match rivals[..] {
            [] => None,
            [&(value, _)] => Some(Self::Decided(value)),
            _ => {
                let branch =
                    |(token, longer)| Some((token, Self::after(strings, longer, &rivals)?));
                let mut branches: Vec<_> = strings.extensions(string).filter_map(branch).collect();
                branches.sort_by_key(|&(token, _)| token);
                (!branches.is_empty()).then_some(Self::Peek(branches))
            }
        }
    }
}

/// The proof that a grammar is ELL(k), from which the predictions are drawn.
pub(crate) struct Predictor<'n> {
    lookahead: Lookahead<'n>,
    contexts: Contexts,
}

impl<'n> Predictor<'n> {
    pub(super) fn new(
        lookahead: Lookahead<'n>,
        overlaps: &[Overlap],
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        Ok(Self {
            contexts: contexts::all(&lookahead, overlaps, steps)?,
            lookahead,
        })
    }

    pub(crate) fn network(&self) -> &'n Network {
        self.lookahead.network
    }

    /// Each context with its rule. A rule that is in no sentence has none, and the goals come last.
    pub(crate) fn contexts(&self) -> impl Iterator<Item = (ContextId, RuleId)> {
        self.contexts
            .entries()
            .map(|(id, context)| (id, context.rule))
    }

    /// The context that each start rule begins in, in the order of the syntax.
    pub(crate) fn starts(&self) -> Vec<ContextId> {
        let goals = self
            .contexts
            .iter()
            .skip(self.contexts.len() - self.network().goals.len());
        goals
            .flat_map(|goal| goal.calls.values().copied())
            .collect()
    }

    /// The context that is entered by the call before position `after`, if there is a call.
    pub(crate) fn called(&self, context: ContextId, after: PositionId) -> Option<ContextId> {
        self.contexts[context].calls.get(&after).copied()
    }

    /// The prediction among moves of one position, each with the value that it stands for.
    pub(crate) fn predict(
        &self,
        context: ContextId,
        moves: impl IntoIterator<Item = (u32, Move)>,
        steps: &mut Budget,
    ) -> Result<Prediction, Diagnostic> {
        let mut sets: BTreeMap<u32, Vec<u64>> = BTreeMap::new();
        for (value, one) in moves {
            let set = self
                .lookahead
                .of_move(one, &self.contexts[context].follow, steps)?;
            steps.spend(10 * bits::iter(&set).count())?;
            bits::union(
                sets.entry(value)
                    .or_insert_with(|| self.lookahead.prefixes.blank()),
                &set,
            );
        }
        Ok(Prediction::new(
            &self.lookahead.prefixes.strings,
            &Vec::from_iter(sets),
        ))
    }
}
