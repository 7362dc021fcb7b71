//! Finds the least lookahead with which a method decides a network, or a conflict that remains.
//!
//! A conflict on a string is one on each of its fronts, so only strings in conflict are extended.
//! One string of full length refutes a class, and so the search goes depth first, a few strings at a
//! time. A conflict on a string that ends the input stays, whatever k is.

use std::collections::BTreeSet;

use super::LrFamily;
use super::handles::Handles;
use crate::analysis::{Prefixes, StringId, Strings, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::{Symbol, TokenId};
use crate::lr::extend::{extend, token_followers};
use crate::lr::{Choice, Conflict, Lookaheads, Machine, Marks, Site, Sites, split};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limits};

/// How many strings are extended at once: few while conflicts go on, and more while they vanish.
const BATCH: std::ops::RangeInclusive<usize> = 4..=256;

/// A conflict, apart from the machine that has it.
#[derive(Clone, Debug)]
pub(super) struct Witness {
    /// A shortest stack that leads to the state of the site.
    pub(super) prefix: Vec<Symbol>,
    /// The positions of that state.
    pub(super) positions: Box<[PositionId]>,
    pub(super) conflict: Conflict,
}

/// The least k that is enough, or a conflict with as much lookahead as was allowed.
pub(super) type Finding = Result<usize, Witness>;

/// What is found for one batch of strings.
struct Round {
    /// The split machine, if the conflicts lie in one.
    finer: Option<Machine>,
    /// The first conflict on each string.
    conflicts: Vec<Conflict>,
}

/// A network and its LR(0) machine.
pub(super) struct Search<'s> {
    network: &'s Network,
    limits: &'s Limits,
    base: Machine,
    forks: IdVec<PositionId, bool>,
}

impl<'s> Search<'s> {
    pub(super) fn new(
        network: &'s Network,
        limits: &'s Limits,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let base = Machine::lr0(network, limits, steps)?;
        Ok(Self {
            network,
            limits,
            base,
            forks: network.predecessors().map(|all| all.len() > 1),
        })
    }

    /// LALR and ILALR are those of the textbook only on a plain network.
    pub(super) fn least_k(
        &self,
        family: LrFamily,
        most: usize,
        steps: &mut Budget,
    ) -> Result<Finding, Diagnostic> {
        let network = self.network;
        let machine = &self.base;
        let mut prefixes = Prefixes::new(network, Strings::singles(network.token_count), steps)?;
        let mut lookaheads = self.lookaheads(family, &prefixes, steps)?;
        let sites = Sites {
            network,
            prefixes: &prefixes,
            machine,
            lookaheads: &lookaheads,
        };
        let Some((site, choices)) = self.contested(sites).next() else {
            return Ok(Ok(0));
        };
        if most == 0 {
            return Ok(Err(witness(
                machine,
                Conflict {
                    site,
                    lookahead: Vec::new(),
                    choices,
                },
            )));
        }
        let followers = if most > 1 {
            token_followers(sites)
        } else {
            Vec::new()
        };
        let mut wanted = prefixes.blank();
        for token in 0..network.token_count {
            bits::insert(&mut wanted, token);
        }
        let mut pending = Vec::new();
        let mut least = 1;
        let mut batch = *BATCH.start();
        loop {
            let sites = Sites {
                network,
                prefixes: &prefixes,
                machine,
                lookaheads: &lookaheads,
            };
            let Round {
                finer,
                mut conflicts,
            } = self.round(family, sites, &wanted, most, steps)?;
            if let Some(index) = conflicts
                .iter()
                .position(|conflict| is_final(&conflict.lookahead, most))
            {
                return Ok(Err(witness(
                    finer.as_ref().unwrap_or(machine),
                    conflicts.swap_remove(index),
                )));
            }
            if conflicts.is_empty() {
                batch = (batch * 4).min(*BATCH.end());
            }
            // The last on the stack goes first, so the first conflict is put there last.
            for conflict in conflicts.into_iter().rev() {
                least = least.max(conflict.lookahead.len() + 1);
                pending.push(conflict.lookahead);
            }
            if pending.is_empty() {
                return Ok(Ok(least));
            }
            // Each round starts from single tokens, so its sets stay small however deep it goes.
            let mut strings = Strings::singles(network.token_count);
            let fronts = pending.split_off(pending.len().saturating_sub(batch));
            let longer = extend(&mut strings, &fronts, &followers, steps)?;
            prefixes = Prefixes::new(network, strings, steps)?;
            lookaheads = self.lookaheads(family, &prefixes, steps)?;
            wanted = prefixes.blank();
            for string in longer {
                bits::insert(&mut wanted, string.index());
            }
        }
    }

    fn lookaheads(
        &self,
        family: LrFamily,
        prefixes: &Prefixes,
        steps: &mut Budget,
    ) -> Result<Lookaheads, Diagnostic> {
        let mut lookaheads = Lookaheads::new(self.network, prefixes, &self.base, steps)?;
        if family == LrFamily::Slr {
            lookaheads.pool(self.network, &self.base, prefixes.strings.len(), steps)?;
        }
        Ok(lookaheads)
    }

