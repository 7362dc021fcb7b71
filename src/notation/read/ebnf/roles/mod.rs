//! Which tokens of a rule are operators of the notation, and which are terminals of the language.
//!
//! That depends on the dialect and on the tokens around: with no quotes, the first `{` of
//! `{ {item} }` may be a terminal and the second a repetition.

mod phrases;

use std::ops::Range;

use super::conventions::Conventions;
use super::lists::List;
use super::ranges::{code_of, range_at};
use super::scan::PrintedRule;
use super::sentences::sentences_among_names;
use super::token::{Gap, Kind, Pair, Token, is_tight_postfix, pairs, stands_alone};
use super::vocabulary::Vocabulary;
use crate::grammar::Bounds;
use crate::notation::dialect::Dialect;
use crate::notation::dialect::traits::{
    Braces, Brackets, Counts, Dots, LeadingBar, Parentheses, Postfix, Sequence,
};
use crate::notation::read::symbol::{Bracket, Operator};
use phrases::{mark_captions, mark_exceptions, mark_letters, mark_lists, mark_sentences};

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// The token means what its kind says.
    Plain,
    Terminal,
    /// It adds nothing to the language.
    Layout,
    Bar,
    /// The second bar of `||`.
    DoubledBar,
    Open(Bracket),
    /// With the tokens behind it that say what the brackets do, as in `]...`, it takes `length`.
    Close {
        bracket: Bracket,
        operator: Option<Operator>,
        length: usize,
    },
    Postfix(Operator),
    /// The `?` of `*?`, `+?` or `??`.
    Lazy,
    /// The `~` or `^` of `~'"'`.
    Complement,
    /// `but not`, which takes `length` tokens with its article. All up to the next alternative is subtracted.
    ButNot {
        length: usize,
    },
    /// The word between the things that `but not` subtracts.
    Or,
    /// The `(` of `Name(caption)`, in which the caption only says what the name is for.
    Caption,
    /// It starts `length` tokens of prose.
    Sentence {
        length: usize,
    },
}

pub(super) struct TokenRole {
    pub(super) role: Role,
    /// Whether the layout starts an alternative here, with no bar.
    pub(super) starts_alternative: bool,
    /// The list whose separator starts here.
    pub(super) list: Option<List>,
}

const STAR: Operator = Operator::Repeat(Bounds::STAR);
const PLUS: Operator = Operator::Repeat(Bounds::PLUS);

/// The role of each token of `rule`.
pub(super) fn roles(
    rule: &PrintedRule,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
    settled: &Dialect,
) -> Vec<TokenRole> {
    let tokens = &rule.tokens;
    if rule.is_list {
        return entries(tokens, vocabulary);
    }
    let mut roles: Vec<Role> = (0..tokens.len())
        .map(|index| role(tokens, index, conventions))
        .collect();
    for pair in pairs(tokens) {
        let (open, close) = match is_operator(pair, tokens, conventions) {
            true => (
                Role::Open(pair.bracket),
                closer(tokens, pair.close, pair.bracket, conventions),
            ),
            false => (Role::Terminal, Role::Terminal),
        };
        roles[pair.open] = open;
        roles[pair.close] = close;
    }
    mark_letters(tokens, &mut roles, vocabulary);
    let starts = line_alternatives(tokens, &roles, conventions);
    let mut roles: Vec<TokenRole> = std::iter::zip(roles, starts)
        .map(|(role, starts_alternative)| TokenRole {
            role,
            starts_alternative,
            list: None,
        })
        .collect();
    let is_known = |word: &str| vocabulary.is_defined(word) || settled.has_symbol(word);
    mark_exceptions(tokens, &mut roles);
    mark_lists(tokens, &mut roles, conventions);
    if conventions.marks_terminals_only() && rule.head.parameters.is_empty() {
        mark_captions(tokens, &mut roles, is_known);
    }
    if !conventions.is_quoted() || conventions.has_angled_names || conventions.has_lines() {
        mark_sentences(tokens, &mut roles, vocabulary);
    } else if conventions.sequence == Sequence::Blank {
        let sentences = sentences_among_names(tokens, conventions, is_known);
        for Range { start, end } in sentences {
            let length = end - start;
            roles[start].role = Role::Sentence { length };
        }
    }
    roles
}

