//! Gives the tracks of a drawing their direction.
//!
//! An arrow decides. A rail without one can be travelled up and down, so its junctions are one node.
//! Other track runs from left to right, unless nothing could then enter or leave it: so one arrow is
//! enough for a loop with several tracks back.

use super::brackets::Brackets;
use super::cell::Content;
use super::tiles::Sign;
use super::tracks::{Across, Drawing, Stretch};
use crate::grammar::{Expr, NodeId};
use crate::notation::diagram::label::{Frame, Labels};
use crate::notation::picture::compass::Heading::{East, West};
use crate::notation::picture::network::{Groups, Network};
use crate::source::{Diagnostic, IdVec, Span};

/// A leg of a journey through the diagram: a stretch with the direction that it is taken to have.
struct Leg<'d> {
    stretch: &'d Stretch<'d>,
    from: NodeId,
    to: NodeId,
    is_reversed: bool,
    is_certain: bool,
}

impl<'d> Leg<'d> {
    /// A stretch in the direction of its arrow, or else in the likelier one.
    fn new(stretch: &'d Stretch<'d>, groups: &mut Groups) -> Result<Self, Diagnostic> {
        let runs_backwards = match (stretch.along, stretch.against, stretch.across) {
            (Some(along), Some(against), _) => return Err(points_both_ways(along, against)),
            (None, Some(_), _) => true,
            (None, None, Some(Across { first, last })) if first == last => first == West,
            // A track that turns back runs east where it touches its junction.
            (None, None, Some(Across { first, .. })) => stretch.leaves_across != (first == East),
            _ => false,
        };
        let mut leg = Self {
            stretch,
            from: groups.find(stretch.from),
            to: groups.find(stretch.to),
            is_reversed: false,
            is_certain: stretch.along.or(stretch.against).is_some(),
        };
        if runs_backwards {
            leg.reverse();
        }
        Ok(leg)
    }

    /// The place by which a reader knows it best: its first symbol, or else its arrow.
    fn span(&self) -> Span {
        let stretch = self.stretch;
        let symbol = stretch.signs.first().map(|sign| sign.span);
        symbol
            .or(stretch.along)
            .or(stretch.against)
            .unwrap_or(stretch.span)
    }

    fn reverse(&mut self) {
        std::mem::swap(&mut self.from, &mut self.to);
        self.is_reversed = !self.is_reversed;
    }

    /// The node at which a search enters the leg.
    fn near(&self, search: Search) -> NodeId {
        match search {
            Search::FromStart => self.from,
            Search::FromEnds => self.to,
        }
    }

    fn far(&self, search: Search) -> NodeId {
        match search {
            Search::FromStart => self.to,
            Search::FromEnds => self.from,
        }
    }
}

#[derive(Clone, Copy)]
enum Search {
    FromStart,
    FromEnds,
}

pub(super) fn network(
    drawing: &Drawing,
    brackets: &mut Brackets,
    labels: &mut Labels,
) -> Result<Network<Expr>, Diagnostic> {
    let is_rail = |stretch: &&Stretch| {
        stretch.across.is_none() && stretch.along.or(stretch.against).is_none()
    };
    let mut groups = Groups::new(drawing.nodes);
    for rail in drawing.stretches.iter().filter(is_rail) {
        groups.join(rail.from, rail.to);
    }
    let mut legs = Vec::new();
    for stretch in drawing.stretches.iter().filter(|stretch| !is_rail(stretch)) {
        legs.push(Leg::new(stretch, &mut groups)?);
    }
    let ends: Vec<_> = drawing.ends.iter().map(|&end| groups.find(end)).collect();
    if ends.is_empty() {
        let error = Diagnostic::error(format!(
            "the diagram of `{}` has no end",
            drawing.title.name.text
        ));
        return Err(error.at(drawing.span).help("a diagram ends with `--><`"));
    }
    let start = groups.find(drawing.start);
    let entered = spread(&mut legs, drawing.nodes, vec![start], Search::FromStart);
    let left = spread(&mut legs, drawing.nodes, ends.clone(), Search::FromEnds);
    if let Some(leg) = legs.iter().find(|leg| !entered[leg.from]) {
        let error = Diagnostic::error("the arrows leave no way from the start to this track");
        return Err(error.at(leg.span()));
    }
    if let Some(leg) = legs.iter().find(|leg| !left[leg.to]) {
        let error = Diagnostic::error("the arrows leave no way from here to the end");
        return Err(error.at(leg.span()));
    }

    let mut network = Network::new();
    while network.nodes.len() < drawing.nodes {
        network.node();
    }
    network.start = start;
    for end in ends {
        network.nodes[end].is_end = true;
    }
    for leg in legs {
        let mut at = leg.from;
        for symbol in symbols(&leg, brackets, labels)? {
            let next = network.node();
            let span = symbol.span;
            network.edge(at, next, Some(symbol), span);
            at = next;
        }
        network.edge(at, leg.to, None, leg.stretch.span);
    }
    network.edges.sort_by_key(|edge| edge.span);
    Ok(network)
}

