//! The notation `railroad`: diagrams drawn in text, with ASCII or box characters.
//!
//! Reading takes five steps: `page` tells drawings from titles and written rules, `grid` tells track
//! from text, `tiles` joins its cells, `tracks` follows them from junction to junction, and `flow`
//! gives them a direction.

mod flow;
mod grid;
mod page;
mod tiles;
mod tracks;
mod write;

pub(super) use page::{Likeness, likeness};
pub(crate) use write::draw;
pub(in crate::notation) use write::write;

use super::mixed::Assembly;
use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limit, Limits, Span};
use grid::Grid;
use page::Page;

pub(super) fn read(
    file: FileId,
    text: &str,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let page = Page::new(file, text, warnings);
    let grid = Grid::new(file, text, &page.rows)?;
    let drawings = tracks::follow(&grid, &page.rows, limits)?;
    if drawings.is_empty() && page.written.is_empty() {
        return Err(Diagnostic::error("expected a diagram, as in `>>--item--><`").at(Span::new(file, 0..0)));
    }
    let names = drawings.iter().map(|drawing| &drawing.name);
    let mut assembly = Assembly::new((file, text), &page.written, names, limits, warnings)?;
    let mut steps = limits.budget(Limit::Steps);
    let mut size = limits.budget(Limit::AutomatonSize);
    for drawing in drawings {
        let network = flow::network(&drawing, &mut assembly.labels)?.tidy().merge_empty_ways(&mut steps, &mut size)?;
        assembly.define(drawing.name, network, drawing.span);
    }
    Ok(assembly.finish(warnings))
}
