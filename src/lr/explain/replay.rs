//! Replays the trail of a search as two trees, and spells them out as whole inputs.
//!
//! A tree is kept as a row of parts, such as `(S "if" (S "if" S • "else" S ) )`. It starts as just
//! the point, and each move of the trail adds to one of its ends.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet, VecDeque};

use super::clash::{Fork, Side};
use super::description::summaries;
use super::reading::{Bracket, Occurrence, Reading, Sentence};
use super::routes::Routes;
use super::trail::{Move, Trail};
use crate::analysis::{Arrival, Shortest};
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::source::Id;

/// An input is given up after so many symbols of its derivation.
const LONGEST_DERIVATION: usize = 2000;

#[derive(Clone, Copy)]
enum Part {
    Open(RuleId),
    /// The symbol that leads into the position.
    Symbol(PositionId),
    Point,
    Close,
}

struct Derivation<'d> {
    network: &'d Network,
    shortest: &'d Shortest,
    parts: VecDeque<Part>,
    /// The position in front of the first part.
    left: PositionId,
    /// For each open rule, the position at which it goes on. The innermost is last.
    stack: Vec<PositionId>,
    /// The symbol that has to begin with the next token of the clash, counted from the point.
    leading: Option<usize>,
}

pub(super) fn replay(routes: &Routes, syntax: &Syntax, trail: &Trail) -> [Reading; 2] {
    let network = &routes.lr_parser.network;
    let summaries = summaries(syntax, network, trail.clash);
    Side::BOTH.map(|side| {
        let mut derivation = Derivation {
            network,
            shortest: &routes.shortest,
            parts: VecDeque::new(),
            left: trail.origins[side],
            stack: vec![trail.origins[side]],
            leading: None,
        };
        derivation.choose(side, trail.clash.fork);
        for &step in &trail.moves {
            derivation.apply(side, step);
        }
        derivation.complete_right();
        derivation.complete_left();
        let mut reading = derivation.reading(syntax, summaries[side].clone());
        reading.input = derivation.input(&reading, trail.clash.token());
        reading
    })
}

