//! Finds out whether a grammar can be parsed by recursive descent, and how.

use std::collections::{BTreeMap, BTreeSet};

use super::bans::Bans;
use super::merged::Automaton;
use crate::analysis::ll::{self, Climbs, ContextId, CornerPlans, Obstacle, Procedure};
use crate::automaton::{Expansion, Network};
use crate::codegen::lexer::Contested;
use crate::grammar::{RuleId, Syntax, TokenId};
use crate::lr::LrParser;
use crate::source::{Budget, Diagnostic, IdVec, Limit, Limits};

/// Descent is only a short cut, so each search for it gets no more than this part of the steps.
const SHARE_OF_STEPS: usize = 8;

/// How a grammar is parsed top-down.
pub(in crate::codegen) struct TopDown {
    /// Whether some prediction looks beyond the next token.
    pub(in crate::codegen) peeks: bool,
    pub(in crate::codegen) contested: Contested,
    /// A rule has one for each of its contexts, which is mostly one.
    pub(super) procedures: IdVec<ContextId, Procedure>,
    pub(super) starts: Vec<ContextId>,
    pub(super) climbs: Climbs,
    pub(super) merged: BTreeMap<RuleId, Automaton>,
    pub(super) bans: Bans,
}

/// Why a grammar gets no recursive descent.
pub(in crate::codegen) enum Hindrance {
    Rules(Obstacle),
    /// They settle a conflict in a manner that the descent cannot keep to.
    Declarations,
    /// The search has reached a limit.
    Size,
    /// The grammar has this feature, which only the tables know.
    Feature(&'static str),
}

impl TopDown {
    /// For an ELL(k) grammar, with the least `k` that will do.
    pub(in crate::codegen) fn predictive(
        syntax: &Syntax,
        network: &Network,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Option<Self>, Diagnostic> {
        let most = limits.get(Limit::Lookahead).max(1);
        let Some((k, predictor)) = ll::least_k(network, 1..=most, steps)? else {
            return Ok(None);
        };
        Ok(Some(Self {
            peeks: k > 1,
            contested: Contested::default(),
            procedures: predictor.procedures(syntax, steps)?,
            starts: predictor.starts(),
            climbs: Climbs::default(),
            merged: BTreeMap::new(),
            bans: Bans::default(),
        }))
    }

    /// A descent that gives the trees of `lr_parser`.
    pub(in crate::codegen) fn in_front_of(
        lr_parser: &LrParser,
        syntax: &Syntax,
        contested: Contested,
        limits: &Limits,
    ) -> Result<Self, Hindrance> {
        let mut bans = Bans::new(syntax, lr_parser).ok_or(Hindrance::Declarations)?;
        bans.tie_breaks.unmergeable = bans.tails.keys().map(|tail| tail.rule).collect();
        let network =
            Network::new(syntax, &Expansion::default(), limits).or(Err(Hindrance::Size))?;
        let steps = || limits.budget(Limit::Steps).share(SHARE_OF_STEPS);
        let most = limits.get(Limit::Lookahead);
        let hindrance = match ll::corner_plans(
            syntax,
            &network,
            &bans.tie_breaks,
            &contested.0,
            most,
            &mut steps(),
        ) {
            Ok(Ok(plans)) if bans.hold_for(&plans.climbs) => {
                return Ok(Self::climbing(syntax, &network, plans, bans, contested));
            }
            Ok(Ok(_)) => Hindrance::Declarations,
            Ok(Err(obstacle)) => Hindrance::Rules(obstacle),
            Err(_) => Hindrance::Size,
        };
        if !bans.rows.is_empty() {
            return Err(hindrance);
        }
        // The decisions may need to know their callers.
        let predictive = Self::predictive(syntax, &network, limits, &mut steps());
        predictive.ok().flatten().ok_or(hindrance)
    }

    fn climbing(
        syntax: &Syntax,
        network: &Network,
        plans: CornerPlans,
        bans: Bans,
        contested: Contested,
    ) -> Self {
        let merged = plans.merged.into_iter();
        Self {
            peeks: plans.peeks,
            contested,
            procedures: plans.procedures,
            starts: syntax
                .starts
                .iter()
                .map(|start| ContextId(start.0))
                .collect(),
            climbs: plans.climbs,
            merged: merged
                .map(|(rule, it)| (rule, Automaton::new(it, network)))
                .collect(),
            bans,
        }
    }

    /// The rules whose readings are followed all at once.
    pub(in crate::codegen) fn merged_rules(&self) -> Vec<RuleId> {
        self.merged.keys().copied().collect()
    }

    /// The rules that are reduced inside a merged one, as by an LR parser.
    pub(in crate::codegen) fn partners(&self) -> Vec<RuleId> {
        let all = self.merged.values().flat_map(|one| &one.partners);
        Vec::from_iter(BTreeSet::from_iter(all.copied()))
    }

    /// For each row of bans, the tokens that a call stops before, and then those that a rule must
    /// not end before.
    pub(in crate::codegen) fn ban_sets(&self) -> impl Iterator<Item = Vec<TokenId>> {
        let rows = self.bans.rows.iter();
        let sets = rows.flat_map(|row| [&row.stops, &row.goes_on]);
        sets.map(|set| set.iter().copied().collect())
    }
}
