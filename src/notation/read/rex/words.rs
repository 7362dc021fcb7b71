//! The words of a REx grammar.

use std::ops::Range;

pub(super) const TOKENS: &str = "<?TOKENS?>";
/// Only code of the target language follows this.
const ENCORE: &str = "<?ENCORE?>";
const LONG_SIGNS: [&str; 5] = ["::=", "<<", ">>", "\\\\", "=="];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Literal,
    /// `#x20`
    Code,
    Class,
    Sign,
    /// `^Name`, which tells two uses of one token apart.
    Context,
    /// `/* ws: explicit */`
    ExplicitSpace,
    /// `/* ws: definition */`
    SpaceDefinition,
    /// `<?java … ?>`
    Action,
    TokensHeading,
}

#[derive(Clone)]
pub(super) struct Word<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) range: Range<usize>,
}

pub(super) fn split(text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() && !rest.starts_with(ENCORE) {
        let (kind, length) = next(rest);
        let start = text.len() - rest.len();
        words.extend(kind.map(|kind| Word {
            kind,
            text: &rest[..length],
            range: start..start + length,
        }));
        rest = rest[length..].trim_start();
    }
    words
}

/// The kind of the word that `text` starts with, or none for a comment, and its length.
fn next(text: &str) -> (Option<Kind>, usize) {
    let first = text.chars().next().unwrap_or_default();
    // What is never closed takes the rest of the text.
    let through = |from: usize, closer: &str| {
        let found = text[from..].find(closer);
        found.map_or(text.len(), |end| from + end + closer.len())
    };
    let through_name = |from: usize| {
        let is_part = |c: char| c.is_alphanumeric() || "_-.".contains(c);
        let name = text[from..]
            .split(|c| !is_part(c))
            .next()
            .unwrap_or_default();
        from + name.trim_end_matches('-').len()
    };
    if text.starts_with("/*") {
        let length = through(2, "*/");
        let kind = match text[..length].replace(char::is_whitespace, "").as_str() {
            "/*ws:explicit*/" => Some(Kind::ExplicitSpace),
            "/*ws:definition*/" => Some(Kind::SpaceDefinition),
            _ => None,
        };
        return (kind, length);
    }
    if let Some(sign) = LONG_SIGNS.iter().find(|sign| text.starts_with(**sign)) {
        return (Some(Kind::Sign), sign.len());
    }
    let (kind, length) = match first {
        _ if text.starts_with("//") => return (None, through(2, "\n")),
        _ if text.starts_with(TOKENS) => (Kind::TokensHeading, TOKENS.len()),
        _ if text.starts_with("<?") => (Kind::Action, through(2, "?>")),
        _ if text.starts_with("#x") => {
            let rest = text[2..].trim_start_matches(|c: char| c.is_ascii_hexdigit());
            (Kind::Code, text.len() - rest.len())
        }
        '"' | '\'' => (Kind::Literal, through(1, &text[..1])),
        '[' => (Kind::Class, through(1, "]")),
        '^' => (Kind::Context, through_name(1)),
        _ if first.is_alphabetic() || first == '_' => (Kind::Name, through_name(0)),
        _ => (Kind::Sign, first.len_utf8()),
    };
    (Some(kind), length)
}
