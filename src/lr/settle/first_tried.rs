//! The conflicts that `%operators` and `%glr ordered` settle, as one choice never gives the chosen tree.
//!
//! With `E = E "*" E | E "+" E | "n"`, the right operand of `"*"` cannot hold a `"+"`, so after
//! `n * n` the parser does not shift `"+"`. After `n + n` it does shift `"*"`: the longer operand is
//! tried first, and a parse that applies `"*"` to the sum instead can always be turned into one that
//! does not. The same goes for a dangling `else`.
//!
//! That is so only if nothing else can take the token. With a rule `E "*" ";"`, the sum may have to
//! end before the `"*"`, so that conflict stays and the parser forks. No sentence is lost here.

use rustc_hash::FxHashMap;

use crate::analysis::{bits, cycles_on_same_text};
use crate::automaton::PositionId;
use crate::grammar::{Operand, RuleId, Symbol, Syntax, TokenId, TreeOrder};
use crate::lr::{Sites, StateId};
use crate::source::{Id, IdVec};

pub(super) struct FirstTried<'s> {
    syntax: &'s Syntax,
    sites: Sites<'s>,
    /// For each rule, the positions directly after its calls.
    after_calls: IdVec<RuleId, Vec<PositionId>>,
    /// Whether the rule lies on a cycle. A tree goes round it no further than it must, so an inner
    /// match may have to end early, and leave some text to the outer one.
    is_cyclic: IdVec<RuleId, bool>,
    /// For a place where a rule can end, the tokens that it may have to end before.
    needed_ends: FxHashMap<PositionId, Vec<u64>>,
}

impl<'s> FirstTried<'s> {
    /// `None` if the grammar has neither declaration.
    pub(super) fn new(syntax: &'s Syntax, sites: Sites<'s>) -> Option<Self> {
        let choice = &syntax.choice;
        // `%prefer` may put any tree first.
        let has_order = choice.order == TreeOrder::FirstTried || !choice.operands.is_empty();
        if !has_order || !choice.weights.is_empty() {
            return None;
        }
        let mut after_calls = sites.network.rules.map(|_| Vec::new());
        let mut is_cyclic = sites.network.rules.map(|_| false);
        let cycles = cycles_on_same_text(sites.network, sites.prefixes);
        for (at, position) in sites.network.positions.entries() {
            is_cyclic[position.rule] |= cycles[at].is_some();
            if let Some(Symbol::Rule(called)) = position.symbol {
                after_calls[called].push(at);
            }
        }
        Some(Self {
            syntax,
            sites,
            after_calls,
            is_cyclic,
            needed_ends: FxHashMap::default(),
        })
    }

    fn operand(&self, at: PositionId) -> Option<Operand> {
        self.sites.network.operand(self.syntax, at)
    }

    fn can_read(&self, at: PositionId, token: TokenId) -> bool {
        bits::has(self.sites.prefixes.first(at), token.index())
    }

    /// Whether `token` could be shifted in `state` only as an operator that binds too loosely there.
    pub(super) fn forbids_shift(&self, state: StateId, token: TokenId) -> bool {
        let positions = self.sites.machine.states[state].positions.iter().copied();
        let kernel = positions.filter(|&at| self.sites.network.positions[at].symbol.is_some());
        let mut tightest_operator = 0;
        let mut least_allowed = u32::MAX;
        for at in kernel {
            match self.operand(at) {
                Some(Operand::Left { level }) if self.can_read(at, token) => {
                    tightest_operator = tightest_operator.max(level);
                }
                Some(Operand::Left { .. }) => {}
                Some(Operand::Right { least }) => least_allowed = least_allowed.min(least),
                // Any other caller takes an expression with all operators.
                None => return false,
            }
        }
        // With no such operator, the token starts a rule, as it does in the initial state.
        (1..least_allowed).contains(&tightest_operator)
    }

    /// Whether the rule need not end at `at` before `token`, as reading on does as well and is tried first.
    pub(super) fn forbids_end(&mut self, at: PositionId, token: TokenId) -> bool {
        let position = &self.sites.network.positions[at];
        let reads_on_first = self.syntax.choice.order == TreeOrder::FirstTried
            && !self.is_cyclic[position.rule]
            && position
                .exit
                .is_some_and(|exit| exit.rank == position.edges.len())
            && self.can_read(at, token);
        if !reads_on_first && !matches!(self.operand(at), Some(Operand::Right { .. })) {
            return false;
        }
        if !self.needed_ends.contains_key(&at) {
            let tokens = self.tokens_of_others(at);
            self.needed_ends.insert(at, tokens);
        }
        !bits::has(&self.needed_ends[&at], token.index())
    }

    /// The tokens that can follow the rule of `at` in some place that `at` cannot stand in for.
    fn tokens_of_others(&self, at: PositionId) -> Vec<u64> {
        let network = self.sites.network;
        let mut tokens = self.sites.prefixes.blank();
        let mut is_seen = network.rules.map(|_| false);
        let mut ended = vec![network.positions[at].rule];
        while let Some(rule) = ended.pop() {
            if std::mem::replace(&mut is_seen[rule], true) {
                continue;
            }
            for &outer in &self.after_calls[rule] {
                if !self.stands_in(at, outer) {
                    bits::union(&mut tokens, self.sites.prefixes.first(outer));
                }
                if self.sites.prefixes.is_nullable(outer) {
                    ended.push(network.positions[outer].rule);
                }
            }
        }
        tokens
    }

    /// Whether all that can be read from `outer` on could be read at `inner` instead.
    fn stands_in(&self, inner: PositionId, outer: PositionId) -> bool {
        let positions = &self.sites.network.positions;
        if positions[inner].rule != positions[outer].rule {
            return false;
        }
        if let Some(Operand::Right { least }) = self.operand(inner) {
            return matches!(self.operand(outer), Some(Operand::Left { level }) if level >= least);
        }
        let targets = |at: PositionId| positions[at].edges.iter().map(|edge| edge.to);
        positions[outer].exit.is_some() && targets(inner).eq(targets(outer))
    }
}
