//! Text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// The spaces between two columns.
const GUTTER: usize = 2;

/// One line for each row. No line ends in spaces.
pub(crate) fn columns<R: AsRef<[String]>>(rows: &[R]) -> String {
    let mut widths = Vec::new();
    for row in rows.iter().map(R::as_ref) {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }
    let mut text = String::new();
    for row in rows {
        // Spaces are written only once a cell follows them.
        let mut pending_spaces = 0;
        for (cell, width) in row.as_ref().iter().zip(&widths) {
            if !cell.is_empty() {
                text.extend(std::iter::repeat_n(' ', pending_spaces));
                text.push_str(cell);
                pending_spaces = 0;
            }
            pending_spaces += width - cell.width() + GUTTER;
        }
        text.push('\n');
    }
    text
}
