//! Which token a name or a literal of a parser rule stands for.
//!
//! With the lexer rule `PLUS : '+' ;`, both `PLUS` and `'+'` mean one token. Here that token is the
//! literal `"+"`, so that it needs no field in a typed tree, and errors show its text.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Alternative, Command, Element, Rule};
use super::gather::Whole;
use crate::grammar::{Case, ExprKind, Literal};

/// The mode of the rules before the first `mode`.
pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

pub(super) struct Vocabulary<'w> {
    /// For each literal that is all of a lexer rule, the first such rule.
    spelt_by: FxHashMap<&'w [u32], &'w str>,
    /// The lexer rules whose token is a literal.
    literals: FxHashMap<&'w str, Literal>,
}

impl<'w> Vocabulary<'w> {
    pub(super) fn new(whole: &'w Whole) -> Self {
        let token_rules =
            || (whole.rules.iter()).filter(|rule| rule.is_lexical() && !rule.is_fragment);
        let mut spelt_by = FxHashMap::default();
        for rule in token_rules() {
            if let Some(codes) = spelling(rule) {
                spelt_by.entry(codes).or_insert(rule.name.text.as_str());
            }
        }

        // A token may have other texts than its rule spells: those of rules that say `type(T)`,
        // and those with a front that a rule with `more` has matched.
        let mut retyped = FxHashSet::default();
        let mut continued_modes = FxHashSet::default();
        let mut continues_anywhere = false;
        for rule in token_rules() {
            for alternative in &rule.alternatives {
                match Fate::of(alternative) {
                    Fate::Token(Some(token)) => _ = retyped.insert(token),
                    Fate::More => match next_mode(rule, alternative) {
                        Some(mode) => _ = continued_modes.insert(mode),
                        None => continues_anywhere = true,
                    },
                    Fate::Token(None) | Fate::Hidden => {}
                }
            }
        }

        let mut by_text: IndexMap<String, (&str, Literal)> = IndexMap::new();
        for rule in token_rules() {
            let name = rule.name.text.as_str();
            let has_one_text = !retyped.contains(name)
                && !continues_anywhere
                && !continued_modes.contains(mode_of(rule));
            let is_own_token = Fate::of(&rule.alternatives[0]) == Fate::Token(None);
            let literal =
                spelling(rule).and_then(|codes| literal(codes, rule.ignores_case == Some(true)));
            if let Some(literal) = literal.filter(|_| has_one_text && is_own_token) {
                // Equal literals are one token, so only the first rule for a text can be one.
                let text = match literal.case {
                    Case::Exact => literal.text.clone(),
                    Case::Ignored => literal.text.to_ascii_lowercase(),
                };
                by_text.entry(text).or_insert((name, literal));
            }
        }
        Self {
            spelt_by,
            literals: by_text.into_values().collect(),
        }
    }

    /// The lexer rule that a literal in a parser rule refers to.
    pub(super) fn rule_for(&self, codes: &[u32]) -> Option<&'w str> {
        self.spelt_by.get(codes).copied()
    }

    /// The literal that stands for the token `name`, if it has only one text.
    pub(super) fn literal_for(&self, name: &str) -> Option<&Literal> {
        self.literals.get(name)
    }
}

/// The literal with these code points, if there is one. A literal ignores the case of ASCII letters only.
pub(super) fn literal(codes: &[u32], ignores_case: bool) -> Option<Literal> {
    let text: String = codes
        .iter()
        .copied()
        .map(char::from_u32)
        .collect::<Option<_>>()?;
    let has_case = |c: char| c.is_lowercase() || c.is_uppercase();
    if !ignores_case || !text.contains(has_case) {
        return Some(Literal::exact(text));
    }
    let is_expressible = text.chars().all(|c| c.is_ascii() || !has_case(c));
    let case = Case::Ignored;
    is_expressible.then_some(Literal { text, case })
}

/// The literal that is all of a rule, but for a predicate after it.
fn spelling(rule: &Rule) -> Option<&[u32]> {
    let [only] = &rule.alternatives[..] else {
        return None;
    };
    let (first, rest) = only.body.items().split_first()?;
    let is_all =
        (rest.iter()).all(|item| matches!(item.kind, ExprKind::Atom(Element::Predicate(_))));
    match &first.kind {
        ExprKind::Atom(Element::Literal(codes)) if is_all => Some(codes),
        _ => None,
    }
}

pub(super) fn mode_of(rule: &Rule) -> &str {
    rule.mode.as_deref().unwrap_or(DEFAULT_MODE)
}

/// The mode after a match of `alternative`. `None` if that depends on the stack.
fn next_mode<'w>(rule: &'w Rule, alternative: &'w Alternative) -> Option<&'w str> {
    let mut next = Some(mode_of(rule));
    for command in &alternative.commands {
        match command {
            Command::Mode(mode) | Command::PushMode(mode) => next = Some(mode),
            Command::PopMode => next = None,
            _ => {}
        }
    }
    next
}

/// What the commands of a lexer rule make of its text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate<'w> {
    /// The token that `type` names, or the rule's own.
    Token(Option<&'w str>),
    /// It is skipped, or sent to a channel that the parser does not read.
    Hidden,
    More,
}

impl<'w> Fate<'w> {
    pub(super) fn of(alternative: &'w Alternative) -> Self {
        let mut fate = Self::Token(None);
        let mut is_off_channel = false;
        for command in &alternative.commands {
            match command {
                Command::Skip => fate = Self::Hidden,
                Command::More => fate = Self::More,
                Command::Type(token) => fate = Self::Token(Some(token)),
                Command::Channel(channel) => {
                    is_off_channel = !["DEFAULT_TOKEN_CHANNEL", "0"].contains(&channel.as_str());
                }
                Command::Mode(_) | Command::PushMode(_) | Command::PopMode => {}
            }
        }
        match fate {
            Self::Token(_) if is_off_channel => Self::Hidden,
            _ => fate,
        }
    }
}