/// The roles in a rule with `one of`, of which each token is an alternative.
fn entries(tokens: &[Token], vocabulary: &Vocabulary) -> Vec<TokenRole> {
    let entry = |(index, token): (usize, &Token)| {
        let is_keyword = token.kind == Kind::Word && !vocabulary.is_defined(token.text);
        TokenRole {
            role: if is_keyword {
                Role::Terminal
            } else {
                Role::Plain
            },
            starts_alternative: index > 0,
            list: None,
        }
    };
    tokens.iter().enumerate().map(entry).collect()
}

/// The role of the token at `index`, unless it is one of a pair of brackets.
fn role(tokens: &[Token], index: usize, conventions: &Conventions) -> Role {
    let token = &tokens[index];
    let previous = index.checked_sub(1).map(|before| &tokens[before]);
    let is_alias = |arrow: usize| {
        // Lark names an alternative with `-> name` at its end.
        tokens[arrow].is_sign("->")
            && conventions.is_quoted()
            && !conventions.defines_with("=")
            && tokens
                .get(arrow + 1)
                .is_some_and(|name| name.kind == Kind::Word)
            && tokens
                .get(arrow + 2)
                .is_none_or(|next| next.kind == Kind::Bar)
    };
    let is_label = |name: usize| {
        // TatSu and others name a part of the tree with `name:item`.
        let [label, colon, item, ..] = &tokens[name..] else {
            return false;
        };
        label.kind == Kind::Word
            && colon.is_sign(":")
            && colon.is_tight()
            && item.is_tight()
            && item.starts_operand()
            && conventions.is_quoted()
            && !conventions.has_angled_names
    };
    match token.kind {
        _ if is_label(index) || (index > 0 && is_label(index - 1)) => Role::Layout,
        _ if is_alias(index) || (index > 0 && is_alias(index - 1)) => Role::Layout,
        Kind::Bar => bar(tokens, index, conventions),
        // Beside quoted terminals, a bracket with no partner is a misprint that must be reported.
        Kind::Open(bracket) if conventions.is_quoted() => Role::Open(bracket),
        Kind::Close(bracket) if conventions.is_quoted() => {
            closer(tokens, index, bracket, conventions)
        }
        Kind::Open(_) | Kind::Close(_) => Role::Terminal,
        Kind::Count if conventions.counts != Counts::Braces => Role::Terminal,
        Kind::Dots if conventions.dots == Dots::Repeat && token.text != ".." => {
            let repeats = previous.is_some_and(Token::ends_operand)
                && range_at(tokens, index, conventions).is_none();
            if repeats {
                Role::Postfix(PLUS)
            } else {
                Role::Plain
            }
        }
        Kind::Sign if is_lazy_mark(tokens, index, conventions) => Role::Lazy,
        Kind::Sign if is_complement(tokens, index, conventions) => Role::Complement,
        Kind::Sign if is_postfix(tokens, index, conventions) => Role::Postfix(match token.text {
            "?" => Operator::Option,
            "+" => PLUS,
            _ => STAR,
        }),
        _ => Role::Plain,
    }
}

fn is_postfix(tokens: &[Token], index: usize, conventions: &Conventions) -> bool {
    match conventions.postfix {
        Postfix::Always => {
            tokens.get(index).is_some_and(Token::is_postfix_sign) && !stands_alone(tokens, index)
        }
        Postfix::Tight => is_tight_postfix(tokens, index),
        Postfix::Never => false,
    }
}

fn is_lazy_mark(tokens: &[Token], index: usize, conventions: &Conventions) -> bool {
    let token = &tokens[index];
    token.is_sign("?")
        && token.is_tight()
        && index > 0
        && conventions.is_quoted()
        && is_postfix(tokens, index - 1, conventions)
}

/// Whether the token at `index` is a sign for "not" that clings to an operand behind it, and to none before it.
fn is_complement(tokens: &[Token], index: usize, conventions: &Conventions) -> bool {
    let token = &tokens[index];
    let is_suffix = index > 0 && token.is_tight() && tokens[index - 1].ends_operand();
    let leads_characters = tokens.get(index + 1).is_some_and(|next| {
        let may_be_characters = match next.kind {
            Kind::Literal => code_of(next, conventions).is_some(),
            Kind::Word | Kind::Class | Kind::Code | Kind::Open(Bracket::Round) => true,
            _ => false,
        };
        next.is_tight() && may_be_characters
    });
    matches!(token.text, "~" | "^" | "¬")
        && conventions.marks_terminals_only()
        && leads_characters
        && !is_suffix
}

