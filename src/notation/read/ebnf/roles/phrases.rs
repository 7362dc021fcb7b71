//! The roles that only a run of tokens shows: letters of an alphabet, `but not`, lists, captions and sentences.

use super::{Role, TokenRole};
use crate::notation::read::ebnf::conventions::Conventions;
use crate::notation::read::ebnf::lists::list_at;
use crate::notation::read::ebnf::sentences::is_sentence;
use crate::notation::read::ebnf::token::{Kind, Token, stands_alone};
use crate::notation::read::ebnf::vocabulary::Vocabulary;
use crate::notation::read::ebnf::words::is_in_capitals;
use crate::notation::read::symbol::Bracket;

/// In `letter = a | b | c`, the letters are terminals whether or not others have quotes.
pub(super) fn mark_letters(tokens: &[Token], roles: &mut [Role], vocabulary: &Vocabulary) {
    const FEWEST_LETTERS: usize = 5;
    let is_letter = |index: &usize| {
        let token = &tokens[*index];
        matches!(token.kind, Kind::Word | Kind::Number)
            && token.text.len() == 1
            && stands_alone(tokens, *index)
            && !vocabulary.is_defined(token.text)
    };
    let letters: Vec<usize> = (0..tokens.len()).filter(is_letter).collect();
    let has_dots = tokens.iter().any(|token| token.kind == Kind::Dots);
    if letters.len() >= FEWEST_LETTERS || has_dots {
        for index in letters {
            let starts_range = tokens[index..]
                .iter()
                .take(3)
                .any(|token| token.kind == Kind::Dots);
            if !starts_range {
                roles[index] = Role::Terminal;
            }
        }
    }
}

/// Finds `Word but not a Keyword or Number`, as the Java standard writes a subtraction.
pub(super) fn mark_exceptions(tokens: &[Token], roles: &mut [TokenRole]) {
    let is_word = |index: usize, words: &[&str]| {
        tokens
            .get(index)
            .is_some_and(|token| token.kind == Kind::Word && words.contains(&token.text))
    };
    let mut is_excepted = false;
    for (index, own) in roles.iter_mut().enumerate().skip(1) {
        is_excepted &= !own.starts_alternative && !matches!(own.role, Role::Bar);
        if is_word(index, &["but"]) && is_word(index + 1, &["not"]) && !is_excepted {
            let fillers =
                (index + 2..).take_while(|&next| is_word(next, &["a", "an", "one", "of"]));
            own.role = Role::ButNot {
                length: 2 + fillers.count(),
            };
            is_excepted = true;
        } else if is_excepted && is_word(index, &["or"]) {
            own.role = Role::Or;
        }
    }
}

pub(super) fn mark_lists(tokens: &[Token], roles: &mut [TokenRole], conventions: &Conventions) {
    for list in (0..tokens.len()).filter_map(|index| list_at(tokens, index, conventions)) {
        for own in &mut roles[list.mark.clone()] {
            own.role = Role::Layout;
        }
        let separator = &mut roles[list.separator];
        if tokens[list.separator].kind == Kind::Sign {
            separator.role = Role::Terminal;
        }
        separator.list = Some(list);
    }
}

/// Finds `IDENTIFIER(alias)`, where `alias` has no meaning and the parentheses would group nothing.
pub(super) fn mark_captions(
    tokens: &[Token],
    roles: &mut [TokenRole],
    is_known: impl Fn(&str) -> bool,
) {
    for index in 1..tokens.len() {
        let [name, open, caption, close, behind @ ..] = &tokens[index - 1..] else {
            break;
        };
        let is_repeated = behind.first().is_some_and(|next| {
            next.is_postfix_sign() || matches!(next.kind, Kind::Count | Kind::Dots)
        });
        let has_form = name.kind == Kind::Word
            && open.kind == Kind::Open(Bracket::Round)
            && open.is_tight()
            && caption.kind == Kind::Word
            && close.kind == Kind::Close(Bracket::Round);
        if has_form && !is_repeated && !is_known(caption.text) && !is_in_capitals(caption.text) {
            roles[index].role = Role::Caption;
        }
    }
}

/// Makes prose of each alternative that says something in words, as it would else be a row of keywords.
pub(super) fn mark_sentences(tokens: &[Token], roles: &mut [TokenRole], vocabulary: &Vocabulary) {
    let mut start = 0;
    let mut depth = 0usize;
    for index in 0..=tokens.len() {
        let role = roles.get(index);
        let is_bar = depth == 0 && role.is_some_and(|role| matches!(role.role, Role::Bar));
        let ends = is_bar || role.is_none_or(|role| role.starts_alternative);
        match role.map(|role| role.role) {
            Some(Role::Open(_)) => depth += 1,
            Some(Role::Close { .. }) => depth = depth.saturating_sub(1),
            _ => {}
        }
        if ends {
            if is_sentence(&tokens[start..index], vocabulary) {
                roles[start].role = Role::Sentence {
                    length: index - start,
                };
            }
            start = index + usize::from(is_bar);
        }
    }
}
