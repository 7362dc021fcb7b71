//! Literals that hold a regex, such as `"[a-z]+"`.

use super::class::has_plain_range;
use super::lexemes::bounded;

const POSIX_CLASSES: [&str; 7] = [
    "[:alnum:]",
    "[:alpha:]",
    "[:digit:]",
    "[:lower:]",
    "[:space:]",
    "[:upper:]",
    "[:xdigit:]",
];

/// Whether `text` is a regex with a class that no language has as a terminal, such as `[a-z]`.
pub(super) fn is_surely_regex(text: &str) -> bool {
    let has_class = bracketed(text).any(has_plain_range)
        || POSIX_CLASSES.iter().any(|class| text.contains(class));
    has_class && as_regex(text).is_some()
}

/// `text` as a regex, if it looks like one in a grammar that is known to have some.
pub(super) fn as_regex(text: &str) -> Option<String> {
    // `[]`, `[*]` and `.*` are terminals of many languages.
    let has_class = bracketed(text).any(|content| content.len() > 1);
    let has_loop = [".*", ".+", "\\d", "\\s", "\\w"]
        .iter()
        .any(|sign| text.contains(sign) && text.len() > sign.len());
    if !has_class && !has_loop {
        return None;
    }
    // POSIX wants a second pair of brackets around these, which authors often leave out.
    let mut pattern = text.to_owned();
    for class in POSIX_CLASSES {
        pattern = pattern.replace(class, &format!("[{class}]"));
    }
    let is_valid = regex_syntax::ast::parse::Parser::new()
        .parse(&pattern)
        .is_ok();
    is_valid.then_some(pattern)
}

/// What stands between each `[` of `text` and the next `]`.
fn bracketed(text: &str) -> impl Iterator<Item = &str> {
    let behind_openers = bounded(text).split('[').skip(1);
    behind_openers.filter_map(|rest| Some(rest.split_once(']')?.0))
}
