//! The loop of the generalised parser: one plain stack as long as possible, and a graph in between.

use alloc::vec::Vec;

use super::super::build::{Build, Values};
use super::super::drive::reduce_without_lookahead;
use super::super::format::{Action, END, NONE, Parser, Segment};
use super::super::token::{Lex, Token};
use super::forest::Subtree;
use super::format::{Cell, Generalised};
use super::graph::{Graph, LONG_READBACK};
use super::replay::Replay;
use super::scout::{MOST_TOKENS, Outlook, Scout};
use super::work::Stop;

/// Parses from the initial state `start`.
pub fn drive<L: Lex, B: Build>(
    parser: &Parser,
    tables: &Generalised,
    start: u32,
    lexer: &mut L,
    builder: &mut B,
) -> Result<B::Value, Stop<B::Error>> {
    let mut driver = Driver {
        parser,
        tables,
        lexer,
        at: L::Cursor::default(),
        values: Values::new(builder),
        graph: Graph::new(parser, tables),
        replay: Replay::default(),
        scout: Scout::new(parser, tables, B::IGNORES_AMBIGUITY),
        scouted_tokens: Vec::new(),
        scouted_actions: Vec::new(),
        steps: Vec::new(),
        states: Vec::new(),
        tops: Vec::new(),
        next_tops: Vec::new(),
    };
    // The first entry of the stack holds only the initial state.
    driver.values.push(Token::new(END, 0, 0), start);
    while driver.read()? == Input::GoesOn {}
    // The end of the input lies on top of the start rule's value.
    driver.values.discard();
    driver.values.finish().ok_or(Stop::Rejected)
}

struct Driver<'d, L: Lex, B: Build> {
    parser: &'d Parser,
    tables: &'d Generalised,
    lexer: &'d mut L,
    /// The place after the last token that was shifted.
    at: L::Cursor,
    values: Values<'d, B>,
    graph: Graph<'d>,
    replay: Replay,
    scout: Scout<'d>,
    /// What the scout has found, the next one last: the tokens that it has read, and the packed
    /// actions to take at the conflicts among them.
    scouted_tokens: Vec<Lexed<L>>,
    scouted_actions: Vec<u32>,
    /// The steps of the handle that is being read back.
    steps: Vec<u32>,
    /// The states that `can_follow` pushes.
    states: Vec<u32>,
    /// The top entries of the graph, and those after the next token.
    tops: Vec<u32>,
    next_tops: Vec<u32>,
}

/// A token, and the place after it.
type Lexed<L> = (Token, <L as Lex>::Cursor);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    GoesOn,
    HasEnded,
}

impl Input {
    fn after(kind: u32) -> Self {
        if kind == END {
            Self::HasEnded
        } else {
            Self::GoesOn
        }
    }
}

/// Why one stack cannot go on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stuck {
    Error,
    Conflict,
}

