//! Predictions from FOLLOW alone, which may lean to one side, and which say where they are in doubt.

use std::collections::{BTreeMap, BTreeSet};

use super::lookahead::Lookahead;
use super::plan::Oracle;
use super::{ContextId, Move, Prediction};
use crate::analysis::{StringId, bits};
use crate::automaton::PositionId;
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::source::{Budget, Diagnostic, Id};

/// What a round could not decide.
#[derive(Default)]
pub(super) struct Doubts {
    /// Strings that one more token might tell apart.
    pub(super) wanted: BTreeSet<StringId>,
    pub(super) is_stuck: bool,
    /// The places that the moves in doubt lead to. Those after corners are better climbed.
    pub(super) unfold: BTreeSet<PositionId>,
}

/// The strings that stand for one value of a decision.
pub(super) struct Claim {
    /// Those on which the rule goes on.
    going: Vec<u64>,
    /// Those that the rule's own symbols start with.
    own: Vec<u64>,
    /// Those before which it ends.
    pub(super) ending: Vec<u64>,
    targets: Vec<PositionId>,
}

pub(super) struct Judge<'j> {
    pub(super) lookahead: &'j Lookahead<'j>,
    /// No rule ends before one of these if it could read it.
    pub(super) greedy: &'j BTreeSet<TokenId>,
    pub(super) extended: &'j BTreeSet<StringId>,
    pub(super) most: usize,
    pub(super) doubts: Doubts,
}

impl Judge<'_> {
    pub(super) fn claim(
        &self,
        moves: &[Move],
        follow: &[u64],
        steps: &mut Budget,
    ) -> Result<Claim, Diagnostic> {
        let blank = self.lookahead.prefixes.blank();
        let mut claim = Claim {
            going: blank.clone(),
            own: blank.clone(),
            ending: blank.clone(),
            targets: Vec::new(),
        };
        for &one in moves {
            let set = match one {
                Move::Edge(edge) => {
                    claim.targets.push(edge.to);
                    &mut claim.going
                }
                Move::Exit(_) => &mut claim.ending,
            };
            bits::union(set, &self.lookahead.of_move(one, follow, steps)?);
            bits::union(&mut claim.own, &self.lookahead.of_move(one, &blank, steps)?);
        }
        Ok(claim)
    }

    pub(super) fn decide(
        &mut self,
        claims: Vec<(u32, Claim)>,
        steps: &mut Budget,
    ) -> Result<Prediction, Diagnostic> {
        let (strings, mut taken) = (
            &self.lookahead.prefixes.strings,
            self.lookahead.prefixes.blank(),
        );
        for token in self.greedy {
            if claims
                .iter()
                .any(|(_, claim)| bits::has(&claim.own, token.index()))
            {
                bits::insert(&mut taken, token.index());
            }
        }
        let mut targets = Vec::new();
        let set = |(value, mut claim): (u32, Claim)| {
            targets.push(claim.targets);
            bits::subtract(&mut claim.ending, &taken);
            bits::union(&mut claim.going, &claim.ending);
            steps
                .spend(10 * bits::iter(&claim.going).count())
                .map(|()| (value, claim.going))
        };
        let sets: Vec<_> = claims.into_iter().map(set).collect::<Result<_, _>>()?;
        for string in bits::iter(&bits::shared(
            sets.iter().map(|(_, set)| &set[..]),
            taken.len(),
        ))
        .map(StringId::new)
        {
            let tokens = strings.get(string);
            let has =
                |set: &[u64]| bits::has(set, string.index()) && bits::has(set, tokens[0].index());
            let rivals: Vec<_> = sets
                .iter()
                .zip(&targets)
                .filter(|((_, set), _)| has(set))
                .collect();
            if rivals.len() < 2 || self.extended.contains(&string) {
                continue;
            }
            if tokens.len() < self.most && !tokens.ends_with(&[TokenId::END]) {
                self.doubts.wanted.insert(string);
            } else {
                self.doubts.is_stuck = true;
                self.doubts
                    .unfold
                    .extend(rivals.into_iter().flat_map(|(_, targets)| targets));
            }
        }
        Ok(Prediction::new(strings, &sets))
    }
}

/// Decides inside one rule, by what can follow it anywhere.
pub(super) struct Inside<'i, 'j>(pub(super) &'i mut Judge<'j>, pub(super) RuleId);

impl Oracle for Inside<'_, '_> {
    fn predict(
        &mut self,
        moves: Vec<(u32, Move)>,
        steps: &mut Budget,
    ) -> Result<Prediction, Diagnostic> {
        let mut by_value: BTreeMap<u32, Vec<Move>> = BTreeMap::new();
        moves
            .into_iter()
            .for_each(|(value, one)| by_value.entry(value).or_default().push(one));
        let follow = self.0.lookahead.follow(self.1);
        let claims = by_value
            .into_iter()
            .map(|(value, moves)| Ok((value, self.0.claim(&moves, follow, steps)?)));
        self.0
            .decide(claims.collect::<Result<_, Diagnostic>>()?, steps)
    }

    fn called(&self, after: PositionId) -> Option<ContextId> {
        let Some(Symbol::Rule(rule)) = self.0.lookahead.network.positions[after].symbol else {
            return None;
        };
        Some(ContextId(rule.0))
    }
}
