//! Finds a word of symbols that a rule matches in two ways (Kannapinn, Theorems 9.3 and 9.5).
//!
//! A rule is strongly unambiguous if each Glushkov edge stands for one ε-path and each word has
//! one Glushkov path. The first is seen while the automaton is built. The second is decided on the
//! product of the automaton with itself: two paths read the same symbols side by side, and the
//! rule is ambiguous if they part somewhere and can both end. In `[ "a" ] [ "a" ]` they part on
//! the word `"a"`, one to each occurrence, and both can end there.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::network::Fork;
use super::{Edge, Network, PositionId, WayId};
use crate::grammar::{RuleId, Symbol, Syntax, TokenKind};
use crate::source::{Budget, Diagnostic, Id, Span};

/// What it costs to follow two edges side by side.
const STEPS_PER_PAIR: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AmbiguityKind {
    /// Not in ε-normal form: a part matches the empty word in two ways.
    Empty,
    /// Not in star normal form: two loops can each start the next round.
    Loops,
    /// Weakly ambiguous: a word has two paths over the positions.
    Paths,
}

pub(super) struct Witness {
    pub(super) kind: AmbiguityKind,
    pub(super) word: Vec<Symbol>,
    /// For each reading, the ways of its edges and of its exit.
    pub(super) ways: [Vec<WayId>; 2],
    /// The operators or occurrences at fault.
    pub(super) spans: Vec<Span>,
}

/// Where two paths stand after reading the same symbols.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    at: [PositionId; 2],
    have_parted: bool,
}

impl Witness {
    pub(super) fn find(
        syntax: &Syntax,
        network: &Network,
        rule: RuleId,
        steps: &mut Budget,
    ) -> Result<Option<Self>, Diagnostic> {
        match &network.rules[rule].fork {
            Some(fork) => Ok(Some(Self::of_fork(network, fork))),
            None => Self::search_product(syntax, network, rule, steps),
        }
    }

    /// The shortest path to the fork, either of its ways, and the shortest path to the end.
    fn of_fork(network: &Network, fork: &Fork) -> Self {
        let start = network.start(network.positions[fork.from].rule);
        let before = shortest_path(network, start, |at| at == fork.from);
        let mut word: Vec<Symbol> = before.iter().map(|edge| edge.symbol).collect();
        let ways_before: Vec<WayId> = before.iter().map(|edge| edge.way).collect();
        let mut ways_after = Vec::new();
        // With no next position, the ways of the fork end the rule themselves.
        if let Some(to) = fork.to {
            let after = shortest_path(network, to, |at| network.positions[at].exit.is_some());
            let last = after.last().map_or(to, |edge| edge.to);
            word.extend(network.positions[to].symbol);
            word.extend(after.iter().map(|edge| edge.symbol));
            ways_after.extend(after.iter().map(|edge| edge.way));
            ways_after.extend(network.positions[last].exit.map(|exit| exit.way));
        }
        // Positions are numbered as they are written, so only a loop leads backwards.
        let kind = match fork.to {
            Some(to) if to <= fork.from => AmbiguityKind::Loops,
            _ => AmbiguityKind::Empty,
        };
        Self {
            kind,
            word,
            ways: fork
                .ways
                .map(|way| [&ways_before[..], &[way], &ways_after[..]].concat()),
            spans: fork.spans.to_vec(),
        }
    }

    fn search_product(
        syntax: &Syntax,
        network: &Network,
        rule: RuleId,
        steps: &mut Budget,
    ) -> Result<Option<Self>, Diagnostic> {
        let edges = SortedEdges::new(network, rule);
        if edges.are_deterministic() {
            return Ok(None);
        }
        let is_space = |symbol| match symbol {
            Symbol::Token(token) => syntax.tokens[token].kind == TokenKind::Space,
            Symbol::Rule(_) => false,
        };
        let mut search = BreadthFirst::new(Pair {
            at: [network.start(rule); 2],
            have_parted: false,
        });
        while let Some(pair) = search.current() {
            if pair.have_parted
                && let [Some(one), Some(other)] = pair.at.map(|at| network.positions[at].exit)
            {
                return Ok(Some(Self::of_paths(
                    network,
                    &search.path(),
                    [one.way, other.way],
                )));
            }
            for &one in edges.all(pair.at[0]) {
                for &other in edges.reading(pair.at[1], one.symbol) {
                    steps.spend(STEPS_PER_PAIR)?;
                    // Of two mirror images one is enough. And `%space` settles which of two uses
                    // takes the white space.
                    let parts_here = !pair.have_parted && one.to != other.to;
                    if parts_here && (one.to > other.to || is_space(one.symbol)) {
                        continue;
                    }
                    let next = Pair {
                        at: [one.to, other.to],
                        have_parted: pair.have_parted || parts_here,
                    };
                    search.reach(next, [one, other]);
                }
            }
            search.advance();
        }
        Ok(None)
    }

