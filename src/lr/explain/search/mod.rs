//! Searches for the example of a clash, after Isradisaikul and Myers, "Finding Counterexamples from
//! Parsing Conflicts" (PLDI 2015), but on positions.
//!
//! Two derivations grow outwards from the point of the clash, always over the same symbols. Each
//! has a left end, which is a position, and a stack of the positions at which it goes on to the
//! right. Once left ends and stacks are the same, whatever completes one completes the other. The
//! search is A*, with the length of the shortest whole sentence as its measure.
//!
//! In `S = "if" S | "if" S "else" S | "x"`, the clash is whether to read `"else"` after `"if" S`:
//!
//! | Symbols so far | The first derivation | The second |
//! |---|---|---|
//! | `•` | is about to read `"else"` | has ended its `S` |
//! | `"if" S •` | steps back to the start of `S` | does so too |
//! | `"if" S •` | waits | steps out to the call in `"if" S "else" S` |
//! | `"if" S • "else" S` | reads both symbols, and ends | does so too |
//! | `"if" "if" S • "else" S` | steps out to the call in `"if" S`, and back | steps back |
//!
//! Now both stand at the start of `S` with nothing left to read: the symbols have two trees.

mod moves;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::clash::Side::{self, First, Second};
use super::clash::{Clash, Fork};
use super::routes::Routes;
use super::stacks::{StackId, Stacks};
use super::trail::{Move, Trail};
use crate::analysis::bits;
use crate::automaton::{Network, PositionId};
use crate::grammar::{Symbol, TokenId};
use crate::source::{Budget, Id, IdVec, id_type};

/// A token weighs as much as so many moves.
const TOKEN_COST: u64 = 4;
/// So many clashes of one cause are tried side by side.
const MOST_ORIGINS: usize = 24;
/// Left recursion could be entered for ever. A derivation is dropped once it nests deeper.
const DEEPEST_STACK: usize = 64;
/// What it costs to weigh up one pair of derivations.
const STEPS_PER_PAIR: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// One sentence with two trees.
    OneSentence,
    /// Two sentences that agree as far as the parser looked.
    AllLookahead,
    /// Two sentences that agree on the next token.
    NextToken,
}

/// Between two symbols the first derivation makes all its moves before the second makes any.
/// Otherwise the search would try the same moves in every order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Turn {
    Either,
    Second,
    /// As `Second`, and the first has to read a token where it stands.
    Shift,
}

/// Two derivations, as far as it matters for how they can grow.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair<'p> {
    lefts: [PositionId; 2],
    stacks: [StackId; 2],
    turn: Turn,
    /// The part of the lookahead that is yet to be read.
    pending: &'p [TokenId],
}

id_type! {
    /// A pair that the search has reached, in the order in which it did.
    ReachedId
}

/// How the search came to a pair.
enum Link<'l> {
    Origin(&'l Clash),
    After(ReachedId, Move),
}

struct Reached<'r> {
    pair: Pair<'r>,
    link: Link<'r>,
    /// Of the moves so far, and of the tokens that they cover.
    cost: u64,
}

/// A pair that waits to be grown. The cheapest goes first, and among equals the oldest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// Its cost, and the least that it takes to make a sentence of it.
    estimate: u64,
    id: ReachedId,
}

struct Search<'s, 'a, 'c> {
    routes: &'s mut Routes<'a>,
    network: &'a Network,
    aim: Aim,
    stacks: Stacks,
    reached: IdVec<ReachedId, Reached<'c>>,
    queue: BinaryHeap<Reverse<Candidate>>,
    grown: FxHashSet<Pair<'c>>,
    /// Work that has not been charged to the budget yet.
    steps: usize,
}

/// The cheapest example of one of `clashes` that `steps` suffice for.
pub(super) fn search<'c>(
    routes: &mut Routes,
    clashes: &'c [Clash],
    aim: Aim,
    steps: &mut Budget,
) -> Option<Trail<'c>> {
    let mut search = Search {
        network: &routes.lr_parser.network,
        routes,
        aim,
        stacks: Stacks::default(),
        reached: IdVec::default(),
        queue: BinaryHeap::new(),
        grown: FxHashSet::default(),
        steps: 0,
    };
    // Of very many clashes, an evenly spread few are tried.
    let stride = clashes.len().div_ceil(MOST_ORIGINS).max(1);
    for clash in clashes.iter().step_by(stride) {
        search.begin(clash);
    }
    while let Some(Reverse(Candidate { id, .. })) = search.queue.pop() {
        steps.spend(std::mem::take(&mut search.steps)).ok()?;
        let pair = search.reached[id].pair;
        if !search.grown.insert(pair) {
            continue;
        }
        if search.is_done_on_the_right(pair) && pair.lefts[First] == pair.lefts[Second] {
            return Some(search.trail_to(id));
        }
        search.grow(id);
    }
    None
}

