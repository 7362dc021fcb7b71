//! Characters that a report describes in words, be it in prose or in a name.
//!
//! | Description | Class |
//! |---|---|
//! | `any character except "\" or newline` | `%[^\n\\]` |
//! | `no_apostrophe` | `%[^']` |
//! | `the Unicode code point U+000C` | `%[\x{C}]` |
//! | `XID_Start` | `%[\p{XID_Start}]` |
//!
//! A description with one word that is not known here gives no class.

use heck::ToSnakeCase;

/// Phrases, and their members as a class lists them. The first phrase that fits counts.
const KINDS: [(&[&str], &str); 22] = [
    (&["xid start"], r"\p{XID_Start}"),
    (&["xid continue"], r"\p{XID_Continue}"),
    (&["id start"], r"\p{ID_Start}"),
    (&["id continue"], r"\p{ID_Continue}"),
    (&["unicode letter"], r"\p{L}"),
    (&["unicode digit"], r"\p{Nd}"),
    (&["ascii letter"], "A-Za-z"),
    (&["ascii digit", "decimal digit"], "0-9"),
    (
        &["hex digit", "hexadecimal digit", "hexdigit", "hexdig"],
        "0-9A-Fa-f",
    ),
    (&["octal digit", "oct digit"], "0-7"),
    (&["binary digit"], "01"),
    (&["ascii"], r"\x00-\x7F"),
    (
        &[
            "newline",
            "new line",
            "line feed",
            "linefeed",
            "line break",
            "eol",
            "lf",
        ],
        r"\n",
    ),
    (&["carriage return", "cr"], r"\r"),
    (&["white space", "whitespace"], r"\s"),
    (&["space", "sp", "blank"], " "),
    (&["horizontal tab", "tab", "htab"], r"\t"),
    (&["single quote", "apostrophe", "squote"], "'"),
    (
        &[
            "double quote",
            "double quotation",
            "quotation",
            "quote",
            "dquote",
        ],
        "\"",
    ),
    (&["backquote", "back quote", "backtick"], "`"),
    (&["backslash"], r"\\"),
    (&["control"], r"\p{Cc}"),
];

/// With no kind beside it, one of these stands for any character.
const NOUNS: [&str; 4] = ["character", "char", "code point", "codepoint"];

/// What follows one of these is left out.
const NEGATIONS: [&str; 9] = [
    "except",
    "but not",
    "but",
    "excluding",
    "other than",
    "isnt",
    "not",
    "no",
    "non",
];

/// These add nothing.
const FILLERS: [&str; 20] = [
    "a",
    "all",
    "an",
    "and",
    "any",
    "arbitrary",
    "for",
    "is",
    "mark",
    "of",
    "one",
    "or",
    "other",
    "single",
    "source",
    "that",
    "the",
    "unicode",
    "valid",
    "which",
];

/// A set of characters, by the members that a class lists.
pub(super) struct Described {
    /// Nothing stands for all characters.
    included: String,
    excluded: String,
}

impl Described {
    pub(super) fn by_name(name: &str) -> Option<Self> {
        if !name.contains(['"', '\'', '`', '+']) {
            return Self::by_prose(&name.to_snake_case().replace('_', " "));
        }
        // A sentence in angle brackets has become a name, with a hyphen for each blank.
        let quotes_hyphen = ["\"-\"", "'-'", "`-`"].iter().any(|one| name.contains(one));
        Self::by_prose(&name.replace('-', " ")).filter(|_| !quotes_hyphen)
    }

    pub(super) fn by_prose(prose: &str) -> Option<Self> {
        let mut included = String::new();
        let mut excluded: Option<String> = None;
        let mut has_noun = false;
        let mut rest = prose.trim();
        while !rest.is_empty() {
            if let Some((members, behind)) = members(rest) {
                *excluded.as_mut().unwrap_or(&mut included) += &members;
                rest = behind;
            } else if let Some(behind) = without_phrase(rest, &NOUNS) {
                has_noun = true;
                rest = behind;
            } else if let Some(behind) = without_phrase(rest, &NEGATIONS) {
                // A second negation might take the first one back.
                if excluded.replace(String::new()).is_some() {
                    return None;
                }
                rest = behind;
            } else {
                rest = without_phrase(rest, &FILLERS)?;
            }
            rest = rest.trim_start_matches([' ', ',', '.']);
        }
        let is_complete = match &excluded {
            Some(excluded) => !excluded.is_empty(),
            None => has_noun || !included.is_empty(),
        };
        is_complete.then(|| Self {
            included,
            excluded: excluded.unwrap_or_default(),
        })
    }

    /// Leaves out `quotes` too, if this is all characters but a few. Tells whether that changes anything.
    pub(super) fn leave_out(&mut self, quotes: &[char]) -> bool {
        let before = self.excluded.len();
        for &quote in quotes {
            if self.included.is_empty() && !self.excluded.contains(quote) {
                self.excluded.push(quote);
            }
        }
        self.excluded.len() > before
    }

    /// As a regex writes it.
    pub(super) fn class(&self) -> String {
        match (&*self.included, &*self.excluded) {
            ("", "") => r"[\s\S]".to_owned(),
            ("", excluded) => format!("[^{excluded}]"),
            (included, "") => format!("[{included}]"),
            (included, excluded) => format!("[[{included}]--[{excluded}]]"),
        }
    }
}

/// The characters that `text` starts to name, and the rest of it.
fn members(text: &str) -> Option<(String, &str)> {
    if let Some((c, rest)) = quoted_character(text).or_else(|| code(text)) {
        let member = match c {
            '"' | '\'' | '`' => c.into(),
            '/' => r"\/".to_owned(),
            _ if c.is_ascii_graphic() => regex_syntax::escape(&c.to_string()),
            _ => format!(r"\x{{{:X}}}", u32::from(c)),
        };
        return Some((member, rest));
    }
    KINDS.iter().find_map(|(phrases, members)| {
        Some(((*members).to_owned(), without_phrase(text, phrases)?))
    })
}

fn quoted_character(text: &str) -> Option<(char, &str)> {
    let quote = text.chars().next().filter(|c| "\"'`".contains(*c))?;
    let inner = &text[1..];
    let escapes = [(r"\\", '\\'), (r"\n", '\n'), (r"\r", '\r'), (r"\t", '\t')];
    let escaped = escapes
        .iter()
        .find_map(|&(escape, c)| Some((c, inner.strip_prefix(escape)?)));
    let (c, rest) = escaped.or_else(|| {
        let c = inner.chars().next()?;
        Some((c, &inner[c.len_utf8()..]))
    })?;
    Some((c, rest.strip_prefix(quote)?))
}

/// `U+000A`
fn code(text: &str) -> Option<(char, &str)> {
    let digits = text.strip_prefix("U+")?;
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_hexdigit());
    let code = u32::from_str_radix(&digits[..digits.len() - rest.len()], 16).ok()?;
    // Dots would make a range.
    Some((char::from_u32(code)?, rest)).filter(|_| !rest.trim_start().starts_with(".."))
}

/// What follows the first of `phrases` that `text` starts with, in any case and perhaps in the plural.
fn without_phrase<'t>(text: &'t str, phrases: &[&str]) -> Option<&'t str> {
    phrases.iter().find_map(|phrase| {
        let (start, rest) = text.split_at_checked(phrase.len())?;
        let rest = rest
            .strip_prefix('s')
            .filter(|_| phrase.len() > 2)
            .unwrap_or(rest);
        let is_whole = !rest.starts_with(char::is_alphanumeric);
        (start.replace('-', " ").eq_ignore_ascii_case(phrase) && is_whole).then_some(rest)
    })
}
