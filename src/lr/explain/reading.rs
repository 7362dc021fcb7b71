//! Replays the trail of a search as two trees, and spells them out as whole inputs.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet, VecDeque};
use std::ops::Range;

use super::cause::Fork;
use super::routes::Routes;
use super::search::{Move, Trail};
use super::wording;
use crate::analysis::Arrival;
use crate::automaton::PositionId;
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::source::{Id, Span};

/// One way to read an example. It shows the innermost rule that holds both readings, and leaves
/// whole what they share.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    /// What sets it apart from the other, as a clause.
    pub(crate) summary: String,
    /// The leaves of the tree, each with the occurrence that matches it.
    pub(crate) symbols: Vec<(Symbol, Span)>,
    /// The number of symbols before the point where the readings part.
    pub(crate) point: usize,
    /// The rules of the tree, each after those inside it.
    pub(crate) nodes: Vec<Bracket>,
    /// A whole input with this reading, before and after the point, unless it is very long.
    pub(crate) input: Option<[Vec<TokenId>; 2]>,
}

/// One match of a rule in a reading.
#[derive(Clone, Debug)]
pub(crate) struct Bracket {
    pub(crate) rule: RuleId,
    /// The symbols that it covers.
    pub(crate) symbols: Range<usize>,
    /// The number of nodes around it.
    pub(crate) depth: usize,
}

#[derive(Clone, Copy)]
enum Part {
    Open(RuleId),
    /// The symbol that leads into the position.
    Symbol(PositionId),
    Point,
    Close,
}

/// An input is given up after so many symbols of its derivation.
const LONGEST_DERIVATION: usize = 2000;

struct Derivation<'d> {
    routes: &'d Routes<'d>,
    parts: VecDeque<Part>,
    left: PositionId,
    stack: Vec<PositionId>,
    /// The symbol that has to begin with the next token of the clash.
    leading: Option<usize>,
}

pub(super) fn replay(routes: &Routes, syntax: &Syntax, trail: &Trail) -> [Reading; 2] {
    let summaries = wording::summaries(syntax, &routes.lr_parser.network, trail.clash);
    [0, 1].map(|side| {
        let left = trail.origins[side];
        let mut derivation = Derivation {
            routes,
            parts: VecDeque::new(),
            left,
            stack: vec![left],
            leading: None,
        };
        match trail.clash.fork {
            Fork::Shift(_) if side == 0 => derivation.parts.push_back(Part::Point),
            Fork::Shift(_) | Fork::Ends(_) => {
                derivation.exit();
                derivation.parts.push_back(Part::Point);
            }
            Fork::Edges(_, next) => {
                derivation.parts.push_back(Part::Point);
                derivation.read(next);
                derivation.finish();
            }
        }
        trail
            .moves
            .iter()
            .for_each(|&step| derivation.apply(side, step));
        derivation.finish();
        derivation.into_reading(syntax, trail.clash.token(), summaries[side].clone())
    })
}

