//! Finds the sequences, choices and loops in a diagram, so that it is drawn as a rule would be.
//!
//! Edges in series, in parallel and in a simple circle are joined until none is left to join. Nothing is
//! copied, as it would be by state elimination: what does not nest stays a net.
//!
//! The edges `0 -a→ 1`, `1 -b→ 2` and `0 -c→ 2` become `a b` from 0 to 2, as nothing else touches
//! node 1. That is now parallel to `c`, and the figure is the choice of `a b` and `c`.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::figure::{Arc, Figure};
use crate::grammar::NodeId;
use crate::notation::picture::network::Network;
use crate::source::IdVec;

/// Figures are walked by recursion, so nothing deeper than this is wrapped again.
const DEEPEST: usize = 64;

/// A figure, with a bound on how deep it nests.
struct Part<'g> {
    figure: Figure<'g>,
    depth: usize,
}

impl<'g> Part<'g> {
    fn new(figure: Figure<'g>) -> Self {
        Self { figure, depth: 0 }
    }

    fn then(self, next: Self) -> Self {
        Self {
            figure: self.figure.then(next.figure),
            depth: self.depth.max(next.depth),
        }
    }

    fn or(self, other: Self) -> Self {
        let depth =
            |part: &Self| part.depth + usize::from(!matches!(part.figure, Figure::Choice(_)));
        Self {
            depth: depth(&self).max(depth(&other)),
            figure: self.figure.or(other.figure),
        }
    }

    fn star(self) -> Self {
        Self {
            figure: Figure::Star(Box::new(self.figure)),
            depth: self.depth + 1,
        }
    }
}

/// The neighbours of a node, apart from itself.
#[derive(Default)]
struct Links {
    before: BTreeSet<NodeId>,
    after: BTreeSet<NodeId>,
}

struct Reduction<'g> {
    links: IdVec<NodeId, Links>,
    /// At most one part from one node to another.
    parts: BTreeMap<(NodeId, NodeId), Part<'g>>,
    pending: VecDeque<NodeId>,
}

