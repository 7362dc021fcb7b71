//! Classes of characters such as `[a-z]`, and how they are told from options such as `[params]`.

use regex_syntax::hir::ClassUnicodeRange;

use super::lexemes::{self, bounded, is_quote, is_word_character};
use super::vocabulary::Vocabulary;
use crate::grammar::CharSet;
use crate::notation::dialect::traits::Escapes;
use crate::notation::typography::lookalikes::is_dash;
use crate::notation::typography::spelling;

/// What the content of square brackets looks like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    /// `[a-z]`, `[^"]`, `[#x20]`
    Class,
    /// `[+-]`, `[eE]`
    RatherClass,
    /// `[else]`, where no rule has that name.
    RatherOption,
    /// `[params]`, `[ "," item ]`
    Option,
}

/// The length of the class that `line` starts with, if it is one.
pub(super) fn extent(line: &str, escapes: Escapes) -> Option<usize> {
    let mut characters = bounded(line).char_indices().skip(1);
    while let Some((index, c)) = characters.next() {
        let behind = &line[index + c.len_utf8()..];
        // A class is never empty, so a bracket that comes first is a member.
        let is_first = index == 1 || (&line[..index] == "[^" && !lexemes::is_boundary(behind));
        match c {
            ']' if !is_first => return Some(index + 1),
            '\\' if escapes == Escapes::Backslash || behind.starts_with("]]") => {
                characters.next();
            }
            _ => {}
        }
    }
    None
}

/// `line` starts with a square bracket.
pub(super) fn likeness(line: &str, escapes: Escapes, vocabulary: &Vocabulary) -> Likeness {
    let Some(length) = extent(line, escapes) else {
        return Likeness::Option;
    };
    let content = &line[1..length - 1];
    let is_negated = content.starts_with('^') && content.len() > 1;
    let has_code = code_without_x(content).is_some();
    if is_negated || has_code || quoted_members(content, escapes).is_some() {
        return Likeness::Class;
    }
    // In `[ [a-z] ]`, the first `]` closes an inner bracket.
    if content.replace("\\[", "").contains('[') && has_spare_closer(bounded(&line[length..])) {
        return Likeness::Option;
    }
    let words: Vec<&str> = content.split_whitespace().collect();
    let is_padded = content.starts_with(' ') && content.ends_with(' ');
    let is_name = |word: &&str| vocabulary.is_defined(word.trim_matches(|c| !is_word_character(c)));
    if has_symbols(content) || content.starts_with("] ") || words.iter().any(is_name) {
        return Likeness::Option;
    }
    // `[U+0041]` and `[{#x41}]` are options. A class of one code would be that code, but some write it.
    let core = content.trim_matches(['(', ')', '{', '}', '[', ' ']);
    if lexemes::code(core).is_some_and(|(length, _)| length == core.len())
        && !core.starts_with('\\')
    {
        let may_be_class = core == content && core.starts_with("#x");
        return if may_be_class {
            Likeness::RatherOption
        } else {
            Likeness::Option
        };
    }
    if content.contains("U+") {
        return Likeness::Option;
    }
    let has_escape = [
        "\\t", "\\n", "\\r", "\\s", "\\d", "\\w", "\\x", "\\u", "\\p",
    ]
    .iter()
    .any(|escape| content.contains(escape));
    if (content.contains("#x") && !is_padded) || has_escape || has_plain_range(content) {
        return Likeness::Class;
    }
    let letters: Vec<char> = content.chars().filter(|c| c.is_alphabetic()).collect();
    // No class names a character twice.
    let repeats_letter = (1..letters.len()).any(|index| letters[..index].contains(&letters[index]));
    if is_padded || repeats_letter || (words.len() > 1 && !letters.is_empty()) {
        return Likeness::Option;
    }
    let is_case_pair = matches!(letters[..], [a, b] if a.eq_ignore_ascii_case(&b));
    let is_word = lexemes::name(content) == Some(content.len());
    if is_word && !is_case_pair && vocabulary.stands_apart(content) {
        Likeness::Option
    } else if is_word && !is_case_pair && !is_list_of_letters(&letters) {
        Likeness::RatherOption
    } else {
        Likeness::RatherClass
    }
}

/// Whether `letters` are in the order of the alphabet and make no word, as `abcdef` and `bfnrt` do.
///
/// The letters of `dim`, `host` and `int` are in that order too.
fn is_list_of_letters(letters: &[char]) -> bool {
    const LONGEST_WORD_WITH_ONE_VOWEL: usize = 4;
    let [first, second, third, ..] = *letters else {
        return false;
    };
    let follows = |a: char, b: char| u32::from(a) + 1 == u32::from(b);
    let is_run = follows(first, second) && follows(second, third);
    let is_vowel = |c: &char| "aeiouAEIOU".contains(*c);
    let is_word = letters[1..].iter().any(is_vowel)
        || (is_vowel(&first) && letters.len() <= LONGEST_WORD_WITH_ONE_VOWEL);
    letters.is_sorted() && (is_run || !is_word)
}

