//! The text of a literal in a `.y` file.

use crate::notation::read::pairs::Pair;
use crate::notation::read::reader::Reader;
use crate::notation::typography::spelling;

/// What stands between the quotes of `literal`, with its escapes replaced.
pub(super) fn text(reader: &mut Reader, literal: &Pair) -> String {
    let printed = reader.unquote(literal);
    let text = spelling::unescaped(&with_short_hex_escapes(&printed));
    // Escapes give bytes, and several of those may spell one character of UTF-8.
    let bytes: Option<Vec<u8>> = text.chars().map(|c| u8::try_from(c).ok()).collect();
    let decoded = bytes.and_then(|bytes| String::from_utf8(bytes).ok());
    decoded.filter(|_| printed.is_ascii()).unwrap_or(text)
}

/// `printed` without the leading zeros that C allows after `\x`, as in `\x041`.
fn with_short_hex_escapes(printed: &str) -> String {
    let mut short = String::new();
    let mut rest = printed;
    while let Some((before, escape)) = rest.split_once('\\') {
        let mut characters = escape.chars();
        let letter = characters.next();
        short.push_str(before);
        short.push('\\');
        short.extend(letter);
        rest = characters.as_str();
        if letter == Some('x') {
            let digits = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
            let zeros = rest.bytes().take_while(|&digit| digit == b'0').count();
            rest = &rest[zeros.min(digits.saturating_sub(2))..];
        }
    }
    short + rest
}
