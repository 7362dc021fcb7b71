//! The deterministic automaton of a subtraction.
//!
//! Both sides go into one ε-NFA, each with an end of its own. A set of its nodes accepts if it has
//! the end of the left side and not that of the right.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use regex_syntax::hir::ClassUnicodeRange;
use rustc_hash::FxHashMap;

use super::neighbours::matched_by;
use crate::grammar::diagram::{Diagram, DiagramEdge, NodeId};
use crate::grammar::expr::{Atom, CharSet, Expr, ExprKind};
use crate::source::Span;

/// The body of each rule.
pub(super) type Bodies<'g> = FxHashMap<&'g str, &'g Expr>;

const MOST_NODES: usize = 5_000;
const MOST_STATES: usize = 200;

struct Edge {
    /// `None` on an ε-edge.
    characters: Option<CharSet>,
    to: usize,
}

/// State 0 is the start.
pub(super) struct Automaton {
    edges: Vec<Vec<Edge>>,
    accepts: Vec<bool>,
}

impl Automaton {
    /// `None` if `subtraction` is too large, nests beyond `depth`, or has more than literals and classes.
    pub(super) fn of(subtraction: &Expr, bodies: &Bodies, depth: usize) -> Option<Self> {
        let ExprKind::Atom(Atom::Except(left, right)) = &subtraction.kind else {
            return None;
        };
        let mut nfa = Nfa {
            bodies,
            edges: vec![Vec::new()],
        };
        let wanted = nfa.add(left, 0, depth)?;
        let unwanted = nfa.add(right, 0, depth)?;
        let mut states = IndexSet::from([nfa.closure(vec![0])]);
        let mut automaton = Self {
            edges: Vec::new(),
            accepts: Vec::new(),
        };
        while let Some(nodes) = states.get_index(automaton.edges.len()).cloned() {
            let mut edges = Vec::new();
            for (targets, characters) in nfa.steps(&nodes) {
                let (to, _) = states.insert_full(targets);
                edges.push(Edge {
                    characters: Some(characters),
                    to,
                });
            }
            automaton.edges.push(edges);
            automaton
                .accepts
                .push(nodes.contains(&wanted) && !nodes.contains(&unwanted));
            if states.len() > MOST_STATES {
                return None;
            }
        }
        automaton.drop_dead_ends();
        Some(automaton)
    }

    fn drop_dead_ends(&mut self) {
        let mut is_live = self.accepts.clone();
        while let Some(state) = (0..is_live.len())
            .find(|&state| !is_live[state] && self.edges[state].iter().any(|edge| is_live[edge.to]))
        {
            is_live[state] = true;
        }
        for edges in &mut self.edges {
            edges.retain(|edge| is_live[edge.to]);
        }
    }

    /// The characters with which a longer match may go on from a match.
    pub(super) fn continuations(&self) -> CharSet {
        let ends = self
            .edges
            .iter()
            .zip(&self.accepts)
            .filter(|(_, accepts)| **accepts);
        let sets = ends
            .flat_map(|(edges, _)| edges)
            .filter_map(|edge| edge.characters.as_ref());
        CharSet::new(sets.flat_map(|set| set.iter().copied()))
    }

    pub(super) fn into_diagram(self, span: Span) -> Diagram {
        let node = |state: usize| NodeId(state as u32);
        let states = 0..self.accepts.len();
        let mut edges = Vec::new();
        for (from, own) in self.edges.into_iter().enumerate() {
            edges.extend(own.into_iter().map(|edge| {
                DiagramEdge {
                    from: node(from),
                    to: node(edge.to),
                    label: edge
                        .characters
                        .map(|set| Expr::atom(Atom::Class(set), span)),
                    span,
                }
            }));
        }
        Diagram {
            nodes: states.clone().map(|state| state.to_string()).collect(),
            start: node(0),
            ends: states
                .filter(|&state| self.accepts[state])
                .map(node)
                .collect(),
            edges,
        }
    }
}

struct Nfa<'b> {
    bodies: &'b Bodies<'b>,
    edges: Vec<Vec<Edge>>,
}