impl Derivation<'_> {
    /// Sets the point, and takes one side of the fork there.
    fn choose(&mut self, side: Side, fork: Fork) {
        match fork {
            Fork::Shift(_) if side == Side::First => self.parts.push_back(Part::Point),
            Fork::Shift(_) | Fork::Ends(_) => {
                self.exit();
                self.parts.push_back(Part::Point);
            }
            Fork::Edges(_, next) => {
                self.parts.push_back(Part::Point);
                self.read(next);
                self.complete_right();
            }
        }
    }

    fn read(&mut self, to: PositionId) {
        self.parts.push_back(Part::Symbol(to));
        self.stack.pop();
        self.stack.push(to);
    }

    fn exit(&mut self) {
        self.stack.pop();
        self.parts.push_back(Part::Close);
    }

    fn step_back(&mut self, to: PositionId) {
        self.parts.push_front(Part::Symbol(self.left));
        self.left = to;
    }

    /// Opens the rule of the left end.
    fn open_outermost(&mut self) {
        let rule = self.network.positions[self.left].rule;
        self.parts.push_front(Part::Open(rule));
    }

    /// Ends all open rules by the shortest path.
    fn complete_right(&mut self) {
        while let Some(&top) = self.stack.last() {
            for edge in self.shortest.edges(top) {
                self.parts.push_back(Part::Symbol(edge.to));
            }
            self.exit();
        }
    }

    /// Goes back to the start of the outermost rule by the shortest path.
    fn complete_left(&mut self) {
        while let Arrival::From(earlier) = self.shortest.arrival(self.left) {
            self.step_back(earlier);
        }
        self.open_outermost();
    }

    fn symbols_after_point(&self) -> usize {
        let from_the_end = self.parts.iter().rev();
        from_the_end
            .take_while(|part| !matches!(part, Part::Point))
            .filter(|part| matches!(part, Part::Symbol(_)))
            .count()
    }

    fn apply(&mut self, side: Side, step: Move) {
        let network = self.network;
        match step {
            Move::Read(both) => {
                if self.leading.is_none() {
                    self.leading = Some(self.symbols_after_point());
                }
                self.read(both[side]);
            }
            Move::Back(both) => self.step_back(both[side]),
            Move::Exit(mover) if mover == side => self.exit(),
            Move::Enter(mover, to) if mover == side => {
                if let Some(Symbol::Rule(rule)) = network.positions[to].symbol {
                    self.parts.push_back(Part::Open(rule));
                    self.stack.pop();
                    self.stack.extend([to, network.start(rule)]);
                }
            }
            Move::Caller(mover, call) if mover == side => {
                self.open_outermost();
                self.left = call.from;
                self.stack.insert(0, call.to);
            }
            // These are moves of the other derivation.
            Move::Exit(_) | Move::Enter(..) | Move::Caller(..) => {}
        }
        // The search spends no move on ending a rule that can do nothing else.
        while let Some(&top) = self.stack.last()
            && network.positions[top].edges.is_empty()
        {
            self.exit();
        }
    }

    /// The parts as symbols and brackets. The goal `S $end` is not the author's, and is left out.
    fn reading(&self, syntax: &Syntax, summary: String) -> Reading {
        let mut reading = Reading {
            summary,
            symbols: Vec::new(),
            point: 0,
            brackets: Vec::new(),
            input: None,
        };
        let mut open: Vec<Bracket> = Vec::new();
        for &part in &self.parts {
            let here = reading.symbols.len();
            match part {
                Part::Open(rule) if rule.index() < syntax.rules.len() => open.push(Bracket {
                    rule,
                    symbols: here..here,
                    depth: open.len(),
                }),
                Part::Open(_goal) => {}
                Part::Point => reading.point = here,
                Part::Symbol(at) => {
                    let position = &self.network.positions[at];
                    if let Some(symbol) = position.symbol
                        && symbol != Symbol::Token(TokenId::END)
                    {
                        let span = position.span;
                        reading.symbols.push(Occurrence { symbol, span });
                    }
                }
                Part::Close => {
                    if let Some(mut bracket) = open.pop() {
                        bracket.symbols.end = here;
                        reading.brackets.push(bracket);
                    }
                }
            }
        }
        reading
    }

    /// Puts the reading into its shortest context, and derives the shortest word from each symbol.
    fn input(&self, reading: &Reading, next: TokenId) -> Option<Sentence> {
        let (left, right) = reading.symbols.split_at(reading.point);
        // Both lists lead away from the point, since the context is added from the inside out.
        let mut before: Vec<Symbol> = left.iter().rev().map(|one| one.symbol).collect();
        let mut after = Vec::new();
        for (offset, occurrence) in right.iter().enumerate() {
            match occurrence.symbol {
                Symbol::Rule(rule) if Some(offset) == self.leading => {
                    after.extend(self.beginning_with(rule, next)?);
                }
                symbol => after.push(symbol),
            }
        }
        let mut at = self.left;
        loop {
            match self.shortest.arrival(at) {
                Arrival::Goal => break,
                Arrival::From(earlier) => {
                    before.extend(self.network.positions[at].symbol);
                    at = earlier;
                }
                Arrival::Called(from, to) => {
                    after.extend(self.shortest.edges(to).map(|edge| edge.symbol));
                    at = from;
                }
            }
        }
        before.reverse();
        let word = |symbols| {
            self.shortest
                .word(self.network, symbols, LONGEST_DERIVATION)
        };
        Some(Sentence {
            before: word(&before)?,
            after: word(&after)?,
        })
    }

    /// Symbols that `rule` derives, with `token` first and as short a word as can be.
    ///
    /// This is Dijkstra's algorithm. It goes down into called rules, or past those that can be
    /// empty, until it comes to `token`. Going down costs what the caller has left to read.
    fn beginning_with(&self, rule: RuleId, token: TokenId) -> Option<Vec<Symbol>> {
        let mut entered: Vec<Entered> = Vec::new();
        let mut seen = HashSet::new();
        let mut queue = BinaryHeap::from([Reverse(Descent {
            length: 0,
            at: Some(self.network.start(rule)),
            innermost: None,
        })]);
        while let Some(Reverse(descent)) = queue.pop() {
            let Some(at) = descent.at else {
                let mut symbols = vec![Symbol::Token(token)];
                let mut next = descent.innermost;
                while let Some(index) = next {
                    let rest = self.shortest.edges(entered[index].to);
                    symbols.extend(rest.map(|edge| edge.symbol));
                    next = entered[index].outer;
                }
                return Some(symbols);
            };
            if !seen.insert(at) {
                continue;
            }
            for edge in &self.network.positions[at].edges {
                let inside = match edge.symbol {
                    Symbol::Token(other) if other != token => continue,
                    Symbol::Token(_) => None,
                    Symbol::Rule(called) => Some(self.network.start(called)),
                };
                let can_be_empty = self.shortest.entering(edge.to) == 0;
                if can_be_empty {
                    queue.push(Reverse(Descent {
                        at: Some(edge.to),
                        ..descent
                    }));
                }
                queue.push(Reverse(Descent {
                    length: descent.length.saturating_add(self.shortest.rest(edge.to)),
                    at: inside,
                    innermost: Some(entered.len()),
                }));
                entered.push(Entered {
                    outer: descent.innermost,
                    to: edge.to,
                });
            }
        }
        None
    }
}

/// How far [`Derivation::beginning_with`] has come on one path.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Descent {
    /// The number of tokens that will follow the first.
    length: u32,
    /// `None` once the token is found.
    at: Option<PositionId>,
    /// The index of the edge that was entered last.
    innermost: Option<usize>,
}

/// An edge whose symbol begins with the wanted token.
struct Entered {
    /// The index of the edge that was entered before it.
    outer: Option<usize>,
    to: PositionId,
}
