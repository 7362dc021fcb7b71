//! From the way that names, literals and classes are printed to what they mean.

use regex_syntax::hir::{Class, ClassUnicodeRange, HirKind};

use crate::grammar::CharSet;
use crate::notation::typography::hidden::spelt_out;

/// A name without what typesetting added, with a hyphen for each run of blanks and a code for each hidden character.
pub(crate) fn plain_name(printed: &str) -> String {
    if printed.bytes().all(|byte| byte.is_ascii_graphic()) {
        return printed.to_owned();
    }
    without_ligatures(&spelt_out(printed, "-"))
        .replace(['\u{2010}', '\u{2011}'], "-")
        .replace('\u{ad}', "")
}

pub(crate) fn without_ligatures(text: &str) -> String {
    const LIGATURES: [&str; 7] = ["ff", "fi", "fl", "ffi", "ffl", "st", "st"];
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match (c as usize)
            .checked_sub(0xFB00)
            .and_then(|index| LIGATURES.get(index))
        {
            Some(letters) => plain.push_str(letters),
            None => plain.push(c),
        }
    }
    plain
}

/// `text` with the ASCII marks for which typesetters put others.
pub(crate) fn straightened(text: &str) -> String {
    let straighten = |c| match c {
        '‘' | '’' | '‚' => '\'',
        '“' | '”' | '„' => '"',
        '\u{a0}' => ' ',
        'ˆ' => '^',
        '˜' => '~',
        c => c,
    };
    text.chars().map(straighten).collect()
}

/// `text` without its first and its last character.
pub(crate) fn inside(text: &str) -> &str {
    let mut characters = text.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

/// `text` with the escapes of C and Python replaced.
pub(crate) fn unescaped(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((start, escape)) = rest.split_once('\\') {
        plain.push_str(start);
        let mut characters = escape.chars();
        let Some(letter) = characters.next() else {
            return plain + "\\";
        };
        let (digits, radix, most) = match letter {
            '0'..='7' => (escape, 8, 3),
            'x' => (characters.as_str(), 16, 2),
            'u' => (characters.as_str(), 16, 4),
            'U' => (characters.as_str(), 16, 8),
            _ => (characters.as_str(), 10, 0),
        };
        let (code, tail) = digits.split_at(
            digits
                .chars()
                .take(most)
                .take_while(|c| c.is_digit(radix))
                .count(),
        );
        let named = "abtnvfr"
            .find(letter)
            .map(|index| char::from(7 + index as u8));
        plain.push(
            u32::from_str_radix(code, radix)
                .ok()
                .and_then(char::from_u32)
                .or(named)
                .unwrap_or(letter),
        );
        rest = tail;
    }
    plain + rest
}

/// The pattern of a regex that is printed between slashes.
pub(crate) fn pattern(printed: &str) -> String {
    let mut pattern = String::new();
    let mut characters = inside(printed).chars();
    while let Some(c) = characters.next() {
        let escaped = if c == '\\' { characters.next() } else { None };
        if escaped != Some('/') {
            pattern.push(c);
        }
        match escaped {
            // C and its heirs write the null character like this.
            Some('0')
                if !characters
                    .as_str()
                    .starts_with(|c: char| c.is_ascii_digit()) =>
            {
                pattern.push_str("x00")
            }
            _ => pattern.extend(escaped),
        }
    }
    pattern
}

/// The characters of a class in the syntax of regexes, or what is wrong with it.
pub(crate) fn class(pattern: &str) -> Result<CharSet, String> {
    let hir = regex_syntax::parse(pattern).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        error => error.to_string(),
    })?;
    match hir.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Ok(set),
        HirKind::Literal(literal) => Ok(CharSet::new(
            String::from_utf8_lossy(&literal.0)
                .chars()
                .map(|c| ClassUnicodeRange::new(c, c)),
        )),
        _ => Err("it holds no character".to_owned()),
    }
}
