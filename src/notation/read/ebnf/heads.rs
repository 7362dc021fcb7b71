//! The head of a rule: perhaps a number, then the name, then the sign that defines it.

use std::ops::Range;

use super::lexemes::{self, bounded, is_space, length_while};

/// The signs that may define a rule, each with the ways in which it is printed. Of equal readings
/// the first wins.
pub(super) const SIGNS: [(&str, &[&str]); 7] = [
    ("::=", &["::=", "∷=", "∶∶=", "⩴", "::==", ":: =", ": :="]),
    ("=", &["=", "=∆", "∆=", "≜"]),
    (":=", &[":=", "∶=", "≔", ":=="]),
    ("→", &["→", "⟶", "⇒"]),
    ("->", &["->", "-->", "=>", "==>", "::->"]),
    (":", &[":", "::", ":::"]),
    (">", &[">"]),
];

/// ISO 7185 gives a numbered rule more alternatives with this sign.
pub(super) const ADDS: &str = ">";

/// A name with blanks and no angle brackets has at most so many words.
const MOST_WORDS: usize = 8;

/// Offsets are those of the text that was searched.
#[derive(Clone)]
pub(super) struct Head {
    pub(super) name: Range<usize>,
    /// The `x` and `y` of `name(x, y)`.
    pub(super) parameters: Vec<Range<usize>>,
    pub(super) is_angled: bool,
    pub(super) is_numbered: bool,
    /// As [`SIGNS`] lists it, or as an overlay gives it.
    pub(super) sign: String,
    /// What stands between the name and the sign.
    pub(super) gap: Range<usize>,
    pub(super) end: usize,
}

/// The head that starts at the offset `start` of `text`. `more_signs` are tried before the usual ones.
pub(super) fn head_at(text: &str, start: usize, more_signs: &[String]) -> Option<Head> {
    let mut name_start = start + number(&text[start..]).unwrap_or(0);
    // Lark says with `?` and `!` how the nodes of a rule are built.
    name_start += usize::from(text[name_start..].starts_with(['?', '!']));
    // The reports on Modula-2 start each line with `$`.
    if let Some(rest) = text[name_start..].strip_prefix('$') {
        name_start = text.len() - rest.trim_start_matches(is_blank).len();
    }
    let angled = lexemes::angled(&text[name_start..]);
    let name_end = name_start + angled.or_else(|| words(&text[name_start..]))?;
    let parameters = parameters(text, name_end).unwrap_or_default();
    let gap_start = match parameters.last() {
        Some(last) => last.end + ")".len(),
        None => name_end + membership(&text[name_end..]).unwrap_or(0),
    };
    let sign_start = gap_start + gap(&text[gap_start..]);
    let (sign, length) = sign(&text[sign_start..], more_signs)?;
    Some(Head {
        name: name_start..name_end,
        parameters,
        is_angled: angled.is_some(),
        is_numbered: name_start > start,
        sign: sign.to_owned(),
        gap: gap_start..sign_start,
        end: sign_start + length,
    })
}

/// The number of a rule or of its clause, with the blanks behind it: `6.2.1`, `12.`, `[4a]`, `(7)`.
/// One such as `A.1:` may stand on a line of its own.
fn number(text: &str) -> Option<usize> {
    let inner = text.strip_prefix(['[', '(']).map_or(text, str::trim_start);
    let is_enclosed = inner.len() < text.len();
    let length = length_while(bounded(inner), |c| c.is_ascii_alphanumeric() || c == '.');
    let (number, rest) = inner.split_at(length);
    let first_digit = number.find(|c: char| c.is_ascii_digit())?;
    let is_appendix = first_digit <= 3 && number[..first_digit].ends_with('.');
    let is_plain = !number[first_digit..].contains(|c: char| c.is_ascii_alphabetic());
    if (first_digit > 0 && !is_appendix) || !(is_plain || is_enclosed) {
        return None;
    }
    let rest = if is_enclosed {
        rest.trim_start_matches(' ').strip_prefix([']', ')'])?
    } else if let Some(rest) = rest.strip_prefix(':') {
        rest.trim_start_matches(is_space)
    } else {
        let rest = rest.strip_prefix(')').unwrap_or(rest);
        rest.strip_prefix(is_blank)?
    };
    Some(text.len() - rest.trim_start_matches(is_blank).len())
}

/// A name with no angle brackets. It may have several words, and primes as in `E'`.
fn words(text: &str) -> Option<usize> {
    let mut length = lexemes::name(text)?;
    for _ in 1..MOST_WORDS {
        let blanks = length_while(&text[length..], is_blank);
        match lexemes::word(&text[length + blanks..]) {
            0 => break,
            word => length += blanks + word,
        }
    }
    Some(length + length_while(&text[length..], |c| matches!(c, '\'' | '′')))
}

/// The names in the `(x, y)` that stands at the offset `start` of `text`.
fn parameters(text: &str, start: usize) -> Option<Vec<Range<usize>>> {
    let mut names = Vec::new();
    let mut rest = text[start..].strip_prefix('(')?;
    loop {
        let name_start = text.len() - rest.len();
        let length = lexemes::name(rest)?;
        names.push(name_start..name_start + length);
        if rest[length..].starts_with(')') {
            return Some(names);
        }
        rest = rest[length..]
            .strip_prefix(',')?
            .trim_start_matches(is_blank);
    }
}

/// The length of ` ∈ Expr`, with which papers name the set of all that a rule matches.
fn membership(text: &str) -> Option<usize> {
    let set = text.trim_start_matches(is_blank).strip_prefix('∈')?;
    let set = set.trim_start_matches(is_blank);
    Some(text.len() - set.len() + lexemes::name(set)?)
}

/// The length of the white space and the comments that `text` starts with.
pub(super) fn gap(text: &str) -> usize {
    let mut rest = text.trim_start_matches(is_space);
    for (open, close) in [("/*", "*/"), ("(*", "*)")] {
        if rest.starts_with(open)
            && let Some(end) = bounded(rest).find(close)
        {
            rest = rest[end + close.len()..].trim_start_matches(is_space);
        }
    }
    text.len() - rest.len()
}

/// The sign that `text` starts with, and the length of its longest spelling there.
fn sign<'s>(text: &str, more_signs: &'s [String]) -> Option<(&'s str, usize)> {
    let spellings = SIGNS
        .iter()
        .flat_map(|&(sign, all)| all.iter().map(move |one| (sign, *one)));
    let given = more_signs.iter().map(|sign| (sign.as_str(), sign.as_str()));
    let matching = given
        .chain(spellings)
        .filter(|(_, one)| text.starts_with(one));
    let (sign, spelling) = matching.max_by_key(|(_, spelling)| spelling.len())?;
    let behind = &text[spelling.len()..];
    let is_other_sign = match spelling {
        "=" => behind.starts_with(['=', ':']),
        ":" => behind.starts_with("//"),
        "::" | ":::" => !behind.starts_with(is_space),
        _ => false,
    };
    (!is_other_sign).then_some((sign, spelling.len()))
}

pub(super) fn is_blank(c: char) -> bool {
    c != '\n' && is_space(c)
}

/// The width of the blanks that `line` starts with.
pub(super) fn indentation(line: &str) -> usize {
    const TAB_WIDTH: usize = 8;
    let blanks = line.chars().take_while(|&c| is_blank(c));
    blanks.map(|c| if c == '\t' { TAB_WIDTH } else { 1 }).sum()
}
