//! What reports usually mean by a name.

use heck::ToSnakeCase;

/// Words in a name, and the body that goes with them. The first entry that fits counts.
const USUAL: [(&[&str], &str); 11] = [
    (&["endmarker", "eof"], ""),
    (&["newline", "eol"], r"/\r?\n/ "),
    (&["letter", "alpha"], "/[A-Za-z]/ "),
    (&["digit"], "/[0-9]/ "),
    (&["underline", "underscore"], "/_/ "),
    (&["character", "char"], r#"/[^"\n]/ "#),
    (&["string", "str"], r#"/"([^"\\\n]|\\.)*"/ "#),
    (
        &["ident", "identifier", "id", "name"],
        "/[A-Za-z_][A-Za-z0-9_]*/ ",
    ),
    (&["integer", "int"], "/[0-9]+/ "),
    (&["real", "float"], r"/[0-9]+\.[0-9]+/ "),
    (&["number", "numeral", "num"], r"/[0-9]+(\.[0-9]+)?/ "),
];

/// Whether one of `words` is a word of `name`.
pub(super) fn has(name: &str, words: &[&str]) -> bool {
    name.to_snake_case()
        .split('_')
        .any(|word| words.contains(&word))
}

/// Whether one of `words` is the last word of `name`.
pub(super) fn ends_with(name: &str, words: &[&str]) -> bool {
    name.to_snake_case()
        .rsplit('_')
        .next()
        .is_some_and(|word| words.contains(&word))
}

/// The body that a token called `name` mostly has, ready for the period after it.
pub(super) fn usual_body(name: &str) -> Option<&'static str> {
    let snake = name.to_snake_case();
    let mut telling = snake
        .split('_')
        .filter(|word| !["literal", "lit", "unicode", "token", "tok", "t"].contains(word));
    let word = telling.next().filter(|_| telling.next().is_none())?;
    USUAL
        .iter()
        .find(|(words, _)| words.contains(&word))
        .map(|(_, body)| *body)
}

pub(super) fn names_end_of_input(name: &str) -> bool {
    usual_body(name) == Some("")
}

/// Whether `name` is a word in one case that names no kind of token.
pub(super) fn is_like_keyword(name: &str) -> bool {
    let in_one_case = name.chars().all(char::is_lowercase) || name.chars().all(char::is_uppercase);
    in_one_case && usual_body(name).is_none()
}

/// Whether `text` is a word of several letters, as a keyword is.
pub(super) fn is_word(text: &str) -> bool {
    text.len() > 1 && text.chars().all(char::is_alphabetic)
}