impl<L: Lex, B: Build> Driver<'_, L, B> {
    /// Reads one token, or deals with the conflict before it.
    #[inline(always)]
    fn read(&mut self) -> Result<Input, Stop<B::Error>> {
        if let Some(lexed) = self.scouted_tokens.pop() {
            return self.take(lexed);
        }
        let parser = self.parser;
        if L::DEPENDS_ON_ACTIONS {
            reduce_without_lookahead(parser, &mut self.values, &mut self.steps)
                .map_err(Stop::Build)?;
        }
        let mut is_in_doubt = false;
        // A lexer with layout asks about the same token several times.
        let mut last_answer = None;
        let (token, after) = self.lexer.lex(self.at, |kind| {
            if !self.tables.has_rivals(kind) {
                return true;
            }
            let work = &mut self.graph.work.done;
            let answer = match last_answer {
                Some((asked, answer)) if asked == kind => answer,
                _ => can_follow(parser, &self.values, &mut self.states, kind, work),
            };
            last_answer = Some((kind, answer));
            is_in_doubt |= answer == Err(Stuck::Conflict);
            answer != Err(Stuck::Error)
        });
        if is_in_doubt {
            return self.at_conflict(None);
        }
        let state = self.values.state_below(0);
        let is_possible = |kind| parser.action(state, kind) != Action::Error;
        if self.tables.other_kinds(token.kind).any(is_possible) {
            return self.fork(Some((token, after)));
        }
        self.take((token, after))
    }

    /// Makes the reductions that a token calls for and shifts it, unless a conflict comes first.
    #[inline(never)]
    fn take(&mut self, (token, after): Lexed<L>) -> Result<Input, Stop<B::Error>> {
        let parser = self.parser;
        let mut action = parser.packed_action(self.values.state_below(0), token.kind);
        loop {
            if let Some(next) = self.values.short_cut(action, token.kind) {
                action = next;
                continue;
            }
            let outcome = match Cell::read(parser, action, token.kind) {
                Cell::One(Action::Shift(target)) => {
                    self.values.push(token, target);
                    self.at = after;
                    self.graph.work.earn();
                    return Ok(Input::after(token.kind));
                }
                Cell::One(Action::Reduce(segment)) => {
                    let state = self.reduce(segment, token.kind)?;
                    state.map(|state| parser.packed_action(state, token.kind))
                }
                Cell::One(_) => Err(Stuck::Error),
                Cell::Several(_) => self.scouted_actions.pop().ok_or(Stuck::Conflict),
            };
            match outcome {
                Ok(next) => action = next,
                Err(Stuck::Error) => return Err(Stop::Rejected),
                Err(Stuck::Conflict) => return self.at_conflict(Some((token, after))),
            }
        }
    }

    /// Sends the scout, and forks if that finds no single way. `lexed` is the next token, if it is known.
    #[inline(never)]
    fn at_conflict(&mut self, lexed: Option<Lexed<L>>) -> Result<Input, Stop<B::Error>> {
        // Only a forest can cut a cycle short, or tell a builder of an ambiguous edge. A scanner
        // of the user's own must not be asked for the same tokens twice.
        let needs_forest =
            self.tables.is_cyclic || self.tables.has_ambiguous_edges && !B::IGNORES_AMBIGUITY;
        if !needs_forest && !L::DEPENDS_ON_ACTIONS && self.scout(lexed) == Outlook::One {
            self.scouted_tokens.reverse();
            self.scout.list_choices(&mut self.scouted_actions);
            return Ok(Input::GoesOn);
        }
        self.scouted_tokens.clear();
        self.fork(lexed)
    }

    /// Lets the scout read on while it has several stacks, and keeps its tokens.
    #[inline(always)]
    fn scout(&mut self, mut lexed: Option<Lexed<L>>) -> Outlook {
        let trunk = |height| self.values.entry_at(height);
        self.scout.reset(self.values.height());
        let mut at = self.at;
        loop {
            // The only way to know whether a token can follow is to try it, and the work is kept.
            let mut has_given_up = false;
            let (token, after) = lexed.take().unwrap_or_else(|| {
                self.lexer.lex(at, |kind| {
                    if !self.tables.has_rivals(kind) {
                        return true;
                    }
                    let outlook = self.scout.try_token(kind, &trunk);
                    has_given_up |= outlook == Outlook::GivenUp;
                    outlook != Outlook::AllDead
                })
            });
            let is_soft = self.tables.other_kinds(token.kind).next().is_some();
            if has_given_up || is_soft || self.scouted_tokens.len() == MOST_TOKENS {
                return Outlook::GivenUp;
            }
            let outlook = self.scout.try_token(token.kind, &trunk);
            self.scout.accept();
            self.scouted_tokens.push((token, after));
            if outlook != Outlook::Several {
                return outlook;
            }
            at = after;
        }
    }

    /// Reads a handle back from the segment `first`, makes its node, and gives the state after that.
    #[inline(always)]
    fn reduce(&mut self, first: u32, token: u32) -> Result<Result<u32, Stuck>, Stop<B::Error>> {
        let parser = self.parser;
        let first = &parser.segments[first as usize];
        let mut length = first.pops as usize;
        let mut steps = &first.steps[..];
        if first.fork != NONE {
            self.steps.clear();
            let state_below = |length| self.values.state_below(length);
            let note = |segment: &Segment| self.steps.extend(segment.steps.iter());
            let scouted = || self.scouted_actions.pop();
            match read_back(parser, first, token, state_below, scouted, note) {
                Ok(whole) => length = whole,
                Err(stuck) => return Ok(Err(stuck)),
            }
            steps = &self.steps;
        }
        let state = parser.goto(self.values.state_below(length), first.rule);
        self.values
            .reduce(first.rule, steps, length, first.composite)
            .map_err(Stop::Build)?;
        self.values.enter(state);
        Ok(Ok(state))
    }

    /// Goes on with a graph until one stack is left. `lexed` is the next token, if it is known.
    #[inline(never)]
    fn fork(&mut self, mut lexed: Option<Lexed<L>>) -> Result<Input, Stop<B::Error>> {
        let height = self.values.height();
        let root = self.graph.reset(self.values.state_below(0), height);
        self.tops.clear();
        self.tops.push(root);
        loop {
            let kind = self.advance_graph(lexed.take());
            if self.graph.work.is_exhausted() {
                return Err(Stop::Exhausted);
            }
            match self.tops[..] {
                [] => return Err(Stop::Rejected),
                [top]
                    if self.graph.entry(top).is_single && (kind == END || self.has_paid_off()) =>
                {
                    self.join(top)?;
                    return Ok(Input::after(kind));
                }
                _ => {}
            }
        }
    }

    /// Whether the graph has read as many tokens as it has taken entries from the stack. Before
    /// that it is kept, or else each fork in a long list would take the whole list again.
    fn has_paid_off(&self) -> bool {
        let forest = &self.graph.forest;
        forest.built.len() <= LONG_READBACK as usize + forest.tokens.len()
    }

    /// Takes all stacks over the next token, and gives its kind.
    fn advance_graph(&mut self, lexed: Option<Lexed<L>>) -> u32 {
        let trunk = |height| self.values.entry_at(height);
        // The only way to know whether a token can follow is to try it, and the work is kept.
        let mut tried = NONE;
        let (token, after) = lexed.unwrap_or_else(|| {
            self.lexer.lex(self.at, |kind| {
                if !self.tables.has_rivals(kind) {
                    return true;
                }
                if tried != kind {
                    tried = kind;
                    self.next_tops.clear();
                    self.graph
                        .advance(&self.tops, kind, &trunk, &mut self.next_tops);
                }
                !self.next_tops.is_empty()
            })
        });
        if tried != token.kind {
            self.next_tops.clear();
            self.graph
                .advance(&self.tops, token.kind, &trunk, &mut self.next_tops);
        }
        for kind in self.tables.other_kinds(token.kind) {
            self.graph
                .advance(&self.tops, kind, &trunk, &mut self.next_tops);
        }
        core::mem::swap(&mut self.tops, &mut self.next_tops);
        self.graph.forest.tokens.push(token);
        self.graph.work.earn();
        self.at = after;
        token.kind
    }

    /// Builds the values of the one stack that has `top` on top.
    fn join(&mut self, mut top: u32) -> Result<(), Stop<B::Error>> {
        let graph = &mut self.graph;
        self.tops.clear();
        while graph.entry(top).link.child != Subtree::Built {
            self.tops.push(top);
            top = graph.entry(top).link.below;
        }
        self.replay.reset();
        for &entry in self.tops.iter().rev() {
            let entry = *graph.entry(entry);
            let subtree = (entry.link.child, graph.entry(entry.link.below).level);
            self.replay.build(
                &self.tables.automata,
                &mut graph.forest,
                subtree,
                &mut self.values,
                &mut graph.work,
            )?;
            self.values.enter(entry.state);
        }
        Ok(())
    }
}