    fn of_paths(network: &Network, path: &[[Edge; 2]], exits: [WayId; 2]) -> Self {
        let ways = |side: usize| {
            let of_edges = path.iter().map(|both| both[side].way);
            of_edges.chain([exits[side]]).collect()
        };
        let parting = path.iter().find(|[one, other]| one.to != other.to);
        let rivals = parting.into_iter().flatten();
        Self {
            kind: AmbiguityKind::Paths,
            word: path.iter().map(|[one, _]| one.symbol).collect(),
            ways: [ways(0), ways(1)],
            spans: rivals.map(|edge| network.positions[edge.to].span).collect(),
        }
    }
}

/// The edges of each position of a rule, sorted by their symbols.
struct SortedEdges {
    start: PositionId,
    edges: Vec<Vec<Edge>>,
}

impl SortedEdges {
    fn new(network: &Network, rule: RuleId) -> Self {
        let sorted = |at: PositionId| {
            let mut edges = network.positions[at].edges.clone();
            edges.sort_by_key(|edge| edge.symbol);
            edges
        };
        Self {
            start: network.start(rule),
            edges: network.positions_of(rule).map(sorted).collect(),
        }
    }

    /// Whether no position has two edges with one symbol, so that paths cannot part.
    fn are_deterministic(&self) -> bool {
        let mut neighbours = self.edges.iter().flat_map(|edges| edges.windows(2));
        neighbours.all(|pair| pair[0].symbol != pair[1].symbol)
    }

    fn all(&self, at: PositionId) -> &[Edge] {
        &self.edges[at.index() - self.start.index()]
    }

    fn reading(&self, at: PositionId, symbol: Symbol) -> &[Edge] {
        let edges = self.all(at);
        let first = edges.partition_point(|edge| edge.symbol < symbol);
        let end = edges.partition_point(|edge| edge.symbol <= symbol);
        &edges[first..end]
    }
}

fn shortest_path(
    network: &Network,
    from: PositionId,
    is_goal: impl Fn(PositionId) -> bool,
) -> Vec<Edge> {
    let mut search = BreadthFirst::new(from);
    while let Some(at) = search.current()
        && !is_goal(at)
    {
        for &edge in &network.positions[at].edges {
            search.reach(edge.to, edge);
        }
        search.advance();
    }
    search.path()
}

/// A breadth-first search over places `P` that remembers the edges `E` by which it came.
struct BreadthFirst<P, E> {
    /// The places in the order of their turns, each with the index of the one before it.
    reached: IndexMap<P, Option<(usize, E)>, FxBuildHasher>,
    current: usize,
}

impl<P: Copy + Eq + Hash, E: Copy> BreadthFirst<P, E> {
    fn new(start: P) -> Self {
        Self {
            reached: IndexMap::from_iter([(start, None)]),
            current: 0,
        }
    }

    fn current(&self) -> Option<P> {
        self.reached
            .get_index(self.current)
            .map(|(&place, _)| place)
    }

    /// Notes that `edge` leads from the current place to `place`.
    fn reach(&mut self, place: P, edge: E) {
        self.reached
            .entry(place)
            .or_insert(Some((self.current, edge)));
    }

    fn advance(&mut self) {
        self.current += 1;
    }

    /// The edges from the start to the current place.
    fn path(&self) -> Vec<E> {
        let mut path = Vec::new();
        let mut index = self.current;
        while let Some((_, &Some((earlier, edge)))) = self.reached.get_index(index) {
            path.push(edge);
            index = earlier;
        }
        path.reverse();
        path
    }
}
