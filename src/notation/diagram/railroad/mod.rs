//! The notation `railroad`: diagrams drawn in text, with ASCII or box characters.
//!
//! Reading takes five steps: `page` tells drawings from titles and written rules, `grid` tells track
//! from text, `tiles` joins its cells, `tracks` follows them from junction to junction, and `flow`
//! gives them a direction. `brackets` says whether those in a label are symbols or a box.

mod brackets;
mod flow;
mod grid;
mod page;
mod tiles;
mod tracks;
mod underscores;
mod write;

pub(super) use page::{Likeness, likeness};
pub(crate) use write::draw;
pub(in crate::notation) use write::write;

use super::mixed::Assembly;
use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limit, Limits, Span};
use brackets::Brackets;
use grid::Grid;
use page::Page;

pub(super) fn read(
    file: FileId,
    text: &str,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let dashed = underscores::with_dashes(text);
    let drawn = dashed.as_deref().unwrap_or(text);
    let page = Page::new(file, drawn, warnings);
    let grid = Grid::new(file, drawn, &page.rows, dashed.is_some())?;
    let drawings = tracks::follow(&grid, &page.rows, limits)?;
    if drawings.is_empty() && page.written.is_empty() {
        return Err(
            Diagnostic::error("expected a diagram, as in `>>--item--><`").at(Span::new(file, 0..0)),
        );
    }
    let titles = drawings.iter().map(|drawing| &drawing.title);
    let mut assembly = Assembly::new((file, text), &page.written, titles, limits, warnings)?;
    let mut brackets = Brackets::new(text, &drawings, &assembly.labels);
    let mut steps = limits.budget(Limit::Steps);
    let mut size = limits.budget(Limit::AutomatonSize);
    for drawing in drawings {
        let network = flow::network(&drawing, &mut brackets, &mut assembly.labels)?
            .tidy()
            .merge_empty_paths(&mut steps, &mut size)?;
        assembly.define(drawing.title, network, drawing.span);
    }
    warnings.extend(brackets.warnings());
    Ok(assembly.finish(warnings))
}
