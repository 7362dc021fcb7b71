//! From pieces to lines of text: where the author broke them, and where a blank stands in them.

use unicode_width::UnicodeWidthStr;

use crate::notation::{Piece, Sort};

/// A longer line is broken, if it has a place for that.
pub(super) const WIDTH: usize = 120;

/// The pieces of one line. There is at least one.
pub(super) struct Line<'t> {
    pub(super) pieces: Vec<Piece<'t>>,
    pub(super) follows_blank_line: bool,
}

/// A line of the result, in the parts that are aligned with those of its neighbours.
#[derive(Default)]
pub(super) struct Row {
    pub(super) code: String,
    /// The comments at its end.
    pub(super) comment: String,
}

impl Row {
    pub(super) fn add_comment(&mut self, comment: &str) {
        if !self.comment.is_empty() {
            self.comment.push(' ');
        }
        self.comment.push_str(comment);
    }
}

/// The column at which `text` ends. A comment or a diagram may hold line breaks.
pub(super) fn end_column(text: &str) -> usize {
    text.rsplit('\n').next().unwrap_or_default().width()
}

pub(super) fn breaks_between(text: &str, start: usize, end: usize) -> usize {
    text[start..end].matches('\n').count()
}

pub(super) fn split_lines<'t>(text: &str, pieces: &[Piece<'t>]) -> Vec<Line<'t>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut previous_end = pieces.first().map_or(0, |piece| piece.start);
    for &piece in pieces {
        let breaks = breaks_between(text, previous_end, piece.start);
        previous_end = piece.end();
        match lines.last_mut() {
            Some(line) if breaks == 0 => line.pieces.push(piece),
            _ => lines.push(Line {
                pieces: vec![piece],
                follows_blank_line: breaks > 1,
            }),
        }
    }
    lines
}

pub(super) fn has_blank_between(left: &Piece, right: &Piece) -> bool {
    match (left.sort, right.sort) {
        _ if left.sort.is_comment() || right.sort.is_comment() => true,
        (Sort::Defines | Sort::Open | Sort::Bar | Sort::Arrow, _) => true,
        (_, Sort::Defines | Sort::Close | Sort::Bar | Sort::Arrow | Sort::Period) => true,
        (Sort::Label, _) | (_, Sort::Postfix) => false,
        (Sort::Other, _) | (_, Sort::Other) => left.end() < right.start,
        _ => true,
    }
}

/// What a row starts with, before its first piece.
pub(super) struct Margin(pub(super) String);

impl Margin {
    pub(super) fn blank(columns: usize) -> Self {
        Self(" ".repeat(columns))
    }

    /// The row of `pieces`. `notice` is shown each piece of its code, and the text before that piece.
    pub(super) fn row(self, pieces: &[Piece], mut notice: impl FnMut(&Piece, &str)) -> Row {
        // A line of nothing but comments is aligned like code.
        let last_code = pieces.iter().rposition(|piece| !piece.sort.is_comment());
        let (code, comments) = pieces.split_at(last_code.map_or(pieces.len(), |last| last + 1));
        let mut row = Row {
            code: self.0,
            comment: String::new(),
        };
        for (index, piece) in code.iter().enumerate() {
            if index > 0 && has_blank_between(&code[index - 1], piece) {
                row.code.push(' ');
            }
            notice(piece, &row.code);
            row.code.push_str(piece.text);
        }
        for comment in comments {
            row.add_comment(comment.text);
        }
        row
    }
}
