//! Searches for the example of a clash, after Isradisaikul and Myers, "Finding Counterexamples from
//! Parsing Conflicts" (PLDI 2015), but on positions.
//!
//! Two derivations grow outwards from the point of the clash, always over the same symbols. Each
//! has a left end, which is a position, and a stack of the positions at which it goes on to the
//! right. Once left ends and stacks are the same, whatever completes one completes the other. The
//! search is A*, with the length of the shortest whole sentence as its measure.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cause::{Clash, Fork};
use super::routes::Routes;
use crate::analysis::bits;
use crate::automaton::{Network, PositionId};
use crate::grammar::{Symbol, TokenId};
use crate::source::{Budget, Id};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// One sentence with two trees.
    OneSentence,
    /// Two sentences that agree as far as the parser looked.
    AllLookahead,
    /// Two sentences that agree on the next token.
    NextToken,
}

/// One step by which the derivations grow. A number says which of the two takes it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// Both read a symbol, and come to these positions.
    Read([PositionId; 2]),
    /// It enters the rule of the edge to this position.
    Enter(usize, PositionId),
    Exit(usize),
    /// Both left ends step back over a symbol, to these positions.
    Back([PositionId; 2]),
    /// Its left end, a start, becomes the first end of this edge, which calls the rule.
    Caller(usize, PositionId, PositionId),
}

/// How an example grew.
pub(super) struct Trail<'t> {
    pub(super) clash: &'t Clash,
    /// The left ends before the first move.
    pub(super) origins: [PositionId; 2],
    pub(super) moves: Vec<Move>,
}

/// Between two symbols the first derivation makes all its moves before the second makes any.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Turn {
    Either,
    Second,
    /// As `Second`, and the first has to read a token where it stands.
    Shift,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair<'p> {
    lefts: [PositionId; 2],
    /// Indices of interned stacks.
    stacks: [usize; 2],
    turn: Turn,
    /// The part of the lookahead that is yet to be read.
    pending: &'p [TokenId],
}

/// What the positions of a stack derive.
struct Future {
    first: Vec<u64>,
    nullable: bool,
    length: u64,
}

enum Link<'l> {
    Origin(&'l Clash),
    After(usize, Move),
}

struct Reached<'n> {
    pair: Pair<'n>,
    link: Link<'n>,
    cost: u64,
}

/// A token weighs as much as so many moves.
const TOKEN_COST: u64 = 4;
/// So many clashes of one cause are tried side by side.
const MOST_ORIGINS: usize = 24;
const DEEPEST_STACK: usize = 64;
const STEPS_PER_PAIR: usize = 60;

struct Search<'s, 'a> {
    routes: &'s mut Routes<'a>,
    network: &'a Network,
    aim: Aim,
    /// They leave out the positions where a rule can only end.
    stacks: IndexMap<Vec<PositionId>, Future, FxBuildHasher>,
    nodes: Vec<Reached<'s>>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    done: FxHashSet<Pair<'s>>,
    steps: usize,
}

/// The cheapest example of one of `clashes` that `steps` suffice for.
pub(super) fn search<'c>(
    routes: &mut Routes,
    clashes: &'c [Clash],
    aim: Aim,
    steps: &mut Budget,
) -> Option<Trail<'c>> {
    let network = &routes.lr_parser.network;
    let (stacks, nodes, queue, done) = Default::default();
    let mut search = Search {
        routes,
        network,
        aim,
        stacks,
        nodes,
        queue,
        done,
        steps: 0,
    };
    clashes
        .iter()
        .step_by(clashes.len().div_ceil(MOST_ORIGINS))
        .for_each(|clash| search.begin(clash));
    while let Some(Reverse((_, mut index))) = search.queue.pop() {
        steps.spend(std::mem::take(&mut search.steps)).ok()?;
        let pair = search.nodes[index].pair;
        if !search.done.insert(pair) {
            continue;
        }
        let is_settled = search.is_settled(pair);
        if !is_settled || pair.lefts[0] != pair.lefts[1] {
            search.grow(index, is_settled);
            continue;
        }
        let mut moves = Vec::new();
        loop {
            match search.nodes[index].link {
                Link::After(earlier, step) => {
                    moves.push(step);
                    index = earlier;
                }
                Link::Origin(origin) => {
                    moves.reverse();
                    let clash = clashes.iter().find(|&clash| std::ptr::eq(clash, origin))?;
                    return Some(Trail {
                        clash,
                        origins: search.nodes[index].pair.lefts,
                        moves,
                    });
                }
            }
        }
    }
    None
}