impl<'c> Search<'_, '_, 'c> {
    /// Offers the pairs that stand right at the point of `clash`.
    fn begin(&mut self, clash: &'c Clash) {
        let pending = match self.aim {
            Aim::AllLookahead => &clash.lookahead[..],
            Aim::OneSentence | Aim::NextToken => &clash.lookahead[..1],
        };
        let ended = self.intern(Vec::new());
        let both_ended = |lefts| Pair {
            lefts,
            stacks: [ended; 2],
            turn: Turn::Either,
            pending,
        };
        match clash.fork {
            Fork::Ends(lefts) => self.offer(both_ended(lefts), Link::Origin(clash), 0),
            Fork::Edges(lefts, next) => {
                // From `next` to the end of the rule both read the same, which only adds length.
                let shortest = &self.routes.shortest;
                let tokens = shortest.entering(next).saturating_add(shortest.rest(next));
                let cost = TOKEN_COST * u64::from(tokens);
                self.offer(both_ended(lefts), Link::Origin(clash), cost);
            }
            Fork::Shift(end) => {
                // The clash does not say which position reads the token, so each gets a try.
                let token = Symbol::Token(clash.token());
                for &at in &self.routes.lr_parser.machine.states[clash.state].positions {
                    let edges = &self.network.positions[at].edges;
                    if edges.iter().any(|edge| edge.symbol == token) {
                        let pair = Pair {
                            lefts: [at, end],
                            stacks: [self.intern(vec![at]), ended],
                            turn: Turn::Shift,
                            pending,
                        };
                        self.offer(pair, Link::Origin(clash), 0);
                    }
                }
            }
        }
    }

    fn trail_to(&self, mut id: ReachedId) -> Trail<'c> {
        let mut moves = Vec::new();
        let clash = loop {
            match self.reached[id].link {
                Link::Origin(clash) => break clash,
                Link::After(earlier, step) => {
                    moves.push(step);
                    id = earlier;
                }
            }
        };
        moves.reverse();
        Trail {
            clash,
            origins: self.reached[id].pair.lefts,
            moves,
        }
    }

    fn is_done_on_the_right(&self, pair: Pair) -> bool {
        match self.aim {
            Aim::OneSentence => {
                pair.stacks[First] == pair.stacks[Second] && pair.turn != Turn::Shift
            }
            Aim::AllLookahead | Aim::NextToken => pair.pending.is_empty(),
        }
    }

    fn intern(&mut self, stack: Vec<PositionId>) -> StackId {
        self.stacks.intern(self.routes, stack, &mut self.steps)
    }

    /// One word of the bit set of the tokens with which a derivation can go on.
    fn next_tokens(&self, pair: Pair, side: Side, word: usize) -> u64 {
        let future = self.stacks.future(pair.stacks[side]);
        if !future.nullable {
            return future.first[word];
        }
        let outermost = self.network.positions[pair.lefts[side]].rule;
        future.first[word] | self.routes.follows[outermost][word]
    }

    /// Whether both derivations can go on with the same token.
    fn can_agree(&self, pair: Pair) -> bool {
        let common =
            |word| self.next_tokens(pair, First, word) & self.next_tokens(pair, Second, word);
        match pair.pending.first() {
            Some(token) => bits::has(&[common(token.index() / 64)], token.index() % 64),
            None => {
                self.is_done_on_the_right(pair)
                    || (0..self.routes.words).any(|word| common(word) != 0)
            }
        }
    }

    /// The least number of tokens that one derivation lacks to be a sentence.
    fn missing_tokens(&self, pair: Pair, side: Side) -> u64 {
        let context = self.routes.shortest.context(pair.lefts[side]);
        u64::from(context) + self.stacks.future(pair.stacks[side]).length
    }

    /// Queues a pair, unless it is hopeless or known.
    fn offer(&mut self, pair: Pair<'c>, link: Link<'c>, cost: u64) {
        self.steps += STEPS_PER_PAIR;
        let is_too_deep = |&stack: &StackId| self.stacks.positions(stack).len() > DEEPEST_STACK;
        if pair.stacks.iter().any(is_too_deep)
            || !self.can_agree(pair)
            || self.grown.contains(&pair)
        {
            return;
        }
        let missing = self
            .missing_tokens(pair, First)
            .max(self.missing_tokens(pair, Second));
        let estimate = cost + TOKEN_COST * missing;
        let id = self.reached.push(Reached { pair, link, cost });
        self.queue.push(Reverse(Candidate { estimate, id }));
    }
}
