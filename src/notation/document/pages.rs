//! Plain text that is laid out in pages and numbered sections, as an RFC is.

use std::ops::Range;

use super::excerpt::lines;

/// The title block of an RFC is within so many lines of text.
const OPENING_LINES: usize = 12;

pub(crate) fn is_rfc(text: &str) -> bool {
    let lines = text.lines().map(str::trim_start);
    let mut opening = lines.filter(|line| !line.is_empty()).take(OPENING_LINES);
    let says_so = |line: &str| {
        line.starts_with("Request for Comments:") || line.starts_with("Internet-Draft")
    };
    opening.any(says_so) || page_breaks(text).len() > 1
}

/// Each range goes from the blank lines above a footer to those below the next header.
pub(crate) fn page_breaks(text: &str) -> Vec<Range<usize>> {
    let mut breaks: Vec<Range<usize>> = Vec::new();
    let mut content_end = 0;
    let mut in_break = false;
    // The oldest layout has only the title for a header, which is known by the footer before it.
    let mut awaits_title = false;
    for (range, line) in lines(text) {
        if is_footer(line) || is_old_footer(line) {
            awaits_title = is_old_footer(line);
            if !in_break {
                breaks.push(content_end..range.end);
            }
            in_break = true;
        } else if !line.trim().is_empty() {
            in_break &= std::mem::take(&mut awaits_title) || is_header(line);
            content_end = range.end;
        }
        if let Some(gap) = breaks.last_mut().filter(|_| in_break) {
            gap.end = range.end;
        }
    }
    breaks
}

fn is_footer(line: &str) -> bool {
    let Some(line) = line.trim_end().strip_suffix(']') else {
        return false;
    };
    line.rsplit_once("[Page ")
        .is_some_and(|(_, number)| number.chars().all(char::is_alphanumeric))
}

/// As in RFC 822: `August 13, 1982    - 12 -    RFC #822`.
fn is_old_footer(line: &str) -> bool {
    let page = line
        .split_once(" - ")
        .and_then(|(_, rest)| rest.split_once(" - "));
    page.is_some_and(|(number, rest)| {
        !number.contains(' ') && rest.trim_start().starts_with("RFC #")
    })
}

fn is_header(line: &str) -> bool {
    line.trim_start_matches('\u{c}').starts_with("RFC ")
        || line.trim_start().starts_with("Internet-Draft")
}

/// Whether `line` is the title of an appendix, or of a section with a number such as `3.`.
pub(super) fn is_heading(line: &str) -> bool {
    let first_word = line.split_whitespace().next().unwrap_or_default();
    let is_numbered = first_word.trim_end_matches('.').parse::<u8>().is_ok();
    line.starts_with("Appendix ") || (is_numbered && !line.starts_with(' '))
}
