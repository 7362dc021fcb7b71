//! What each node of a graph is: a symbol, a state, the start or an end.
//!
//! DOT has no words for any of this, so the habits of those who draw automata decide.

use super::graph::{Attributes, Graph, Value};
use crate::grammar::Name;
use crate::notation::diagram::label::{Labels, enclosed, is_word};
use crate::source::{Diagnostic, Span};

const START_WORDS: [&str; 6] = ["start", "init", "initial", "entry", "enter", "begin"];
const END_WORDS: [&str; 8] = [
    "end", "stop", "exit", "final", "finish", "accept", "done", "fin",
];

/// A node, and what its look and its edges say about it.
pub(super) struct Stop<'g> {
    pub(super) name: &'g str,
    pub(super) attributes: &'g Attributes,
    pub(super) span: Span,
    pub(super) entered: bool,
    pub(super) left: bool,
}

fn is_set(value: &Option<Value>) -> bool {
    value
        .as_ref()
        .is_some_and(|value| !matches!(&*value.text.to_lowercase(), "false" | "no" | "0" | ""))
}

pub(super) fn has_style(attributes: &Attributes, style: &str) -> bool {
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

    pub(super) fn own_label(&self) -> Option<&Value> {
        self.attributes
            .label
            .as_ref()
            .filter(|label| &*label.text != "\\N")
    }

    /// The text that the node shows.
    pub(super) fn text(&self) -> &str {
        self.own_label()
            .map_or(self.name, |label| label.text.trim())
    }

    pub(super) fn shows_nothing(&self) -> bool {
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

    pub(super) fn is_square(&self) -> bool {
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

/// Which nodes hold a symbol. The others are states, junctions, or marks of the start and the ends.
pub(super) fn symbol_holders(
    rule: &Name,
    stops: &[Stop],
    on_edges: bool,
    labels: &Labels,
) -> Vec<bool> {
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
pub(super) fn lone_mark(stops: &[Stop], holds: &[bool]) -> Option<Diagnostic> {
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

/// The stops at which a rule starts and ends, by their indices.
pub(super) struct Boundary {
    pub(super) starts: Vec<usize>,
    pub(super) ends: Vec<usize>,
}

/// Each list of tests goes from the surest mark to the weakest. `first_tail` is where the first edge starts.
pub(super) fn boundary(
    graph: &Graph,
    stops: &[Stop],
    holds: &[bool],
    first_tail: usize,
) -> Boundary {
    let listed = |list: &Option<Value>| {
        let mut listed = vec![false; stops.len()];
        let names = list.iter().flat_map(|list| list.text.split([' ', ',']));
        names
            .filter_map(|name| graph.nodes.get_index_of(name))
            .for_each(|index| listed[index] = true);
        listed
    };
    let listed_starts = listed(&graph.attributes.start);
    let listed_ends = listed(&graph.attributes.end);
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
    Boundary { starts, ends }
}
