//! Tells an alias that spells its token, as in `%token ARROW "->"`, from one that only describes it.
//!
//! To Bison an alias is a second name. Since a `.y` file has no lexer, a spelling is worth having.

/// Aliases that describe a token even if it is named so.
const KINDS: &str = "identifier ident id name number num integer float real string character \
    literal newline eof";

/// Further words that name a class of texts.
const CLASSES: &str = "boolean char comment const constant dedent digit eol error indent int \
    invalid keyword label letter op operator space str symbol text token type unknown value var \
    variable whitespace word";

/// The text of the token `name`, if its alias gives that.
///
/// A word that is unlike the name is a spelling too, unless the token has a value or either names a class of words.
pub(super) fn spelling<'a>(name: &str, alias: &'a str, has_value: bool) -> Option<&'a str> {
    let quoted = alias
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''));
    if let Some(text) = quoted.filter(|text| !text.is_empty()) {
        return Some(text);
    }
    let name = name.to_lowercase();
    let word = alias.to_lowercase();
    if word.is_empty() || is_among(&word, KINDS) {
        return None;
    }
    let is_sign = !word.contains(|c: char| c.is_alphanumeric() || c == ' ');
    let is_keyword = name.split('_').any(|part| part == word) || name.ends_with(&word);
    let is_other_word = !has_value
        && word.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !names_class(&word)
        && !names_class(&name);
    (is_sign || is_keyword || is_other_word).then_some(alias)
}

fn names_class(name: &str) -> bool {
    name.split('_')
        .any(|word| is_among(word, KINDS) || is_among(word, CLASSES))
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}