impl Nfa<'_> {
    /// A new node, with an edge from `from`.
    fn step(&mut self, from: usize, characters: Option<CharSet>) -> usize {
        let to = self.edges.len();
        self.edges.push(Vec::new());
        self.edges[from].push(Edge { characters, to });
        to
    }

    fn join(&mut self, from: usize, to: usize) {
        self.edges[from].push(Edge {
            characters: None,
            to,
        });
    }

    /// Adds the paths of `expr` from the node `from`, and gives the new node at which they end.
    fn add(&mut self, expr: &Expr, from: usize, depth: usize) -> Option<usize> {
        let depth = depth
            .checked_sub(1)
            .filter(|_| self.edges.len() < MOST_NODES)?;
        let mut at = self.step(from, None);
        match &expr.kind {
            ExprKind::Atom(Atom::Name(name)) => {
                at = self.add(self.bodies.get(name.as_str())?, at, depth)?
            }
            ExprKind::Atom(Atom::Class(set)) => at = self.step(at, Some(set.clone())),
            ExprKind::Atom(Atom::Literal(literal)) => {
                for c in literal.text.chars() {
                    at = self.step(at, Some(matched_by(c, literal.case)));
                }
            }
            ExprKind::Atom(Atom::Except(..)) => {
                at = self.embed(Automaton::of(expr, self.bodies, depth / 2)?, at)
            }
            ExprKind::Sequence(items) => {
                for item in items {
                    at = self.add(item, at, depth)?;
                }
            }
            ExprKind::Choice(alternatives) => {
                let ends: Vec<usize> = alternatives
                    .iter()
                    .map(|one| self.add(one, at, depth))
                    .collect::<Option<_>>()?;
                at = self.step(*ends.first()?, None);
                ends[1..].iter().for_each(|&end| self.join(end, at));
            }
            ExprKind::Option(body) => at = self.add_optional(body, at, depth)?,
            ExprKind::Repeat(round, bounds) => {
                for _ in 0..bounds.min {
                    at = self.add(round, at, depth)?;
                }
                for _ in bounds.min..bounds.max.unwrap_or(bounds.min) {
                    at = self.add_optional(round, at, depth)?;
                }
                if bounds.max.is_none() {
                    let start = self.step(at, None);
                    let end = self.add(round, start, depth)?;
                    self.join(end, start);
                    at = self.step(start, None);
                }
            }
            _ => return None,
        }
        Some(at)
    }

    fn add_optional(&mut self, expr: &Expr, from: usize, depth: usize) -> Option<usize> {
        let inner_end = self.add(expr, from, depth)?;
        let end = self.step(inner_end, None);
        self.join(from, end);
        Some(end)
    }

    fn embed(&mut self, inner: Automaton, from: usize) -> usize {
        let offset = self.edges.len();
        let end = offset + inner.edges.len();
        for (mut edges, accepts) in inner.edges.into_iter().zip(inner.accepts) {
            edges.iter_mut().for_each(|edge| edge.to += offset);
            edges.extend(accepts.then_some(Edge {
                characters: None,
                to: end,
            }));
            self.edges.push(edges);
        }
        self.edges.push(Vec::new());
        self.join(from, offset);
        end
    }

    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut nodes = BTreeSet::new();
        while let Some(node) = pending.pop() {
            if nodes.insert(node) {
                let free = self.edges[node]
                    .iter()
                    .filter(|edge| edge.characters.is_none());
                pending.extend(free.map(|edge| edge.to));
            }
        }
        nodes
    }

    /// The sets of nodes that one character leads to from `nodes`, each with those characters.
    fn steps(&self, nodes: &BTreeSet<usize>) -> BTreeMap<BTreeSet<usize>, CharSet> {
        // Each edge cuts the groups so far into the characters that it has, and the others.
        let mut groups = vec![(
            CharSet::new([ClassUnicodeRange::new('\0', char::MAX)]),
            Vec::new(),
        )];
        for edge in nodes.iter().flat_map(|&node| &self.edges[node]) {
            let Some(characters) = &edge.characters else {
                continue;
            };
            for (mut others, targets) in std::mem::take(&mut groups) {
                let mut common = others.clone();
                common.intersect(characters);
                others.difference(characters);
                groups.push((common, [&targets[..], &[edge.to]].concat()));
                groups.push((others, targets));
            }
            groups.retain(|(set, _)| !set.ranges().is_empty());
        }
        let mut steps = BTreeMap::new();
        for (set, targets) in groups
            .into_iter()
            .filter(|(_, targets)| !targets.is_empty())
        {
            steps
                .entry(self.closure(targets))
                .or_insert_with(CharSet::empty)
                .union(&set);
        }
        steps
    }
}
