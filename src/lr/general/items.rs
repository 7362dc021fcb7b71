//! Machines whose states are sets of items with lookahead, and the ACTION table that each gives.

use crate::analysis::{Prefixes, StringId, Strings, bits};
use crate::automaton::{Dotted, Plain, ProductionId, Shape};
use crate::grammar::TokenId;
use crate::lr::extend::{extend, token_followers};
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
        // So far this is the LALR machine.
        match kind {
            TableKind::Slr => {
                let string_count = this.strings().len();
                this.lookaheads
                    .pool(network, &this.machine, string_count, steps)?;
            }
            TableKind::Lr if k > 0 => this.make_canonical(limits, steps)?,
            TableKind::Lalr | TableKind::Lr => {}
        }
        Ok(this)
    }

    /// Splits the states by all their lookahead, and not only by what conflicts depend on.
    fn make_canonical(&mut self, limits: &Limits, steps: &mut Budget) -> Result<(), Diagnostic> {
        let network = &self.plain.network;

        let marks = Marks::all(&self.lookaheads);
        if let Some(finer) = split(self.sites(), marks, limits, steps)? {
            self.lookaheads = Lookaheads::new(network, &self.prefixes, &finer, steps)?;
            self.machine = finer;
        }
        Ok(())
    }

    /// Lengthens the strings of lookahead to k tokens, one token at a time. Only those that occur
    /// in a sentence get longer, which are far fewer than all.
    fn deepen(&mut self, steps: &mut Budget) -> Result<(), Diagnostic> {
        if self.k <= 1 {
            return Ok(());
        }
        let network = &self.plain.network;
        let followers = token_followers(self.sites());
        for length in 1..self.k {
            let fronts = self.occurring_strings(length);
            let mut strings = self.strings().clone();
            let added = extend(&mut strings, &fronts, &followers, steps)?;
            if added.is_empty() {
                break;
            }
            self.prefixes = Prefixes::new(network, strings, steps)?;
            self.lookaheads = Lookaheads::new(network, &self.prefixes, &self.machine, steps)?;
        }
        Ok(())
    }

    /// The strings of `length` tokens that some state can shift.
    fn occurring_strings(&self, length: usize) -> Vec<Vec<TokenId>> {
        let mut occurring = self.prefixes.blank();
        for state in self.machine.states.ids() {
            bits::union(&mut occurring, &self.shifts(state));
        }
        bits::iter(&occurring)
            .map(|string| self.strings().get(StringId::new(string)))
            .filter(|string| string.len() == length)
            .map(|string| string.to_vec())
            .collect()
    }

    fn sites(&self) -> Sites<'_> {
        Sites {
            network: &self.plain.network,
            prefixes: &self.prefixes,
            machine: &self.machine,
            lookaheads: &self.lookaheads,
        }
    }

    pub(crate) fn strings(&self) -> &Strings {
        &self.prefixes.strings
    }

    /// The strings that the rest of the input can start with if a token is shifted.
    pub(super) fn shifts(&self, state: StateId) -> Vec<u64> {
        self.sites().lookahead(state, Choice::Shift)
    }

    /// The items of a state, the kernel first, each with its lookahead. With k = 0 that is empty.
    pub(crate) fn items(&self, state: StateId) -> impl Iterator<Item = (Dotted, &[u64])> {
        let network = &self.plain.network;
        // The closure adds only starts. That of a goal is there from the beginning.
        let is_kernel =
            move |at| !network.is_start(at) || network.goals.contains(&network.positions[at].rule);
        let kernel = self
            .machine
            .nodes(state)
            .filter(move |&(_, at)| is_kernel(at));
        let closure = self
            .machine
            .nodes(state)
            .filter(move |&(_, at)| !is_kernel(at));
        kernel.chain(closure).flat_map(|(node, at)| {
            let lookahead = match self.k {
                0 => &[],
                _ => self.lookaheads.of(node),
            };
            self.plain
                .items(at)
                .iter()
                .map(move |&item| (item, lookahead))
        })
    }

    /// The actions of a state, each with the strings that call for it.
    pub(crate) fn actions(&self, state: StateId) -> Vec<(Action, Vec<u64>)> {
        let mut actions = Vec::new();
        let shifts = self.shifts(state);
        if !bits::is_empty(&shifts) {
            actions.push((Action::Shift, shifts));
        }
        for (item, lookahead) in self.items(state) {
            // A goal is never reduced: shifting `$end` has accepted the input.
            if self.plain.rest(item).is_empty() && !self.plain.is_goal(item.production) {
                actions.push((Action::Reduce(item.production), lookahead.to_vec()));
            }
        }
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
