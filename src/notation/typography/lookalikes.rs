//! Signs that typesetters put for those of ASCII, where they may also be meant as they are.

use crate::source::{Diagnostic, Span, quoted};

/// `::=` in each way that it is printed.
pub(crate) const COLONS_EQUALS: [&str; 4] = ["::=", "∷=", "∶∶=", "⩴"];

pub(crate) fn has_colons_equals(text: &str) -> bool {
    COLONS_EQUALS.iter().any(|sign| text.contains(sign))
}

/// The ASCII sign that `c` is easily taken for.
pub(crate) fn ascii_twin(c: char) -> Option<&'static str> {
    Some(match c {
        '\u{2010}'..='\u{2015}' | '−' => "-",
        '∗' => "*",
        '∣' | '│' => "|",
        '∕' | '⁄' => "/",
        '∖' => "\\",
        '∶' => ":",
        '∷' => "::",
        '\u{37e}' => ";",
        '∼' | '˜' => "~",
        'ˆ' => "^",
        '‘' | '’' => "'",
        '“' | '”' => "\"",
        _ => return None,
    })
}

fn named(c: char) -> String {
    format!("`{c}` (U+{:04X})", u32::from(c))
}

/// A warning on a literal that only looks like ASCII: one of signs, or a word with a typographic quote.
pub(crate) fn warn_of_lookalike(text: &str, span: Span) -> Option<Diagnostic> {
    let (c, twin) = text.chars().find_map(|c| Some((c, ascii_twin(c)?)))?;
    // Editors curl the apostrophe of `"it's"` as it is typed.
    let is_quote = matches!(twin, "'" | "\"");
    let looks_plain =
        |c: char| c.is_ascii_punctuation() || ascii_twin(c).is_some() || (is_quote && c.is_ascii());
    text.chars().all(looks_plain).then(|| {
        Diagnostic::warning(format!(
            "this literal holds {}, and so does not match {}",
            named(c),
            quoted(twin)
        ))
        .at(span)
        .help(format!(
            "if that is meant, write it by its code: `%x{:X}` in the own notation",
            u32::from(c)
        ))
    })
}

pub(crate) fn is_dash(c: char) -> bool {
    ascii_twin(c) == Some("-")
}

/// A warning on a dash that stands where a class has its range sign, and is read as a member.
pub(crate) fn dash_as_member(dash: char, span: Span) -> Option<Diagnostic> {
    is_dash(dash).then(|| {
        Diagnostic::warning(format!(
            "{} is a member of this class, and makes no range",
            named(dash)
        ))
        .at(span)
        .help("write `-` for a range, or else the character by its code")
    })
}

/// `pattern` with `-` for each dash between two letters or digits of a class, and a warning on the first dash in one.
pub(crate) fn with_plain_ranges(pattern: &str, span: Span) -> (String, Option<Diagnostic>) {
    let mut characters: Vec<char> = pattern.chars().collect();
    let mut depth = 0usize;
    let mut escaped = false;
    let mut warning = None;
    for index in 0..characters.len() {
        let c = characters[index];
        match (
            c,
            characters.get(index.wrapping_sub(1)),
            characters.get(index + 1),
        ) {
            _ if escaped => {}
            ('[', ..) => depth += 1,
            (']', ..) => depth = depth.saturating_sub(1),
            (_, Some(&from), Some(&to)) if depth > 0 && is_dash(c) && from != '[' && to != ']' => {
                if from.is_alphanumeric() && to.is_alphanumeric() && from < to {
                    characters[index] = '-';
                    warning.get_or_insert_with(|| {
                        Diagnostic::warning(format!(
                            "{} in this class is read as the range sign `-`",
                            named(c)
                        ))
                        .at(span)
                        .help(format!(
                            "write `\\x{{{:X}}}` for the character itself",
                            u32::from(c)
                        ))
                    });
                } else {
                    warning = warning.or_else(|| dash_as_member(c, span));
                }
            }
            _ => {}
        }
        escaped = c == '\\' && !escaped;
    }
    (characters.into_iter().collect(), warning)
}
