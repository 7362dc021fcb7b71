//! From one graph to the network of its rule. Symbols may stand on the edges or in the nodes.

use super::graph::{Graph, Value};
use super::stops::{Boundary, Stop, boundary, has_style, lone_mark, symbol_holders};
use crate::grammar::{Expr, Name, NodeId};
use crate::notation::diagram::label::{Frame, Labels, enclosed, is_epsilon, is_name, is_word};
use crate::notation::picture::network::Network;
use crate::notation::typography::spelling::plain_name;
use crate::source::{Budget, Diagnostic, Severity, Span};

/// An edge that can be seen, between two stops.
struct Link<'g> {
    from: usize,
    to: usize,
    label: Option<&'g Value>,
    span: Span,
}

/// The nodes of the network before and after the symbol of a stop. They are one if it has no symbol.
struct Sides {
    entry: NodeId,
    exit: NodeId,
}

/// The network that `graph` draws.
pub(super) fn network(
    rule: &Name,
    graph: &Graph,
    labels: &mut Labels,
    size: &mut Budget,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Network<Expr>, Diagnostic> {
    let stops = graph.nodes.iter().map(|(name, node)| Stop {
        name,
        attributes: &node.attributes,
        span: node.span,
        entered: false,
        left: false,
    });
    let mut stops: Vec<_> = stops.collect();
    let mut edges = Vec::new();
    for edge in graph
        .edges
        .iter()
        .filter(|edge| !has_style(&edge.attributes, "invis"))
    {
        let Some((from, to)) = graph
            .nodes
            .get_index_of(&edge.from)
            .zip(graph.nodes.get_index_of(&edge.to))
        else {
            continue;
        };
        stops[from].left = true;
        stops[to].entered = true;
        let label = edge
            .attributes
            .label
            .as_ref()
            .filter(|label| !label.text.trim().is_empty());
        // The arrow into an automaton is often labelled "start".
        let is_entry = |label: &&Value| {
            label.text.eq_ignore_ascii_case("start") && stops[from].shows_nothing()
        };
        edges.push(Link {
            from,
            to,
            label: label.filter(|label| !is_entry(label) || labels.is_defined(&label.text)),
            span: edge.span,
        });
    }
    let on_edges = edges.iter().any(|edge| edge.label.is_some());
    let holds = symbol_holders(rule, &stops, on_edges, labels);
    warnings.extend(lone_mark(&stops, &holds).filter(|_| !on_edges));
    let Boundary { starts, ends } = boundary(
        graph,
        &stops,
        &holds,
        edges.first().map_or(0, |edge| edge.from),
    );

    // Each stop is a node, or two with its symbol between them.
    let mut network = Network::new();
    let shapes_differ = |square| {
        stops
            .iter()
            .zip(&holds)
            .any(|(stop, &holds)| holds && stop.is_square() == square)
    };
    let shapes_speak = shapes_differ(true) && shapes_differ(false);
    let mut add = |network: &mut Network<Expr>, (from, to), text: &str, frame, span| {
        size.spend(text.len())?;
        for label in alternatives(text, frame, span, labels)? {
            network.edge(
                from,
                to,
                Some(label).filter(|label| !label.is_empty()),
                span,
            );
        }
        Ok::<_, Diagnostic>(())
    };
    let mut sides: Vec<Sides> = Vec::new();
    for (stop, &holds) in stops.iter().zip(&holds) {
        let entry = network.node();
        let exit = if holds { network.node() } else { entry };
        let name = stop
            .name
            .strip_prefix(&rule.text)
            .and_then(|name| name.strip_prefix('.'))
            .unwrap_or(stop.name);
        network.nodes[exit].name =
            Some(plain_name(name)).filter(|name| is_word(name) || name.parse::<u32>().is_ok());
        if holds {
            let frame = if stop.is_square() {
                Frame::Square
            } else {
                Frame::Round
            };
            let span = stop.own_label().map_or(stop.span, |label| label.span);
            add(
                &mut network,
                (entry, exit),
                stop.text(),
                if shapes_speak { frame } else { Frame::None },
                span,
            )?;
        }
        sides.push(Sides { entry, exit });
    }
    for &Link {
        from,
        to,
        label,
        span,
    } in &edges
    {
        let from = sides[from].exit;
        let to = sides[to].entry;
        match label {
            Some(label) => add(
                &mut network,
                (from, to),
                &label.text,
                Frame::None,
                label.span,
            )?,
            None => network.edge(from, to, None, span),
        }
    }
    starts.iter().for_each(|&start| {
        network.edge(network.start, sides[start].entry, None, stops[start].span)
    });
    ends.iter()
        .for_each(|&end| network.nodes[sides[end].exit].is_end = true);

    let useful = network.useful();
    if !useful[network.start] {
        let error = Diagnostic::error(format!(
            "no way leads from the start of `{}` to an end",
            rule.text
        ))
        .at(rule.span);
        let error = starts.first().into_iter().fold(error, |error, &at| {
            error.label(stops[at].span, "this is its start")
        });
        return Err(error.help(
            "give each end `shape=doublecircle`, and the start an edge from a `shape=point`",
        ));
    }
    let mut idle = stops
        .iter()
        .zip(&sides)
        .filter(|(stop, sides)| (stop.entered || stop.left) && !useful[sides.entry]);
    warnings.extend(idle.next().map(|(stop, _)| {
        Diagnostic::warning(format!(
            "no way from the start of `{}` to an end passes this node",
            rule.text
        ))
        .at(stop.span)
    }));
    Ok(if holds.contains(&true) {
        network.tidy()
    } else {
        network.without_lead_in()
    })
}

/// What a label stands for. Several symbols with commas between them are so many edges, as in automata.
fn alternatives(
    text: &str,
    frame: Frame,
    span: Span,
    labels: &mut Labels,
) -> Result<Vec<Expr>, Diagnostic> {
    let text = text.trim();
    if !labels.is_defined(text)
        && (is_epsilon(text) || matches!(text, "eps" | "epsilon" | "<eps>" | "<epsilon>"))
    {
        return Ok(vec![Expr::empty(span)]);
    }
    let is_symbol = |text: &str| {
        !text.is_empty() && (enclosed(text) == Some(text.len()) || !text.contains([' ', '"', '\'']))
    };
    let is_regex = text.len() > 2 && text.starts_with('/') && text.ends_with('/');
    let is_own = is_regex || text.len() > 2 && text.starts_with('%');
    let list: Vec<_> = text.split([',', '\n']).map(str::trim).collect();
    if !is_own
        && enclosed(text) != Some(text.len())
        && list.len() > 1
        && list.iter().all(|item| is_symbol(item))
    {
        return Ok(list
            .into_iter()
            .map(|item| Expr::sequence(labels.symbols(item, frame, span), span))
            .collect());
    }
    let is_plain = enclosed(text) == Some(text.len())
        || is_name(text)
        || !is_own && !text.contains(|c: char| c.is_alphanumeric() || c == '"' || c == '\'')
        || text.chars().count() == 1;
    if !is_plain {
        match labels.expression(text, span) {
            Ok(expr) => return Ok(vec![expr]),
            Err(error)
                if is_own
                    || error.severity == Severity::Refusal
                    || text.contains(['"', '\'', '|']) =>
            {
                return Err(error);
            }
            Err(_) => {}
        }
    }
    Ok(vec![Expr::sequence(
        labels.symbols(text, frame, span),
        span,
    )])
}
