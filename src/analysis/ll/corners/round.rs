//! The plans that one round of the search gives.

use std::collections::{BTreeMap, BTreeSet};

use super::search::Search;
use super::{CornerPlans, Merged};
use crate::analysis::ll::judge::{Inside, Judge};
use crate::analysis::ll::plan::{After, Oracle, Planner};
use crate::analysis::ll::subsets::{Subset, subsets};
use crate::analysis::ll::{Plan, Prediction, Procedure};
use crate::automaton::PositionId;
use crate::grammar::RuleId;
use crate::source::{Budget, Diagnostic, IdVec};

/// One pass over the grammar, with given strings of lookahead and given corners to climb.
pub(super) struct Round<'r> {
    pub(super) search: &'r Search<'r>,
    /// The places after those corners.
    pub(super) climbed: &'r BTreeSet<PositionId>,
    pub(super) judge: Judge<'r>,
}

impl Round<'_> {
    /// The plans of all rules. They are valid only if the judge is left with no doubts.
    pub(super) fn plans(&mut self, steps: &mut Budget) -> Result<CornerPlans, Diagnostic> {
        let lookahead = self.judge.lookahead;
        let climbs = self.climbs(steps)?;
        let mut procedures = IdVec::default();
        let mut merged = BTreeMap::new();
        for (rule, written) in self.search.syntax.rules.entries() {
            let mut planner = Planner {
                network: lookahead.network,
                oracle: &mut Inside(&mut self.judge, rule),
                steps,
            };
            let plan = if self.search.merged.contains_key(&rule) {
                merged.insert(rule, self.merged(rule, steps)?);
                Plan::Never
            } else if climbs.split.contains(&rule) {
                planner.alternatives(rule, &written.body)?
            } else {
                planner.rule(rule, &written.body)?
            };
            procedures.push(Procedure { rule, plan });
        }
        Ok(CornerPlans {
            procedures,
            climbs,
            merged,
            peeks: lookahead.prefixes.strings.has_long(),
        })
    }

    fn merged(&mut self, rule: RuleId, steps: &mut Budget) -> Result<Merged, Diagnostic> {
        let network = self.search.network;
        let partners = self.search.merged[&rule].clone();
        let subsets = subsets(network, rule, &partners).unwrap_or_default();
        let mut predictions = Vec::new();
        let mut afters = Vec::new();
        for subset in &subsets {
            predictions.push(self.predict_in(subset, rule, steps)?);
            afters.push(self.after_subset(subset, rule));
        }
        Ok(Merged {
            partners,
            subsets,
            predictions,
            afters,
        })
    }

    /// The prediction among the options of a subset of the merged `rule`.
    fn predict_in(
        &mut self,
        subset: &Subset,
        rule: RuleId,
        steps: &mut Budget,
    ) -> Result<Prediction, Diagnostic> {
        let lookahead = self.judge.lookahead;
        let mut claims = Vec::new();
        for (value, links) in (0..).zip(subset.options()) {
            let mut claim = self.judge.claim(&[], &[], steps)?;
            for &link in links {
                let follow = lookahead.follow(subset.rule_of(lookahead.network, link));
                claim.join(self.judge.claim(&[link.along], follow, steps)?);
            }
            claims.push((value, claim));
        }
        let tie_breaks = self.search.tie_breaks;
        let positions = subset.positions.iter();
        let bans = positions.filter_map(|at| tie_breaks.greedy_at.get(at));
        self.judge.greedy.extend(bans.flatten());
        let prediction = self.judge.decide(rule, claims, steps);
        self.judge.greedy.clone_from(&tie_breaks.greedy);
        prediction
    }

    /// The contested tokens that can come next in a subset of the merged `rule`.
    fn after_subset(&mut self, subset: &Subset, rule: RuleId) -> After {
        let mut all = After {
            inside: 0,
            outside: 0,
        };
        for &at in &subset.positions {
            let within = self.search.network.positions[at].rule;
            let after = Inside(&mut self.judge, within).after(at);
            all.inside |= after.inside;
            // What follows a partner comes from inside the merged rule, not from its caller.
            if within == rule {
                all.outside |= after.outside;
            } else {
                all.inside |= after.outside;
            }
        }
        all
    }
}
