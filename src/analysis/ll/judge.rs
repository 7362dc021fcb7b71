//! Predictions from FOLLOW alone, which may lean to one side, and which say where they are in doubt.

use std::collections::{BTreeMap, BTreeSet};

use super::lookahead::Lookahead;
use super::plan::{After, Oracle};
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
    /// The rules whose decisions are in doubt.
    pub(super) in_doubt: BTreeSet<RuleId>,
    /// Those of them in which two rival readings call the same rule.
    pub(super) sharing_a_call: BTreeSet<RuleId>,
    /// For each of them, the rules that its rival readings call.
    pub(super) rival_calls: BTreeMap<RuleId, BTreeSet<RuleId>>,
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

impl Claim {
    /// Makes this claim stand for the moves of `other` too.
    pub(super) fn join(&mut self, other: Self) {
        bits::union(&mut self.going, &other.going);
        bits::union(&mut self.own, &other.own);
        bits::union(&mut self.ending, &other.ending);
        self.targets.extend(other.targets);
    }
}

pub(super) struct Judge<'j> {
    pub(super) lookahead: &'j Lookahead<'j>,
    /// No rule ends before one of these if it could read it.
    pub(super) greedy: BTreeSet<TokenId>,
    /// The tokens that the lexer has to be told of.
    pub(super) contested: &'j [TokenId],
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

    /// The prediction among the values of `claims`, at a decision in `rule`.
    pub(super) fn decide(
        &mut self,
        rule: RuleId,
        claims: Vec<(u32, Claim)>,
        steps: &mut Budget,
    ) -> Result<Prediction, Diagnostic> {
        let strings = &self.lookahead.prefixes.strings;
        // The tokens that are read here, although the rule could also end before them.
        let mut taken = self.lookahead.prefixes.blank();
        for token in self.greedy.iter().map(|token| token.index()) {
            if claims.iter().any(|(_, claim)| bits::has(&claim.own, token)) {
                bits::insert(&mut taken, token);
            }
        }
        let mut sets = Vec::new();
        let mut targets = Vec::new();
        for (value, mut claim) in claims {
            bits::subtract(&mut claim.ending, &taken);
            bits::union(&mut claim.going, &claim.ending);
            steps.spend(10 * bits::iter(&claim.going).count())?;
            sets.push((value, claim.going));
            targets.push(claim.targets);
        }
        let shared = bits::shared(sets.iter().map(|(_, set)| &set[..]), taken.len());
        for string in bits::iter(&shared).map(StringId::new) {
            let first_token = strings.get(string)[0];
            let has =
                |set: &[u64]| bits::has(set, string.index()) && bits::has(set, first_token.index());
            let rivals = sets.iter().zip(&targets).filter(|((_, set), _)| has(set));
            let rivals: Vec<&[PositionId]> = rivals.map(|(_, targets)| &targets[..]).collect();
            if rivals.len() > 1 && !self.extended.contains(&string) {
                self.doubt(rule, string, &rivals.concat());
            }
        }
        Ok(Prediction::new(strings, &sets))
    }

    /// Notes that `string` does not decide among moves that lead to `targets`.
    fn doubt(&mut self, rule: RuleId, string: StringId, targets: &[PositionId]) {
        self.doubts.in_doubt.insert(rule);
        let mut calls = BTreeSet::new();
        for &at in targets {
            let position = &self.lookahead.network.positions[at];
            let Some(Symbol::Rule(called)) = position.symbol else {
                continue;
            };
            let rival_calls = self.doubts.rival_calls.entry(rule).or_default();
            rival_calls.insert(called);
            if !calls.insert((position.rule, called)) {
                self.doubts.sharing_a_call.insert(position.rule);
            }
        }
        let tokens = self.lookahead.prefixes.strings.get(string);
        if tokens.len() < self.most && !tokens.ends_with(&[TokenId::END]) {
            self.doubts.wanted.insert(string);
        } else {
            self.doubts.unfold.extend(targets);
        }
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
            .decide(self.1, claims.collect::<Result<_, Diagnostic>>()?, steps)
    }

    fn called(&self, after: PositionId) -> Option<ContextId> {
        let Some(Symbol::Rule(rule)) = self.0.lookahead.network.positions[after].symbol else {
            return None;
        };
        Some(ContextId(rule.0))
    }

    fn after(&self, at: PositionId) -> After {
        let lookahead = self.0.lookahead;
        let mask = |set: &[u64]| {
            let tokens = self.0.contested.iter().enumerate();
            let present = tokens.filter(|(_, token)| bits::has(set, token.index()));
            present.fold(0, |mask, (bit, _)| mask | 1 << bit)
        };
        let can_end = lookahead.prefixes.is_nullable(at);
        After {
            inside: mask(lookahead.prefixes.first(at)),
            outside: if can_end {
                mask(lookahead.follow(self.1))
            } else {
                0
            },
        }
    }
}
