//! Which graphs and subgraphs are rules, and what they are called.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Value};
use crate::grammar::Name;
use crate::notation::diagram::label::is_word;
use crate::notation::diagram::mixed::Title;
use crate::notation::typography::spelling::plain_name;
use crate::source::Diagnostic;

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
                parent
                    .nodes
                    .entry(name)
                    .or_insert_with(|| node.clone())
                    .merge(node);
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