/// Whether `text` has a `]` that no `[` in it opens.
fn has_spare_closer(text: &str) -> bool {
    let mut depth = 0usize;
    for c in text.chars() {
        match c {
            '[' => depth += 1,
            ']' if depth == 0 => return true,
            ']' => depth -= 1,
            _ => {}
        }
    }
    false
}

/// Whether `content` holds a name in angle brackets, or starts or ends with a literal.
fn has_symbols(content: &str) -> bool {
    let content = content.trim_start_matches(['(', '{', '[', ' ']);
    let is_literal = |text: &str| {
        // `[']'` and `["']` are cut off at a bracket that stands in quotes or closes a class.
        text.starts_with(is_quote)
            && lexemes::literal(text, Escapes::None).is_some_and(|length| length > 2)
    };
    let has_angled = content
        .match_indices(['<', '⟨'])
        .any(|(index, _)| lexemes::angled(&content[index..]).is_some_and(|length| length > 2));
    has_angled || content.split_whitespace().any(is_literal) || is_literal(content)
}

/// The members of a class that has each in quotes, as `'a'-'z' '_'` or `^ '\n'` have.
///
/// With no range and no `^`, the same text is an option. So is `[ '-' '0'-'9' ]`, with its blanks.
fn quoted_members(content: &str, escapes: Escapes) -> Option<CharSet> {
    let negated = content.strip_prefix('^');
    let mut rest = negated.map_or(content, str::trim_start);
    let mut set = CharSet::empty();
    let mut has_range = false;
    while !rest.is_empty() {
        let (range, behind) = quoted_range(rest).or_else(|| quoted_character(rest, escapes))?;
        has_range |= range.start() < range.end();
        set.push(range);
        rest = behind.trim_start_matches([' ', ',']);
    }
    // In `[^"'"]` and `[^"\"]`, which end a string, the quotes are rather members themselves.
    let ends_string = set
        .iter()
        .all(|range| is_quote(range.start()) || range.start() == '\\');
    (has_range || (negated.is_some() && !ends_string)).then_some(set)
}

fn quoted_character(text: &str, escapes: Escapes) -> Option<(ClassUnicodeRange, &str)> {
    let quote = text.chars().next().filter(|c| matches!(c, '\'' | '"'))?;
    let inner = Some(&text[1..]).filter(|inner| !inner.is_empty())?;
    let (code, behind) = member(inner, escapes);
    let c = char::from_u32(code)?;
    Some((ClassUnicodeRange::new(c, c), behind.strip_prefix(quote)?))
}

fn quoted_range(text: &str) -> Option<(ClassUnicodeRange, &str)> {
    let characters: Vec<char> = text.chars().take(7).collect();
    let [quote @ ('\'' | '"'), first, b, '-', c, last, d] = characters[..] else {
        return None;
    };
    let length: usize = characters.iter().map(|c| c.len_utf8()).sum();
    let is_range = [b, c, d] == [quote; 3] && first <= last;
    is_range.then(|| (ClassUnicodeRange::new(first, last), &text[length..]))
}

/// Whether `content` has a range such as `a-z`, and is no name with a hyphen such as `else-part`.
pub(super) fn has_plain_range(content: &str) -> bool {
    let characters: Vec<char> = content.chars().collect();
    let is_range =
        |three: &&[char]| is_range_sign(three[1]) && is_natural_range(three[0], three[2]);
    let ranges = characters.windows(3).filter(is_range).count();
    let letters = characters.iter().filter(|c| c.is_alphabetic()).count();
    let is_whole = ["a-z", "A-Z", "0-9"]
        .iter()
        .any(|range| content.contains(range));
    ranges > 0 && (letters <= 2 * ranges + 1 || is_whole)
}

fn is_range_sign(c: char) -> bool {
    c == '-' || is_dash(c)
}

/// Whether both are digits, or letters of one case, in ascending order.
pub(super) fn is_natural_range(first: char, last: char) -> bool {
    let kinds = [char::is_numeric, char::is_lowercase, char::is_uppercase];
    first < last && kinds.iter().any(|is| is(first) && is(last))
}

/// The characters of a class, and a dash in it that only looks like the range sign.
pub(super) struct Members {
    pub(super) set: CharSet,
    pub(super) typeset_dash: Option<char>,
}

/// What the class `printed` holds, or what is wrong with it.
pub(super) fn members(printed: &str, escapes: Escapes) -> Result<Members, &'static str> {
    let content = spelling::inside(printed);
    let negated = content.strip_prefix('^').filter(|rest| !rest.is_empty());
    let mut rest = negated.unwrap_or(content);
    let mut set = CharSet::empty();
    if let Some(quoted) = quoted_members(content, escapes) {
        set = quoted;
        rest = "";
    }
    let mut typeset_dash = None;
    while !rest.is_empty() {
        if let Some((range, behind)) = quoted_range(rest) {
            set.push(range);
            rest = behind;
            continue;
        }
        if let Some((named, behind)) = named_class(rest, escapes) {
            set.union(&named);
            rest = behind;
            continue;
        }
        let is_first = set.ranges().is_empty();
        let (first, behind) = member(rest, escapes);
        let (last, behind) = range_end(first, behind, escapes).unwrap_or((first, behind));
        if let Some(dash) = rest.chars().next().filter(|&c| is_dash(c)) {
            typeset_dash = typeset_dash.or(Some(dash).filter(|_| !is_first && !behind.is_empty()));
        }
        set.union(&between(first, last)?);
        rest = behind;
    }
    if negated.is_some() {
        set.negate();
    }
    Ok(Members { set, typeset_dash })
}

