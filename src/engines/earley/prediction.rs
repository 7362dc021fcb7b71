//! Predictions: the rules that can begin in a set. They are shared, so a set stores only a number.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Earley;
use crate::analysis::bits;
use crate::grammar::RuleId;
use crate::source::{Budget, Diagnostic, Id, id_type};

id_type! {
    /// A set of rules in [`Predictions`]. The default is the empty one.
    PredictionId
}

pub(super) struct Predictions {
    /// Each set, and the eager rules in it.
    all: IndexMap<Vec<u64>, Vec<RuleId>, FxBuildHasher>,
    unions: FxHashMap<(PredictionId, RuleId), PredictionId>,
}

impl Predictions {
    pub(super) fn new(rule_count: usize) -> Self {
        let all = [(vec![0; rule_count.div_ceil(64)], Vec::new())]
            .into_iter()
            .collect();
        Self {
            all,
            unions: FxHashMap::default(),
        }
    }

    #[inline]
    pub(super) fn has(&self, prediction: PredictionId, rule: RuleId) -> bool {
        self.all
            .get_index(prediction.index())
            .is_some_and(|(rules, _)| bits::has(rules, rule.index()))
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
        let (mut rules, mut eager) = known
            .map(|(rules, eager)| (rules.clone(), eager.clone()))
            .unwrap_or_default();
        steps.spend(rules.len() * 8 + eager.len())?;
        let mut pending = vec![rule];
        while let Some(rule) = pending.pop() {
            steps.spend(1)?;
            match (
                bits::insert(&mut rules, rule.index()),
                earley.index.is_eager[rule],
            ) {
                (false, _) => {}
                (true, true) => eager.push(rule),
                (true, false) => pending.extend(
                    earley.index.calls[earley.network.start(rule)]
                        .iter()
                        .map(|call| call.0),
                ),
            }
        }
        eager.sort_unstable();
        let union = PredictionId::new(self.all.insert_full(rules, eager).0);
        self.unions.insert((prediction, rule), union);
        Ok(union)
    }
}
