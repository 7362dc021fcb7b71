//! From graphs to rules: which graphs are rules, where their symbols stand, where they start and end.
//!
//! DOT has no words for any of this, so the habits of those who draw automata decide.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::syntax::{Attributes, Graph, Value};
use crate::grammar::{Expr, Name, NodeId};
use crate::notation::diagram::label::{Frame, Labels, enclosed, is_epsilon, is_name, is_word};
use crate::notation::diagram::mixed::Title;
use crate::notation::picture::network::Network;
use crate::notation::typography::spelling::plain_name;
use crate::source::{Budget, Diagnostic, Severity, Span};

const START_WORDS: [&str; 6] = ["start", "init", "initial", "entry", "enter", "begin"];
const END_WORDS: [&str; 8] = [
    "end", "stop", "exit", "final", "finish", "accept", "done", "fin",
];

/// The graphs that are rules, with their names.
pub(super) fn rules(mut graphs: Vec<Graph>) -> Result<Vec<(Title, Graph)>, Diagnostic> {
    hand_down_edges(&mut graphs);
    // A subgraph with no edge only groups the nodes of a parent that has some. A parent with no edge
    // only holds its subgraphs, and may give their nodes a look.
    let mut holds_rules = vec![false; graphs.len()];
    for index in (0..graphs.len()).rev() {
        let (before, rest) = graphs.split_at_mut(index);
        let Some((graph, at)) = rest
            .first_mut()
            .and_then(|graph| graph.parent.map(|at| (graph, at)))
        else {
            continue;
        };
        let parent = &mut before[at];
        if parent.edges.is_empty() {
            holds_rules[at] = true;
            for (name, node) in &mut graph.nodes {
                if let Some(outer) = parent.nodes.get(name) {
                    node.attributes = outer.attributes.or(&node.attributes);
                }
            }
        } else if graph.edges.is_empty() {
            for (name, node) in graph.nodes.drain(..) {
                let attributes = node.attributes.clone();
                let outer = parent.nodes.entry(name).or_insert(node);
                outer.attributes = attributes.or(&outer.attributes);
            }
        }
    }
    let mut rules = Vec::new();
    for (graph, holds_rules) in graphs.into_iter().zip(holds_rules) {
        if holds_rules || graph.nodes.is_empty() {
            continue;
        }
        let name = match name(&graph) {
            Some(name) => Title::given(name),
            None if rules.is_empty() => Title::missing(graph.span),
            None => {
                let error = Diagnostic::error("this graph has no name").at(graph.span);
                return Err(error.help("write the name of its rule before the `{`"));
            }
        };
        rules.push((name, graph));
    }
    Ok(rules)
}

/// Where subgraphs list their nodes and all edges stand outside, gives each subgraph its edges.
fn hand_down_edges(graphs: &mut [Graph]) {
    let mut owners: Vec<FxHashMap<Rc<str>, usize>> = vec![FxHashMap::default(); graphs.len()];
    for (index, graph) in graphs
        .iter()
        .enumerate()
        .filter(|(_, graph)| graph.edges.is_empty())
    {
        if let Some(parent) = graph.parent {
            owners[parent].extend(graph.nodes.keys().map(|node| (node.clone(), index)));
        }
    }
    for (index, owners) in owners.iter().enumerate() {
        let edges = graphs[index].edges.iter();
        let homes = edges.map(|edge| {
            owners
                .get(&edge.from)
                .filter(|&home| owners.get(&edge.to) == Some(home))
        });
        if let Some(homes) = homes.collect::<Option<Vec<_>>>() {
            for (edge, &home) in std::mem::take(&mut graphs[index].edges)
                .into_iter()
                .zip(homes)
            {
                graphs[home].edges.push(edge);
            }
        }
    }
}

