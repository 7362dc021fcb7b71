//! Tells the rows of an HTML table that hold rules from the remarks that stand between them.
//!
//! The first `::=` shows in which column the bodies start. A row that goes on with a rule has no word
//! before that column. A remark has, as it stands below the names or spans the whole table.

use std::cmp::Ordering;
use std::ops::Range;

use super::markup::Element;
use crate::notation::typography::lookalikes::has_colons_equals;

#[derive(Default)]
pub(super) struct Rows {
    /// The column of the first `::=`.
    sign_column: Option<usize>,
    /// Whether a cell spans several rows, so that the cells of a row no longer tell its columns.
    is_irregular: bool,
    row: Row,
}

#[derive(Default)]
struct Row {
    /// Where it starts in the text of the page.
    start: usize,
    /// The column of the current cell, and that of the next.
    column: usize,
    next_column: usize,
    /// The columns of its first cell with text.
    first_cell: Option<Range<usize>>,
    has_sign: bool,
}

impl Rows {
    pub(super) fn start_row(&mut self, start: usize) {
        self.row = Row {
            start,
            ..Row::default()
        };
    }

    pub(super) fn start_cell(&mut self, cell: &Element) {
        let width = cell.attribute("colspan").and_then(|n| n.parse().ok());
        self.row.column = self.row.next_column;
        self.row.next_column = self.row.column.saturating_add(width.unwrap_or(1));
        self.is_irregular |= cell.attribute("rowspan").is_some();
    }

    pub(super) fn add_text(&mut self, words: &str) {
        if !words.is_empty() {
            let columns = self.row.column..self.row.next_column;
            self.row.first_cell.get_or_insert(columns);
        }
        if has_colons_equals(words) {
            self.row.has_sign = true;
            self.sign_column.get_or_insert(self.row.column);
        }
    }

    /// Where the current row starts, if it is a remark. It reaches to the end of `page`.
    pub(super) fn remark_start(&self, page: &str) -> Option<usize> {
        let text = page.get(self.row.start..)?.trim();
        let cell = self.row.first_cell.as_ref()?;
        let sign_column = self.sign_column?;
        let is_off_column = match cell.start.cmp(&sign_column) {
            Ordering::Less => cell.end > sign_column + 1 || text.starts_with(char::is_alphabetic),
            // The row has a sign of its own, and a body in the next cell.
            Ordering::Equal => cell.end < self.row.next_column && text.starts_with(['{', '=', ':']),
            Ordering::Greater => false,
        };
        let is_remark = is_off_column
            && !text.starts_with('|')
            && !self.row.has_sign
            && !self.is_irregular
            // The reader needs the heading that says where the tokens start.
            && !text.ends_with("terminals");
        is_remark.then_some(self.row.start)
    }
}
