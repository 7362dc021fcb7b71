//! Reads graphs as Graphviz does: nodes and edges with their attributes, defaults applied.

use std::rc::Rc;

use indexmap::IndexMap;
use pest::Parser;

use super::graph::{Attributes, Edge, Graph, GraphNode, Value};
use super::text;
use crate::source::{Budget, Diagnostic, FileId, Limit, Limits, Span};

mod generated {
    #[derive(pest_derive::Parser)]
    #[grammar = "notation/diagram/dot/dot.pest"]
    pub(super) struct Dot;
}
use generated::{Dot, Rule as Kind};
type Pair<'a> = pest::iterators::Pair<'a, Kind>;

/// A head is short. The bound keeps many lines that only look like one from being read to the end.
const LONGEST_HEAD: usize = 1000;

/// What holds within one pair of braces.
#[derive(Clone, Default)]
struct Scope {
    graph: usize,
    /// Whether these are the braces of the graph itself.
    is_outermost: bool,
    /// Whether the graph is `strict`, and so has at most one edge from a node to another.
    is_strict: bool,
    node: Attributes,
    edge: Attributes,
    span: Span,
}

pub(super) fn begins_graph(text: &str) -> bool {
    let begins = |word: &str| {
        text.get(..word.len())
            .is_some_and(|front| front.eq_ignore_ascii_case(word))
    };

    let front = text
        .char_indices()
        .nth(LONGEST_HEAD)
        .and_then(|(end, _)| text.get(..end))
        .unwrap_or(text);
    ["digraph", "strict", "graph"].into_iter().any(begins) && Dot::parse(Kind::head, front).is_ok()
}

/// Adds the graph at `offset` and its subgraphs to `graphs`. Returns where it ends.
pub(super) fn read(
    file: FileId,
    text: &str,
    offset: usize,
    graphs: &mut Vec<Graph>,
    limits: &Limits,
    size: &mut Budget,
) -> Result<usize, Diagnostic> {
    let mut reader = Reader {
        file,
        offset,
        graphs,
        size,
    };
    let mut scopes: Vec<Scope> = Vec::new();
    loop {
        let wanted = if scopes.is_empty() {
            Kind::head
        } else {
            Kind::statement
        };
        let pair = Dot::parse(wanted, text.get(reader.offset..).unwrap_or_default())
            .ok()
            .and_then(|mut all| all.next());
        let Some(pair) = pair.filter(|pair| pair.as_rule() != Kind::EOI) else {
            let open = scopes
                .last()
                .map_or(Span::new(file, offset..offset), |scope| scope.span);
            return Err(Diagnostic::error("this `{` is never closed").at(open));
        };
        let span = reader.span(&pair);
        match (pair.as_rule(), scopes.last_mut()) {
            (Kind::close, _) => _ = scopes.pop(),
            (Kind::stray, _) => return Err(stray(pair.as_str(), span)),
            (Kind::defaults | Kind::setting | Kind::chain, Some(scope)) => {
                reader.statement(&pair, scope)?
            }
            (_, outer) => {
                let scope = reader.open(&pair, outer.map(|outer| &*outer))?;
                scopes.push(scope);
                limits
                    .check(Limit::Nesting, scopes.len())
                    .map_err(|refusal| refusal.at(span))?;
            }
        }
        reader.offset += pair.as_span().end();
        if scopes.is_empty() {
            return Ok(reader.offset);
        }
    }
}

fn stray(text: &str, span: Span) -> Diagnostic {
    let error = |message: &str| Diagnostic::error(message).at(span);
    match text {
        "->" => error("this edge lacks a node on one side"),
        "--" => error("an edge of a diagram has a direction").help("write `->`"),
        "[" => error("these attributes do not read `[name=value, …]`")
            .help("quote a value that is no word or number"),
        "\"" | "<" => error("this string is never closed"),
        "/*" => error("this comment is never closed"),
        _ => error(&format!("`{text}` has no meaning here in DOT"))
            .help("quote a name that is no word or number"),
    }
}

struct Reader<'r> {
    file: FileId,
    /// Where the text of the current pair begins.
    offset: usize,
    graphs: &'r mut Vec<Graph>,
    size: &'r mut Budget,
}

fn parts<'a>(pair: &Pair<'a>, kind: Kind) -> impl Iterator<Item = Pair<'a>> + use<'a> {
    pair.clone()
        .into_inner()
        .filter(move |part| part.as_rule() == kind)
}

