//! Top-down analysis: whether `k` tokens decide every choice, loop and option, and how they do.
//!
//! A grammar is ELL(k) if its right-linear form is LL(k): no rule has two ε-paths that meet, and in
//! every context the moves at a position start with different strings of `k` tokens. For a plain
//! grammar this is LL(k). Every function here takes a network that has no expansion.

mod contexts;
mod corners;
mod judge;
mod lookahead;
mod message;
mod plan;
mod prediction;
#[cfg(test)]
mod properties;
mod recursion;
mod search;
mod sets;
mod subsets;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use contexts::ContextId;
pub(crate) use corners::{
    Alternative, Branching, Climb, Climbs, CornerPlans, Merged, Obstacle, TieBreaks, corner_plans,
};
pub(crate) use lookahead::Move;
pub(crate) use plan::{After, Plan, Procedure};
pub(crate) use prediction::{Prediction, Predictor};
pub(crate) use sets::{FullSets, Words, in_order};
pub(crate) use subsets::{Link, Subset};

use std::ops::RangeInclusive;

use crate::automaton::{Network, ambiguities};
use crate::grammar::Syntax;
use crate::source::{Budget, Diagnostic};
use lookahead::Lookahead;
use search::Extent;

/// What a decision may know besides the next tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strength {
    /// The calls that led to the rule: `ell` and `ll`.
    Full,
    /// Nothing: `sll`.
    Strong,
}

/// How to parse top-down with at most `k` tokens of lookahead, or `None` if the grammar is not
/// ELL(k). It stops at the first conflict.
pub(crate) fn predictor<'n>(
    network: &'n Network,
    k: usize,
    steps: &mut Budget,
) -> Result<Option<Predictor<'n>>, Diagnostic> {
    let lookahead = Lookahead::of_tokens(network, steps)?;
    if lookahead
        .rules()
        .any(|rule| !network.is_epsilon_normal(rule))
    {
        return Ok(None);
    }
    // One token shows left recursion as a conflict at once; more would only pursue it.
    if k > 1 && !recursion::cycles(&lookahead, steps)?.is_empty() {
        return Ok(None);
    }
    let found = search::run(lookahead, k, Strength::Full, Extent::First, steps)?;
    found
        .conflicts
        .is_empty()
        .then(|| Predictor::new(found.lookahead, &found.overlaps, steps))
        .transpose()
}

/// The [`predictor`] for the least `k` in `range` that has one, with that `k`.
pub(crate) fn least_k<'n>(
    network: &'n Network,
    range: RangeInclusive<usize>,
    steps: &mut Budget,
) -> Result<Option<(usize, Predictor<'n>)>, Diagnostic> {
    for k in range {
        if let Some(predictor) = predictor(network, k, steps)? {
            return Ok(Some((k, predictor)));
        }
    }
    Ok(None)
}

/// A message says whether up to this many more tokens would do, if that takes little work.
const FURTHER: usize = 3;

/// Why the grammar is not ELL(k), or not strongly so; nothing if it is. A refusal leaves that undecided.
pub(crate) fn faults(
    syntax: &Syntax,
    network: &Network,
    k: usize,
    strength: Strength,
    steps: &mut Budget,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let lookahead = Lookahead::of_tokens(network, steps)?;
    // No lookahead mends these two, and each shows as many conflicts.
    let mut faults: Vec<_> = recursion::cycles(&lookahead, steps)?
        .iter()
        .map(|cycle| cycle.diagnostic(syntax, network))
        .collect();
    if lookahead
        .rules()
        .any(|rule| !network.is_epsilon_normal(rule))
    {
        let ambiguous = ambiguities(syntax, network, steps)?;
        for ambiguity in ambiguous.iter().filter(|one| lookahead.reaches(one.rule)) {
            faults.push(ambiguity.diagnostic(syntax));
        }
    }
    if !faults.is_empty() {
        return Ok(faults);
    }
    let found = search::run(lookahead, k, strength, Extent::All, steps)?;
    let mut faults = message::diagnostics(syntax, network, &found.conflicts, k);
    if let Some(last) = faults.last_mut() {
        let (from, family) = if strength == Strength::Full {
            (k.saturating_add(1), "ELL")
        } else {
            (k, "LL")
        };
        let enough = least_k(
            network,
            from..=k.saturating_add(FURTHER),
            &mut steps.share(40),
        )
        .ok()
        .flatten();
        last.notes
            .extend(enough.map(|(k, _)| format!("the grammar is {family}({k})")));
    }
    Ok(faults)
}
