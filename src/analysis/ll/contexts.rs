//! The contexts of each rule: what can follow it, as far as its decisions need to know.
//!
//! A rule is first split by the strings that an overlap depends on, in itself or in a rule that it
//! calls. Then contexts are merged wherever that brings no conflict. With no overlap, which is the
//! case in every strong grammar, each rule has one context.
//!
//! `S = "a" A "a" "a" | "b" A "b" "a"` with `A = "b" | ` is LL(2), but not strongly. On `"b" "a"`,
//! `A` has to read the `"b"` in its first call and to match nothing in its second. So it gets two
//! contexts, which differ in whether `"b" "a"` can follow.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::lookahead::{Lookahead, calls, shared};
use super::search::Overlap;
use crate::analysis::{Sets, StringId, bits};
use crate::automaton::PositionId;
use crate::grammar::RuleId;
use crate::source::{Budget, Diagnostic, Id, IdVec, id_type};

id_type! {
    /// A rule in one of its contexts. Those of one rule are consecutive, and rules keep their order.
    ContextId
}

#[derive(Clone, Debug)]
pub(super) struct Context {
    pub(super) rule: RuleId,
    /// At least the strings that can follow here.
    pub(super) follow: Vec<u64>,
    /// The context that each call enters, by the position after it.
    pub(super) calls: BTreeMap<PositionId, ContextId>,
}

pub(super) type Contexts = IdVec<ContextId, Context>;

/// The contexts of the rules that are reached, and last those of the goals.
pub(super) fn all(
    lookahead: &Lookahead,
    overlaps: &[Overlap],
    steps: &mut Budget,
) -> Result<Contexts, Diagnostic> {
    let contexts = split(lookahead, &needed(lookahead, overlaps, steps)?, steps)?;
    let mut order: Vec<ContextId> = contexts.ids().collect();
    order.sort_by_key(|&id| contexts[id].rule);
    let by_rule: Vec<&[ContextId]> = order
        .chunk_by(|&one, &other| contexts[one].rule == contexts[other].rule)
        .collect();
    let mut merger = Merger {
        lookahead,
        overlaps,
        leaders: contexts.ids().collect(),
        contexts,
    };
    for of_one_rule in by_rule {
        merger.merge_all(of_one_rule, steps)?;
    }
    order.retain(|&id| merger.is_leader(id));
    Ok(merger.renumbered(&order))
}

/// For each rule, the strings of which some decision has to know whether they can follow it.
fn needed(
    lookahead: &Lookahead,
    overlaps: &[Overlap],
    steps: &mut Budget,
) -> Result<Sets, Diagnostic> {
    let network = lookahead.network;
    let prefixes = &lookahead.prefixes;
    let strings = &lookahead.prefixes.strings;
    let mut needed = Sets::new(network.rules.len(), strings.len(), steps)?;
    let mut pending = Vec::new();
    for overlap in overlaps {
        let rule = network.positions[overlap.at].rule;
        for string in overlap.strings.iter().map(|&string| strings.get(string)) {
            for end in (0..string.len()).filter_map(|from| strings.find(&string[from..])) {
                bits::insert(needed.row_mut(rule.index()), end.index());
            }
        }
        pending.push(rule);
    }
    while let Some(rule) = pending.pop() {
        let inner = needed.row(rule.index()).to_vec();
        for &at in &lookahead.uses[rule] {
            let mut outer = if prefixes.is_nullable(at) {
                inner.clone()
            } else {
                prefixes.blank()
            };
            // If the caller's rest can be the front of a needed string, it matters whether the
            // back of that string can follow the caller.
            for front in bits::iter(prefixes.whole(at)) {
                for (back, whole) in strings.sequels(StringId::new(front)) {
                    steps.spend(1)?;
                    if bits::has(&inner, whole.index()) {
                        bits::insert(&mut outer, back.index());
                    }
                }
            }
            steps.spend(3 * outer.len())?;
            let caller = network.positions[at].rule;
            if bits::union(needed.row_mut(caller.index()), &outer) {
                pending.push(caller);
            }
        }
    }
    Ok(needed)
}

