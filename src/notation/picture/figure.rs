//! The shape of a rule's tracks, before any of them has a place.
//!
//! A figure has one path for each match of its rule, so an unambiguous rule gives an
//! unambiguous drawing.

use crate::grammar::{Bounds, Expr, NodeId};
use crate::notation::picture::network::Network;
use crate::source::Span;

/// An expression repeats the body of a loop, if that has at most so many symbols.
const MOST_COPIED: usize = 100;

/// What stands in one box: an atom, or a counted repetition that is too long to draw.
#[derive(Clone, Debug)]
pub(crate) struct Symbol<'g> {
    pub(crate) expr: &'g Expr,
    /// The expression in the own notation.
    pub(crate) text: String,
    /// Several, where a loop stands for both `x` of `x { "," x }`.
    pub(crate) spans: Vec<Span>,
}

impl<'g> Symbol<'g> {
    pub(crate) fn of(expr: &'g Expr) -> Self {
        Self {
            expr,
            text: Expr::new(expr.kind.clone(), expr.span).to_string(),
            spans: vec![expr.span],
        }
    }
}

impl PartialEq for Symbol<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Figure<'g> {
    Symbol(Symbol<'g>),
    /// With no items, plain track.
    Sequence(Vec<Self>),
    /// With no branches, no path through.
    Choice(Vec<Self>),
    /// Any number of rounds.
    Star(Box<Self>),
    /// `body`, and then any number of times `back` and `body` again.
    Loop {
        body: Box<Self>,
        back: Box<Self>,
    },
    /// Tracks that do not nest. They begin at the first stop and end at the last.
    Net {
        stops: Vec<Self>,
        arcs: Vec<Arc<'g>>,
    },
}

/// A track between two stops of a net.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Arc<'g> {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) figure: Figure<'g>,
}

impl<'g> Figure<'g> {
    pub(super) const PLAIN: Self = Self::Sequence(Vec::new());

    pub(super) fn is_plain(&self) -> bool {
        matches!(self, Self::Sequence(items) if items.is_empty())
    }

    fn into_items(self) -> Vec<Self> {
        if let Self::Sequence(items) = self {
            items
        } else {
            vec![self]
        }
    }

    fn into_branches(self) -> Vec<Self> {
        match self {
            Self::Choice(branches) => branches,
            single => vec![single],
        }
    }

    fn sequence(mut items: Vec<Self>) -> Self {
        if items.len() == 1 {
            items.remove(0)
        } else {
            Self::Sequence(items)
        }
    }

    /// This figure and then `next`. A repetition that ends as the items before it do takes them into
    /// one loop: `x { "," x }` is drawn with one `x`, and the comma on the track back.
    pub(super) fn then(self, next: Self) -> Self {
        let mut items = self.into_items();
        for item in next.into_items() {
            let Self::Star(round) = item else {
                items.push(item);
                continue;
            };
            let mut round = round.into_items();
            let shared = items
                .iter()
                .rev()
                .zip(round.iter().rev())
                .take_while(|(a, b)| a == b)
                .count();
            if shared == 0 {
                items.push(Self::Star(Box::new(Self::sequence(round))));
                continue;
            }
            let mut body = Self::sequence(items.split_off(items.len() - shared));
            let mut again = Self::sequence(round.split_off(round.len() - shared));
            for (symbol, twin) in body.symbols().into_iter().zip(again.symbols()) {
                symbol.spans.append(&mut twin.spans);
            }
            items.push(body.looped(Self::sequence(round)));
        }
        Self::sequence(items)
    }

    /// This figure or `other`. Plain track comes first, so that an option hangs below the line.
    pub(super) fn or(self, other: Self) -> Self {
        let (first, second) = if other.is_plain() {
            (other, self)
        } else {
            (self, other)
        };
        match (first, second) {
            (first, Self::Loop { body, back }) if first.is_plain() && back.is_plain() => {
                Self::Star(body)
            }
            (first, second) => {
                let mut all = first.into_branches();
                all.extend(second.into_branches());
                Self::Choice(all)
            }
        }
    }

    pub(super) fn looped(self, back: Self) -> Self {
        Self::Loop {
            body: Box::new(self),
            back: Box::new(back),
        }
    }

