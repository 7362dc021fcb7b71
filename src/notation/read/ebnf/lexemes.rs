//! How far a word, a literal, a regex or a code reaches. Each function gets the rest of a line, and
//! gives the length of what that starts with.

use crate::notation::dialect::traits::Escapes;

/// A name in angle brackets, a class or a regex is sought within so many bytes, which keeps a long
/// line from taking quadratic time.
const LONGEST_LEXEME: usize = 2000;

pub(super) const BARS: [char; 4] = ['|', '∣', '│', '｜'];
const DOUBLE_QUOTES: [char; 3] = ['“', '”', '„'];
const SINGLE_QUOTES: [char; 3] = ['‘', '’', '‚'];

pub(super) fn is_space(c: char) -> bool {
    let is_invisible = matches!(
        c,
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{1a}'
    );
    c.is_whitespace() || is_invisible
}

pub(super) fn is_word_character(c: char) -> bool {
    let is_mark = matches!(c, '\u{ad}' | '\u{300}'..='\u{36f}' | '\u{900}'..='\u{dff}');
    c.is_alphanumeric() || c == '_' || is_mark
}

pub(super) fn is_quote(c: char) -> bool {
    matches!(c, '"' | '\'') || DOUBLE_QUOTES.contains(&c) || SINGLE_QUOTES.contains(&c)
}