fn points_both_ways(one: Span, other: Span) -> Diagnostic {
    Diagnostic::error("this track is to be travelled both ways")
        .label(one.max(other), "this points one way")
        .label(one.min(other), "and this the other")
        .help("quote a `<` or `>` that is a symbol")
}

/// The nodes that are reached from `seeds` in the direction of the `search`.
/// Where that gets no further, an uncertain leg that points against the search is turned round.
fn spread(
    legs: &mut [Leg],
    nodes: usize,
    mut seeds: Vec<NodeId>,
    search: Search,
) -> IdVec<NodeId, bool> {
    let mut touching: IdVec<NodeId, Vec<usize>> = (0..nodes).map(|_| Vec::new()).collect();
    for (index, leg) in legs.iter().enumerate() {
        touching[leg.from].push(index);
        touching[leg.to].push(index);
    }
    let mut reached = touching.map(|_| false);
    let mut opposed = Vec::new();
    loop {
        while let Some(node) = seeds.pop() {
            if std::mem::replace(&mut reached[node], true) {
                continue;
            }
            for &index in &touching[node] {
                let leg = &legs[index];
                if leg.near(search) == node {
                    seeds.push(leg.far(search));
                } else if !leg.is_certain {
                    opposed.push(index);
                }
            }
        }
        for index in opposed.drain(..) {
            if !reached[legs[index].near(search)] {
                seeds.push(legs[index].near(search));
                legs[index].reverse();
                legs[index].is_certain = true;
            }
        }
        if seeds.is_empty() {
            return reached;
        }
    }
}

/// The symbols of a leg, in the order of travel. Those in one piece of text are read from the left.
fn symbols(
    leg: &Leg,
    brackets: &mut Brackets,
    labels: &mut Labels,
) -> Result<Vec<Expr>, Diagnostic> {
    let signs = &leg.stretch.signs;
    // A bare `+` is believed as all there is on a branch or on the track back of a loop. Among
    // other symbols, or on the main line, it is more likely a junction whose rail has slipped.
    let is_main_line = leg.is_certain && !leg.is_reversed;
    let is_bare_plus = |sign: &&Sign| sign.text == "+" && sign.is_doubtful;
    if (signs.len() > 1 || is_main_line)
        && let Some(plus) = signs.iter().find(is_bare_plus)
    {
        let error = Diagnostic::error("no rail meets this junction").at(plus.span);
        return Err(
            error.help("put its branch directly below or above it, or write \"+\" for the symbol")
        );
    }
    let mut groups = Vec::new();
    for sign in signs {
        groups.push(match sign.content {
            Content::Text(Frame::None) => brackets.symbols(sign.text, sign.span, labels),
            Content::Text(frame) => labels.symbols(sign.text, frame, sign.span),
            _ => vec![labels.expression(sign.text.trim_matches('`'), sign.span)?],
        });
    }
    if leg.is_reversed {
        groups.reverse();
    }
    Ok(groups
        .into_iter()
        .flatten()
        .filter(|symbol| !symbol.is_empty())
        .collect())
}
