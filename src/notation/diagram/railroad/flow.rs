//! Gives the tracks of a drawing their direction.
//!
//! An arrow decides. A rail without one can be travelled up and down, so its junctions are one node.
//! Other track runs from left to right, unless nothing could then enter or leave it: so one arrow is
//! enough for a loop with several tracks back.

use super::brackets::Brackets;
use super::grid::Content;
use super::tiles::Sign;
use super::tracks::{Drawing, Stretch};
use crate::grammar::{Expr, NodeId};
use crate::notation::diagram::label::{Frame, Labels};
use crate::notation::picture::compass::Heading::{East, West};
use crate::notation::picture::network::{Groups, Network};
use crate::source::{Diagnostic, IdVec};

/// A leg of a journey through the diagram: a stretch with the direction that it is taken to have.
struct Leg<'d> {
    stretch: &'d Stretch<'d>,
    from: NodeId,
    to: NodeId,
    is_reversed: bool,
    is_certain: bool,
}

impl Leg<'_> {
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
    drawing
        .stretches
        .iter()
        .filter(is_rail)
        .for_each(|rail| groups.join(rail.from, rail.to));

    let mut legs = Vec::new();
    for stretch in drawing.stretches.iter().filter(|stretch| !is_rail(stretch)) {
        let mut leg = Leg {
            stretch,
            from: groups.find(stretch.from),
            to: groups.find(stretch.to),
            is_reversed: false,
            is_certain: stretch.along.or(stretch.against).is_some(),
        };
        match (stretch.along, stretch.against, stretch.across) {
            (Some(along), Some(against), _) => {
                let error = Diagnostic::error("this track is to be travelled both ways");
                let error = error
                    .label(along.max(against), "this points one way")
                    .label(along.min(against), "and this the other");
                return Err(error.help("quote a `<` or `>` that is a symbol"));
            }
            (None, Some(_), _) | (None, None, Some((West, West))) => leg.reverse(),
            // A track that turns back runs east where it touches its junction.
            (None, None, Some((first, last)))
                if first != last && stretch.leaves_across != (first == East) =>
            {
                leg.reverse()
            }
            _ => {}
        }
        legs.push(leg);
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
    if let Some(leg) = legs
        .iter()
        .find(|leg| !entered[leg.from])
        .or(legs.iter().find(|leg| !left[leg.to]))
    {
        let message = if entered[leg.from] {
            "from here to the end"
        } else {
            "from the start to this track"
        };
        let span = leg
            .stretch
            .signs
            .first()
            .map(|sign| sign.span)
            .or(leg.stretch.along)
            .or(leg.stretch.against);
        return Err(
            Diagnostic::error(format!("the arrows leave no way {message}"))
                .at(span.unwrap_or(leg.stretch.span)),
        );
    }

    let mut network = Network::new();
    while network.nodes.len() < drawing.nodes {
        network.node();
    }
    network.start = start;
    ends.into_iter()
        .for_each(|end| network.nodes[end].is_end = true);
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
    let is_lone_plus = |sign: &&Sign| sign.text == "+" && sign.is_doubtful;
    if let Some(plus) = signs
        .iter()
        .find(is_lone_plus)
        .filter(|_| signs.len() > 1 || leg.is_certain && !leg.is_reversed)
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
