//! How the own notation spells names, literals, regexes and classes so that they are read back as
//! they are. The other notations borrow some of this.

use std::fmt::Write;

use crate::grammar::CharSet;
use crate::notation::typography::lookalikes::ascii_twin;
use crate::source::is_hidden;

/// A name as the own notation writes it: in angle brackets, unless it is a word.
pub(crate) fn name(text: &str) -> String {
    let word =
        |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || c == '_');
    if text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.split('-').all(word) {
        text.to_owned()
    } else {
        format!(
            "<{}>",
            text.replace(|c: char| matches!(c, '<' | '>') || is_hidden(c), "_")
        )
    }
}

/// Whether `c` can be seen in print, and is read back as itself.
pub(super) fn is_printable(c: char) -> bool {
    let odd = matches!(c, '‚' | '„' | '\u{fb00}'..='\u{fb06}') || ascii_twin(c).is_some();
    matches!(c, ' '..='~') || (!c.is_ascii() && !odd && c.escape_debug().len() == 1)
}

/// `text` between quote marks that it does not hold, if there are such and all of it can be seen.
pub(super) fn in_quotes(text: &str) -> Option<String> {
    let quote = ['"', '\'']
        .into_iter()
        .find(|&quote| !text.contains(quote))?;
    text.chars()
        .all(is_printable)
        .then(|| format!("{quote}{text}{quote}"))
}

/// `text` by the codes of its characters, as in `%x0D.0A`.
pub(super) fn codes(text: &str) -> String {
    let codes: Vec<String> = text.chars().map(|c| format!("{:02X}", c as u32)).collect();
    format!("%x{}", codes.join("."))
}

pub(super) fn text(text: &str) -> String {
    // In quotes, these would be read as the control characters that they name.
    let looks_like_escape = matches!(text, r"\n" | r"\t" | r"\r");
    match in_quotes(text) {
        Some(quoted) if !looks_like_escape => quoted,
        _ => codes(text),
    }
}

/// What bare white space means in a regex.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WhiteSpace {
    Matched,
    /// Under the flag `x` it means nothing, but its escape would.
    Layout,
}

/// `pattern` between slashes, on one line.
pub(super) fn regex(pattern: &str) -> String {
    // `//` would begin a comment.
    if pattern.is_empty() {
        return "/(?:)/".to_owned();
    }
    let mut written = with_escapes(pattern, WhiteSpace::Matched);
    let has_hidden_space = pattern.contains(|c: char| c.is_whitespace() && is_hidden(c));
    let meaning = |pattern: &str| regex_syntax::parse(pattern).ok();
    if has_hidden_space && meaning(pattern) != meaning(&written) {
        written = with_escapes(pattern, WhiteSpace::Layout);
    }
    format!("/{written}/")
}

/// `pattern` with escapes for slashes and hidden characters. Layout becomes blanks.
fn with_escapes(pattern: &str, white_space: WhiteSpace) -> String {
    let mut out = String::new();
    let mut escaped = false;
    for c in pattern.chars() {
        let c = if white_space == WhiteSpace::Layout && !escaped && c.is_whitespace() {
            ' '
        } else {
            c
        };
        if (c == '/' || is_hidden(c)) && !escaped {
            out.push('\\');
        }
        match c {
            '\n' => out.push('n'),
            '\r' => out.push('r'),
            '\t' => out.push('t'),
            _ if is_hidden(c) => _ = write!(out, "x{{{:X}}}", u32::from(c)),
            _ => out.push(c),
        }
        escaped = c == '\\' && !escaped;
    }
    out
}

/// `set`, or its complement and a `^`, whichever has fewer ranges.
pub(super) fn shorter_of(set: &CharSet) -> (&'static str, CharSet) {
    let mut complement = set.clone();
    complement.negate();
    // No notation has an empty class, so an empty set has to be negated and a full one must not be.
    let is_shorter =
        !complement.ranges().is_empty() && complement.ranges().len() < set.ranges().len();
    if set.ranges().is_empty() || is_shorter {
        ("^", complement)
    } else {
        ("", set.clone())
    }
}

/// `set` as a class in the syntax of regexes.
fn bracketed(set: &CharSet) -> String {
    let (negation, set) = shorter_of(set);
    let mut out = format!("[{negation}");
    let character = |out: &mut String, c: char| match c {
        '\\' | '[' | ']' | '^' | '-' | '&' | '~' => out.extend(['\\', c]),
        '\n' | '\r' | '\t' => out.extend(c.escape_default()),
        ' '..='~' => out.push(c),
        _ => _ = write!(out, "\\x{{{:X}}}", c as u32),
    };
    for range in set.ranges() {
        character(&mut out, range.start());
        if range.len() > 2 {
            out.push('-');
        }
        if range.len() > 1 {
            character(&mut out, range.end());
        }
    }
    out + "]"
}

/// `set` as a range if it is one, and else in brackets.
pub(super) fn class(set: &CharSet) -> String {
    match set.ranges() {
        [range] if range.start().is_ascii_graphic() && range.end().is_ascii_graphic() => {
            format!(
                "{}..{}",
                text(&range.start().to_string()),
                text(&range.end().to_string())
            )
        }
        [range] => format!("%x{:02X}-{:02X}", range.start() as u32, range.end() as u32),
        _ => format!("%{}", bracketed(set)),
    }
}