    fn contested(&self, sites: Sites) -> impl Iterator<Item = (Site, Vec<Choice>)> {
        let all = sites
            .machine
            .states
            .ids()
            .flat_map(move |state| sites.of(state, |at| self.forks[at]));
        all.filter(|(_, choices)| choices.len() > 1)
    }

    /// Looks for conflicts on the `wanted` strings.
    fn round(
        &self,
        family: LrFamily,
        sites: Sites,
        wanted: &[u64],
        most: usize,
        steps: &mut Budget,
    ) -> Result<Round, Diagnostic> {
        let mut overlaps = self.overlaps(sites, wanted, steps)?;
        let mut finer = None;
        if family == LrFamily::Lr && !overlaps.is_empty() {
            // One string can refute the class, and it splits far fewer states than all together.
            let mut strings = overlaps.iter().map(|overlap| overlap.string);
            let is_decisive =
                |&string: &StringId| is_final(sites.prefixes.strings.get(string), most);
            if let Some(first) = strings.clone().find(is_decisive)
                && strings.any(|string| string != first)
            {
                let mut alone = sites.prefixes.blank();
                bits::insert(&mut alone, first.index());
                let round = self.round(family, sites, &alone, most, steps)?;
                if !round.conflicts.is_empty() {
                    return Ok(round);
                }
            }
            finer = self.split_for(sites, &overlaps, steps)?;
            if let Some(machine) = &finer {
                let lookaheads = &Lookaheads::new(self.network, sites.prefixes, machine, steps)?;
                let split_sites = Sites {
                    machine,
                    lookaheads,
                    ..sites
                };
                overlaps = self.overlaps(split_sites, wanted, steps)?;
            }
        }
        let conflicts = first_conflicts(family, sites, overlaps, steps)?;
        Ok(Round { finer, conflicts })
    }

    /// The machine in which the lookahead of the `overlaps` is that of the canonical one.
    fn split_for(
        &self,
        sites: Sites,
        overlaps: &[Overlap],
        steps: &mut Budget,
    ) -> Result<Option<Machine>, Diagnostic> {
        let mut marks = Marks::none(sites.machine, sites.prefixes, steps)?;
        for overlap in overlaps {
            for &choice in &overlap.choices {
                sites.mark(overlap.site.state(), choice, overlap.string, &mut marks);
            }
        }
        split(sites, marks, self.limits, steps)
    }

    fn overlaps(
        &self,
        sites: Sites,
        wanted: &[u64],
        steps: &mut Budget,
    ) -> Result<Vec<Overlap>, Diagnostic> {
        steps.spend(2 * sites.machine.node_count())?;
        let mut overlaps = Vec::new();
        for (site, choices) in self.contested(sites) {
            let sets: Vec<_> = choices
                .iter()
                .map(|&choice| sites.lookahead(site.state(), choice))
                .collect();
            let mut twice = bits::shared(sets.iter().map(Vec::as_slice), wanted.len());
            bits::intersect(&mut twice, wanted);
            steps.spend(sets.len() * (10 + 3 * wanted.len()))?;
            for string in bits::iter(&twice) {
                steps.spend(40 + sets.len())?;
                let fitting = choices
                    .iter()
                    .zip(&sets)
                    .filter(|(_, set)| bits::has(set, string));
                let choices = fitting.map(|(&choice, _)| choice).collect();
                overlaps.push(Overlap {
                    site,
                    string: StringId::new(string),
                    choices,
                });
            }
        }
        Ok(overlaps)
    }
}

/// For each string, the first of its overlaps that is a conflict. Only ILALR can decide one.
fn first_conflicts(
    family: LrFamily,
    sites: Sites,
    overlaps: Vec<Overlap>,
    steps: &mut Budget,
) -> Result<Vec<Conflict>, Diagnostic> {
    let handles = (family == LrFamily::Ilalr).then(|| Handles::new(sites));
    let mut conflicts = Vec::new();
    let mut seen = BTreeSet::new();
    for overlap in overlaps {
        let Overlap { site, string, .. } = overlap;
        if seen.contains(&string) {
            continue;
        }
        let choices = match &handles {
            Some(handles) => handles.clash(site.state(), &overlap.choices, string, steps)?,
            None => overlap.choices,
        };
        if !choices.is_empty() {
            seen.insert(string);
            let lookahead = sites.prefixes.strings.get(string).to_vec();
            conflicts.push(Conflict {
                site,
                lookahead,
                choices,
            });
        }
    }
    Ok(conflicts)
}

/// Whether a conflict on these tokens stays with `most` tokens of lookahead.
fn is_final(tokens: &[TokenId], most: usize) -> bool {
    tokens.len() == most || tokens.last() == Some(&TokenId::END)
}

/// Two or more choices of a site that have a string in their lookahead.
struct Overlap {
    site: Site,
    string: StringId,
    choices: Vec<Choice>,
}

fn witness(machine: &Machine, conflict: Conflict) -> Witness {
    // States are numbered breadth first, so the first to lead to a state lies on a shortest path.
    let earlier = machine.predecessors();
    let state = conflict.site.state();
    let path = std::iter::successors(Some(state), |&state| earlier[state].first().copied());
    let mut prefix: Vec<_> = path
        .filter_map(|state| machine.states[state].symbol)
        .collect();
    prefix.reverse();
    Witness {
        prefix,
        positions: machine.states[state].positions.clone(),
        conflict,
    }
}