/// The start of `text` in which a lexeme is sought.
pub(super) fn bounded(text: &str) -> &str {
    let end = (0..=LONGEST_LEXEME.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}

pub(super) fn length_while(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(test).len()
}

/// Letters, digits and `_`, with single hyphens between them.
pub(super) fn word(text: &str) -> usize {
    let mut length = length_while(text, is_word_character);
    while length > 0
        && let Some(rest) = text[length..].strip_prefix(['-', '\u{2010}', '\u{2011}'])
        && rest.starts_with(is_word_character)
    {
        length = text.len() - rest.len() + length_while(rest, is_word_character);
    }
    length
}

/// A word that starts with a letter or `_`.
pub(super) fn name(text: &str) -> Option<usize> {
    let starts_name = text.starts_with(|c: char| c.is_alphabetic() || c == '_');
    starts_name.then(|| word(text))
}

/// `<a name>` or `⟨a name⟩`.
pub(super) fn angled(text: &str) -> Option<usize> {
    let (inner, closer) = match text.strip_prefix('<') {
        Some(inner) if inner.starts_with(is_word_character) => (inner, '>'),
        Some(_) => return None,
        None => match text.strip_prefix('⟨') {
            Some(inner) => (inner, '⟩'),
            None => (text.strip_prefix('〈')?, '〉'),
        },
    };
    let ends = |c: char| c == closer || c == '<' || c == '\n' || BARS.contains(&c);
    let behind = inner[bounded(inner).find(ends)?..].strip_prefix(closer)?;
    Some(text.len() - behind.len())
}

/// Whether a symbol may end where `rest` starts.
pub(super) fn is_boundary(rest: &str) -> bool {
    rest.chars()
        .next()
        .is_none_or(|c| is_space(c) || BARS.contains(&c) || ")]}.;,*+?".contains(c))
}

/// Text in quotes, if they are closed.
pub(super) fn literal(line: &str, escapes: Escapes) -> Option<usize> {
    // Reports write a quote mark by doubling or escaping it, and a backslash by itself.
    let special = ["\"\"\"\"", "''''", "\"\\\"\"", "'\\''"];
    let is_special = |one: &&str| line.strip_prefix(one).is_some_and(is_boundary);
    if let Some(special) = special.into_iter().find(is_special) {
        return Some(special.len());
    }
    let opener = line.chars().next()?;
    let closes = |c: char| {
        let both_in = |quotes: [char; 3]| quotes.contains(&opener) && quotes.contains(&c);
        c == opener || both_in(DOUBLE_QUOTES) || both_in(SINGLE_QUOTES)
    };
    let mut inner = line.char_indices().skip(1);
    let end = |(index, c): (usize, char)| index + c.len_utf8();
    let next_two: Vec<_> = inner.clone().take(2).collect();
    if let [(_, second), third] = next_two[..]
        && closes(third.1)
    {
        let is_lone_backslash = second == '\\' && line[end(third)..].starts_with(is_space);
        if closes(second) || is_lone_backslash {
            return Some(end(third));
        }
    }
    while let Some((index, c)) = inner.next() {
        if closes(c) {
            return Some(end((index, c)));
        }
        if c == '\\' && escapes == Escapes::Backslash && opener != '`' {
            inner.next();
        }
    }
    None
}

/// `/[a-z]+/`. A slash with a blank behind it rather parts alternatives, unless the regex fills the line.
pub(super) fn regex(line: &str, starts_body: bool) -> Option<usize> {
    let inner = bounded(line).strip_prefix('/')?;
    let mut characters = inner.char_indices();
    let mut in_class = false;
    let end = loop {
        match characters.next()? {
            (_, '\\') => drop(characters.next()),
            (_, '[') => in_class = true,
            (_, ']') => in_class = false,
            (index, '/') if !in_class => break index,
            _ => {}
        }
    };
    let flags = length_while(&line[end + 2..], |c| "ius".contains(c));
    let behind = &line[end + 2 + flags..];
    let fills_line = starts_body && behind.trim().is_empty() && !inner[..end].ends_with(' ');
    let is_apart = is_boundary(behind) || behind.starts_with(['(', '[', '{']);
    let opens_well =
        !inner.starts_with(['*', '/', ')']) && (fills_line || !inner.starts_with(is_space));
    (opens_well && is_apart).then_some(end + 2 + flags)
}

/// A character by its code, and that code.
pub(super) fn code(line: &str) -> Option<(usize, u32)> {
    let hex = |text: &str| length_while(text, |c| c.is_ascii_hexdigit());
    let value = |digits: &str| u32::from_str_radix(digits, 16).unwrap_or(u32::MAX);
    for prefix in ["#x", "U+", "0x", "\\u", "\\x"] {
        if let Some(digits) = line.strip_prefix(prefix).filter(|rest| hex(rest) > 0) {
            return Some((prefix.len() + hex(digits), value(&digits[..hex(digits)])));
        }
    }
    let escapes = [("\\n", 0xA), ("\\r", 0xD), ("\\t", 0x9)];
    if let Some((_, code)) = escapes.iter().find(|(escape, _)| line.starts_with(escape)) {
        return (!line[2..].starts_with(is_word_character)).then_some((2, *code));
    }
    // Oberon writes `0DX`.
    let digits = line[..length_while(line, is_word_character)].strip_suffix('X')?;
    let is_code = line.starts_with(|c: char| c.is_ascii_digit()) && hex(digits) == digits.len();
    is_code.then(|| (digits.len() + 1, value(digits)))
}

/// `{2}`, `{2,}`, `{,3}` or `{2,3}`.
pub(super) fn count(line: &str) -> Option<usize> {
    let inner = line.strip_prefix('{')?;
    let length = length_while(inner, |c| c.is_ascii_digit() || c == ',' || c == ' ');
    let content = &inner[..length];
    let is_count = content.contains(|c: char| c.is_ascii_digit())
        && content.matches(',').count() <= 1
        && !content.starts_with(' ');
    (is_count && inner[length..].starts_with('}')).then_some(length + 2)
}

/// `[WFC: Legal Character]`: a note on a rule of the W3C, which may take several lines.
pub(super) fn constraint(text: &str) -> Option<usize> {
    let inner = bounded(text).strip_prefix('[')?;
    let name = inner.trim_start();
    let (name, rest) = name.split_at(length_while(name, |c| c.is_ascii_alphabetic()));
    let is_known = ["wfc", "vc", "nsc"]
        .iter()
        .any(|one| name.eq_ignore_ascii_case(one));
    if !is_known || !rest.starts_with(':') {
        return None;
    }
    Some(inner.find(']')? + 2)
}

/// `[http://…]Names`: a rule of another standard, with the superscript that names the standard.
pub(super) fn link(line: &str) -> Option<usize> {
    if !line.starts_with("[http://") && !line.starts_with("[https://") {
        return None;
    }
    let end = bounded(line).find(']')? + 1;
    Some(end + length_while(&line[end..], is_word_character))
}