/// The last code of the range that starts with `first`, if `text` goes on with a range sign.
fn range_end(first: u32, text: &str, escapes: Escapes) -> Option<(u32, &str)> {
    let end = text
        .strip_prefix(is_range_sign)
        .or_else(|| text.strip_prefix(".."))?;
    if end.is_empty() {
        return None;
    }
    let (last, behind) = member(end, escapes);
    // Other signs than the hyphen make a range only between letters, digits or codes.
    let is_letter = |code| char::from_u32(code).is_some_and(char::is_alphanumeric);
    let is_plain = text.starts_with('-') || end.starts_with("#x");
    (is_plain || (is_letter(first) && is_letter(last))).then_some((last, behind))
}

/// The code of the character that `text` starts with, and the rest.
fn member(text: &str, escapes: Escapes) -> (u32, &str) {
    if text.starts_with("#x")
        && let Some((length, code)) = lexemes::code(text)
    {
        return (code, &text[length..]);
    }
    if let Some(found) = code_without_x(text) {
        return found;
    }
    let mut characters = text.chars();
    let first = characters.next().unwrap_or_default();
    if first == '\\' && escapes == Escapes::Backslash {
        if let Some((c, rest)) = escape(characters.as_str()) {
            return (c.into(), rest);
        }
        if let Some(sign) = characters.clone().next().filter(char::is_ascii_punctuation) {
            return (sign.into(), &text[2..]);
        }
    }
    (first.into(), characters.as_str())
}

/// The code of `#00C0`, and the rest. In `#0123` and `#ABCD`, the digits are rather members themselves.
fn code_without_x(text: &str) -> Option<(u32, &str)> {
    let text = text.strip_prefix('#')?;
    let length = lexemes::length_while(text, |c| matches!(c, '0'..='9' | 'A'..='F'));
    let (digits, rest) = text.split_at(length);
    let is_code = (4..=6).contains(&length) && !"0123456789ABCDEF".contains(digits);
    let code = u32::from_str_radix(digits, 16).ok()?;
    is_code.then_some((code, rest))
}

/// `\d`, `\s`, `\w` or `\p{…}`, as in a regex.
fn named_class(text: &str, escapes: Escapes) -> Option<(CharSet, &str)> {
    let name = text
        .strip_prefix('\\')
        .filter(|_| escapes == Escapes::Backslash)?;
    let length = match name.chars().next()? {
        'd' | 's' | 'w' | 'D' | 'S' | 'W' => 2,
        'p' | 'P' => text.find('}')? + 1,
        _ => return None,
    };
    Some((spelling::class(&text[..length]).ok()?, &text[length..]))
}

/// The characters with the codes from `first` to `last`. Surrogates are none.
pub(super) fn between(first: u32, last: u32) -> Result<CharSet, &'static str> {
    const SURROGATES: std::ops::RangeInclusive<u32> = 0xD800..=0xDFFF;
    if last < first {
        return Err("this range ends before it starts");
    }
    let first = if SURROGATES.contains(&first) {
        0xE000
    } else {
        first
    };
    let last = if SURROGATES.contains(&last) {
        0xD7FF
    } else {
        last
    };
    let from = char::from_u32(first).ok_or("no Unicode character has this code")?;
    let to = char::from_u32(last).unwrap_or(char::MAX);
    Ok(CharSet::new(
        (from <= to).then(|| ClassUnicodeRange::new(from, to)),
    ))
}

/// The character that an escape of C stands for, and the rest. `text` follows the backslash.
pub(super) fn escape(text: &str) -> Option<(char, &str)> {
    let letter = text.chars().next()?;
    let (digits, radix, most) = match letter {
        '\\' | '\'' | '"' => return Some((letter, &text[1..])),
        'u' if text.starts_with("u{") => {
            let (digits, rest) = text[2..].split_once('}')?;
            return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
        }
        '0'..='7' => (text, 8, 3),
        'x' => (&text[1..], 16, 2),
        'u' => (&text[1..], 16, 4),
        'U' => (&text[1..], 16, 8),
        _ => {
            // Their codes run from 7 to 13.
            let index = "abtnvfr".find(letter)?;
            return Some((char::from(7 + index as u8), &text[1..]));
        }
    };
    let length = digits
        .chars()
        .take(most)
        .take_while(|c| c.is_digit(radix))
        .count();
    let code = u32::from_str_radix(&digits[..length], radix).ok()?;
    Some((char::from_u32(code)?, &digits[length..]))
}

/// `text` with its escapes replaced. A backslash that starts none stands for itself.
pub(super) fn unescaped(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, behind)) = rest.split_once('\\') {
        let (c, behind) = escape(behind).unwrap_or(('\\', behind));
        plain.push_str(before);
        plain.push(c);
        rest = behind;
    }
    plain + rest
}
