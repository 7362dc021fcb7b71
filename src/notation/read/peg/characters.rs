//! The characters of a literal or a class, with their escapes.

use regex_syntax::hir::ClassUnicodeRange;

use crate::grammar::CharSet;
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Span};

pub(super) struct Character {
    pub(super) value: char,
    is_escaped: bool,
}

/// The characters between the quotes of a literal, or the brackets of a class.
pub(super) fn characters(mut text: &str) -> impl Iterator<Item = Character> {
    std::iter::from_fn(move || {
        let is_escaped = text.starts_with('\\');
        let rest = &text[usize::from(is_escaped)..];
        let first = rest.chars().next()?;
        let code = |skipped: usize, most: usize, radix: u32| {
            let digits = rest[skipped..].chars().take(most);
            let end = skipped + digits.take_while(|c| c.is_digit(radix)).count();
            let value = u32::from_str_radix(&rest[skipped..end], radix).ok()?;
            Some((char::from_u32(value)?, end))
        };
        let special = match first {
            _ if !is_escaped => None,
            '0'..='7' => code(0, 3, 8),
            'x' => code(1, 2, 16),
            'u' if rest.starts_with("u{") => code(2, 6, 16)
                .filter(|&(_, end)| rest[end..].starts_with('}'))
                .map(|(value, end)| (value, end + 1)),
            'u' => code(1, 4, 16),
            _ => ("abefnrtv".chars().zip("\x07\x08\x1b\x0c\n\r\t\x0b".chars()))
                .find_map(|(letter, value)| (letter == first).then_some((value, 1))),
        };
        let (value, length) = special.unwrap_or((first, first.len_utf8()));
        text = &rest[length..];
        Some(Character { value, is_escaped })
    })
}

pub(super) fn class(printed: &str, span: Span) -> Result<CharSet, Diagnostic> {
    let inside = spelling::inside(printed);
    let listed = inside.strip_prefix('^').filter(|rest| !rest.is_empty());
    let all: Vec<Character> = characters(listed.unwrap_or(inside)).collect();
    if all
        .iter()
        .any(|one| one.is_escaped && "dswDSWp".contains(one.value))
    {
        return Err(Diagnostic::error("a PEG has no classes such as `\\d`").at(span));
    }
    let mut set = CharSet::empty();
    let mut rest = &all[..];
    while let [first, behind @ ..] = rest {
        let mut last = first;
        rest = behind;
        if let [dash, end, behind @ ..] = rest
            && dash.value == '-'
            && !dash.is_escaped
        {
            last = end;
            rest = behind;
        }
        if last.value < first.value {
            return Err(Diagnostic::error("this range ends before it starts").at(span));
        }
        set.push(ClassUnicodeRange::new(first.value, last.value));
    }
    if listed.is_some() {
        set.negate();
    }
    Ok(set)
}
