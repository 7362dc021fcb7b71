//! The climbs of one round: what to read first, and how to go on after each corner.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::entrance::{Corner, Entrance};
use super::round::Round;
use super::{Alternative, Branching, Climb, Climbs};
use crate::analysis::bits;
use crate::analysis::ll::Prediction;
use crate::analysis::ll::judge::Claim;
use crate::analysis::ll::lookahead::{Move, calls};
use crate::grammar::RuleId;
use crate::source::{Budget, Diagnostic, Id};

/// What it costs to visit a corner, beside the work on its strings.
const STEPS_PER_CORNER: usize = 10;

/// For some rules, the strings that can follow.
type Follows = BTreeMap<RuleId, Vec<u64>>;

impl Round<'_> {
    /// A climb for each called rule that has a climbed alternative or is the corner of one.
    pub(super) fn climbs(&mut self, steps: &mut Budget) -> Result<Climbs, Diagnostic> {
        let lookahead = self.judge.lookahead;
        let network = lookahead.network;
        let prefixes = &lookahead.prefixes;
        let mut climbs = Climbs::default();
        for entrance in lookahead
            .rules()
            .flat_map(|rule| &self.search.entrances[rule])
        {
            if let Some(corner) = self.corner(entrance) {
                climbs.corners.insert(entrance.alternative, corner.rule);
                climbs
                    .split
                    .extend([entrance.alternative.rule, corner.rule]);
            }
        }
        // What can follow a call of each such rule. A climbed corner is no call.
        let mut follows = Follows::new();
        for rule in lookahead.rules().chain(network.goals.iter().copied()) {
            for (after, called) in calls(network, rule) {
                if climbs.split.contains(&called) && !self.climbed.contains(&after) {
                    let follow = follows.entry(called).or_insert_with(|| prefixes.blank());
                    steps.spend(prefixes.after(after, lookahead.follow(rule), follow))?;
                }
            }
        }
        for (goal, follow) in follows {
            climbs
                .of_goal
                .insert(goal, self.climb(goal, &follow, steps)?);
        }
        Ok(climbs)
    }

    /// What can follow each rule on the climb up to `goal`, within one call of that.
    fn follows_within(
        &self,
        goal: RuleId,
        after_goal: &[u64],
        steps: &mut Budget,
    ) -> Result<Follows, Diagnostic> {
        let prefixes = &self.judge.lookahead.prefixes;
        let mut follows = Follows::from([(goal, after_goal.to_vec())]);
        let mut pending = IndexSet::from([goal]);
        while let Some(rule) = pending.pop() {
            let follow = follows[&rule].clone();
            let entrances = self.search.entrances[rule].iter();
            for corner in entrances.filter_map(|entrance| self.corner(entrance)) {
                let mut set = prefixes.blank();
                steps.spend(STEPS_PER_CORNER + prefixes.after(corner.after, &follow, &mut set))?;
                let known = follows
                    .entry(corner.rule)
                    .or_insert_with(|| prefixes.blank());
                if bits::union(known, &set) {
                    pending.insert(corner.rule);
                }
            }
        }
        Ok(follows)
    }

    /// The strings on which an alternative is taken: at its start, or after its corner if it is climbed.
    fn claim(
        &self,
        entrance: &Entrance,
        follow: &[u64],
        steps: &mut Budget,
    ) -> Result<Claim, Diagnostic> {
        let Some(corner) = self.corner(entrance) else {
            return self.judge.claim(&entrance.moves, follow, steps);
        };
        let moves: Vec<_> = Move::all(self.search.network, corner.after).collect();
        let mut claim = self.judge.claim(&moves, follow, steps)?;
        let banned = self.search.tie_breaks.banned.get(&entrance.alternative);
        for token in banned.into_iter().flatten() {
            bits::remove(&mut claim.ending, token.index());
        }
        Ok(claim)
    }

    /// `after_goal` is what can follow the call.
    fn climb(
        &mut self,
        goal: RuleId,
        after_goal: &[u64],
        steps: &mut Budget,
    ) -> Result<Climb, Diagnostic> {
        // The alternatives by their corners. Those that are not climbed come first.
        let mut groups: BTreeMap<Option<RuleId>, Vec<(Alternative, Claim)>> = BTreeMap::new();
        for (rule, follow) in self.follows_within(goal, after_goal, steps)? {
            for entrance in &self.search.entrances[rule] {
                let corner = self.corner(entrance).map(|corner| corner.rule);
                let claim = self.claim(entrance, &follow, steps)?;
                groups
                    .entry(corner)
                    .or_default()
                    .push((entrance.alternative, claim));
            }
        }
        let mut climb = Climb {
            first: Branching {
                prediction: Prediction::Peek(Vec::new()),
                alternatives: Vec::new(),
            },
            corners: BTreeMap::new(),
        };
        for (corner, group) in groups {
            let (alternatives, mut claims): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            if corner == Some(goal) {
                let mut stop = self.judge.claim(&[], &[], steps)?;
                stop.ending = after_goal.to_vec();
                claims.push(stop);
            }
            let branching = Branching {
                prediction: self
                    .judge
                    .decide(goal, (0..).zip(claims).collect(), steps)?,
                alternatives,
            };
            match corner {
                Some(corner) => _ = climb.corners.insert(corner, branching),
                None => climb.first = branching,
            }
        }
        Ok(climb)
    }

    /// The corner of an alternative that is climbed.
    fn corner(&self, entrance: &Entrance) -> Option<Corner> {
        entrance
            .corner
            .filter(|corner| self.climbed.contains(&corner.after))
    }
}
