//! Machines whose states are sets of items with lookahead, and the ACTION table that each gives.

use crate::analysis::{Prefixes, StringId, Strings, bits};
use crate::automaton::{Dotted, Plain, ProductionId, Shape};
use crate::grammar::TokenId;
use crate::lr::extend::extend;
use crate::lr::ladder::token_followers;
use crate::lr::{
    Choice, Class, Family, Lookaheads, LrFamily, Machine, Marks, Sites, StateId, split,
};
use crate::source::{Budget, Diagnostic, Id, Limits};

/// Where a table gets its states and its lookahead. With k = 0 all give the LR(0) table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableKind {
    Slr,
    Lalr,
    /// The canonical LR(k) machine.
    Lr,
}

impl TableKind {
    /// The class of the grammars whose table, on their form of this shape, has no conflict.
    pub(crate) fn class(self, shape: Shape, k: usize) -> Class {
        let family = match self {
            Self::Slr => LrFamily::Slr,
            Self::Lalr => LrFamily::Lalr,
            Self::Lr => LrFamily::Lr,
        };
        Class {
            family: Family::BottomUp(family),
            extended: shape == Shape::RightLinear,
            k,
        }
    }
}

/// Shifting `$end` accepts the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    Shift,
    Reduce(ProductionId),
}

pub(crate) struct ItemMachine<'p> {
    pub(crate) plain: &'p Plain,
    pub(crate) k: usize,
    pub(crate) machine: Machine,
    /// Has every string of up to k tokens that occurs in a sentence, and at least the single tokens.
    prefixes: Prefixes,
    lookaheads: Lookaheads,
}

impl<'p> ItemMachine<'p> {
    pub(crate) fn new(
        plain: &'p Plain,
        kind: TableKind,
        k: usize,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let network = &plain.network;
        let machine = Machine::lr0(network, limits, steps)?;
        let prefixes = Prefixes::new(network, Strings::singles(network.token_count), steps)?;
        let lookaheads = Lookaheads::new(network, &prefixes, &machine, steps)?;
        let mut this = Self {
            plain,
            k,
            machine,
            prefixes,
            lookaheads,
        };
        this.deepen(steps)?;
        let Self {
            machine,
            prefixes,
            lookaheads,
            ..
        } = &mut this;
        match kind {
            TableKind::Slr => lookaheads.pool(network, machine, prefixes.strings.len(), steps)?,
            TableKind::Lr if k > 0 => {
                if let Some(finer) = split(
                    network,
                    prefixes,
                    (machine, lookaheads),
                    Marks::all(lookaheads),
                    limits,
                    steps,
                )? {
                    *lookaheads = Lookaheads::new(network, prefixes, &finer, steps)?;
                    *machine = finer;
                }
            }
            TableKind::Lalr | TableKind::Lr => {}
        }
        Ok(this)
    }

    /// Lengthens the strings that occur, one token at a time.
    fn deepen(&mut self, steps: &mut Budget) -> Result<(), Diagnostic> {
        let followers = if self.k > 1 {
            token_followers(self.sites())
        } else {
            Vec::new()
        };
        for length in 1..self.k {
            let mut occurring = self.prefixes.blank();
            self.machine
                .states
                .ids()
                .for_each(|state| _ = bits::union(&mut occurring, &self.shifts(state)));
            let fronts =
                bits::iter(&occurring).map(|string| self.strings().get(StringId::new(string)));
            let fronts: Vec<_> = fronts
                .filter(|front| front.len() == length)
                .map(<[_]>::to_vec)
                .collect();
            let mut strings = self.strings().clone();
            if extend(&mut strings, &fronts, &followers, steps)?.is_empty() {
                break;
            }
            self.prefixes = Prefixes::new(&self.plain.network, strings, steps)?;
            self.lookaheads =
                Lookaheads::new(&self.plain.network, &self.prefixes, &self.machine, steps)?;
        }
        Ok(())
    }

    fn sites(&self) -> Sites<'_> {
        let Self {
            plain,
            prefixes,
            machine,
            lookaheads,
            ..
        } = self;
        Sites {
            network: &plain.network,
            prefixes,
            machine,
            lookaheads,
        }
    }

    pub(crate) fn strings(&self) -> &Strings {
        &self.prefixes.strings
    }

    /// The strings that the rest of the input can start with if a token is shifted.
    pub(super) fn shifts(&self, state: StateId) -> Vec<u64> {
        self.sites().lookahead(state, Choice::Shift)
    }

    /// The items of a state, the kernel first, each with its lookahead. With k = 0 that has no words.
    pub(crate) fn items(&self, state: StateId) -> impl Iterator<Item = (Dotted, &[u64])> {
        let is_kernel = |&(_, at): &(usize, _)| {
            let position = &self.plain.network.positions[at];
            position.symbol.is_some() || self.plain.network.goals.contains(&position.rule)
        };
        let nodes = self.machine.nodes(state);
        nodes
            .clone()
            .filter(is_kernel)
            .chain(nodes.filter(move |node| !is_kernel(node)))
            .flat_map(|(node, at)| {
                let set = if self.k == 0 {
                    &[]
                } else {
                    self.lookaheads.of(node)
                };
                self.plain.items(at).iter().map(move |&item| (item, set))
            })
    }

    /// The actions of a state, each with the strings that call for it.
    pub(crate) fn actions(&self, state: StateId) -> Vec<(Action, Vec<u64>)> {
        let ends = |(item, _): &(Dotted, _)| {
            self.plain.rest(*item).is_empty() && !self.plain.is_goal(item.production)
        };
        let reductions = self
            .items(state)
            .filter(ends)
            .map(|(item, set)| (Action::Reduce(item.production), set.to_vec()));
        let shift = Some(self.shifts(state))
            .filter(|set| !bits::is_empty(set))
            .map(|set| (Action::Shift, set));
        let mut actions: Vec<_> = shift.into_iter().chain(reductions).collect();
        actions.sort();
        actions
    }

    /// The strings of a set that have k tokens or end the input, in order, with `$end` as the last token.
    pub(crate) fn full_strings(&self, set: &[u64]) -> Vec<&[TokenId]> {
        let strings = bits::iter(set).map(|string| self.strings().get(StringId::new(string)));
        let is_full = |string: &&[TokenId]| {
            string.len() == self.k.max(1) || string.last() == Some(&TokenId::END)
        };
        let mut full: Vec<_> = strings.filter(is_full).collect();
        full.sort_by_cached_key(|string| {
            string
                .iter()
                .map(|&token| (token == TokenId::END, token))
                .collect::<Vec<_>>()
        });
        full
    }
}
