//! Gives the tracks of a drawing their direction.
//!
//! An arrow decides. A rail without one can be travelled up and down, so its junctions are one node.
//! Other track runs from left to right, unless nothing could then enter or leave it: so one arrow is
//! enough for a loop with several ways back.

use super::brackets::Brackets;
use super::grid::Content;
use super::tiles::Sign;
use super::tracks::{Drawing, Stretch};
use crate::grammar::{Expr, NodeId};
use crate::notation::diagram::label::{Frame, Labels};
use crate::notation::picture::compass::Heading::{East, West};
use crate::notation::picture::network::{Groups, Network};
use crate::source::{Diagnostic, IdVec};

/// A stretch with the direction that it is taken to have.
struct Way<'d> {
    stretch: &'d Stretch<'d>,
    /// Where it comes from and leads to.
    ends: [NodeId; 2],
    is_reversed: bool,
    is_certain: bool,
}

impl Way<'_> {
    fn reverse(&mut self) {
        self.ends.reverse();
        self.is_reversed = !self.is_reversed;
    }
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

    let mut ways = Vec::new();
    for stretch in drawing.stretches.iter().filter(|stretch| !is_rail(stretch)) {
        let ends = [stretch.from, stretch.to].map(|node| groups.find(node));
        let mut way = Way {
            stretch,
            ends,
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
            (None, Some(_), _) | (None, None, Some((West, West))) => way.reverse(),
            // A track that turns back runs east where it touches its junction.
            (None, None, Some((first, last)))
                if first != last && stretch.leaves_across != (first == East) =>
            {
                way.reverse()
            }
            _ => {}
        }
        ways.push(way);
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
    let entered = spread(&mut ways, drawing.nodes, vec![start], 0);
    let left = spread(&mut ways, drawing.nodes, ends.clone(), 1);
    if let Some(way) = ways
        .iter()
        .find(|way| !entered[way.ends[0]])
        .or(ways.iter().find(|way| !left[way.ends[1]]))
    {
        let message = if entered[way.ends[0]] {
            "from here to the end"
        } else {
            "from the start to this track"
        };
        let span = way
            .stretch
            .signs
            .first()
            .map(|sign| sign.span)
            .or(way.stretch.along)
            .or(way.stretch.against);
        return Err(
            Diagnostic::error(format!("the arrows leave no way {message}"))
                .at(span.unwrap_or(way.stretch.span)),
        );
    }

    let mut network = Network::new();
    (1..drawing.nodes).for_each(|_| _ = network.node());
    network.start = start;
    ends.into_iter()
        .for_each(|end| network.nodes[end].is_end = true);
    for way in ways {
        let [mut at, to] = way.ends;
        for symbol in symbols(&way, brackets, labels)? {
            let (next, span) = (network.node(), symbol.span);
            network.edge(std::mem::replace(&mut at, next), next, Some(symbol), span);
        }
        network.edge(at, to, None, way.stretch.span);
    }
    network.edges.sort_by_key(|edge| edge.span);
    Ok(network)
}

/// The nodes that are reached from `seeds`, when each way is entered at its end number `side`.
/// Where that gets no further, an uncertain way that leads the other way is turned round.
fn spread(
    ways: &mut [Way],
    nodes: usize,
    mut seeds: Vec<NodeId>,
    side: usize,
) -> IdVec<NodeId, bool> {
    let mut touching: IdVec<NodeId, Vec<usize>> = (0..nodes).map(|_| Vec::new()).collect();
    for (index, way) in ways.iter().enumerate() {
        way.ends.iter().for_each(|&node| touching[node].push(index));
    }
    let mut reached = touching.map(|_| false);
    let mut opposed = Vec::new();
    loop {
        while let Some(node) = seeds.pop() {
            if std::mem::replace(&mut reached[node], true) {
                continue;
            }
            for &index in &touching[node] {
                let way = &ways[index];
                if way.ends[side] == node {
                    seeds.push(way.ends[1 - side]);
                } else if !way.is_certain {
                    opposed.push(index);
                }
            }
        }
        for index in opposed.drain(..) {
            if !reached[ways[index].ends[side]] {
                seeds.push(ways[index].ends[side]);
                ways[index].reverse();
                ways[index].is_certain = true;
            }
        }
        if seeds.is_empty() {
            return reached;
        }
    }
}

/// The symbols of a way, in the order of travel. Those in one piece of text are read from the left.
fn symbols(
    way: &Way,
    brackets: &mut Brackets,
    labels: &mut Labels,
) -> Result<Vec<Expr>, Diagnostic> {
    let signs = &way.stretch.signs;
    let is_lone_plus = |sign: &&Sign| sign.text == "+" && sign.is_doubtful;
    if let Some(plus) = signs
        .iter()
        .find(is_lone_plus)
        .filter(|_| signs.len() > 1 || way.is_certain && !way.is_reversed)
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
    if way.is_reversed {
        groups.reverse();
    }
    Ok(groups
        .into_iter()
        .flatten()
        .filter(|symbol| !symbol.is_empty())
        .collect())
}
