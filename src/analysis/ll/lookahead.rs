//! FOLLOW, and the strings of tokens that each move at a position can start with.

use std::collections::VecDeque;

use crate::analysis::{Prefixes, Sets, Strings, bits};
use crate::automaton::{Edge, Exit, Network, PositionId, Step};
use crate::grammar::{RuleId, Symbol};
use crate::source::{Budget, Diagnostic, Id, IdVec};

/// What a top-down parser can do at a position.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Move {
    Edge(Edge),
    Exit(Exit),
}

impl Move {
    /// The edges of a position, and then its exit.
    pub(crate) fn all(network: &Network, at: PositionId) -> impl Iterator<Item = Self> + Clone {
        let position = &network.positions[at];
        position
            .edges
            .iter()
            .copied()
            .map(Self::Edge)
            .chain(position.exit.map(Self::Exit))
    }

    /// The values of the decisions that the move makes, from first to last.
    pub(crate) fn decisions(self, network: &Network) -> Vec<u32> {
        let (Self::Edge(Edge { way, .. }) | Self::Exit(Exit { way, .. })) = self;
        let value = |step| {
            if let Step::Decide(value) = step {
                Some(value)
            } else {
                None
            }
        };
        let mut values: Vec<u32> = network.ways.backwards(way).filter_map(value).collect();
        values.reverse();
        values
    }
}

/// FIRST and FOLLOW over one choice of strings.
pub(super) struct Lookahead<'n> {
    pub(super) network: &'n Network,
    pub(super) prefixes: Prefixes,
    follows: Sets,
    /// For each rule, the positions after its calls in the rules that a goal reaches.
    pub(super) uses: IdVec<RuleId, Vec<PositionId>>,
}

impl<'n> Lookahead<'n> {
    pub(super) fn of_tokens(network: &'n Network, steps: &mut Budget) -> Result<Self, Diagnostic> {
        Self::new(network, Strings::singles(network.token_count), steps)
    }

    pub(super) fn new(
        network: &'n Network,
        strings: Strings,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut follows = Sets::new(network.rules.len(), strings.len(), steps)?;
        let prefixes = Prefixes::new(network, strings, steps)?;
        let mut uses = network.rules.map(|_| Vec::new());
        let mut queued = network.rules.map(|_| false);
        let mut seen = network.rules.map(|_| false);
        let mut pending: VecDeque<RuleId> = network.goals.iter().copied().collect();
        let mut after = prefixes.blank();
        while let Some(rule) = pending.pop_front() {
            queued[rule] = false;
            let is_new = !std::mem::replace(&mut seen[rule], true);
            for (at, called) in calls(network, rule) {
                if is_new {
                    uses[called].push(at);
                }
                after.fill(0);
                steps.spend(
                    prefixes.after(at, follows.row(rule.index()), &mut after) + 2 * after.len(),
                )?;
                let grew = bits::union(follows.row_mut(called.index()), &after);
                if grew && !std::mem::replace(&mut queued[called], true) {
                    pending.push_back(called);
                }
            }
        }
        Ok(Self {
            network,
            prefixes,
            follows,
            uses,
        })
    }

    /// Whether the rule takes part in some sentence. A goal does not count.
    pub(super) fn reaches(&self, rule: RuleId) -> bool {
        !self.uses[rule].is_empty()
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.network.rules.ids().filter(|&rule| self.reaches(rule))
    }

    /// What can follow the rule in any context.
    pub(super) fn follow(&self, rule: RuleId) -> &[u64] {
        self.follows.row(rule.index())
    }

    /// What the input can start with when `one` is the right move and `follow` comes after the rule.
    pub(super) fn of_move(
        &self,
        one: Move,
        follow: &[u64],
        steps: &mut Budget,
    ) -> Result<Vec<u64>, Diagnostic> {
        steps.spend(10 + 4 * follow.len())?;
        let Move::Edge(edge) = one else {
            return Ok(follow.to_vec());
        };
        let mut rest = self.prefixes.blank();
        steps.spend(self.prefixes.after(edge.to, follow, &mut rest))?;
        self.of_symbol(edge.symbol, &rest, steps)
    }

    /// What `symbol` and then `rest` can start with.
    pub(super) fn of_symbol(
        &self,
        symbol: Symbol,
        rest: &[u64],
        steps: &mut Budget,
    ) -> Result<Vec<u64>, Diagnostic> {
        let mut all = self.prefixes.blank();
        steps.spend(match symbol {
            Symbol::Rule(rule) => self
                .prefixes
                .after(self.network.start(rule), rest, &mut all),
            Symbol::Token(token) => {
                bits::insert(&mut all, token.index());
                self.prefixes
                    .strings
                    .concatenate(&all.clone(), rest, &mut all)
            }
        })?;
        Ok(all)
    }

    /// [`Self::of_move`] for each move at a position.
    pub(super) fn of_moves(
        &self,
        at: PositionId,
        follow: &[u64],
        steps: &mut Budget,
    ) -> Result<Vec<Vec<u64>>, Diagnostic> {
        Move::all(self.network, at)
            .map(|one| self.of_move(one, follow, steps))
            .collect()
    }

    /// For each token, those that can come directly after it.
    pub(super) fn neighbours(&self, steps: &mut Budget) -> Result<Sets, Diagnostic> {
        let mut neighbours =
            Sets::new(self.network.token_count, self.prefixes.strings.len(), steps)?;
        for rule in self.rules() {
            for at in self.network.positions_of(rule) {
                if let Some(Symbol::Token(token)) = self.network.positions[at].symbol {
                    steps.spend(self.prefixes.after(
                        at,
                        self.follow(rule),
                        neighbours.row_mut(token.index()),
                    ))?;
                }
            }
        }
        Ok(neighbours)
    }
}

/// The calls in a rule: the position after each, and the rule called.
pub(super) fn calls(network: &Network, rule: RuleId) -> impl Iterator<Item = (PositionId, RuleId)> {
    network
        .positions_of(rule)
        .filter_map(|at| match network.positions[at].symbol {
            Some(Symbol::Rule(called)) => Some((at, called)),
            _ => None,
        })
}

/// The strings that are in two or more of `sets`.
pub(super) fn shared(sets: &[Vec<u64>]) -> Vec<u64> {
    bits::shared(
        sets.iter().map(Vec::as_slice),
        sets.first().map_or(0, Vec::len),
    )
}
