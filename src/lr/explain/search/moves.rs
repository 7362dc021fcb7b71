//! The moves by which a pair of derivations grows, to the right and to the left.

use super::{Link, Pair, ReachedId, Search, TOKEN_COST, Turn};
use crate::analysis::bits;
use crate::automaton::PositionId;
use crate::grammar::Symbol;
use crate::lr::explain::clash::Side::{self, First, Second};
use crate::lr::explain::stacks::StackId;
use crate::lr::explain::trail::Move;
use crate::source::Id;

/// What it costs to consider one call of a rule.
const STEPS_PER_CALL: usize = 4;

impl<'c> Search<'_, '_, 'c> {
    /// Offers all pairs that are one move away.
    pub(super) fn grow(&mut self, id: ReachedId) {
        let pair = self.reached[id].pair;
        let is_done = self.is_done_on_the_right(pair);
        let is_open = pair.stacks.map(|stack| self.stacks.top(stack).is_some());
        // The right comes first. It has to wait only if one derivation has ended all its rules:
        // what follows then depends on a caller, which is found on the left.
        if !is_done && is_open == [true, true] {
            self.read(id);
            self.enter_or_exit(id, First);
            self.enter_or_exit(id, Second);
            return;
        }
        match pair.lefts.map(|left| self.network.is_start(left)) {
            [false, false] => self.step_back(id),
            [true, false] => self.step_out(id, First),
            [false, true] => self.step_out(id, Second),
            [true, true] => {
                for side in Side::BOTH {
                    if is_done || !is_open[side] {
                        self.step_out(id, side);
                    }
                }
                // The one that has not ended may do so, and then the two have the same caller.
                if !is_done {
                    self.enter_or_exit(id, First);
                    self.enter_or_exit(id, Second);
                }
            }
        }
    }

    /// Whether reading `symbol` keeps to the lookahead that is pending.
    fn fits_lookahead(&self, pair: Pair, symbol: Symbol) -> bool {
        let Some(&next) = pair.pending.first() else {
            return true;
        };
        match symbol {
            Symbol::Token(token) => token == next,
            // A rule is left whole if it only has to begin with one given token. The replay picks
            // a derivation that does.
            Symbol::Rule(rule) => {
                let first = self
                    .routes
                    .lr_parser
                    .prefixes
                    .first(self.network.start(rule));
                pair.turn != Turn::Shift
                    && pair.pending.len() == 1
                    && bits::has(first, next.index())
            }
        }
    }

    /// Both derivations read the same symbol.
    fn read(&mut self, id: ReachedId) {
        let pair = self.reached[id].pair;
        let [Some(first_top), Some(second_top)] = pair.stacks.map(|it| self.stacks.top(it)) else {
            return;
        };
        let ones = &self.network.positions[first_top].edges;
        let others = &self.network.positions[second_top].edges;
        for one in ones {
            self.steps += 1;
            if !self.fits_lookahead(pair, one.symbol) {
                continue;
            }
            self.steps += others.len();
            for other in others.iter().filter(|other| other.symbol == one.symbol) {
                let grown = Pair {
                    lefts: pair.lefts,
                    stacks: [
                        self.replace_top(pair.stacks[First], &[one.to]),
                        self.replace_top(pair.stacks[Second], &[other.to]),
                    ],
                    turn: Turn::Either,
                    pending: pair.pending.get(1..).unwrap_or_default(),
                };
                self.take(id, Move::Read([one.to, other.to]), grown);
            }
        }
    }

    /// One derivation ends its innermost rule or enters another, if it has one and may move.
    fn enter_or_exit(&mut self, id: ReachedId, side: Side) {
        let mut pair = self.reached[id].pair;
        let stack = pair.stacks[side];
        let Some(top) = self.stacks.top(stack) else {
            return;
        };
        if side == First && pair.turn != Turn::Either {
            return;
        }
        // A first derivation that has ended could not move yet, so it keeps its turn.
        let first_could_move = self.stacks.top(pair.stacks[First]).is_some();
        if side == Second && pair.turn == Turn::Either && first_could_move {
            pair.turn = Turn::Second;
        }
        let network = self.network;
        if network.positions[top].exit.is_some() {
            pair.stacks[side] = self.replace_top(stack, &[]);
            self.take(id, Move::Exit(side), pair);
        }
        for edge in &network.positions[top].edges {
            if let Symbol::Rule(rule) = edge.symbol {
                pair.stacks[side] = self.replace_top(stack, &[edge.to, network.start(rule)]);
                self.take(id, Move::Enter(side, edge.to), pair);
            }
        }
    }

    /// Both left ends step back over the symbol that leads to them.
    fn step_back(&mut self, id: ReachedId) {
        let pair = self.reached[id].pair;
        let ones = self.routes.predecessors[pair.lefts[First]].clone();
        let others = self.routes.predecessors[pair.lefts[Second]].clone();
        for (one, _) in ones {
            self.steps += others.len();
            for &(other, _) in &others {
                let lefts = [one, other];
                // Positions after different symbols share no state, which is cheaper to see.
                let may_meet = match lefts.map(|left| self.network.positions[left].symbol) {
                    [Some(one), Some(other)] => one == other,
                    _ => true,
                };
                if may_meet && self.routes.meet(lefts, &mut self.steps) {
                    self.take(id, Move::Back(lefts), Pair { lefts, ..pair });
                }
            }
        }
    }

    /// One left end, which is the start of a rule, steps out to each call of that rule.
    fn step_out(&mut self, id: ReachedId, side: Side) {
        let mut pair = self.reached[id].pair;
        let stack = self.stacks.positions(pair.stacks[side]).to_vec();
        let rule = self.network.positions[pair.lefts[side]].rule;
        for call in self.routes.calls[rule].clone() {
            self.steps += STEPS_PER_CALL;
            pair.lefts[side] = call.from;
            if self.routes.meet(pair.lefts, &mut self.steps) {
                // The caller goes on when all that is open has ended, so it goes to the bottom.
                pair.stacks[side] = self.intern([&[call.to], &stack[..]].concat());
                self.take(id, Move::Caller(side, call), pair);
            }
        }
    }

    /// Offers `pair`, to which `step` leads from the pair `from`.
    fn take(&mut self, from: ReachedId, step: Move, pair: Pair<'c>) {
        let earlier = &self.reached[from];
        let shortest = &self.routes.shortest;
        let tokens = match step {
            Move::Read([to, _]) => shortest.entering(to),
            Move::Back(_) => shortest.entering(earlier.pair.lefts[First]),
            Move::Enter(..) | Move::Exit(_) | Move::Caller(..) => 0,
        };
        let cost = earlier.cost + 1 + TOKEN_COST * u64::from(tokens);
        self.offer(pair, Link::After(from, step), cost);
    }

    /// The stack with `above` in place of its top.
    fn replace_top(&mut self, stack: StackId, above: &[PositionId]) -> StackId {
        let positions = self.stacks.positions(stack);
        let below = &positions[..positions.len().saturating_sub(1)];
        self.intern([below, above].concat())
    }
}