/// The name of a graph, or its label where the name is only `G` or `cluster_0`, or is its short form.
fn name(graph: &Graph) -> Option<Name> {
    let tidy = |text: &str, span| {
        let text = text.trim().trim_end_matches([':', '=', ' ']);
        let text = text
            .strip_prefix('<')
            .and_then(|text| text.strip_suffix('>'))
            .unwrap_or(text);
        Some(Name {
            text: plain_name(text),
            span,
        })
        .filter(|name| !name.text.is_empty())
    };
    let label = graph
        .attributes
        .label
        .as_ref()
        .and_then(|label| tidy(&label.text, label.span));
    let Some(id) = &graph.name else { return label };
    let cluster = id
        .text
        .strip_prefix("cluster")
        .filter(|_| graph.parent.is_some());
    let own = tidy(
        cluster.map_or(&id.text, |rest| rest.strip_prefix('_').unwrap_or(rest)),
        id.span,
    );
    let is_dummy = own
        .as_ref()
        .is_none_or(|own| own.text == "G" || own.text.parse::<u64>().is_ok());
    let is_one_word = |label: &Value| is_word(label.text.trim());
    if is_dummy || (cluster.is_some() && graph.attributes.label.as_ref().is_some_and(is_one_word)) {
        label.or(own)
    } else {
        own
    }
}

/// A node, and what its look and its edges say about it.
struct Stop<'g> {
    name: &'g str,
    attributes: &'g Attributes,
    span: Span,
    entered: bool,
    left: bool,
}

fn is_set(value: &Option<Value>) -> bool {
    value
        .as_ref()
        .is_some_and(|value| !matches!(&*value.text.to_lowercase(), "false" | "no" | "0" | ""))
}

fn has_style(attributes: &Attributes, style: &str) -> bool {
    attributes
        .style
        .as_ref()
        .is_some_and(|value| value.text.contains(style))
}

impl Stop<'_> {
    fn has_shape(&self, shapes: &[&str]) -> bool {
        self.attributes
            .shape
            .as_ref()
            .is_some_and(|shape| shapes.iter().any(|s| shape.text.eq_ignore_ascii_case(s)))
    }

    fn own_label(&self) -> Option<&Value> {
        self.attributes
            .label
            .as_ref()
            .filter(|label| &*label.text != "\\N")
    }

    /// The text that the node shows.
    fn text(&self) -> &str {
        self.own_label()
            .map_or(self.name, |label| label.text.trim())
    }

    fn shows_nothing(&self) -> bool {
        self.has_shape(&["point"])
            || has_style(self.attributes, "invis")
            || self.text().trim().is_empty()
    }

    fn is_called(&self, words: &[&str]) -> bool {
        let has = |text: &str| {
            text.split(|c: char| !c.is_alphabetic())
                .any(|part| words.contains(&&*part.to_lowercase()))
        };
        has(self.text()) && enclosed(self.text()).is_none()
            || self.shows_nothing() && has(self.name)
    }

    fn is_marked_start(&self) -> bool {
        is_set(&self.attributes.start) || self.has_shape(&["Mdiamond"])
    }

    fn is_marked_end(&self) -> bool {
        let rings = self
            .attributes
            .peripheries
            .as_ref()
            .and_then(|count| count.text.parse::<u32>().ok());
        is_set(&self.attributes.end)
            || rings > Some(1)
            || self.has_shape(&["doublecircle", "doubleoctagon", "Msquare"])
    }

    fn is_square(&self) -> bool {
        self.has_shape(&["box", "rect", "rectangle", "square"])
            && !has_style(self.attributes, "rounded")
    }
}

