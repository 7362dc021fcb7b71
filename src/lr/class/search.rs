//! Finds the least lookahead with which a method decides a network, or a conflict that remains.
//!
//! A conflict on a string is one on each of its fronts, so only strings in conflict are extended.
//! One string of full length refutes a class, and so the search goes depth first, a few strings at a
//! time. A conflict on a string that ends the input stays, whatever k is.

use std::collections::BTreeSet;

use super::LrFamily;
use crate::analysis::{Prefixes, StringId, Strings, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::{Symbol, TokenId};
use crate::lr::extend::extend;
use crate::lr::ladder::token_followers;
use crate::lr::{Choice, Conflict, Lookaheads, Machine, Marks, Site, Sites, StateId, split};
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
        (0..network.token_count).for_each(|token| _ = bits::insert(&mut wanted, token));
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
            let (finer, mut conflicts) = self.round(family, sites, &wanted, most, steps)?;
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
            least = conflicts
                .iter()
                .map(|conflict| conflict.lookahead.len() + 1)
                .fold(least, usize::max);
            pending.extend(
                conflicts
                    .into_iter()
                    .rev()
                    .map(|conflict| conflict.lookahead),
            );
            if pending.is_empty() {
                return Ok(Ok(least));
            }
            let mut strings = Strings::singles(network.token_count);
            let fronts = pending.split_off(pending.len().saturating_sub(batch));
            let longer = extend(&mut strings, &fronts, &followers, steps)?;
            prefixes = Prefixes::new(network, strings, steps)?;
            lookaheads = self.lookaheads(family, &prefixes, steps)?;
            wanted = prefixes.blank();
            longer
                .iter()
                .for_each(|string| _ = bits::insert(&mut wanted, string.index()));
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

    /// The first conflict on each of the `wanted` strings, and the split machine if they lie in one.
    fn round(
        &self,
        family: LrFamily,
        sites: Sites,
        wanted: &[u64],
        most: usize,
        steps: &mut Budget,
    ) -> Result<(Option<Machine>, Vec<Conflict>), Diagnostic> {
        let Sites {
            network,
            prefixes,
            machine,
            lookaheads,
        } = sites;
        let mut overlaps = self.overlaps(sites, wanted, steps)?;
        let mut finer = None;
        if family == LrFamily::Lr && !overlaps.is_empty() {
            // One string can refute the class, and it splits far fewer states than all together.
            let strings = overlaps.iter().map(|overlap| overlap.string);
            if let Some(first) = strings
                .clone()
                .find(|&string| is_final(prefixes.strings.get(string), most))
                && strings.clone().any(|string| string != first)
            {
                let mut alone = prefixes.blank();
                bits::insert(&mut alone, first.index());
                let (finer, conflicts) = self.round(family, sites, &alone, most, steps)?;
                if !conflicts.is_empty() {
                    return Ok((finer, conflicts));
                }
            }
            let mut marks = Marks::none(machine, prefixes, steps)?;
            for Overlap {
                site,
                string,
                choices,
            } in &overlaps
            {
                choices
                    .iter()
                    .for_each(|&choice| sites.mark(site.state(), choice, *string, &mut marks));
            }
            finer = split(
                network,
                prefixes,
                (machine, lookaheads),
                marks,
                self.limits,
                steps,
            )?;
            if let Some(machine) = &finer {
                let lookaheads = &Lookaheads::new(network, prefixes, machine, steps)?;
                overlaps = self.overlaps(
                    Sites {
                        machine,
                        lookaheads,
                        ..sites
                    },
                    wanted,
                    steps,
                )?;
            }
        }
        let handles = (family == LrFamily::Ilalr).then(|| Handles::new(sites));
        let mut conflicts = Vec::new();
        let mut seen = BTreeSet::new();
        for Overlap {
            site,
            string,
            mut choices,
        } in overlaps
        {
            if seen.contains(&string) {
                continue;
            }
            if let Some(handles) = &handles {
                choices = handles.clash(site.state(), &choices, string, steps)?;
            }
            if !choices.is_empty() {
                seen.insert(string);
                conflicts.push(Conflict {
                    site,
                    lookahead: prefixes.strings.get(string).to_vec(),
                    choices,
                });
            }
        }
        Ok((finer, conflicts))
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

/// Walks back through the handles of a plain network, to where ILALR reads its lookahead.
struct Handles<'h> {
    sites: Sites<'h>,
    earlier_states: IdVec<StateId, Vec<StateId>>,
    earlier_positions: IdVec<PositionId, Option<PositionId>>,
}

impl<'h> Handles<'h> {
    fn new(sites: Sites<'h>) -> Self {
        let earlier_positions = sites
            .network
            .predecessors()
            .map(|all| all.first().map(|&(before, _)| before));
        Self {
            sites,
            earlier_states: sites.machine.predecessors(),
            earlier_positions,
        }
    }

    /// Two of the choices that ILALR cannot tell apart, or none. A shift is decided as in LALR.
    fn clash(
        &self,
        state: StateId,
        choices: &[Choice],
        string: StringId,
        steps: &mut Budget,
    ) -> Result<Vec<Choice>, Diagnostic> {
        for (i, &one) in choices.iter().enumerate() {
            for &other in &choices[i + 1..] {
                let (Choice::At(p), Choice::At(q)) = (one, other) else {
                    return Ok(vec![one, other]);
                };
                if self.start_together(state, [p, q], string, steps)? {
                    return Ok(vec![one, other]);
                }
            }
        }
        Ok(Vec::new())
    }

    /// Whether both items have the string in some state where the shorter handle starts.
    fn start_together(
        &self,
        state: StateId,
        mut both: [PositionId; 2],
        string: StringId,
        steps: &mut Budget,
    ) -> Result<bool, Diagnostic> {
        let Sites {
            machine,
            lookaheads,
            ..
        } = self.sites;
        let mut states = BTreeSet::from([state]);
        while let [Some(one), Some(other)] = both.map(|at| self.earlier_positions[at]) {
            both = [one, other];
            let earlier = states
                .iter()
                .flat_map(|&state| &self.earlier_states[state])
                .copied();
            steps.spend(10 + 10 * earlier.clone().count())?;
            let has = |state, at| {
                machine
                    .node(state, at)
                    .is_some_and(|node| bits::has(lookaheads.of(node), string.index()))
            };
            states = earlier
                .filter(|&state| has(state, one) && has(state, other))
                .collect();
        }
        Ok(!states.is_empty())
    }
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
