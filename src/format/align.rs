//! What stands in columns: the `=` of neighbouring rules, the arrows of one rule, and comments at line ends.

use unicode_width::UnicodeWidthStr;

use super::lines::{Margin, Row, WIDTH, breaks_between, end_column};
use crate::notation::{Entry, EntryKind, Sort};

/// A rule with a wider head does not push the `=` of its neighbours to the right.
const WIDEST_ALIGNED_HEAD: usize = 40;
/// The least number of blanks before a comment at the end of a line.
const COMMENT_GAP: usize = 2;

/// What stands before the `=` or `|=` of a rule.
pub(super) struct Head {
    text: String,
    /// How many pieces it has.
    pub(super) pieces: usize,
    /// The width of `=` or `|=`.
    sign_width: usize,
}

impl Head {
    /// `None` for a head with a comment in it, which keeps its own layout.
    pub(super) fn of(rule: &Entry) -> Option<Self> {
        let sign = rule
            .pieces
            .iter()
            .position(|piece| piece.sort == Sort::Defines)?;
        let pieces = &rule.pieces[..sign];
        if pieces.iter().any(|piece| piece.sort.is_comment()) {
            return None;
        }
        Some(Self {
            text: Margin::blank(0).row(pieces, |_, _| {}).code,
            pieces: sign,
            sign_width: rule.pieces[sign].text.width(),
        })
    }

    /// The column of the `=` if just one blank follows the head.
    fn least_sign_column(&self) -> usize {
        self.text.width() + self.sign_width
    }

    /// The head, with the blanks that put the `=` in `sign_column`.
    pub(super) fn margin(&self, sign_column: usize) -> Margin {
        let blanks = 1 + sign_column - self.least_sign_column();
        Margin(format!("{}{}", self.text, " ".repeat(blanks)))
    }
}

/// For each entry that is a rule, the column of its `=`. Rules share that column unless a blank line
/// or a declaration stands between them.
pub(super) fn sign_columns(text: &str, entries: &[Entry]) -> Vec<usize> {
    let least_column = |entry: &Entry| match entry.kind {
        EntryKind::Rule => Head::of(entry).map_or(0, |head| head.least_sign_column()),
        _ => 0,
    };
    let are_neighbours = |one: &Entry, next: &Entry| {
        let breaks = breaks_between(text, one.range().end, next.range().start);
        breaks <= 1 && one.kind != EntryKind::Declaration
    };
    let mut columns = Vec::new();
    for paragraph in entries.chunk_by(are_neighbours) {
        let least: Vec<usize> = paragraph.iter().map(least_column).collect();
        let aligned = least
            .iter()
            .filter(|&&column| column <= WIDEST_ALIGNED_HEAD);
        let shared = aligned.copied().max().unwrap_or(0);
        columns.extend(least.iter().map(|&column| column.max(shared)));
    }
    columns
}

/// Puts the arrows of one rule under each other, if each has a row of its own and there is room.
pub(super) fn arrows(rows: &mut [Row], arrows: &[Arrow]) {
    let share_a_row = arrows.windows(2).any(|pair| pair[0].row == pair[1].row);
    let mut column = 0;
    let mut widest_rest = 0;
    for arrow in arrows {
        let (before, rest) = rows[arrow.row].code.split_at(arrow.offset);
        column = column.max(end_column(before));
        widest_rest = widest_rest.max(rest.width());
    }
    // Blanks before an arrow would move a bracket behind it away from the lines that hang from it.
    let has_more_behind = |arrow: &Arrow| rows[arrow.row].code[arrow.offset..].contains('|');
    if share_a_row || column + widest_rest > WIDTH || arrows.iter().any(has_more_behind) {
        return;
    }
    for arrow in arrows {
        let code = &mut rows[arrow.row].code;
        let blanks = column - end_column(&code[..arrow.offset]);
        code.insert_str(arrow.offset, &" ".repeat(blanks));
    }
}

/// The text of all rows. The comments at the ends of neighbouring rows start in one column.
pub(super) fn join(rows: &[Row]) -> String {
    let mut text = String::new();
    for run in rows.chunk_by(|one, next| !one.comment.is_empty() && !next.comment.is_empty()) {
        let widest = run.iter().map(|row| end_column(&row.code)).max();
        for row in run {
            text.push_str(&row.code);
            if !row.comment.is_empty() {
                let blanks = widest.unwrap_or(0) - end_column(&row.code) + COMMENT_GAP;
                text.push_str(&" ".repeat(blanks));
                text.push_str(&row.comment);
            }
            text.push('\n');
        }
    }
    text
}

/// An arrow that names the variant of a top-level alternative.
pub(super) struct Arrow {
    pub(super) row: usize,
    /// In bytes, from the start of the row.
    pub(super) offset: usize,
}