/// The nodes that the first of `tests` to find any finds.
fn first_found(count: usize, tests: &[&dyn Fn(usize) -> bool]) -> Vec<usize> {
    let found = tests
        .iter()
        .map(|test| (0..count).filter(|&index| test(index)).collect::<Vec<_>>());
    found
        .into_iter()
        .find(|found| !found.is_empty())
        .unwrap_or_default()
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
        (stops[from].left, stops[to].entered) = (true, true);
        let label = edge
            .attributes
            .label
            .as_ref()
            .filter(|label| !label.text.trim().is_empty());
        // The arrow into an automaton is often labelled "start".
        let is_entry = |label: &&Value| {
            label.text.eq_ignore_ascii_case("start") && stops[from].shows_nothing()
        };
        edges.push((
            from,
            to,
            label.filter(|label| !is_entry(label) || labels.is_defined(&label.text)),
            edge.span,
        ));
    }
    let on_edges = edges.iter().any(|(_, _, label, _)| label.is_some());
    let holds = symbol_holders(rule, &stops, on_edges, labels);
    warnings.extend(lone_mark(&stops, &holds).filter(|_| !on_edges));
    let (starts, ends) = starts_and_ends(
        graph,
        &stops,
        &holds,
        edges.first().map_or(0, |edge| edge.0),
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
    let mut sides: Vec<(NodeId, NodeId)> = Vec::new();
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
        sides.push((entry, exit));
    }
    for &(from, to, label, span) in &edges {
        let (from, to) = (sides[from].1, sides[to].0);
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
    starts
        .iter()
        .for_each(|&start| network.edge(network.start, sides[start].0, None, stops[start].span));
    ends.iter()
        .for_each(|&end| network.nodes[sides[end].1].is_end = true);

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
        .filter(|(stop, (entry, _))| (stop.entered || stop.left) && !useful[*entry]);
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

/// Which nodes hold a symbol. The others are states, junctions, or marks of the start and the ends.
fn symbol_holders(rule: &Name, stops: &[Stop], on_edges: bool, labels: &Labels) -> Vec<bool> {
    if on_edges {
        let is_quoted =
            |stop: &Stop| stop.text().starts_with(['"', '\'']) && enclosed(stop.text()).is_some();
        let mixed = stops.iter().any(is_quoted);
        let holds = |stop: &Stop| {
            is_quoted(stop) || mixed && stop.is_square() && labels.is_defined(stop.text())
        };
        return stops.iter().map(holds).collect();
    }
    let some_labelled = stops
        .iter()
        .any(|stop| stop.own_label().is_some() || stop.is_square());
    let is_ring = |stop: &Stop| {
        let unlabelled =
            stop.own_label().is_none() && !labels.is_defined(stop.name) && is_word(stop.name);
        stop.has_shape(&["Mdiamond", "Msquare"])
            || some_labelled && unlabelled && stop.has_shape(&["circle", "doublecircle"])
    };
    let is_start = |stop: &Stop| {
        let is_title = stop.text() == rule.text && stop.has_shape(&["none", "plain", "plaintext"]);
        // A lone `begin` is more likely the keyword.
        let is_called = stop.is_called(&START_WORDS[..5])
            && (stop.text() == "start" || !labels.is_defined(stop.text()));
        !stop.entered && (stop.shows_nothing() || is_title || is_called || is_ring(stop))
    };
    let has_start = stops.iter().any(is_start);
    // A label `end` is the keyword if it closes a `begin`, or if neither its shape nor a worded start makes it a mark.
    let has_begin = stops
        .iter()
        .any(|stop| stop.text().eq_ignore_ascii_case("begin"));
    let has_worded_start = stops
        .iter()
        .any(|stop| is_start(stop) && !stop.shows_nothing());
    let is_keyword = |stop: &Stop| {
        let closes = has_begin && stop.text().eq_ignore_ascii_case("end");
        let is_set_off = stop.is_marked_end() || stop.has_shape(&["none", "plain", "plaintext"]);
        stop.own_label().is_some() && (closes || !has_worded_start && !is_set_off)
    };
    let is_end = |stop: &Stop| {
        let is_called = has_start && stop.is_called(&END_WORDS) && !labels.is_defined(stop.text());
        !stop.left && (is_ring(stop) || is_called && !is_keyword(stop))
    };
    let is_bare = |stop: &Stop| {
        stop.shows_nothing() || stop.has_shape(&["circle", "doublecircle"]) && is_state(stop.text())
    };
    // With no symbol anywhere, a graph of states matches the empty word.
    let only_states = stops.iter().all(|stop| is_bare(stop) || is_start(stop));
    stops
        .iter()
        .map(|stop| !(only_states || stop.shows_nothing() || is_start(stop) || is_end(stop)))
        .collect()
}

/// A warning on a label that is taken for the mark of the start or of an end, while no word marks the other.
fn lone_mark(stops: &[Stop], holds: &[bool]) -> Option<Diagnostic> {
    let marks = || {
        stops
            .iter()
            .zip(holds)
            .filter(|&(stop, &holds)| !holds && !stop.shows_nothing())
            .map(|pair| pair.0)
    };
    let (mark, side) = match (
        marks().find(|stop| !stop.entered),
        marks().find(|stop| !stop.left),
    ) {
        (Some(start), None) if start.is_called(&START_WORDS) && !start.is_marked_start() => {
            (start, "start")
        }
        (None, Some(end)) if end.is_called(&END_WORDS) && !end.has_shape(&["Msquare"]) => {
            (end, "end")
        }
        _ => return None,
    };
    let warning = Diagnostic::warning(format!(
        "this label is taken to mark the {side}, and is no symbol"
    ));
    Some(
        warning
            .at(mark.own_label()?.span)
            .help("put a keyword in quotes, or give a mark `shape=point`"),
    )
}

/// Whether `name` is one like `0`, `q1` or `s2`.
fn is_state(name: &str) -> bool {
    name.trim_start_matches(['q', 's', 'Q', 'S'])
        .parse::<u32>()
        .is_ok()
}

fn starts_and_ends(
    graph: &Graph,
    stops: &[Stop],
    holds: &[bool],
    first_tail: usize,
) -> (Vec<usize>, Vec<usize>) {
    let listed = |list: &Option<Value>| {
        let mut listed = vec![false; stops.len()];
        let names = list.iter().flat_map(|list| list.text.split([' ', ',']));
        names
            .filter_map(|name| graph.nodes.get_index_of(name))
            .for_each(|index| listed[index] = true);
        listed
    };
    let (listed_starts, listed_ends) = (
        listed(&graph.attributes.start),
        listed(&graph.attributes.end),
    );
    let lone = graph.edges.is_empty();
    let is_source = |i: usize| !stops[i].entered && (stops[i].left || lone);
    let is_sink = |i: usize| !stops[i].left && (stops[i].entered || lone);
    let is_arrow =
        |i: usize| stops[i].shows_nothing() || stops[i].has_shape(&["none", "plain", "plaintext"]);
    let first_source = (0..stops.len()).find(|&i| is_source(i));
    let starts = first_found(
        stops.len(),
        &[
            &|i| listed_starts[i] || stops[i].is_marked_start(),
            &|i| is_source(i) && !holds[i] && (is_arrow(i) || stops[i].is_called(&START_WORDS)),
            &|i| !holds[i] && stops[i].name.eq_ignore_ascii_case("start"),
            &|i| is_source(i) && (holds[i] || Some(i) == first_source),
            &|i| {
                !holds[i]
                    && is_state(stops[i].name)
                    && stops[i].name.trim_start_matches(char::is_alphabetic) == "0"
            },
            &|i| i == first_tail,
        ],
    );
    let is_exit = |i: usize| {
        is_sink(i)
            && !holds[i]
            && (stops[i].has_shape(&["point"]) || stops[i].is_called(&END_WORDS))
    };
    let ends = first_found(
        stops.len(),
        &[
            &|i| listed_ends[i] || stops[i].is_marked_end() || is_exit(i),
            &|i| !holds[i] && stops[i].is_called(&END_WORDS),
            &is_sink,
        ],
    );
    (starts, ends)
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