impl<'s> Search<'s, '_> {
    fn begin(&mut self, clash: &'s Clash) {
        let pending = &clash.lookahead[..if self.aim == Aim::AllLookahead {
            clash.lookahead.len()
        } else {
            1
        }];
        let ended = self.intern(Vec::new());
        match clash.fork {
            Fork::Ends(lefts) | Fork::Edges(lefts, _) => {
                let shortest = &self.routes.shortest;
                let tokens = match clash.fork {
                    Fork::Edges(_, next) => {
                        shortest.entering(next).saturating_add(shortest.rest(next))
                    }
                    _ => 0,
                };
                let pair = Pair {
                    lefts,
                    stacks: [ended; 2],
                    turn: Turn::Either,
                    pending,
                };
                self.offer(pair, Link::Origin(clash), TOKEN_COST * u64::from(tokens));
            }
            Fork::Shift(end) => {
                for &at in &self.routes.lr_parser.machine.states[clash.state].positions {
                    if self.network.positions[at]
                        .edges
                        .iter()
                        .any(|edge| edge.symbol == Symbol::Token(clash.token()))
                    {
                        let stacks = [self.intern(vec![at]), ended];
                        self.offer(
                            Pair {
                                lefts: [at, end],
                                stacks,
                                turn: Turn::Shift,
                                pending,
                            },
                            Link::Origin(clash),
                            0,
                        );
                    }
                }
            }
        }
    }

    /// Whether nothing is left to do on the right.
    fn is_settled(&self, pair: Pair) -> bool {
        match self.aim {
            Aim::OneSentence => pair.stacks[0] == pair.stacks[1] && pair.turn != Turn::Shift,
            Aim::AllLookahead | Aim::NextToken => pair.pending.is_empty(),
        }
    }

    fn intern(&mut self, mut stack: Vec<PositionId>) -> usize {
        stack.retain(|&at| !self.network.positions[at].edges.is_empty());
        self.steps += stack.len();
        let entry = self.stacks.entry(stack);
        let index = entry.index();
        entry.or_insert_with_key(|stack| {
            let prefixes = &self.routes.lr_parser.prefixes;
            let mut future = Future {
                first: vec![0; self.routes.words],
                nullable: true,
                length: 0,
            };
            for &at in stack.iter().rev() {
                if future.nullable {
                    bits::union(&mut future.first, prefixes.first(at));
                    future.nullable = prefixes.is_nullable(at);
                }
                future.length += u64::from(self.routes.shortest.rest(at));
            }
            self.steps += STEPS_PER_PAIR + self.routes.words;
            future
        });
        index
    }

    fn stack(&self, index: usize) -> &[PositionId] {
        self.stacks.get_index(index).map_or(&[], |(stack, _)| stack)
    }

    /// The stack with `above` in place of its top.
    fn replace_top(&mut self, stack: usize, above: &[PositionId]) -> usize {
        let below = self
            .stack(stack)
            .split_last()
            .map_or(&[][..], |(_, below)| below);
        self.intern([below, above].concat())
    }

    /// Whether both derivations can go on with the same token.
    fn can_agree(&self, pair: Pair) -> bool {
        let next = |side: usize, word: usize| {
            let future = &self.stacks[pair.stacks[side]];
            let follow = &self.routes.follows[self.network.positions[pair.lefts[side]].rule];
            future.first[word] | if future.nullable { follow[word] } else { 0 }
        };
        let common = |word: usize| next(0, word) & next(1, word);
        match pair.pending.first() {
            Some(token) => bits::has(&[common(token.index() / 64)], token.index() % 64),
            None => self.is_settled(pair) || (0..self.routes.words).any(|word| common(word) != 0),
        }
    }

    fn offer(&mut self, pair: Pair<'s>, link: Link<'s>, cost: u64) {
        self.steps += STEPS_PER_PAIR;
        let is_shallow = pair
            .stacks
            .iter()
            .all(|&stack| self.stack(stack).len() <= DEEPEST_STACK);
        if is_shallow && self.can_agree(pair) && !self.done.contains(&pair) {
            let missing = |side: usize| {
                u64::from(self.routes.shortest.context(pair.lefts[side]))
                    + self.stacks[pair.stacks[side]].length
            };
            self.queue.push(Reverse((
                cost + TOKEN_COST * missing(0).max(missing(1)),
                self.nodes.len(),
            )));
            self.nodes.push(Reached { pair, link, cost });
        }
    }

    fn take(&mut self, index: usize, step: Move, pair: Pair<'s>) {
        let symbol = match step {
            Move::Read([to, _]) => Some(to),
            Move::Back(_) => Some(self.nodes[index].pair.lefts[0]),
            Move::Enter(..) | Move::Exit(_) | Move::Caller(..) => None,
        };
        let tokens = symbol.map_or(0, |at| u64::from(self.routes.shortest.entering(at)));
        self.offer(
            pair,
            Link::After(index, step),
            self.nodes[index].cost + 1 + TOKEN_COST * tokens,
        );
    }

    fn grow(&mut self, index: usize, is_settled: bool) {
        let pair = self.nodes[index].pair;
        let tops = pair.stacks.map(|stack| self.stack(stack).last().copied());
        if let ([Some(one), Some(other)], false) = (tops, is_settled) {
            self.read(index, [one, other]);
            if pair.turn == Turn::Either {
                self.enter_or_exit(index, 0, one);
            }
            return self.enter_or_exit(index, 1, other);
        }
        match pair
            .lefts
            .map(|left| self.network.positions[left].symbol.is_none())
        {
            [false, false] => self.back(index),
            [true, true] => {
                (0..2)
                    .filter(|&side| is_settled || tops[side].is_none())
                    .for_each(|side| self.callers(index, side));
                // The one that has not ended may do so, and then the two have the same caller.
                if let ([Some(top), None], false, Turn::Either) = (tops, is_settled, pair.turn) {
                    self.enter_or_exit(index, 0, top);
                } else if let ([None, Some(top)], false) = (tops, is_settled) {
                    self.enter_or_exit(index, 1, top);
                }
            }
            [first, _] => self.callers(index, usize::from(!first)),
        }
    }

    fn read(&mut self, index: usize, tops: [PositionId; 2]) {
        let pair = self.nodes[index].pair;
        let network = self.network;
        let [ones, others] = tops.map(|top| &network.positions[top].edges);
        for one in ones {
            self.steps += 1;
            let fits = match (one.symbol, pair.pending.first()) {
                (_, None) => true,
                (Symbol::Token(token), Some(&next)) => token == next,
                (Symbol::Rule(rule), Some(next)) => {
                    let first = self.routes.lr_parser.prefixes.first(network.start(rule));
                    pair.turn != Turn::Shift
                        && pair.pending.len() == 1
                        && bits::has(first, next.index())
                }
            };
            if !fits {
                continue;
            }
            self.steps += others.len();
            for other in others.iter().filter(|other| other.symbol == one.symbol) {
                let stacks = [
                    self.replace_top(pair.stacks[0], &[one.to]),
                    self.replace_top(pair.stacks[1], &[other.to]),
                ];
                let pending = pair.pending.get(1..).unwrap_or_default();
                self.take(
                    index,
                    Move::Read([one.to, other.to]),
                    Pair {
                        stacks,
                        turn: Turn::Either,
                        pending,
                        ..pair
                    },
                );
            }
        }
    }

    fn enter_or_exit(&mut self, index: usize, side: usize, top: PositionId) {
        let mut pair = self.nodes[index].pair;
        let network = self.network;
        if side == 1 && pair.turn == Turn::Either && !self.stack(pair.stacks[0]).is_empty() {
            pair.turn = Turn::Second;
        }
        let stack = pair.stacks[side];
        if network.positions[top].exit.is_some() {
            pair.stacks[side] = self.replace_top(stack, &[]);
            self.take(index, Move::Exit(side), pair);
        }
        for edge in &network.positions[top].edges {
            if let Symbol::Rule(rule) = edge.symbol {
                pair.stacks[side] = self.replace_top(stack, &[edge.to, network.start(rule)]);
                self.take(index, Move::Enter(side, edge.to), pair);
            }
        }
    }

    fn back(&mut self, index: usize) {
        let pair = self.nodes[index].pair;
        let [ones, others] = pair
            .lefts
            .map(|left| self.routes.predecessors[left].clone());
        for (one, _) in ones {
            self.steps += others.len();
            for lefts in others.iter().map(|&(other, _)| [one, other]) {
                let may_meet = match lefts.map(|left| self.network.positions[left].symbol) {
                    [Some(one), Some(other)] => one == other,
                    _ => true,
                };
                if may_meet && self.routes.meet(lefts, &mut self.steps) {
                    self.take(index, Move::Back(lefts), Pair { lefts, ..pair });
                }
            }
        }
    }

    fn callers(&mut self, index: usize, side: usize) {
        let mut pair = self.nodes[index].pair;
        let stack = self.stack(pair.stacks[side]).to_vec();
        for (from, to) in self.routes.calls[self.network.positions[pair.lefts[side]].rule].clone() {
            self.steps += 4;
            pair.lefts[side] = from;
            if self.routes.meet(pair.lefts, &mut self.steps) {
                pair.stacks[side] = self.intern([&[to], &stack[..]].concat());
                self.take(index, Move::Caller(side, from, to), pair);
            }
        }
    }
}
