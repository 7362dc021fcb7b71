//! Looks for the corners to climb, the lookahead and the rules to merge that leave no doubt.

use std::collections::{BTreeMap, BTreeSet};

use super::entrance::{Entrance, entrances};
use super::round::Round;
use super::{Alternative, CornerPlans, Obstacle, TieBreaks};
use crate::analysis::Sets;
use crate::analysis::ll::judge::{Doubts, Judge};
use crate::analysis::ll::lookahead::{Lookahead, Move};
use crate::analysis::ll::recursion::cyclic_calls;
use crate::analysis::ll::search::extend;
use crate::analysis::ll::subsets::subsets;
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Syntax, TokenId};
use crate::source::{Budget, Diagnostic, IdVec};

/// A grammar that needs more strings extended at once is hardly a top-down one.
const MOST_WANTED: usize = 256;

/// The plans with at most `most` tokens of lookahead.
///
/// The rules that are then still in doubt are merged, and the search starts again. If one is in
/// doubt even so, the rules that its rival readings call become its partners.
pub(crate) fn corner_plans(
    syntax: &Syntax,
    network: &Network,
    tie_breaks: &TieBreaks,
    contested: &[TokenId],
    most: usize,
    steps: &mut Budget,
) -> Result<Result<CornerPlans, Obstacle>, Diagnostic> {
    let lookahead = Lookahead::of_tokens(network, steps)?;
    if let Some(rule) = lookahead
        .rules()
        .find(|&rule| !network.is_epsilon_normal(rule))
    {
        return Ok(Err(Obstacle::Ambiguous(rule)));
    }
    let mut search = Search {
        syntax,
        network,
        tie_breaks,
        contested,
        most,
        entrances: syntax
            .rules
            .ids()
            .map(|rule| entrances(syntax, network, rule))
            .collect(),
        recursive: cyclic_calls(&lookahead, steps)?,
        neighbours: lookahead.neighbours(steps)?,
        merged: BTreeMap::new(),
    };
    if let Some(&after) = search.recursive.difference(&search.corners()).next() {
        return Ok(Err(Obstacle::HiddenRecursion(
            network.positions[after].rule,
        )));
    }
    let must_merge = tie_breaks
        .greedy_at
        .keys()
        .map(|&at| network.positions[at].rule)
        .collect();
    search.merge(&must_merge);
    if !search.merged.keys().eq(&must_merge) {
        return Ok(Err(Obstacle::Undecided(must_merge)));
    }
    loop {
        let doubts = match search.attempt(steps)? {
            Ok(plans) => return Ok(Ok(plans)),
            Err(doubts) => doubts,
        };
        if !search.merge(&doubts.in_doubt) && !search.add_partners(&doubts) {
            return Ok(Err(Obstacle::Undecided(doubts.in_doubt)));
        }
    }
}

pub(super) struct Search<'s> {
    pub(super) syntax: &'s Syntax,
    pub(super) network: &'s Network,
    pub(super) tie_breaks: &'s TieBreaks,
    contested: &'s [TokenId],
    most: usize,
    pub(super) entrances: IdVec<RuleId, Vec<Entrance>>,
    /// The places after the left-recursive calls.
    recursive: BTreeSet<PositionId>,
    /// For each token, those that can come directly after it.
    neighbours: Sets,
    /// Each merged rule, with its partners.
    pub(super) merged: BTreeMap<RuleId, BTreeSet<RuleId>>,
}

