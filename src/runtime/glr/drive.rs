//! The loop of the generalised parser: one plain stack as long as possible, and a graph in between.

use alloc::vec::Vec;

use super::super::build::{Build, Values};
use super::super::drive::reduce_without_lookahead;
use super::super::format::{Action, END, NONE, Parser, Segment};
use super::super::token::{Lex, Token};
use super::forest::Subtree;
use super::format::{Cell, Generalised};
use super::graph::Graph;
use super::replay::Replay;
use super::stretch::LONG_READBACK;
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
        steps: Vec::new(),
        states: Vec::new(),
        tops: Vec::new(),
        next_tops: Vec::new(),
    };
    // The first entry of the stack holds only the initial state.
    driver.values.push(Token::new(END, 0, 0), start);
    while driver.read()? != END {}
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
    /// The steps of the handle that is being read back.
    steps: Vec<u32>,
    /// The states that `can_follow` pushes.
    states: Vec<u32>,
    /// The top entries of the graph, and those after the next token.
    tops: Vec<u32>,
    next_tops: Vec<u32>,
}

/// Why one stack cannot go on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stuck {
    Error,
    Conflict,
}

impl<L: Lex, B: Build> Driver<'_, L, B> {
    /// Reads one token, or more until one stack is left. Gives the kind of the last.
    #[inline(always)]
    fn read(&mut self) -> Result<u32, Stop<B::Error>> {
        let parser = self.parser;
        if L::DEPENDS_ON_ACTIONS {
            reduce_without_lookahead(parser, &mut self.values, &mut self.steps)
                .map_err(Stop::Build)?;
        }
        let state = self.values.state_below(0);
        let mut is_in_doubt = false;
        let (token, after) = self.lexer.lex(self.at, |kind| {
            if !self.tables.has_rivals(kind) {
                return true;
            }
            let work = &mut self.graph.work.done;
            let answer = can_follow(parser, &self.values, &mut self.states, kind, work);
            is_in_doubt |= answer == Err(Stuck::Conflict);
            answer != Err(Stuck::Error)
        });
        if is_in_doubt {
            return self.fork(None);
        }
        let is_possible = |kind| parser.action(state, kind) != Action::Error;
        if self.tables.other_kinds(token.kind).any(is_possible) {
            return self.fork(Some((token, after)));
        }
        let mut action = parser.packed_action(state, token.kind);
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
                    return Ok(token.kind);
                }
                Cell::One(Action::Reduce(segment)) => self.reduce(segment, token.kind)?,
                Cell::One(_) => Err(Stuck::Error),
                Cell::Several(_) => Err(Stuck::Conflict),
            };
            match outcome {
                Ok(state) => action = parser.packed_action(state, token.kind),
                Err(Stuck::Error) => return Err(Stop::Rejected),
                Err(Stuck::Conflict) => return self.fork(Some((token, after))),
            }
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
            match read_back(parser, first, token, state_below, note) {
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

    /// Goes on with a graph until one stack is left, and gives the kind of the last token.
    /// `lexed` is the next token and the place after it, if they are known.
    #[inline(never)]
    fn fork(&mut self, mut lexed: Option<(Token, L::Cursor)>) -> Result<u32, Stop<B::Error>> {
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
                    return Ok(kind);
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
    fn advance_graph(&mut self, lexed: Option<(Token, L::Cursor)>) -> u32 {
        let trunk = |height| self.values.entry_at(height);
        // The only way to know whether a token can follow is to try it, and the work is kept.
        let mut tried = NONE;
        let (token, after) = lexed.unwrap_or_else(|| {
            self.lexer.lex(self.at, |kind| {
                if !self.tables.has_rivals(kind) {
                    return true;
                }
                tried = kind;
                self.next_tops.clear();
                self.graph
                    .advance(&self.tops, kind, &trunk, &mut self.next_tops);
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

/// The length of the handle whose readback starts with `first`. `note` sees each of its segments.
#[inline(always)]
fn read_back<'t>(
    parser: &'t Parser,
    first: &'t Segment,
    token: u32,
    state_below: impl Fn(usize) -> u32,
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
        match Cell::read(
            parser,
            parser.goto(state_below(length), segment.fork),
            token,
        ) {
            Cell::One(Action::Reduce(next)) => segment = &parser.segments[next as usize],
            Cell::One(_) => return Err(Stuck::Error),
            Cell::Several(_) => return Err(Stuck::Conflict),
        }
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
        let length = read_back(parser, first, token, state_below, |_| *work += 1)?;
        let state = parser.goto(state_below(length), first.rule);
        popped += length.saturating_sub(pushed.len());
        pushed.truncate(pushed.len().saturating_sub(length));
        pushed.push(state);
    }
}