impl Derivation<'_> {
    fn read(&mut self, to: PositionId) {
        self.parts.push_back(Part::Symbol(to));
        self.stack.pop();
        self.stack.push(to);
    }

    fn exit(&mut self) {
        self.stack.pop();
        self.parts.push_back(Part::Close);
    }

    /// Ends all open rules by the shortest path.
    fn finish(&mut self) {
        while let Some(&top) = self.stack.last() {
            self.parts.extend(
                self.routes
                    .shortest
                    .edges(top)
                    .map(|edge| Part::Symbol(edge.to)),
            );
            self.exit();
        }
    }

    fn apply(&mut self, side: usize, step: Move) {
        let network = &self.routes.lr_parser.network;
        match step {
            Move::Read(both) => {
                let after_point = self
                    .parts
                    .iter()
                    .rev()
                    .take_while(|part| !matches!(part, Part::Point));
                self.leading.get_or_insert(
                    after_point
                        .filter(|part| matches!(part, Part::Symbol(_)))
                        .count(),
                );
                self.read(both[side]);
            }
            Move::Back(both) => self
                .parts
                .push_front(Part::Symbol(std::mem::replace(&mut self.left, both[side]))),
            Move::Exit(mover) if mover == side => self.exit(),
            Move::Enter(mover, to) if mover == side => {
                if let Some(Symbol::Rule(rule)) = network.positions[to].symbol {
                    self.parts.push_back(Part::Open(rule));
                    self.stack.pop();
                    self.stack.extend([to, network.start(rule)]);
                }
            }
            Move::Caller(mover, from, to) if mover == side => {
                self.parts
                    .push_front(Part::Open(network.positions[self.left].rule));
                self.left = from;
                self.stack.insert(0, to);
            }
            Move::Exit(_) | Move::Enter(..) | Move::Caller(..) => {}
        }
        while self
            .stack
            .last()
            .is_some_and(|&top| network.positions[top].edges.is_empty())
        {
            self.exit();
        }
    }

    fn into_reading(mut self, syntax: &Syntax, next: TokenId, summary: String) -> Reading {
        let network = &self.routes.lr_parser.network;
        let shortest = &self.routes.shortest;
        while let Arrival::From(earlier) = shortest.arrival(self.left) {
            self.parts
                .push_front(Part::Symbol(std::mem::replace(&mut self.left, earlier)));
        }
        self.parts
            .push_front(Part::Open(network.positions[self.left].rule));

        let mut reading = Reading {
            summary,
            symbols: Vec::new(),
            point: 0,
            nodes: Vec::new(),
            input: None,
        };
        let mut open = Vec::new();
        for &part in &self.parts {
            let count = reading.symbols.len();
            match part {
                Part::Open(rule) if rule.index() < syntax.rules.len() => open.push((rule, count)),
                Part::Open(_) => {}
                Part::Point => reading.point = count,
                Part::Symbol(at) => {
                    let symbol = network.positions[at]
                        .symbol
                        .filter(|&symbol| symbol != Symbol::Token(TokenId::END));
                    reading
                        .symbols
                        .extend(symbol.map(|symbol| (symbol, network.positions[at].span)));
                }
                Part::Close => {
                    let node = open.pop().map(|(rule, start)| Bracket {
                        rule,
                        symbols: start..count,
                        depth: open.len(),
                    });
                    reading.nodes.extend(node);
                }
            }
        }
        reading.input = self.input(&reading, next);
        reading
    }

    /// Puts the reading into its shortest context, and derives the shortest word from each symbol.
    fn input(&self, reading: &Reading, next: TokenId) -> Option<[Vec<TokenId>; 2]> {
        let network = &self.routes.lr_parser.network;
        let shortest = &self.routes.shortest;
        let mut before = Vec::new();
        let mut after = Vec::new();
        for (index, &(symbol, _)) in reading.symbols.iter().enumerate() {
            match (index.checked_sub(reading.point), symbol) {
                (None, _) => before.push(symbol),
                (offset, Symbol::Rule(rule)) if offset == self.leading => {
                    after.extend(self.lead(rule, next)?)
                }
                _ => after.push(symbol),
            }
        }
        before.reverse();
        let mut at = self.left;
        loop {
            at = match shortest.arrival(at) {
                Arrival::Goal => break,
                Arrival::From(earlier) => {
                    before.extend(network.positions[at].symbol);
                    earlier
                }
                Arrival::Called(from, to) => {
                    after.extend(shortest.edges(to).map(|edge| edge.symbol));
                    from
                }
            };
        }
        before.reverse();
        let word = |symbols| shortest.word(network, symbols, LONGEST_DERIVATION);
        Some([word(&before)?, word(&after)?])
    }

    /// Symbols that `rule` derives, with `token` first and as short a word as can be.
    fn lead(&self, rule: RuleId, token: TokenId) -> Option<Vec<Symbol>> {
        let network = &self.routes.lr_parser.network;
        let shortest = &self.routes.shortest;
        // For each edge that is entered: the one entered before it, and its target.
        let mut entered: Vec<(Option<usize>, PositionId)> = Vec::new();
        let mut queue = BinaryHeap::from([Reverse((0u32, Some(network.start(rule)), None))]);
        let mut seen = HashSet::new();
        while let Some(Reverse((length, at, last))) = queue.pop() {
            let Some(at) = at else {
                let targets = std::iter::successors(last, |&index: &usize| entered[index].0);
                let rests = targets
                    .flat_map(|index| shortest.edges(entered[index].1).map(|edge| edge.symbol));
                return Some(std::iter::once(Symbol::Token(token)).chain(rests).collect());
            };
            if !seen.insert(at) {
                continue;
            }
            for edge in &network.positions[at].edges {
                let inside = match edge.symbol {
                    Symbol::Token(other) if other != token => continue,
                    Symbol::Token(_) => None,
                    Symbol::Rule(called) => Some(network.start(called)),
                };
                if shortest.entering(edge.to) == 0 {
                    queue.push(Reverse((length, Some(edge.to), last)));
                }
                queue.push(Reverse((
                    length.saturating_add(shortest.rest(edge.to)),
                    inside,
                    Some(entered.len()),
                )));
                entered.push((last, edge.to));
            }
        }
        None
    }
}
