//! Sorts the lines of a file into drawings, their titles, text in the own notation, and prose.

use std::ops::Range;

use super::lines::{Kind, Line, lines, title};
use crate::grammar::Name;
use crate::notation::diagram::label::diagram_name;
use crate::notation::typography::spelling::plain_name;
use crate::source::{Diagnostic, FileId, Span};

/// A line of a drawing.
pub(super) struct Row {
    /// Counted from 0.
    line: usize,
    pub(super) range: Range<usize>,
    /// Where the drawing begins, behind a title in the same line.
    pub(super) drawing: usize,
    /// The title in or above this line.
    pub(super) title: Option<Name>,
}

impl Row {
    /// Whether `lower` is the very next line.
    pub(super) fn touches(&self, lower: &Self) -> bool {
        self.line + 1 == lower.line
    }
}

pub(super) struct Page {
    pub(super) rows: Vec<Row>,
    /// The paragraphs in the own notation.
    pub(super) written: Vec<Range<usize>>,
}

impl Page {
    pub(super) fn new(file: FileId, text: &str, warnings: &mut Vec<Diagnostic>) -> Self {
        let mut lines = lines(text);
        let rows = take_rows(file, &mut lines);
        let mut written = Vec::new();
        let mut first_prose = None;
        for paragraph in lines.split(|line| line.kind == Kind::Blank || line.is_drawing()) {
            let (Some(first), Some(last)) = (paragraph.first(), paragraph.last()) else {
                continue;
            };
            if paragraph.iter().any(is_own_notation) {
                written.push(first.offset..last.offset + last.text.len());
            } else if first_prose.is_none() {
                first_prose = Some(Span::new(
                    file,
                    first.offset..first.offset + first.text.len(),
                ));
            }
        }
        if let Some(span) = first_prose {
            let warning =
                Diagnostic::warning("text that is neither a diagram nor a rule is skipped");
            warnings.push(warning.at(span).help("write `//` before it"));
        }
        Self { rows, written }
    }
}

fn is_own_notation(line: &Line) -> bool {
    line.kind == Kind::Comment || line.text.contains(['=', '%', '|', '"', '{', '}'])
}

/// The rows of all drawings. A line that becomes the title of one is blank afterwards.
fn take_rows(file: FileId, lines: &mut [Line]) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut last_text = None;
    for index in 0..lines.len() {
        let line = &lines[index];
        let start = match line.kind {
            Kind::Drawing(start) => start,
            Kind::Text | Kind::Rails => {
                last_text = Some(index);
                continue;
            }
            Kind::Blank | Kind::Comment => continue,
        };
        let mut row = Row {
            line: index,
            range: line.offset..line.offset + line.text.len(),
            drawing: line.offset + start,
            title: name(file, line, start),
        };
        // The text above a drawing is its title, unless one of its rows has a title in front.
        let mut block = lines[index..].iter().take_while(|line| line.is_drawing());
        if let Some(above) = last_text.take()
            && block.all(|line| line.kind == Kind::Drawing(0))
        {
            let above: &mut Line = &mut lines[above];
            row.title = name(file, above, above.text.len());
            if row.title.is_some() {
                above.kind = Kind::Blank;
            }
        }
        rows.push(row);
    }
    rows
}

/// The name of a rule, if the first `length` bytes of `line` are a title.
fn name(file: FileId, line: &Line, length: usize) -> Option<Name> {
    let front = line.text.get(..length)?;
    let written = title(front)?;
    let start = line.offset + front.len() - front.trim_start().len();
    let without_angles = written.trim_start_matches('<').trim_end_matches('>');
    Some(Name {
        text: diagram_name(written).unwrap_or_else(|| plain_name(without_angles)),
        span: Span::new(file, start..start + written.len()),
    })
}