fn bar(tokens: &[Token], index: usize, conventions: &Conventions) -> Role {
    if index == 0 && tokens.len() > 1 && conventions.leading_bar == LeadingBar::Layout {
        return Role::Layout;
    }
    let kind_at = |index: Option<usize>| Some(tokens.get(index?)?.kind);
    let before = kind_at(index.checked_sub(1));
    if before == Some(Kind::Bar) && tokens[index].is_tight() && conventions.is_quoted() {
        return Role::DoubledBar;
    }
    // In the Ada manual, a bar directly after a brace stands for itself.
    let follows_brace = before == Some(Kind::Open(Bracket::Curly)) && tokens[index].is_tight();
    let is_listed = before == Some(Kind::Bar)
        && kind_at(Some(index + 1)) == Some(Kind::Bar)
        && kind_at(index.checked_sub(2)) != Some(Kind::Bar);
    let is_terminal = tokens.len() == 1 || follows_brace || is_listed;
    if is_terminal && !conventions.is_quoted() {
        Role::Terminal
    } else {
        Role::Bar
    }
}

fn is_operator(pair: Pair, tokens: &[Token], conventions: &Conventions) -> bool {
    match pair.bracket {
        Bracket::Square => match conventions.brackets {
            Brackets::Terminal => false,
            Brackets::Tight => pair.is_tight(tokens),
            _ => true,
        },
        Bracket::Curly => match conventions.braces {
            Braces::Terminal => false,
            Braces::Tight => pair.is_tight(tokens),
            _ => true,
        },
        Bracket::Round => match conventions.parentheses {
            Parentheses::Group => true,
            Parentheses::Mixed => pair.has_bar || is_repeated(tokens, pair.close, conventions),
            Parentheses::Terminal => false,
        },
    }
}

fn has_dots_behind(tokens: &[Token], index: usize, conventions: &Conventions) -> bool {
    let next = tokens.get(index + 1);
    conventions.dots == Dots::Repeat
        && next.is_some_and(|next| next.kind == Kind::Dots && next.text != "..")
}

/// Whether an operator follows the token at `index`.
fn is_repeated(tokens: &[Token], index: usize, conventions: &Conventions) -> bool {
    let is_count = tokens
        .get(index + 1)
        .is_some_and(|next| next.kind == Kind::Count);
    is_count
        || is_postfix(tokens, index + 1, conventions)
        || has_dots_behind(tokens, index, conventions)
}

/// The role of the bracket at `index`, which closes an operator.
fn closer(tokens: &[Token], index: usize, bracket: Bracket, conventions: &Conventions) -> Role {
    // ISO 14977 writes "once or more" as a repetition less the empty sequence: `{ a }-`.
    let excepts_empty = tokens.get(index + 1).is_some_and(Token::is_minus)
        && tokens
            .get(index + 2)
            .is_none_or(|next| !next.starts_operand())
        && (conventions.is_quoted() || conventions.sequence == Sequence::Comma);
    let (operator, length) = match bracket {
        Bracket::Round => (None, 1),
        Bracket::Square if conventions.brackets == Brackets::Group => (None, 1),
        Bracket::Square if has_dots_behind(tokens, index, conventions) => (Some(STAR), 2),
        Bracket::Square => (Some(Operator::Option), 1),
        Bracket::Curly if excepts_empty => (Some(PLUS), 2),
        Bracket::Curly if is_repeated(tokens, index, conventions) => (None, 1),
        Bracket::Curly => match conventions.braces {
            Braces::Group => (None, 1),
            Braces::Plus => (Some(PLUS), 1),
            Braces::Option => (Some(Operator::Option), 1),
            _ => (Some(STAR), 1),
        },
    };
    Role::Close {
        bracket,
        operator,
        length,
    }
}

/// For each token, whether it starts a line that is an alternative.
fn line_alternatives(tokens: &[Token], roles: &[Role], conventions: &Conventions) -> Vec<bool> {
    let mut starts = vec![false; tokens.len()];
    if !conventions.has_lines() {
        return starts;
    }
    let mut depth = 0usize;
    let mut margin = None;
    for (index, token) in tokens.iter().enumerate() {
        if let Gap::Line { indentation, .. } = token.gap {
            // A long alternative goes on in a line that is indented further.
            let goes_on = indentation > *margin.get_or_insert(indentation) + 1;
            let is_bar = |index: usize| matches!(roles[index], Role::Bar | Role::Layout);
            starts[index] =
                index > 0 && depth == 0 && !goes_on && !is_bar(index) && !is_bar(index - 1);
        }
        match roles[index] {
            Role::Open(_) => depth += 1,
            Role::Close { .. } => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    starts
}
