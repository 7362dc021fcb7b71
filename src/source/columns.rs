//! Text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// One line for each row, with two spaces between the columns.
pub(crate) fn columns<R: AsRef<[String]>>(rows: &[R]) -> String {
    let mut widths = Vec::new();
    for row in rows.iter().map(R::as_ref) {
        widths.resize(widths.len().max(row.len()), 0);
        widths
            .iter_mut()
            .zip(row)
            .for_each(|(width, cell)| *width = cell.width().max(*width));
    }
    let mut text = String::new();
    for row in rows {
        let mut gap = 0;
        for (cell, width) in row.as_ref().iter().zip(&widths) {
            if !cell.is_empty() {
                text.extend(std::iter::repeat_n(' ', std::mem::take(&mut gap)));
                text.push_str(cell);
            }
            gap += width - cell.width() + 2;
        }
        text.push('\n');
    }
    text
}
