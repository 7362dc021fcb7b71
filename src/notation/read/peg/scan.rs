//! Splits the text of a PEG into words.

use std::ops::Range;

use super::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The name of a rule that is being defined. The sign after it has no word.
    Head,
    Name,
    /// With its quote marks, and with the `i` of one that ignores case.
    Literal,
    /// `[a-z]`
    Class,
    /// `{ … }`: code of another language.
    Action,
    /// `name=` or `name:`, for the sake of an action.
    Label,
    /// Any other character.
    Sign(char),
}

#[derive(Clone, Debug)]
pub(super) struct Word<'t> {
    pub(super) kind: Kind,
    pub(super) text: &'t str,
    pub(super) range: Range<usize>,
}

pub(super) fn words(text: &str, style: Style) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut start = gap(text, style);
    while start < text.len() {
        let starts_line = start == 0 || text[..start].ends_with(['\n', '\u{feff}']);
        let (kind, length, passed) = word(&text[start..], starts_line, style);
        let range = start..start + length;
        start = range.end + passed;
        start += gap(&text[start..], style);
        words.extend(kind.map(|kind| Word {
            kind,
            text: &text[range.clone()],
            range,
        }));
    }
    words
}

/// The word at the front of `rest`: its kind unless it means nothing here, its length, and how
/// much text after it belongs to it.
fn word(rest: &str, starts_line: bool, style: Style) -> (Option<Kind>, usize, usize) {
    let name = name(rest);
    if name > 0 {
        let behind = &rest[name..];
        return match (
            head_sign(behind, starts_line, style),
            label_sign(behind, style),
        ) {
            (Some(sign), _) => (Some(Kind::Head), name, sign),
            (_, Some(sign)) => (Some(Kind::Label), name, sign),
            _ => (Some(Kind::Name), name, 0),
        };
    }
    let first = rest.chars().next().unwrap_or_default();
    let (kind, length) = match first {
        '@' if starts_line && style == Style::Python => return (None, meta_line(rest), 0),
        '"' | '\'' => (Kind::Literal, literal(rest, style)),
        '[' if style != Style::Python => (Kind::Class, up_to(rest, ']')),
        '{' => (Kind::Action, action(rest)),
        _ => (Kind::Sign(first), None),
    };
    match length {
        Some(length) => (Some(kind), length, 0),
        None => (Some(Kind::Sign(first)), first.len_utf8(), 0),
    }
}

fn name(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_');
    end.unwrap_or(text.len())
}

/// The length of what follows the name in the head of a rule, up to the end of its sign.
fn head_sign(text: &str, starts_line: bool, style: Style) -> Option<usize> {
    let rest = match style {
        Style::Arrow => {
            let rest = text.trim_start();
            (["<-", "←", "⟵"].iter()).find_map(|arrow| rest.strip_prefix(arrow))?
        }
        // A name for messages may stand before the sign.
        Style::Equals => {
            let rest = &text[gap(text, style)..];
            let quoted = rest.starts_with('"').then(|| up_to(rest, '"')).flatten();
            rest[quoted.unwrap_or(0)..].trim_start().strip_prefix('=')?
        }
        Style::Python if starts_line => {
            let rest = without_type(text).trim_start_matches(' ');
            let rest = rest.strip_prefix("(memo)").unwrap_or(rest);
            rest.trim_start_matches(' ').strip_prefix(':')?
        }
        Style::Python => return None,
    };
    Some(text.len() - rest.len())
}

fn label_sign(text: &str, style: Style) -> Option<usize> {
    let rest = match style {
        Style::Python => without_type(text).strip_prefix('=')?,
        Style::Arrow | Style::Equals => text.strip_prefix(':')?,
    };
    Some(text.len() - rest.len())
}

/// `text` without a type in brackets at its front, such as `[expr_ty]`.
fn without_type(text: &str) -> &str {
    let typed = text.starts_with('[').then(|| up_to(text, ']')).flatten();
    &text[typed.unwrap_or(0)..]
}

fn literal(text: &str, style: Style) -> Option<usize> {
    let length = up_to(text, text.chars().next()?)?;
    let ignores_case = style != Style::Python && name(&text[length..]) == 1;
    Some(length + usize::from(ignores_case && text[length..].starts_with('i')))
}

/// The length of `text` from its first character to a `closer` in the same line that is not escaped.
fn up_to(text: &str, closer: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        match c {
            '\\' => _ = characters.next(),
            '\n' => return None,
            _ if c == closer => return Some(at + 1),
            _ => {}
        }
    }
    None
}

/// The length of the braces at the front of `text`. Ones that are never closed take all of it.
fn action(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let quoted = matches!(c, '"' | '\'').then(|| up_to(&text[at..], c));
        at += quoted.flatten().unwrap_or(c.len_utf8());
        match c {
            '{' => depth += 1,
            '}' if depth == 1 => break,
            '}' => depth -= 1,
            _ => {}
        }
    }
    Some(at)
}

/// The length of a setting for Python's generator, such as `@trailer '''…'''`.
fn meta_line(text: &str) -> usize {
    let line = text.lines().next().unwrap_or(text);
    let long = ["'''", "\"\"\""].into_iter().find_map(|quotes| {
        let start = line.find(quotes)? + quotes.len();
        Some(start + text[start..].find(quotes)? + quotes.len())
    });
    long.unwrap_or(line.len())
}

/// The length of the white space and comments at the front of `text`.
fn gap(text: &str, style: Style) -> usize {
    let has_c_comments = style != Style::Python;
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let closer = match rest.get(..2) {
            _ if rest.starts_with('#') => "\n",
            Some("//" | "--") if has_c_comments => "\n",
            Some("/*") if has_c_comments => "*/",
            _ => return text.len() - rest.len(),
        };
        rest = rest.split_once(closer).map_or("", |(_, behind)| behind);
    }
}