/// One context for each rule and each set of needed strings that can follow it.
fn split(lookahead: &Lookahead, needed: &Sets, steps: &mut Budget) -> Result<Contexts, Diagnostic> {
    let network = lookahead.network;
    let prefixes = &lookahead.prefixes;
    let mut found: IndexSet<(RuleId, Vec<u64>), FxBuildHasher> = network
        .goals
        .iter()
        .map(|&goal| (goal, prefixes.blank()))
        .collect();
    let mut contexts = Contexts::default();
    while let Some((rule, mut follow)) = found.get_index(contexts.len()).cloned() {
        let mut entered = BTreeMap::new();
        for (at, called) in calls(network, rule) {
            let mut after = prefixes.blank();
            steps.spend(prefixes.after(at, &follow, &mut after) + 100 + 8 * after.len())?;
            bits::intersect(&mut after, needed.row(called.index()));
            entered.insert(at, ContextId::new(found.insert_full((called, after)).0));
        }
        // The strings that no decision asks about are taken to follow wherever they can at all.
        let mut unneeded = lookahead.follow(rule).to_vec();
        bits::subtract(&mut unneeded, needed.row(rule.index()));
        bits::union(&mut follow, &unneeded);
        contexts.push(Context {
            rule,
            follow,
            calls: entered,
        });
    }
    Ok(contexts)
}

struct Merger<'m> {
    lookahead: &'m Lookahead<'m>,
    overlaps: &'m [Overlap],
    contexts: Contexts,
    /// The context that each has been merged into, or itself.
    leaders: IdVec<ContextId, ContextId>,
}

/// What it takes to undo the merging of two contexts.
struct Merge {
    kept: ContextId,
    gone: ContextId,
    old_follow: Vec<u64>,
}

impl Merger<'_> {
    fn leader(&self, mut id: ContextId) -> ContextId {
        while self.leaders[id] != id {
            id = self.leaders[id];
        }
        id
    }

    fn is_leader(&self, id: ContextId) -> bool {
        self.leaders[id] == id
    }

    /// Merges each of the contexts of one rule into the first earlier one that can take it.
    fn merge_all(&mut self, contexts: &[ContextId], steps: &mut Budget) -> Result<(), Diagnostic> {
        for (index, &later) in contexts.iter().enumerate() {
            for &earlier in &contexts[..index] {
                steps.spend(1)?;
                if self.is_leader(earlier) && self.is_leader(later) {
                    self.try_merge(earlier, later, steps)?;
                }
            }
        }
        Ok(())
    }

    /// The contexts that are `kept`, numbered in that order.
    fn renumbered(&self, kept: &[ContextId]) -> Contexts {
        let mut numbers = self.contexts.map(|_| ContextId::default());
        let mut contexts = Contexts::default();
        for &id in kept {
            numbers[id] = contexts.push(self.contexts[id].clone());
        }
        for called in contexts.iter_mut().flat_map(|one| one.calls.values_mut()) {
            *called = numbers[self.leader(*called)];
        }
        contexts
    }

    /// Merges two contexts and, in turn, those that their calls enter; or changes nothing.
    fn try_merge(
        &mut self,
        one: ContextId,
        other: ContextId,
        steps: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let mut undo = Vec::new();
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let one = self.leader(one);
            let other = self.leader(other);
            let kept = one.min(other);
            let gone = one.max(other);
            if kept == gone {
                continue;
            }
            let mut follow = self.contexts[gone].follow.clone();
            bits::union(&mut follow, &self.contexts[kept].follow);
            steps.spend(
                4 * follow.len() + self.overlaps.len() + 10 * self.contexts[kept].calls.len(),
            )?;
            if self.has_conflict(self.contexts[kept].rule, &follow, steps)? {
                for Merge {
                    kept,
                    gone,
                    old_follow,
                } in undo.into_iter().rev()
                {
                    self.leaders[gone] = gone;
                    self.contexts[kept].follow = old_follow;
                }
                return Ok(());
            }
            self.leaders[gone] = kept;
            let old_follow = std::mem::replace(&mut self.contexts[kept].follow, follow);
            undo.push(Merge {
                kept,
                gone,
                old_follow,
            });
            let entered = |id: ContextId| self.contexts[id].calls.values().copied();
            pending.extend(entered(kept).zip(entered(gone)));
        }
        Ok(())
    }

    fn has_conflict(
        &self,
        rule: RuleId,
        follow: &[u64],
        steps: &mut Budget,
    ) -> Result<bool, Diagnostic> {
        for overlap in self
            .overlaps
            .iter()
            .filter(|one| self.lookahead.network.positions[one.at].rule == rule)
        {
            let shared = shared(&self.lookahead.of_moves(overlap.at, follow, steps)?);
            if overlap
                .strings
                .iter()
                .any(|string| bits::has(&shared, string.index()))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
