//! What literals and sets of characters stand for.

use regex_syntax::hir::{Class, ClassUnicodeRange, HirKind};

use super::words::Word;
use crate::grammar::CharSet;
use crate::source::Diagnostic;

const SURROGATES: std::ops::RangeInclusive<u32> = 0xD800..=0xDFFF;

/// The code points of a literal. Half of a surrogate pair stays what it is, and matches nothing.
pub(super) fn literal(word: &Word) -> Result<Vec<u32>, Diagnostic> {
    let mut rest = word.inside();
    let mut codes: Vec<u32> = Vec::new();
    while let Some(code) = take_character(&mut rest, word)? {
        match (codes.last_mut(), code) {
            (Some(high @ 0xD800..=0xDBFF), 0xDC00..=0xDFFF) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (code - 0xDC00);
            }
            _ => codes.push(code),
        }
    }
    if codes.is_empty() {
        return Err(Diagnostic::error("a literal cannot be empty").at(word.span));
    }
    Ok(codes)
}

/// The characters of a set such as `[a-z\p{Nd}]`.
pub(super) fn set(word: &Word) -> Result<CharSet, Diagnostic> {
    let mut rest = word.inside();
    let mut set = CharSet::empty();
    loop {
        if rest.starts_with("\\p{") || rest.starts_with("\\P{") {
            let end = rest.find('}').map_or(rest.len(), |brace| brace + 1);
            let unknown = || {
                Diagnostic::error(format!("the property `{}` is not known", &rest[..end]))
                    .at(word.span)
            };
            set.union(&property(&rest[..end]).ok_or_else(unknown)?);
            rest = &rest[end..];
            continue;
        }
        let Some(low) = take_character(&mut rest, word)? else {
            return Ok(set);
        };
        let mut high = low;
        // A dash at the end stands for itself.
        if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
            rest = after;
            high = take_character(&mut rest, word)?.unwrap_or(low);
        }
        set.union(&range(low, high, word)?);
    }
}

/// The characters from `low` to `high`.
pub(super) fn range(low: u32, high: u32, word: &Word) -> Result<CharSet, Diagnostic> {
    if low > high {
        return Err(Diagnostic::error("this range ends before it starts").at(word.span));
    }
    let below = (low, high.min(SURROGATES.start() - 1));
    let above = (low.max(SURROGATES.end() + 1), high);
    let ranges = [below, above].into_iter().filter_map(|(low, high)| {
        let range = ClassUnicodeRange::new(char::from_u32(low)?, char::from_u32(high)?);
        (low <= high).then_some(range)
    });
    Ok(CharSet::new(ranges))
}

/// The set with only this code point, or with none if it is a surrogate.
pub(super) fn single(code: u32) -> CharSet {
    CharSet::new(char::from_u32(code).map(|c| ClassUnicodeRange::new(c, c)))
}

/// `set` with each of its letters in both cases.
pub(super) fn in_both_cases(set: &CharSet) -> CharSet {
    let ascii = CharSet::new([ClassUnicodeRange::new('\0', '\x7F')]);
    // Unicode's folding would pair `k` with the Kelvin sign, which ANTLR's does not.
    let mut within = set.clone();
    within.intersect(&ascii);
    within.case_fold_simple();
    within.intersect(&ascii);
    let mut beyond = set.clone();
    beyond.difference(&ascii);
    beyond.case_fold_simple();
    beyond.difference(&ascii);
    within.union(&beyond);
    within
}

/// Takes one character or escape from the front of `rest`.
fn take_character(rest: &mut &str, word: &Word) -> Result<Option<u32>, Diagnostic> {
    let mut chars = rest.chars();
    let c = match (chars.next(), chars.clone().next()) {
        (None, _) => return Ok(None),
        (Some('\\'), Some('u')) => {
            let invalid = || {
                Diagnostic::error("a code point is written `\\uFFFF` or `\\u{10FFFF}`")
                    .at(word.span)
            };
            let (code, after) = code_point(&rest[2..]).ok_or_else(invalid)?;
            *rest = after;
            return Ok(Some(code));
        }
        (Some('\\'), Some(escaped)) => {
            chars.next();
            match escaped {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'b' => '\x08',
                'f' => '\x0C',
                _ if escaped.is_ascii_punctuation() => escaped,
                _ => {
                    let message = format!("`\\{escaped}` is no escape of ANTLR's");
                    return Err(Diagnostic::error(message).at(word.span));
                }
            }
        }
        (Some(c), _) => c,
    };
    *rest = chars.as_str();
    Ok(Some(c as u32))
}

/// The number that follows a `\u`, and the text after it.
fn code_point(text: &str) -> Option<(u32, &str)> {
    let (digits, rest) = match text.strip_prefix('{') {
        Some(braced) => braced.split_once('}')?,
        None => text.split_at_checked(4)?,
    };
    let code = u32::from_str_radix(digits, 16).ok()?;
    (code <= char::MAX as u32).then_some((code, rest))
}

/// The characters of `\p{…}` or `\P{…}`.
fn property(written: &str) -> Option<CharSet> {
    let name = written[3..].strip_suffix('}')?;
    // ANTLR has a few names of its own for sets of emoji.
    let class = match name.to_ascii_lowercase().as_str() {
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        _ => format!("\\p{{{name}}}"),
    };
    let mut set = match regex_syntax::parse(&class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => set,
        HirKind::Literal(only) => single(str::from_utf8(&only.0).ok()?.chars().next()? as u32),
        _ => return None,
    };
    if written.starts_with("\\P") {
        set.negate();
    }
    Some(set)
}
