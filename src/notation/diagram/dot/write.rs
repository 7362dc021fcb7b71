//! Writes a grammar as one graph with a cluster per rule, the symbols on the edges.

use std::fmt::Write;

use super::{OWN_NOTATION, quoted};
use crate::grammar::{ExprKind, Grammar, Rule};
use crate::notation::diagram::mixed::{Part, Speller, parts};
use crate::notation::picture::network::Network;
use crate::notation::picture::{Figure, Symbol};
use crate::source::Diagnostic;

pub(in crate::notation) fn write(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) -> String {
    let speller = Speller::new(grammar);
    let can_draw = |rule: &Rule| {
        let network = network(rule);
        let mut symbols = network.edges.iter().filter_map(|edge| edge.label.as_ref());
        // The reader takes these two for ε.
        network.useful()[network.start]
            && symbols.all(|symbol| {
                speller.can_spell(symbol)
                    && !matches!(&*speller.spell(symbol), "<eps>" | "<epsilon>")
            })
    };
    let mut out =
        String::from("digraph grammar {\n    rankdir=LR;\n    node [shape=circle, width=0.3];\n");
    for part in parts(grammar, can_draw, warnings) {
        out.push('\n');
        match part {
            Part::Written(text) => text
                .lines()
                .for_each(|line| _ = writeln!(out, "    {OWN_NOTATION} {line}")),
            Part::Drawn(rule) => cluster(rule, &speller, &mut out),
        }
    }
    out + "}\n"
}

/// A diagram keeps its nodes and edges.
fn network(rule: &Rule) -> Network<Symbol<'_>> {
    match &rule.body.kind {
        ExprKind::Diagram(diagram) => Network::of(diagram, Symbol::of),
        _ => Figure::of(&rule.body).network(),
    }
}

fn cluster(rule: &Rule, speller: &Speller, out: &mut String) {
    let name = &rule.name.text;
    let network = network(rule);
    let names = network.names();
    let ids = names.map(|node| quoted(&format!("{name}.{node}")));
    let entry = quoted(&format!("{name}."));
    _ = writeln!(
        out,
        "    subgraph {} {{\n        label={};",
        quoted(&format!("cluster_{name}")),
        quoted(name)
    );
    _ = writeln!(out, "        {entry} [shape=point, width=0.1, start=true];");
    for (id, node) in network.nodes.entries() {
        let shape = if node.is_end {
            ", shape=doublecircle"
        } else {
            ""
        };
        _ = writeln!(
            out,
            "        {} [label={}{shape}];",
            ids[id],
            quoted(&names[id])
        );
    }
    _ = writeln!(out, "        {entry} -> {};", ids[network.start]);
    for edge in &network.edges {
        let label = edge.label.as_ref().map(|symbol| speller.spell(symbol));
        let attributes = label.map_or("label=\"ε\", style=dashed".to_owned(), |text| {
            format!("label={}", quoted(&text))
        });
        _ = writeln!(
            out,
            "        {} -> {} [{attributes}];",
            ids[edge.from], ids[edge.to]
        );
    }
    out.push_str("    }\n");
}
