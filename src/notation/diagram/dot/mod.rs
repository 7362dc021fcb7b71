//! The notation `dot`: a Graphviz graph or subgraph per rule.

mod graph;
mod meaning;
mod rules;
mod stops;
mod syntax;
mod text;
mod write;

use std::ops::Range;

pub(crate) use text::quoted;
pub(in crate::notation) use write::write;

use super::mixed::Assembly;
use crate::grammar::Grammar;
use crate::notation::read::registry::has_yacc_sections;
use crate::source::{Diagnostic, FileId, Limit, Limits, Span};

/// A comment line that begins so holds text in the own notation, and Graphviz still takes the file.
const OWN_NOTATION: &str = "// elr:";

/// The lines of `text` within `range`, each with its offset.
fn lines(text: &str, range: Range<usize>) -> impl Iterator<Item = (usize, &str)> {
    let lines = text
        .get(range.clone())
        .unwrap_or_default()
        .split_inclusive('\n');
    lines.scan(range.start, |offset, line| {
        Some((std::mem::replace(offset, *offset + line.len()), line))
    })
}

/// Where the first graph at or behind `from` begins.
fn next_graph(text: &str, from: usize) -> Option<usize> {
    let mut in_comment = false;
    lines(text, from..text.len()).find_map(|(offset, line)| {
        let code = match line.trim_start() {
            line if in_comment || line.starts_with("/*") => {
                line.split_once("*/").map(|(_, code)| code.trim_start())
            }
            line => Some(line),
        };
        in_comment = code.is_none();
        let start = offset + line.len() - code?.len();
        syntax::begins_graph(text.get(start..)?).then_some(start)
    })
}

/// Whether `text` holds a graph, and not a rule that only looks like the head of one, as `GRAPH { action }` does.
pub(in crate::notation) fn recognise(text: &str) -> bool {
    let Some(start) = next_graph(text, 0) else {
        return false;
    };
    let goes_on_a_rule = text[..start].trim_end().ends_with(['|', '=']);
    !goes_on_a_rule && !has_yacc_sections(&text[..start])
}

pub(super) fn read(
    file: FileId,
    text: &str,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let mut size = limits.budget(Limit::AutomatonSize);
    let mut graphs = Vec::new();
    // The parts of the file that are in the own notation.
    let mut written = Vec::new();
    let mut keep = |range, between_graphs: bool| {
        for (offset, line) in lines(text, range) {
            let end = offset + line.len();
            match line.trim_start().strip_prefix(OWN_NOTATION) {
                Some(own) => written.push(end - own.len()..end),
                None if between_graphs && !line.starts_with('#') && line.trim() != ";" => {
                    written.push(offset..end)
                }
                None => {}
            }
        }
    };
    let mut offset = 0;
    while let Some(start) = next_graph(text, offset) {
        keep(offset..start, true);
        offset = syntax::read(file, text, start, &mut graphs, limits, &mut size)?;
        keep(start..offset, false);
    }
    if offset == 0 {
        return Err(
            Diagnostic::error("expected a graph, as in `digraph name { … }`")
                .at(Span::new(file, 0..0)),
        );
    }
    keep(offset..text.len(), true);

    let rules = rules::rules(graphs)?;
    let mut assembly = Assembly::new(
        (file, text),
        &written,
        rules.iter().map(|(title, _)| title),
        limits,
        warnings,
    )?;
    for (title, graph) in rules {
        let network = meaning::network(
            &title.name,
            &graph,
            &mut assembly.labels,
            &mut size,
            warnings,
        )?;
        assembly.define(title, network, graph.span);
    }
    Ok(assembly.finish(warnings))
}
