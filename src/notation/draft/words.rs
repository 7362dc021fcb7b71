//! What reports usually mean by a name.

use heck::ToSnakeCase;

const LINE_END: &str = r"/\r?\n/ ";

/// Words in a name, and the body that goes with them. The first entry that fits counts.
const USUAL: [(&[&str], &str); 11] = [
    (&["endmarker", "eof", "endoffile"], ""),
    (
        &["newline", "eol", "nl", "endofline", "linebreak"],
        LINE_END,
    ),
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

/// The names that the grammars of parser generators give to terminals.
const TERMINALS: [(&[&str], &str); 23] = [
    (&["lparen", "lpar", "leftparen", "openparen"], "("),
    (&["rparen", "rpar", "rightparen", "closeparen"], ")"),
    (&["lbrace", "lcurly", "leftbrace", "openbrace"], "{"),
    (&["rbrace", "rcurly", "rightbrace", "closebrace"], "}"),
    (&["lbrack", "lbracket", "leftbracket", "openbracket"], "["),
    (&["rbrack", "rbracket", "rightbracket", "closebracket"], "]"),
    (&["comma"], ","),
    (&["semicolon", "semi"], ";"),
    (&["colon"], ":"),
    (&["dot", "period"], "."),
    (&["plus"], "+"),
    (&["minus"], "-"),
    (&["star", "times", "asterisk"], "*"),
    (&["slash", "divide"], "/"),
    (&["percent"], "%"),
    (&["assign"], "="),
    (&["bang"], "!"),
    (&["qmark", "questionmark"], "?"),
    (&["tilde"], "~"),
    (&["ampersand"], "&"),
    (&["true"], "true"),
    (&["false"], "false"),
    (&["null"], "null"),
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
    let word = telling_letters(name);
    USUAL
        .iter()
        .find(|(words, _)| words.contains(&&*word))
        .map(|(_, body)| *body)
}

/// The words of `name` in a row, without those that only say that it is a token.
fn telling_letters(name: &str) -> String {
    let snake = name.to_snake_case();
    let is_telling =
        |word: &&str| !["literal", "lit", "unicode", "token", "tok", "t"].contains(word);
    snake.split('_').filter(is_telling).collect()
}

/// The terminal that a token called `name` mostly is.
pub(super) fn usual_terminal(name: &str) -> Option<&'static str> {
    let word = telling_letters(name);
    let entry = TERMINALS.iter().find(|(words, _)| words.contains(&&*word));
    entry.map(|(_, terminal)| *terminal)
}

/// Whether `name` is that of a sign, and a keyword in some languages too.
pub(super) fn is_operator_word(name: &str) -> bool {
    has(
        name,
        &[
            "plus", "minus", "times", "divide", "percent", "assign", "period",
        ],
    )
}

pub(super) fn names_line_end(name: &str) -> bool {
    usual_body(name) == Some(LINE_END)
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
