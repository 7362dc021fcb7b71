//! Ranges of characters that are written with two symbols and a sign: `"a".."z"`, `0-9`, `A | ... | Z`.

use super::class::{is_natural_range, unescaped};
use super::conventions::Conventions;
use super::token::{Kind, Token};
use super::{lexemes, lists};
use crate::notation::dialect::traits::Escapes;
use crate::notation::typography::spelling::inside;

/// A range, with the places of its ends among the tokens.
pub(super) struct CharacterRange {
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) from: usize,
    pub(super) to: usize,
}

/// The range whose sign is the token at `index`.
pub(super) fn range_at(
    tokens: &[Token],
    index: usize,
    conventions: &Conventions,
) -> Option<CharacterRange> {
    let sign = &tokens[index];
    let is_quoted_dots =
        sign.kind == Kind::Literal && matches!(inside(sign.text), "..." | ".." | "…");
    if sign.kind != Kind::Dots && !sign.is_minus() && !is_quoted_dots {
        return None;
    }
    if lists::dotted(tokens, index).is_some() {
        return None;
    }
    // Dots may stand as an alternative of their own.
    let is_bar =
        |index: usize| !sign.is_minus() && tokens.get(index).is_some_and(|t| t.kind == Kind::Bar);
    let before = index.checked_sub(1)?;
    let from = before.checked_sub(usize::from(is_bar(before)))?;
    let to = index + 1 + usize::from(is_bar(index + 1));
    let first = code_of(&tokens[from], conventions)?;
    let last = code_of(tokens.get(to)?, conventions)?;

    let is_natural = char::from_u32(first)
        .zip(char::from_u32(last))
        .is_some_and(|(a, b)| is_natural_range(a, b));
    let has_quotes = [from, to]
        .iter()
        .all(|&end| matches!(tokens[end].kind, Kind::Literal | Kind::Code));
    let is_range = if is_quoted_dots {
        is_natural && to - from == 4
    } else if sign.is_minus() {
        // One character less another would be that character.
        let is_tight = sign.is_tight() && tokens[to].is_tight();
        // But `any - '<' - '>'` subtracts twice.
        let is_subtracted = from > 0 && tokens[from - 1].is_minus() && !(is_natural && is_tight);
        ((has_quotes && first < last) || (is_natural && is_tight)) && !is_subtracted
    } else {
        has_quotes || is_natural
    };
    is_range.then_some(CharacterRange {
        first,
        last,
        from,
        to,
    })
}

/// The code of the one character that `token` spells.
pub(super) fn code_of(token: &Token, conventions: &Conventions) -> Option<u32> {
    let text = match token.kind {
        Kind::Code => return lexemes::code(token.text).map(|(_, code)| code),
        Kind::Literal => literal_text(token.text, conventions.escapes),
        Kind::Word | Kind::Number | Kind::Marked => token.text.to_owned(),
        _ => return None,
    };
    text.parse::<char>().ok().map(u32::from)
}

/// What the literal `printed` stands for.
pub(super) fn literal_text(printed: &str, escapes: Escapes) -> String {
    match printed {
        "\"\"\"\"" | "\"\\\"\"" => "\"".to_owned(),
        "''''" | "'\\''" => "'".to_owned(),
        _ if escapes == Escapes::Backslash && !printed.starts_with('`') => {
            unescaped(inside(printed))
        }
        _ => inside(printed).to_owned(),
    }
}
