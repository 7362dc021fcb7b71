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
    let mut stops = stops(graph);
    let links = links(graph, &mut stops, labels);
    let on_edges = links.iter().any(|link| link.label.is_some());
    let holds = symbol_holders(rule, &stops, on_edges, labels);
    if !on_edges {
        warnings.extend(lone_mark(&stops, &holds));
    }
    let first = links.first().map_or(0, |link| link.from);
    let Boundary { starts, ends } = boundary(graph, &stops, &holds, first);

    let mut builder = Builder {
        network: Network::new(),
        sides: Vec::new(),
        labels,
        size,
    };
    builder.add_stops(rule, &stops, &holds)?;
    builder.add_links(&links)?;
    let Builder {
        mut network, sides, ..
    } = builder;
    for &start in &starts {
        network.edge(network.start, sides[start].entry, None, stops[start].span);
    }
    for &end in &ends {
        network.nodes[sides[end].exit].is_end = true;
    }

    let useful = network.useful();
    if !useful[network.start] {
        return Err(has_no_path(
            rule,
            starts.first().map(|&start| &stops[start]),
        ));
    }
    // A node with no edge at all is decoration, such as a caption.
    let is_idle =
        |(stop, sides): &(&Stop, &Sides)| (stop.entered || stop.left) && !useful[sides.entry];
    if let Some((stop, _)) = stops.iter().zip(&sides).find(is_idle) {
        let message = format!(
            "no way from the start of `{}` to an end passes this node",
            rule.text
        );
        warnings.push(Diagnostic::warning(message).at(stop.span));
    }
    // The nodes of an automaton are the author's own, and are kept.
    Ok(if holds.contains(&true) {
        network.tidy()
    } else {
        network.without_lead_in()
    })
}

fn stops(graph: &Graph) -> Vec<Stop<'_>> {
    let stops = graph.nodes.iter().map(|(name, node)| Stop {
        name,
        attributes: &node.attributes,
        span: node.span,
        entered: false,
        left: false,
    });
    stops.collect()
}

/// The edges that can be seen. Notes in `stops` which of them they enter and leave.
fn links<'g>(graph: &'g Graph, stops: &mut [Stop], labels: &Labels) -> Vec<Link<'g>> {
    let mut links = Vec::new();
    for edge in &graph.edges {
        if !has_style(&edge.attributes, "invis")
            && let Some(from) = graph.nodes.get_index_of(&edge.from)
            && let Some(to) = graph.nodes.get_index_of(&edge.to)
        {
            stops[from].left = true;
            stops[to].entered = true;
            let is_symbol = |label: &&Value| {
                // The arrow into an automaton is often labelled "start".
                let is_caption = label.text.eq_ignore_ascii_case("start")
                    && stops[from].shows_nothing()
                    && !labels.is_defined(&label.text);
                !is_caption && !label.text.trim().is_empty()
            };
            let label = edge.attributes.label.as_ref().filter(is_symbol);
            links.push(Link {
                from,
                to,
                label,
                span: edge.span,
            });
        }
    }
    links
}

struct Builder<'b, 'l> {
    network: Network<Expr>,
    /// For each stop.
    sides: Vec<Sides>,
    labels: &'b mut Labels<'l>,
    size: &'b mut Budget,
}

impl Builder<'_, '_> {
    /// Each stop becomes a node, or two with its symbol between them if it `holds` one.
    fn add_stops(&mut self, rule: &Name, stops: &[Stop], holds: &[bool]) -> Result<(), Diagnostic> {
        // Square stands for a rule and round for a token, but only if the author uses both.
        let holders = || stops.iter().zip(holds).filter(|&(_, &holds)| holds);
        let shapes_speak = holders().any(|(stop, _)| stop.is_square())
            && holders().any(|(stop, _)| !stop.is_square());
        for (stop, &holds) in stops.iter().zip(holds) {
            let entry = self.network.node();
            let exit = if holds { self.network.node() } else { entry };
            self.network.nodes[exit].name = node_name(rule, stop);
            self.sides.push(Sides { entry, exit });
            if !holds {
                continue;
            }
            let frame = match stop.is_square() {
                _ if !shapes_speak => Frame::None,
                true => Frame::Square,
                false => Frame::Round,
            };
            let span = stop.own_label().map_or(stop.span, |label| label.span);
            self.add_label(entry, exit, stop.text(), frame, span)?;
        }
        Ok(())
    }

    fn add_links(&mut self, links: &[Link]) -> Result<(), Diagnostic> {
        for link in links {
            let from = self.sides[link.from].exit;
            let to = self.sides[link.to].entry;
            match link.label {
                Some(label) => self.add_label(from, to, &label.text, Frame::None, label.span)?,
                None => self.network.edge(from, to, None, link.span),
            }
        }
        Ok(())
    }

    fn add_label(
        &mut self,
        from: NodeId,
        to: NodeId,
        text: &str,
        frame: Frame,
        span: Span,
    ) -> Result<(), Diagnostic> {
        self.size.spend(text.len())?;
        for expr in alternatives(text, frame, span, self.labels)? {
            let label = if expr.is_empty() { None } else { Some(expr) };
            self.network.edge(from, to, label, span);
        }
        Ok(())
    }
}

/// The name of a stop without the `Rule.` that keeps it apart from those of other rules, if the own
/// notation can write that.
fn node_name(rule: &Name, stop: &Stop) -> Option<String> {
    let after_rule = stop.name.strip_prefix(&rule.text);
    let own_part = after_rule.and_then(|rest| rest.strip_prefix('.'));
    let name = plain_name(own_part.unwrap_or(stop.name));
    (is_word(&name) || name.parse::<u32>().is_ok()).then_some(name)
}

fn has_no_path(rule: &Name, start: Option<&Stop>) -> Diagnostic {
    let message = format!("no way leads from the start of `{}` to an end", rule.text);
    let mut error = Diagnostic::error(message).at(rule.span);
    if let Some(start) = start {
        error = error.label(start.span, "this is its start");
    }
    error.help("give each end `shape=doublecircle`, and the start an edge from a `shape=point`")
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
    let is_quoted = enclosed(text) == Some(text.len());
    let is_regex = text.starts_with('/') && text.ends_with('/');
    let is_own_notation = text.len() > 2 && (is_regex || text.starts_with('%'));
    let list: Vec<_> = text.split([',', '\n']).map(str::trim).collect();
    if !is_own_notation && !is_quoted && list.len() > 1 && list.iter().all(|item| is_symbol(item)) {
        let alternative = |item| Expr::sequence(labels.symbols(item, frame, span), span);
        return Ok(list.into_iter().map(alternative).collect());
    }
    let is_sign =
        !is_own_notation && !text.contains(|c: char| c.is_alphanumeric() || c == '"' || c == '\'');
    let is_one_symbol = is_quoted || is_name(text) || is_sign || text.chars().count() == 1;
    if !is_one_symbol {
        // A label that was plainly meant as an expression has to be one. Others may be bare words.
        let is_meant_as_expression = is_own_notation || text.contains(['"', '\'', '|']);
        match labels.expression(text, span) {
            Ok(expr) => return Ok(vec![expr]),
            Err(error) if is_meant_as_expression || error.severity == Severity::Refusal => {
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