/// The length of the handle whose readback starts with `first`. `scouted` gives the packed action
/// for a conflict, if it knows it. `note` sees each segment.
#[inline(always)]
fn read_back<'t>(
    parser: &'t Parser,
    first: &'t Segment,
    token: u32,
    state_below: impl Fn(usize) -> u32,
    mut scouted: impl FnMut() -> Option<u32>,
    mut note: impl FnMut(&Segment),
) -> Result<usize, Stuck> {
    let mut segment = first;
    let mut length = 0;
    loop {
        note(segment);
        length += segment.pops as usize;
        if segment.fork == NONE {
            return Ok(length);
        }
        let cell = parser.goto(state_below(length), segment.fork);
        let action = match Cell::read(parser, cell, token) {
            Cell::One(action) => action,
            Cell::Several(_) => Action::unpack(scouted().ok_or(Stuck::Conflict)?),
        };
        let Action::Reduce(next) = action else {
            return Err(Stuck::Error);
        };
        segment = &parser.segments[next as usize];
    }
}

/// Whether `token` would be shifted after the reductions that it calls for. Those are only
/// imagined: their states go into `pushed`, which stands in for the top of the stack.
#[inline]
fn can_follow<B: Build>(
    parser: &Parser,
    values: &Values<B>,
    pushed: &mut Vec<u32>,
    token: u32,
    work: &mut u64,
) -> Result<(), Stuck> {
    pushed.clear();
    let mut popped = 0;
    loop {
        let state_below = |length: usize| match length.checked_sub(pushed.len()) {
            Some(deeper) => values.state_below(popped + deeper),
            None => pushed[pushed.len() - 1 - length],
        };
        let first = match Cell::read(parser, parser.packed_action(state_below(0), token), token) {
            Cell::One(Action::Shift(_)) => return Ok(()),
            Cell::One(Action::Reduce(first)) => &parser.segments[first as usize],
            Cell::One(_) => return Err(Stuck::Error),
            Cell::Several(_) => return Err(Stuck::Conflict),
        };
        let length = read_back(parser, first, token, state_below, || None, |_| *work += 1)?;
        let state = parser.goto(state_below(length), first.rule);
        popped += length.saturating_sub(pushed.len());
        pushed.truncate(pushed.len().saturating_sub(length));
        pushed.push(state);
    }
}