/// The figure of a tidy network.
pub(super) fn reduce(mut network: Network<Figure<'_>>) -> Figure<'_> {
    let first = network.node();
    let last = network.node();
    let mut reduction = Reduction {
        links: network.nodes.map(|_| Links::default()),
        parts: BTreeMap::new(),
        pending: network.nodes.ids().collect(),
    };
    reduction.add(first, network.start, Part::new(Figure::PLAIN));
    for (end, _) in network.nodes.entries().filter(|(_, node)| node.is_end) {
        reduction.add(end, last, Part::new(Figure::PLAIN));
    }
    for edge in network.edges {
        reduction.add(
            edge.from,
            edge.to,
            Part::new(edge.label.unwrap_or(Figure::PLAIN)),
        );
    }
    while let Some(node) = reduction.pending.pop_front() {
        reduction.simplify(node);
    }
    reduction.finish(first, last)
}

fn only(nodes: &BTreeSet<NodeId>) -> Option<NodeId> {
    nodes.first().copied().filter(|_| nodes.len() == 1)
}

impl<'g> Reduction<'g> {
    fn add(&mut self, from: NodeId, to: NodeId, part: Part<'g>) {
        let part = match self.parts.remove(&(from, to)) {
            Some(parallel) => parallel.or(part),
            None => part,
        };
        self.parts.insert((from, to), part);
        if from != to {
            self.links[from].after.insert(to);
            self.links[to].before.insert(from);
        }
        self.pending.extend([from, to]);
    }

    fn take(&mut self, from: NodeId, to: NodeId) -> Part<'g> {
        self.links[from].after.remove(&to);
        self.links[to].before.remove(&from);
        self.parts
            .remove(&(from, to))
            .unwrap_or(Part::new(Figure::PLAIN))
    }

    /// Whether there is a part between the two nodes that may still be wrapped into another.
    fn is_shallow(&self, from: NodeId, to: NodeId) -> bool {
        self.parts
            .get(&(from, to))
            .is_some_and(|part| part.depth < DEEPEST)
    }

    fn simplify(&mut self, node: NodeId) {
        let before = only(&self.links[node].before).filter(|&before| self.is_shallow(before, node));
        let after = only(&self.links[node].after).filter(|&after| self.is_shallow(node, after));
        match (before, after) {
            (None, None) => {}
            // A circle at the node becomes a repetition at the end of the only part into it, or
            // else at the front of the only part out of it.
            (Some(before), _) if self.is_shallow(node, node) => {
                let part = self.take(before, node).then(self.take(node, node).star());
                self.add(before, node, part);
            }
            (_, Some(after)) if self.is_shallow(node, node) => {
                let part = self.take(node, node).star().then(self.take(node, after));
                self.add(node, after, part);
            }
            // A circle that is too deep stays, and so its node has to.
            _ if self.parts.contains_key(&(node, node)) => {}
            (Some(before), Some(after)) => {
                let part = self.take(before, node).then(self.take(node, after));
                self.add(before, after, part);
            }
            (Some(before), None) => self.close_loop(before, node),
            (None, Some(after)) => self.close_loop(node, after),
        }
    }

    /// Makes a loop of the two parts between `head` and `tail`, if nothing leaves or enters its body.
    fn close_loop(&mut self, head: NodeId, tail: NodeId) {
        let sealed = self.links[head].after.len() == 1 && self.links[tail].before.len() == 1;
        let circles = [head, tail]
            .iter()
            .any(|&node| self.parts.contains_key(&(node, node)));
        if sealed && !circles && self.is_shallow(tail, head) {
            let body = self.take(head, tail);
            let back = self.take(tail, head);
            let depth = body.depth.max(back.depth) + 1;
            self.add(
                head,
                tail,
                Part {
                    figure: body.figure.looped(back.figure),
                    depth,
                },
            );
        }
    }

    /// What is left between `first` and `last`, as a figure.
    fn finish(mut self, mut first: NodeId, mut last: NodeId) -> Figure<'g> {
        if self.links[last].before.is_empty() {
            return Figure::Choice(Vec::new());
        }
        // What every path begins or ends with stands outside the net, where it can wrap.

        let mut front = Figure::PLAIN;
        let mut back = Figure::PLAIN;
        if let Some(next) = only(&self.links[first].after) {
            front = self.take(first, next).figure;
            first = next;
        }
        if first == last {
            return front;
        }
        if let Some(previous) = only(&self.links[last].before).filter(|&previous| previous != first)
        {
            back = self.take(previous, last).figure;
            last = previous;
        }

        let order = self.order(first, last);
        let mut place = self.links.map(|_| 0);
        for (index, &node) in order.iter().enumerate() {
            place[node] = index;
        }
        let circle = |node| {
            self.parts
                .remove(&(node, node))
                .map_or(Figure::PLAIN, |part| part.star().figure)
        };
        let stops = order.into_iter().map(circle).collect();
        let arc = |((from, to), part): (_, Part<'g>)| Arc {
            from: place[from],
            to: place[to],
            figure: part.figure,
        };
        front
            .then(Figure::Net {
                stops,
                arcs: self.parts.into_iter().map(arc).collect(),
            })
            .then(back)
    }

    /// The nodes in reverse postorder, so that only loops run backwards, and `last` at the end.
    fn order(&self, first: NodeId, last: NodeId) -> Vec<NodeId> {
        let mut seen = self.links.map(|_| false);
        seen[first] = true;
        seen[last] = true;
        let mut order = vec![last];
        // Some nodes are reached only through `last`, on a loop that leaves it again.
        for root in [first, last] {
            let mut path = vec![(root, self.links[root].after.iter().rev())];
            while let Some((node, onward)) = path.last_mut() {
                match onward.find(|&&next| !seen[next]) {
                    Some(&next) => {
                        seen[next] = true;
                        path.push((next, self.links[next].after.iter().rev()));
                    }
                    None => {
                        if *node != root {
                            order.push(*node);
                        }
                        path.pop();
                    }
                }
            }
        }
        order.push(first);
        order.reverse();
        order
    }
}
