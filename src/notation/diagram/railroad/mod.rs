//! The notation `railroad`: diagrams drawn in text, with ASCII or box characters.
//!
//! ```text
//! list:
//!     .--","--.
//!     V       |
//! >>--+--item-+--><
//! ```
//!
//! Reading takes five steps:
//!
//! 1. `page` tells drawings from titles and written rules.
//! 2. `grid` tells track from text: `item` and `","` are text here, and the `V` is an arrow.
//! 3. `tiles` joins each character of track to its neighbours, and finds the start and the end.
//! 4. `tracks` follows them from junction to junction: four stretches, which meet at the two `+`.
//! 5. `flow` gives each stretch its direction, and the result is an automaton.
//!
//! `brackets` says whether those in a label are symbols or a box.

mod boxes;
mod brackets;
mod cell;
mod characters;
mod flow;
mod glyphs;
mod grid;
mod likeness;
mod lines;
mod neighbours;
mod page;
mod scanner;
mod tiles;
mod tracks;
mod underscores;
mod write;

pub(super) use likeness::{Likeness, likeness};
pub(crate) use write::draw;
pub(in crate::notation) use write::write;

use super::mixed::Assembly;
use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limit, Limits, Span};
use brackets::Brackets;
use grid::{Grid, Stroke};
use page::Page;

pub(super) fn read(
    file: FileId,
    text: &str,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let dashed = underscores::with_dashes(text);
    let (drawn, stroke) = match &dashed {
        Some(dashed) => (dashed.as_str(), Stroke::Underscores),
        None => (text, Stroke::Dashes),
    };
    let page = Page::new(file, drawn, warnings);
    let grid = Grid::new(file, drawn, &page.rows, stroke)?;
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