impl Reader<'_> {
    fn span(&self, pair: &Pair) -> Span {
        let start = self.offset + pair.as_span().start();
        Span::new(self.file, start..start + pair.as_str().trim_end().len())
    }

    /// The identifiers directly within `pair`.
    fn values(&self, pair: &Pair) -> impl Iterator<Item = Value> {
        parts(pair, Kind::id).map(|id| {
            let text = id.clone().into_inner().map(|piece| match piece.as_rule() {
                Kind::string => text::of_string(piece.as_str()),
                Kind::html => text::of_html(piece.as_str()),
                _ => piece.as_str().to_owned(),
            });
            Value {
                text: text.collect::<String>().into(),
                span: self.span(&id),
            }
        })
    }

    fn set(&self, attributes: &mut Attributes, pair: &Pair) {
        let mut values = self.values(pair);
        if let Some(key) = values.next() {
            attributes.set(
                &key.text,
                values.next().unwrap_or(Value {
                    text: "true".into(),
                    span: key.span,
                }),
            );
        }
    }

    fn attributes(&self, pair: &Pair) -> Attributes {
        let mut attributes = Attributes::default();
        for attribute in
            parts(pair, Kind::attributes).flat_map(|list| parts(&list, Kind::attribute))
        {
            self.set(&mut attributes, &attribute);
        }
        attributes
    }

    fn open(&mut self, pair: &Pair, outer: Option<&Scope>) -> Result<Scope, Diagnostic> {
        let span = self.span(pair);
        if let Some(word) = parts(pair, Kind::undirected).next() {
            let error =
                Diagnostic::error("the edges of a diagram have a direction").at(self.span(&word));
            return Err(error.help("write `digraph`, and `->` for an edge"));
        }
        let mut scope = Scope {
            is_outermost: false,
            span,
            ..outer.cloned().unwrap_or_default()
        };
        scope.is_strict |= parts(pair, Kind::strict).next().is_some();
        let name = self.values(pair).next();
        if outer.is_none() || name.is_some() {
            scope.graph = self.graphs.len();
            scope.is_outermost = true;
            self.graphs
                .push(Graph::new(name, outer.map(|outer| outer.graph), span));
        }
        Ok(scope)
    }

    fn statement(&mut self, pair: &Pair, scope: &mut Scope) -> Result<(), Diagnostic> {
        let mut attributes = self.attributes(pair);
        let target = parts(pair, Kind::target)
            .next()
            .map(|target| target.as_str().to_ascii_lowercase());
        match (pair.as_rule(), target.as_deref()) {
            (Kind::chain | Kind::inner_chain, _) => self.chain(pair, &attributes, scope)?,
            (_, Some("node")) => scope.node = attributes.or(&scope.node),
            (_, Some("edge")) => scope.edge = attributes.or(&scope.edge),
            _ if scope.is_outermost => {
                self.set(&mut attributes, pair);
                let graph = &mut self.graphs[scope.graph];
                graph.attributes = attributes.or(&graph.attributes);
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds the nodes and edges of a statement such as `a -> { b c } [label=x]`.
    fn chain(
        &mut self,
        pair: &Pair,
        written: &Attributes,
        scope: &Scope,
    ) -> Result<(), Diagnostic> {
        let mut operands: Vec<Vec<Value>> = Vec::new();
        for operand in pair.clone().into_inner() {
            if operand.as_rule() != Kind::attributes {
                operands.push(self.operand(&operand, scope)?);
            }
        }
        let graph = &mut self.graphs[scope.graph];
        if let [names] = &operands[..] {
            for name in names {
                let node = &mut graph.nodes[&name.text];
                node.attributes = written.or(&node.attributes);
                node.explicit = written.or(&node.explicit);
            }
        }
        let attributes = written.or(&scope.edge);
        // An edge leads where its arrowheads point.
        let dir = attributes.dir.as_ref().map(|dir| &*dir.text);
        let mut steps = Vec::new();
        for (left, right) in operands.iter().zip(operands.iter().skip(1)) {
            if dir != Some("back") {
                steps.push((left, right));
            }
            if matches!(dir, Some("back" | "both")) {
                steps.push((right, left));
            }
        }
        for (tails, heads) in steps {
            self.size.spend(tails.len().saturating_mul(heads.len()))?;
            for from in tails {
                for to in heads {
                    let edge = Edge {
                        from: from.text.clone(),
                        to: to.text.clone(),
                        attributes: attributes.clone(),
                        span: from.span.min(to.span).to(from.span.max(to.span)),
                    };
                    if scope.is_strict {
                        graph.add_or_update_edge(edge, written);
                    } else {
                        graph.edges.push(edge);
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds the nodes on one side of an arrow, and gives their names. Statements in braces are carried out first.
    fn operand(&mut self, operand: &Pair, scope: &Scope) -> Result<Vec<Value>, Diagnostic> {
        let mut inner = Scope {
            is_outermost: false,
            ..scope.clone()
        };
        for statement in operand.clone().into_inner() {
            if matches!(statement.as_rule(), Kind::defaults | Kind::inner_chain) {
                self.statement(&statement, &mut inner)?;
            }
        }
        let nodes = operand
            .clone()
            .into_inner()
            .flatten()
            .filter(|part| part.as_rule() == Kind::node);
        let mut names: IndexMap<Rc<str>, Value> = IndexMap::new();
        for name in nodes.filter_map(|node| self.values(&node).next()) {
            names.entry(name.text.clone()).or_insert(name);
        }
        for name in names.values() {
            let node = GraphNode {
                attributes: scope.node.clone(),
                explicit: Attributes::default(),
                span: name.span,
            };
            self.graphs[scope.graph]
                .nodes
                .entry(name.text.clone())
                .or_insert(node);
        }
        Ok(names.into_values().collect())
    }
}
