//! Reads `%diagram { … }`: a syntax diagram as its nodes and edges.

use indexmap::IndexSet;

use super::symbol;
use crate::grammar::{Diagram, DiagramEdge, Expr, ExprKind, NodeId};
use crate::notation::read::body::after;
use crate::notation::read::pairs::{Kind, Pair};
use crate::notation::read::parameters::{self, Angles};
use crate::notation::read::reader::Reader;
use crate::source::{Diagnostic, Id, Span};

pub(super) fn diagram<'a>(
    reader: &mut Reader<'a>,
    pair: &Pair<'a>,
    angles: Angles,
) -> Result<Expr, Diagnostic> {
    let span = reader.span(pair);
    let mut nodes = IndexSet::new();
    let mut node =
        |reader: &Reader, pair: &Pair| NodeId::new(nodes.insert_full(reader.name(pair).text).0);
    let mut start = None;
    let mut ends = IndexSet::new();
    let mut edges = Vec::new();
    let mut closed = false;
    for statement in pair.clone().into_inner() {
        let span = reader.span(&statement);
        let parts: Vec<Pair> = statement.clone().into_inner().collect();
        match (statement.as_rule(), &parts[..]) {
            (Kind::start_node, [name]) if start.is_none() => start = Some(node(reader, name)),
            (Kind::start_node, _) => {
                return Err(Diagnostic::error("a diagram has only one start").at(span));
            }
            (Kind::end_nodes, names) => ends.extend(names.iter().map(|name| node(reader, name))),
            (Kind::edge, [from, to, label @ ..]) => {
                let label = edge_label(reader, label.first(), span, angles)?;
                edges.push(DiagramEdge {
                    from: node(reader, from),
                    to: node(reader, to),
                    label,
                    span,
                });
            }
            _ => closed = true,
        }
    }
    if !closed {
        return Err(Diagnostic::error(
            "expected `start node;`, `end node…;`, `node -> node : item;` or `}`",
        )
        .at(after(span)));
    }
    let missing = |word| {
        Diagnostic::error(format!("this diagram has no {word}"))
            .at(span)
            .help(format!("add `{word} node;`"))
    };
    let start = start.ok_or_else(|| missing("start"))?;
    if ends.is_empty() {
        return Err(missing("end"));
    }
    let diagram = Diagram {
        nodes: nodes.into_iter().collect(),
        start,
        ends: ends.into_iter().collect(),
        edges,
    };
    Ok(Expr::new(ExprKind::Diagram(Box::new(diagram)), span))
}

/// What the edge at `span` matches, unless that is the empty sequence.
fn edge_label<'a>(
    reader: &mut Reader<'a>,
    label: Option<&Pair<'a>>,
    span: Span,
    angles: Angles,
) -> Result<Option<Expr>, Diagnostic> {
    let Some(label) = label else {
        return Ok(None);
    };
    let body = parameters::body(reader, span, label.clone().into_inner(), angles, symbol);
    let body = body.map_err(|error| error.note("an edge ends with `;`"))?;
    Ok(Some(body).filter(|body| !body.is_empty()))
}
