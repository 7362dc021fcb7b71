//! Lays out a text in the own notation, as `elr fmt` does.
//!
//! The author's line breaks and paragraphs stay. All other white space is decided here:
//!
//! ```text
//! Sum=Product{"+" Product}.                   Sum     = Product { "+" Product } .
//! Product = "(" Sum ")" -> Group |      ──▶   Product = "(" Sum ")" -> Group
//!   number->Number.                                   | number      -> Number .
//! ```
//!
//! The formatter moves pieces and does not look into them. Beside a piece of a sort that it does not
//! know, it leaves a blank just where the author did. So the notation can grow with no change here.

mod align;
mod lines;
mod rule;

use crate::notation::{Entry, EntryKind, Sort, entries};
use crate::source::Diagnostic;
use lines::{Line, Margin, Row, breaks_between, split_lines};

/// The blanks before a further line of a declaration.
const CONTINUATION_INDENT: usize = 4;

/// `text` in its standard layout. It has to be free of misprints.
pub(crate) fn format(text: &str) -> Result<String, Diagnostic> {
    let first_line = text.split_inclusive('\n').next().unwrap_or_default();
    let uses_crlf = first_line.ends_with("\r\n");
    let text = with_plain_line_ends(text);
    let before = entries(&text)?;
    let formatted = align::join(&rows(&text, &before));

    // White space can matter, as in `a[+b]` and `a [+b]`. A file is never written with another meaning.
    if spelling(&before) != spelling(&entries(&formatted)?) {
        return Err(
            Diagnostic::refusal("formatting would change how this file is read")
                .note("this is a fault of the formatter, and the file is left as it is"),
        );
    }
    Ok(if uses_crlf {
        formatted.replace('\n', "\r\n")
    } else {
        formatted
    })
}

/// A lone carriage return ends a line too, for the reader.
fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The pieces of all entries, each with the kind of entry that it begins.
fn spelling<'t>(entries: &[Entry<'t>]) -> Vec<(Option<EntryKind>, &'t str)> {
    let mut spelling = Vec::new();
    for entry in entries {
        let mut begins = Some(entry.kind).filter(|&kind| kind != EntryKind::Comment);
        for piece in &entry.pieces {
            spelling.push((begins.take(), piece.text));
        }
    }
    spelling
}

fn rows(text: &str, entries: &[Entry]) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    let sign_columns = align::sign_columns(text, entries);
    let mut previous_end = 0;
    for (entry, sign_column) in entries.iter().zip(sign_columns) {
        let range = entry.range();
        let breaks = breaks_between(text, previous_end, range.start);
        previous_end = range.end;
        if let Some(last) = rows.last_mut() {
            if breaks == 0 && entry.kind == EntryKind::Comment {
                last.add_comment(&text[range]);
                continue;
            }
            if breaks > 1 {
                rows.push(Row::default());
            }
        }
        match entry.kind {
            EntryKind::Rule => rows.extend(rule::rows(text, entry, sign_column)),
            _ => rows.extend(declaration_rows(&split_lines(text, &entry.pieces))),
        }
    }
    rows
}

fn declaration_rows(lines: &[Line]) -> Vec<Row> {
    let mut rows = Vec::new();
    for line in lines {
        let is_continued = !rows.is_empty() && line.pieces[0].sort != Sort::Close;
        let indent = if is_continued { CONTINUATION_INDENT } else { 0 };
        rows.push(Margin::blank(indent).row(&line.pieces, |_, _| {}));
    }
    rows
}