    fn parts(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Symbol(_) => Vec::new(),
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter_mut().collect(),
            Self::Star(body) => vec![body],
            Self::Loop { body, back } => vec![body, back],
            Self::Net { stops, arcs } => stops
                .iter_mut()
                .chain(arcs.iter_mut().map(|arc| &mut arc.figure))
                .collect(),
        }
    }

    fn symbols(&mut self) -> Vec<&mut Symbol<'g>> {
        match self {
            Self::Symbol(symbol) => vec![symbol],
            _ => self.parts().into_iter().flat_map(Self::symbols).collect(),
        }
    }

    /// Puts the branches of each choice in the order in which their symbols are written.
    pub(super) fn sort_branches(&mut self) {
        self.parts().into_iter().for_each(Self::sort_branches);
        if let Self::Choice(branches) = self {
            let keyed = |mut branch: Self| {
                (
                    branch.symbols().iter().map(|symbol| symbol.expr.span).min(),
                    branch,
                )
            };
            let mut keyed: Vec<_> = branches.drain(..).map(keyed).collect();
            keyed.sort_by_key(|&(first, _)| first);
            branches.extend(keyed.into_iter().map(|(_, branch)| branch));
        }
    }

    /// An expression with the same paths, unless tracks do not nest or loops would copy too much.
    pub(crate) fn expression(&self, span: Span) -> Option<Expr> {
        let all = |parts: &[Self]| {
            parts
                .iter()
                .map(|part| part.expression(span))
                .collect::<Option<Vec<_>>>()
        };
        Some(match self {
            Self::Symbol(symbol) => symbol.expr.clone(),
            Self::Sequence(items) => Expr::sequence(
                all(items)?.iter().flat_map(Expr::items).cloned().collect(),
                span,
            ),
            Self::Choice(branches) => match branches.split_first()? {
                (first, others) if first.is_plain() => {
                    Expr::option(Expr::choice(all(others)?, span), span)
                }
                _ => Expr::choice(all(branches)?, span),
            },
            Self::Star(body) => Expr::repeat(body.expression(span)?, Bounds::STAR, span),
            Self::Loop { body, back } if back.is_plain() => {
                Expr::repeat(body.expression(span)?, Bounds::PLUS, span)
            }
            Self::Loop { body, back } => {
                let body = body
                    .expression(span)
                    .filter(|body| body.atoms().len() <= MOST_COPIED)?;
                let round = Expr::sequence(
                    [back.expression(span)?.items(), body.items()].concat(),
                    span,
                );
                Expr::sequence(
                    [body.items(), &[Expr::repeat(round, Bounds::STAR, span)]].concat(),
                    span,
                )
            }
            Self::Net { .. } => return None,
        })
    }

    /// The automaton whose paths are those of this figure.
    pub(crate) fn network(&self) -> Network<Symbol<'g>> {
        let mut network = Network::new();
        let start = network.start;
        let end = self.lay(start, &mut network);
        network.nodes[end].is_end = true;
        network.tidy()
    }

    /// Adds this figure behind `from`, with no edge into `from`. Returns a node that no edge leaves yet.
    fn lay(&self, from: NodeId, network: &mut Network<Symbol<'g>>) -> NodeId {
        let link =
            |network: &mut Network<_>, from, to| network.edge(from, to, None, Span::default());
        let after = |network: &mut Network<_>, from| {
            let node = network.node();
            link(network, from, node);
            node
        };
        match self {
            Self::Symbol(symbol) => {
                let to = network.node();
                network.edge(from, to, Some(symbol.clone()), symbol.expr.span);
                to
            }
            Self::Sequence(items) => items.iter().fold(from, |at, item| item.lay(at, network)),
            Self::Choice(branches) => {
                let to = network.node();
                for branch in branches {
                    let end = branch.lay(from, network);
                    link(network, end, to);
                }
                to
            }
            Self::Star(body) => {
                let head = after(network, from);
                let end = body.lay(head, network);
                link(network, end, head);
                after(network, head)
            }
            Self::Loop { body, back } => {
                let head = after(network, from);
                let tail = body.lay(head, network);
                let end = back.lay(tail, network);
                link(network, end, head);
                after(network, tail)
            }
            Self::Net { stops, arcs } => {
                let entries: Vec<_> = stops.iter().map(|_| network.node()).collect();
                let exits: Vec<_> = stops
                    .iter()
                    .zip(&entries)
                    .map(|(stop, &entry)| stop.lay(entry, network))
                    .collect();
                for arc in arcs {
                    let end = arc.figure.lay(exits[arc.from], network);
                    link(network, end, entries[arc.to]);
                }
                link(network, from, entries.first().copied().unwrap_or(from));
                after(network, exits.last().copied().unwrap_or(from))
            }
        }
    }
}
