//! Text in and out of DOT's strings. Graphviz reads escapes and HTML entities in every label.

use html5gum::{Token, Tokenizer};

use crate::source::is_hidden;

/// No name of an entity is longer.
const LONGEST_ENTITY: usize = 32;

/// The string that Graphviz shows as `text`.
pub(crate) fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '&' => out.push_str("&amp;"),
            '\n' => out.push_str("\\n"),
            c if is_hidden(c) => out.push(char::REPLACEMENT_CHARACTER),
            c => out.push(c),
        }
    }
    out + "\""
}

fn inside(text: &str) -> &str {
    text.get(1..text.len().saturating_sub(1))
        .unwrap_or_default()
}

/// What a quoted string says. An escape that Graphviz does not know stays, so `/\d+/` is a regex.
pub(super) fn of_string(string: &str) -> String {
    let is_regex = inside(string).len() > 2
        && inside(string).starts_with('/')
        && inside(string).ends_with('/');
    let mut out = String::new();
    let mut characters = inside(string).chars();
    while let Some(c) = characters.next() {
        match (c == '\\').then(|| characters.next()).flatten() {
            None => out.push(c),
            Some(escaped @ ('"' | '\\')) => out.push(escaped),
            Some('\n') => {}
            Some('\r') => _ = characters.next(),
            Some('n' | 'l' | 'r') if !is_regex => out.push('\n'),
            Some(other) => out.extend([c, other]),
        }
    }
    without_entities(&out)
}

/// What an HTML-like string shows.
pub(super) fn of_html(html: &str) -> String {
    let shown: String = inside(html)
        .split('<')
        .map(|part| part.split_once('>').map_or(part, |(_, text)| text))
        .collect();
    without_entities(&shown)
}

/// The character that `&name;` stands for.
fn entity(name: &str) -> Option<char> {
    if let Some(code) = name.strip_prefix('#') {
        let number = match code.strip_prefix(['x', 'X']) {
            Some(hex) => u32::from_str_radix(hex, 16),
            None => code.parse(),
        };
        return char::from_u32(number.ok()?);
    }
    if name.len() > LONGEST_ENTITY || !name.chars().all(|c| c.is_ascii_alphanumeric()) {
        return None;
    }
    // Labels use this one for a plain blank.
    if name == "nbsp" {
        return Some(' ');
    }
    match Tokenizer::new(&format!("&{name};")).next()? {
        Ok(Token::String(text)) => str::from_utf8(&text).ok()?.parse().ok(),
        _ => None,
    }
}

fn without_entities(text: &str) -> String {
    let mut parts = text.split('&');
    let mut out = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, rest) = part.split_once(';').unwrap_or_default();
        match entity(name) {
            Some(c) => out += &format!("{c}{rest}"),
            None => out += &format!("&{part}"),
        }
    }
    out
}
