//! The rows of one rule: where its lines break, and how far each is indented.

use unicode_width::UnicodeWidthStr;

use super::align::{self, Arrow, Head};
use super::lines::{Line, Margin, Row, WIDTH, end_column, has_blank_between, split_lines};
use crate::notation::{Entry, Piece, Sort};

/// From a sign such as `=` or `(` to what follows it.
const STEP: usize = 2;
/// Lines are not indented further, so that deep brackets cannot make a file much larger.
const DEEPEST_INDENT: usize = 80;

/// The rows of the rule `entry`, whose `=` stands in `sign_column`.
pub(super) fn rows(text: &str, entry: &Entry, sign_column: usize) -> Vec<Row> {
    let mut layout = Layout {
        sign_column,
        openers: Vec::new(),
        rows: Vec::new(),
        arrows: Vec::new(),
    };
    let mut head = None;
    let mut lines = match Head::of(entry) {
        Some(found) => {
            head = Some(found.margin(sign_column));
            split_lines(text, &entry.pieces[found.pieces..])
        }
        None => split_lines(text, &entry.pieces),
    };
    move_bars_to_the_front(&mut lines);
    join_body_to_head(&mut lines);

    for (index, line) in lines.iter().enumerate() {
        if line.follows_blank_line {
            layout.rows.push(Row::default());
        }
        // A comment on a line of its own is indented like the code below it.
        let mut pieces = lines[index..].iter().flat_map(|line| &line.pieces);
        let first_code = pieces.find(|piece| !piece.sort.is_comment());
        let margin = match index {
            0 => head.take().unwrap_or(Margin::blank(0)),
            _ => layout.margin(first_code.map_or(Sort::Word, |piece| piece.sort)),
        };
        layout.add_line(margin, &line.pieces);
    }
    align::arrows(&mut layout.rows, &layout.arrows);
    layout.rows
}

/// A bar at the end of a line goes to the start of the next, where it shows that the rule goes on.
fn move_bars_to_the_front(lines: &mut [Line]) {
    for index in 1..lines.len() {
        let (before, after) = lines.split_at_mut(index);
        let pieces = &mut before[index - 1].pieces;
        let next = &mut after[0].pieces;
        // An empty alternative stays as it is, and so does a bar above a comment.
        let is_movable = matches!(&pieces[..], [.., last_but_one, last]
            if last.sort == Sort::Bar && !matches!(last_but_one.sort, Sort::Bar | Sort::Defines));
        if is_movable && !next[0].sort.is_comment() && next[0].sort != Sort::Bar {
            next.splice(0..0, pieces.pop());
        }
    }
}

/// A body that begins on the line below its `=` is pulled up, unless its first alternative is empty.
fn join_body_to_head(lines: &mut Vec<Line>) {
    let [first, second, ..] = &lines[..] else {
        return;
    };
    let is_sign_alone = matches!(&first.pieces[..], [only] if only.sort == Sort::Defines);
    let start = second.pieces[0].sort;
    if is_sign_alone && !start.is_comment() && start != Sort::Bar {
        let body = lines.remove(1);
        lines[0].pieces.extend(body.pieces);
    }
}

struct Layout {
    sign_column: usize,
    /// The columns of the brackets that are open.
    openers: Vec<usize>,
    rows: Vec<Row>,
    arrows: Vec<Arrow>,
}

impl Layout {
    /// Bars and closers stand under the sign that opens their group, and symbols under its first symbol.
    fn margin(&self, first: Sort) -> Margin {
        let sign = self.openers.last().copied().unwrap_or(self.sign_column);
        let indent = match first {
            Sort::Bar | Sort::Close | Sort::Period | Sort::Defines => sign,
            _ => sign + STEP,
        };
        Margin::blank(indent.min(DEEPEST_INDENT))
    }

    fn add_line(&mut self, mut margin: Margin, mut pieces: &[Piece]) {
        while let Some(cut) = self.cut(&margin, pieces) {
            self.add_row(margin, &pieces[..cut]);
            pieces = &pieces[cut..];
            margin = self.margin(pieces[0].sort);
        }
        self.add_row(margin, pieces);
    }

    fn add_row(&mut self, margin: Margin, pieces: &[Piece]) {
        let row = self.rows.len();
        let added = margin.row(pieces, |piece, before| match piece.sort {
            Sort::Open => self.openers.push(end_column(before)),
            Sort::Close => _ = self.openers.pop(),
            Sort::Arrow if self.openers.is_empty() => self.arrows.push(Arrow {
                row,
                offset: before.len(),
            }),
            _ => {}
        });
        self.rows.push(added);
    }

    /// Before which piece a line that is too long is broken: at the outermost level that has a place
    /// for it, there rather before a bar than between two symbols, and as late as fits.
    fn cut(&self, margin: &Margin, pieces: &[Piece]) -> Option<usize> {
        let mut column = end_column(&margin.0);
        let mut depth = self.openers.len();
        let mut best: Option<(Penalty, usize)> = None;
        for (index, piece) in pieces.iter().enumerate() {
            // Comments and diagrams are laid out by their authors.
            if piece.text.contains('\n') || piece.sort.is_comment() {
                return None;
            }
            if let Some(left) = index.checked_sub(1).map(|index| &pieces[index]) {
                let penalty = Penalty::of_break(left, piece, depth);
                if let Some(penalty) = penalty.filter(|&new| best.is_none_or(|(old, _)| new <= old))
                {
                    best = Some((penalty, index));
                }
                column += usize::from(has_blank_between(left, piece));
            }
            column += piece.text.width();
            if column > WIDTH && best.is_some() {
                return best.map(|(_, index)| index);
            }
            match piece.sort {
                Sort::Open => depth += 1,
                Sort::Close => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        None
    }
}

/// How bad a line break is at some place. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Penalty {
    depth: usize,
    is_within_alternative: bool,
}

impl Penalty {
    /// `None` where no line may break.
    fn of_break(left: &Piece, right: &Piece, depth: usize) -> Option<Self> {
        let ends_symbol = matches!(
            left.sort,
            Sort::Word | Sort::Close | Sort::Postfix | Sort::Other
        );
        let can_start_line = matches!(
            right.sort,
            Sort::Bar | Sort::Word | Sort::Open | Sort::Label
        );
        let is_allowed =
            ends_symbol && can_start_line && left.text != "%prec" && has_blank_between(left, right);
        is_allowed.then_some(Self {
            depth,
            is_within_alternative: right.sort != Sort::Bar,
        })
    }
}
