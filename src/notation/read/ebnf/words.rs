//! What a word with no quotes and no angle brackets stands for.

use super::class::is_natural_range;
use super::conventions::Conventions;
use super::token::{Kind, Token};
use super::vocabulary::Vocabulary;
use crate::notation::dialect::traits::Capitals;

/// The manuals of Ada and VHDL tell these keywords from the rules of the same name only by their font.
const KEYWORDS_WITH_RULES: [&str; 3] = ["body", "pragma", "range"];

/// Reports leave such names to their readers.
const COMMON_NAMES: [&str; 9] = [
    "character",
    "digit",
    "identifier",
    "letter",
    "number",
    "space",
    "string",
    "underline",
    "underscore",
];

pub(super) enum Meaning<'w> {
    Name(&'w str),
    Terminal,
    /// `a-z`
    Range(char, char),
}

/// `next` is the token behind `word`.
pub(super) fn meaning<'w>(
    word: &'w str,
    next: Option<&Token>,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Meaning<'w> {
    let is_defined = vocabulary.is_defined(word);
    if let [first, '-', last] = word.chars().take(4).collect::<Vec<_>>()[..]
        && is_natural_range(first, last)
        && !is_defined
        && !(vocabulary.is_defined(&word[..first.len_utf8()]))
    {
        return Meaning::Range(first, last);
    }
    if is_in_capitals(word) && conventions.capitals == Capitals::Name {
        return Meaning::Name(word);
    }
    if conventions.has_angled_names {
        // Beside quoted terminals, the author has only forgotten the angle brackets.
        let is_name = is_defined && conventions.is_quoted();
        return if is_name {
            Meaning::Name(word)
        } else {
            Meaning::Terminal
        };
    }
    if is_defined {
        let leads = next.is_some_and(|next| next.kind == Kind::Word || next.text == "<>");
        let is_ada = !conventions.is_quoted() && !conventions.has_lines();
        let is_keyword = is_ada && leads && KEYWORDS_WITH_RULES.contains(&word);
        return if is_keyword {
            Meaning::Terminal
        } else {
            Meaning::Name(word)
        };
    }
    if conventions.is_quoted() {
        let is_keyword = is_in_capitals(word) && conventions.capitals == Capitals::Terminal;
        return if is_keyword {
            Meaning::Terminal
        } else {
            Meaning::Name(word)
        };
    }
    undefined_bare_word(word, conventions, vocabulary)
}

/// Where neither names nor terminals are marked, a word with no rule is a name if it looks like one.
fn undefined_bare_word<'w>(
    word: &'w str,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Meaning<'w> {
    const LONGEST_PREFIX: usize = 8;
    if COMMON_NAMES.contains(&word) {
        return Meaning::Name(word);
    }
    // In `static_expression`, a prefix in italics only says more about the rule `expression`.
    let joints = word.match_indices('_').take(LONGEST_PREFIX);
    let mut stems = joints.map(|(index, _)| &word[index + 1..]);
    if let Some(stem) = stems.find(|stem| vocabulary.is_defined(stem)) {
        return Meaning::Name(stem);
    }
    let is_capitalised = word.starts_with(char::is_uppercase);
    let is_camel_case = is_capitalised && word.contains(char::is_lowercase);
    let is_like_name = if conventions.has_lines() {
        word.contains('-') || is_camel_case
    } else {
        (!is_capitalised && word.contains(['_', '-']))
            || (is_camel_case && vocabulary.has_capitalised_names())
    };
    if is_like_name {
        Meaning::Name(word)
    } else {
        Meaning::Terminal
    }
}

pub(super) fn is_in_capitals(word: &str) -> bool {
    word.len() > 1 && word.starts_with(char::is_uppercase) && !word.contains(char::is_lowercase)
}

/// What stands before the `opt` that `word` ends with.
pub(super) fn without_opt(word: &str) -> Option<&str> {
    let stem = word.strip_suffix("opt")?;
    Some(stem.trim_end_matches(['_', '-']))
}
