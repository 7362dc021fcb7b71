//! The set phrases by which these grammars name characters. Any other phrase stays prose.

use crate::grammar::{Atom, Literal};
use crate::notation::typography::spelling;

/// The abbreviations of ECMAScript's tables, with their characters as regexes.
const NAMES: [(&str, &str); 13] = [
    ("TAB", r"\t"),
    ("LF", r"\n"),
    ("VT", r"\x0B"),
    ("FF", r"\x0C"),
    ("CR", r"\r"),
    ("SP", r"\x20"),
    ("NBSP", r"\xA0"),
    ("ZWNJ", r"\x{200C}"),
    ("ZWJ", r"\x{200D}"),
    ("LS", r"\x{2028}"),
    ("PS", r"\x{2029}"),
    ("ZWNBSP", r"\x{FEFF}"),
    ("USP", r"\p{Zs}"),
];

/// `<TAB>`, without its brackets.
pub(super) fn named(name: &str) -> Atom {
    let known = NAMES.iter().find(|(known, _)| *known == name);
    known
        .and_then(|(_, regex)| class(regex))
        .unwrap_or_else(|| described(name))
}

/// "Space (U+0020)", "any Unicode code point", or that "with the Unicode property “ID_Start”".
pub(super) fn described(words: &str) -> Atom {
    let atom = code_point(words).or_else(|| any_character(words));
    atom.unwrap_or_else(|| Atom::Prose(words.to_owned()))
}

fn code_point(words: &str) -> Option<Atom> {
    let (name, code) = words.split_once("U+")?;
    let code = match name {
        "" => code,
        _ if name.ends_with('(') => code.strip_suffix(')')?,
        _ => return None,
    };
    let character = char::from_u32(u32::from_str_radix(code, 16).ok()?)?;
    Some(Atom::Literal(Literal::exact(character)))
}

fn any_character(words: &str) -> Option<Atom> {
    let words: Vec<&str> = words.split_whitespace().collect();
    match words[..] {
        ["any" | "Any", "Unicode", "code", "point"]
        | ["any" | "Any", "Unicode", "scalar", "value"] => class(r"\s\S"),
        [
            "any",
            "Unicode",
            "code",
            "point",
            "with",
            "the",
            "Unicode",
            "property",
            name,
        ] => class(&format!(r"\p{{{}}}", name.trim_matches(['“', '”', '"']))),
        _ => None,
    }
}

fn class(members: &str) -> Option<Atom> {
    spelling::class(&format!("[{members}]"))
        .ok()
        .map(Atom::Class)
}
