//! Tells track from text in the rows of all drawings.

use super::boxes::take_boxes;
use super::cell::Cell;
use super::characters::{is_box_character, is_dash};
use super::glyphs::{Glyph, begins_branch, glyphs};
use super::neighbours::Surroundings;
use super::page::Row;
use super::scanner::Scanner;
use super::underscores;
use crate::source::{Diagnostic, FileId};

/// What the tracks were drawn with in the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stroke {
    Dashes,
    /// These have been replaced by dashes since.
    Underscores,
}

pub(super) struct Grid<'a> {
    pub(super) text: &'a str,
    pub(super) rows: Vec<Vec<Cell>>,
}

impl<'a> Grid<'a> {
    pub(super) fn new(
        file: FileId,
        text: &'a str,
        rows: &[Row],
        stroke: Stroke,
    ) -> Result<Self, Diagnostic> {
        let mut grid = Self {
            text,
            rows: Vec::new(),
        };
        for block in rows.chunk_by(Row::touches) {
            grid.rows.extend(read_block(file, text, block, stroke)?);
        }
        Ok(grid)
    }
}

/// The cells of rows that have no other line between them. Only such rows can be joined by rails.
fn read_block(
    file: FileId,
    text: &str,
    rows: &[Row],
    stroke: Stroke,
) -> Result<Vec<Vec<Cell>>, Diagnostic> {
    let glyphs_of = |row: &Row| glyphs(text, row.range.clone(), row.drawing);
    let mut lines: Vec<Vec<Glyph>> = rows.iter().map(glyphs_of).collect();
    if stroke == Stroke::Underscores {
        for (index, row) in rows.iter().enumerate() {
            if let [upper, lower, ..] = &mut lines[index..] {
                underscores::join(upper, row.range.end, lower);
            }
        }
    }
    let mut boxes = vec![Vec::new(); rows.len()];
    for index in 0..rows.len() {
        if let [above, line, below, ..] = &mut lines[index..] {
            boxes[index + 1] = take_boxes(above, line, below);
        }
    }
    let mut comparisons: Vec<usize> = lines
        .iter()
        .flat_map(|line| comparison_columns(line))
        .collect();
    comparisons.sort_unstable();

    let mut cells: Vec<Vec<Cell>> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let scanner = Scanner {
            file,
            text,
            end: row.range.end,
            row: Surroundings {
                line: &lines[index],
                above: cells.last().map_or(&[], Vec::as_slice),
                below: lines.get(index + 1).map_or(&[], Vec::as_slice),
                is_boxed: is_drawn_with_box_characters(&lines[index]),
                comparisons: &comparisons,
                is_titled: row.drawing > row.range.start,
            },
        };
        cells.push(scanner.cells(&boxes[index])?);
    }
    Ok(cells)
}

/// The first piece of track decides, since a later `-` may be a symbol.
fn is_drawn_with_box_characters(line: &[Glyph]) -> bool {
    let first = line
        .iter()
        .find(|glyph| is_dash(glyph.c) || is_box_character(glyph.c));
    first.is_some_and(|glyph| glyph.c != '-')
}

/// The columns in which a branch begins with an operator such as `<=` or `=`.
fn comparison_columns(line: &[Glyph]) -> Vec<usize> {
    let mut columns = Vec::new();
    for (index, pair) in line.windows(2).enumerate() {
        let compares = matches!(
            (pair[0].c, pair[1].c),
            ('<' | '>' | '!' | '=', '=') | ('<', '>') | ('=', '-' | '─')
        );
        if compares && begins_branch(line, index) {
            columns.push(pair[0].column);
        }
    }
    columns
}
