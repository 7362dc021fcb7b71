//! The style of IBM's older manuals, whose track is underscores and whose junctions are gaps above a bar.

use super::glyphs::{Glyph, at_column};

/// `text` with dashes for its track, if it is drawn in this style. Every offset holds.
pub(super) fn with_dashes(text: &str) -> Option<String> {
    text.lines()
        .find(|line| line.trim_start().starts_with(">>_"))?;
    let mut out = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let is_written = line.contains('=') && !line.contains("__") && !line.contains("|_");
        let is_text = |c: char| c.is_alphanumeric() || c == '"';
        out.extend(line.char_indices().map(|(at, c)| {
            let is_track =
                c == '_' && !(line[..at].ends_with(is_text) && line[at + 1..].starts_with(is_text));
            if is_track && !is_written { '-' } else { c }
        }));
    }
    Some(out)
}

/// Puts a junction wherever a bar of `lower` hangs from `upper`, whose text ends at the offset `end`.
pub(super) fn join(upper: &mut Vec<Glyph>, end: usize, lower: &mut [Glyph]) {
    let is_on_track = |row: &[Glyph], at: usize| {
        [at.wrapping_sub(1), at + 1]
            .iter()
            .any(|&at| row.get(at).is_some_and(|g| g.c == '-'))
    };
    for index in 0..lower.len() {
        let Glyph { c: '|', column, .. } = lower[index] else {
            continue;
        };
        if upper
            .last()
            .is_some_and(|last| last.c == '-' && last.column + 1 == column)
        {
            upper.push(Glyph {
                c: ' ',
                column,
                offset: end,
            });
        }
        let Some(top) = at_column(upper, column) else {
            continue;
        };
        if upper[top].c == ' ' && is_on_track(upper, top) {
            upper[top].c = '+';
        }
        if matches!(upper[top].c, '+' | '|' | '<') && is_on_track(lower, index) {
            lower[index].c = '+';
        }
    }
}
