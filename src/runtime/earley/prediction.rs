//! Predictions: the rules that can begin in a set. They are shared, so a set stores only a number.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Earley;
use crate::grammar::RuleId;
use crate::source::{Budget, Diagnostic, Id, id_type};

id_type! {
    /// A set of rules in [`Predictions`]. The default is the empty one.
    PredictionId
}

pub(super) struct Predictions {
    /// Each set, and the eager rules in it.
    all: IndexMap<FixedBitSet, Vec<RuleId>, FxBuildHasher>,
    unions: FxHashMap<(PredictionId, RuleId), PredictionId>,
}

impl Predictions {
    pub(super) fn new(rule_count: usize) -> Self {
        let all = [(FixedBitSet::with_capacity(rule_count), Vec::new())].into_iter().collect();
        Self { all, unions: FxHashMap::default() }
    }

    #[inline]
    pub(super) fn has(&self, prediction: PredictionId, rule: RuleId) -> bool {
        self.all.get_index(prediction.index()).is_some_and(|(rules, _)| rules.contains(rule.index()))
    }

    pub(super) fn eager(&self, prediction: PredictionId) -> &[RuleId] {
        &self.all[prediction.index()]
    }

    /// `prediction` with `rule` and what that begins with. The items of eager rules predict for themselves.
    pub(super) fn with(
        &mut self,
        prediction: PredictionId,
        rule: RuleId,
        earley: &Earley,
        steps: &mut Budget,
    ) -> Result<PredictionId, Diagnostic> {
        if let Some(&known) = self.unions.get(&(prediction, rule)) {
            return Ok(known);
        }
        let known = self.all.get_index(prediction.index());
        let (mut rules, mut eager) = known.map(|(rules, eager)| (rules.clone(), eager.clone())).unwrap_or_default();
        steps.spend(rules.len() / 8 + eager.len())?;
        let mut pending = vec![rule];
        while let Some(rule) = pending.pop() {
            steps.spend(1)?;
            match (rules.put(rule.index()), earley.index.is_eager[rule]) {
                (true, _) => {}
                (false, true) => eager.push(rule),
                (false, false) => {
                    pending.extend(earley.index.calls[earley.network.start(rule)].iter().map(|call| call.0))
                }
            }
        }
        eager.sort_unstable();
        let union = PredictionId::new(self.all.insert_full(rules, eager).0);
        self.unions.insert((prediction, rule), union);
        Ok(union)
    }
}