impl Search<'_> {
    /// The places after the calls that can be climbed.
    fn corners(&self) -> BTreeSet<PositionId> {
        let corners = self.entrances.iter().flatten().filter_map(|one| one.corner);
        corners.map(|corner| corner.after).collect()
    }

    fn can_merge(&self, rule: RuleId) -> bool {
        let mut positions = self.network.positions_of(rule);
        !self.merged.contains_key(&rule)
            && !self.tie_breaks.unmergeable.contains(&rule)
            && !positions.any(|at| self.recursive.contains(&at))
            && subsets(self.network, rule, &BTreeSet::new()).is_some()
    }

    /// Merges those of `rules` that can be merged and are not yet, and says whether there were any.
    fn merge(&mut self, rules: &BTreeSet<RuleId>) -> bool {
        let before = self.merged.len();
        for &rule in rules {
            if !self.can_merge(rule) {
                continue;
            }
            self.merged.insert(rule, BTreeSet::new());
            // To a climb, the whole rule is now one alternative.
            self.entrances[rule] = vec![Entrance {
                alternative: Alternative { rule, index: 0 },
                moves: Move::all(self.network, self.network.start(rule)).collect(),
                corner: None,
            }];
        }
        self.merged.len() > before
    }

    /// The partners that the merged `rule` would have with its rivals in `doubts`, if those are more.
    fn more_partners(&self, rule: RuleId, doubts: &Doubts) -> Option<BTreeSet<RuleId>> {
        let partners = self.merged.get(&rule)?;
        let can_join =
            |&rival: &RuleId| rival != rule && !self.tie_breaks.unmergeable.contains(&rival);
        let rivals = doubts.rival_calls.get(&rule)?.iter().copied();
        let mut more = partners.clone();
        more.extend(rivals.filter(can_join));
        let has_grown = more.len() > partners.len();
        (has_grown && subsets(self.network, rule, &more).is_some()).then_some(more)
    }

    /// Gives the merged rules in doubt more partners, and says whether any has got some.
    fn add_partners(&mut self, doubts: &Doubts) -> bool {
        let mut has_added = false;
        for &rule in &doubts.in_doubt {
            if let Some(partners) = self.more_partners(rule, doubts) {
                self.merged.insert(rule, partners);
                has_added = true;
            }
        }
        has_added
    }

    /// The rules in which more lookahead seldom helps, while it is costly to try: rival readings
    /// call the same rule, or the rule has needed partners before.
    fn hopeless_rules(&self, doubts: &Doubts) -> BTreeSet<RuleId> {
        let sharing = doubts.sharing_a_call.iter().copied();
        let mut rules: BTreeSet<RuleId> = sharing.filter(|&rule| self.can_merge(rule)).collect();
        for (&rule, partners) in &self.merged {
            if !partners.is_empty() && self.more_partners(rule, doubts).is_some() {
                rules.insert(rule);
            }
        }
        rules
    }

    /// Takes more lookahead and climbs more corners, round by round, until no doubt is left.
    /// Otherwise gives the doubts about the rules that had better be merged.
    fn attempt(&self, steps: &mut Budget) -> Result<Result<CornerPlans, Doubts>, Diagnostic> {
        let corners = self.corners();
        let mut climbed = self.recursive.clone();
        let mut lookahead = Lookahead::of_tokens(self.network, steps)?;
        let mut extended = BTreeSet::new();
        let mut is_first_round = true;
        loop {
            let mut round = Round {
                search: self,
                climbed: &climbed,
                judge: Judge {
                    lookahead: &lookahead,
                    greedy: self.tie_breaks.greedy.clone(),
                    contested: self.contested,
                    extended: &extended,
                    most: self.most,
                    doubts: Doubts::default(),
                },
            };
            let plans = round.plans(steps)?;
            let mut doubts = round.judge.doubts;
            if is_first_round {
                let in_doubt = self.hopeless_rules(&doubts);
                if !in_doubt.is_empty() {
                    return Ok(Err(Doubts { in_doubt, ..doubts }));
                }
            }
            doubts
                .unfold
                .retain(|after| corners.contains(after) && !climbed.contains(after));
            if !doubts.unfold.is_empty() {
                climbed.extend(doubts.unfold);
                lookahead = Lookahead::of_tokens(self.network, steps)?;
                extended.clear();
            } else if (1..=MOST_WANTED).contains(&doubts.wanted.len()) {
                let mut strings = lookahead.prefixes.strings.clone();
                for &string in &doubts.wanted {
                    extend(&mut strings, string, &self.neighbours, steps)?;
                }
                extended.extend(doubts.wanted);
                lookahead = Lookahead::new(self.network, strings, steps)?;
            } else if doubts.in_doubt.is_empty() {
                return Ok(Ok(plans));
            } else {
                return Ok(Err(doubts));
            }
            is_first_round = false;
        }
    }
}
