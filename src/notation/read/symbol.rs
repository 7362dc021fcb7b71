//! The symbols of a body, as a reader hands them to [`Body`](super::body::Body).

use regex_syntax::hir::ClassUnicodeRange;

use crate::grammar::{Atom, Bounds, Case, CharSet, ExprKind, Item, Literal, Name, Polarity};

pub(super) enum Symbol {
    Operand(ExprKind),
    Open(Bracket),
    /// With what the pair of brackets does to its content.
    Close(Bracket, Option<Operator>),
    Bar,
    Prefix(Bounds),
    /// `&` or `!` before an operand, which keeps its postfix operators.
    Lookahead(Polarity),
    Postfix(Operator),
    /// The `?` of `*?`: the operator before it stops as soon as it can.
    Lazy,
    /// `~` before an operand: any one character but those. It binds before a postfix operator.
    Complement,
    Minus,
    /// Between an item and what separates it from the next, in a list of so many items.
    Separator(ListLength),
    /// Between two characters, or as an alternative of its own between two.
    Ellipsis,
    Label(Name),
    Variant(Name),
    Precedence(Item),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ListLength {
    ZeroOrMore,
    OneOrMore,
}

impl ListLength {
    /// What the `*` or `+` in the sign of a list says.
    pub(super) fn of_sign(sign: &str) -> Option<Self> {
        match sign {
            "*" => Some(Self::ZeroOrMore),
            "+" => Some(Self::OneOrMore),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub(super) fn marks(self) -> [char; 2] {
        match self {
            Self::Round => ['(', ')'],
            Self::Square => ['[', ']'],
            Self::Curly => ['{', '}'],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Option,
    Repeat(Bounds),
}

pub(super) fn atom(atom: Atom) -> Symbol {
    Symbol::Operand(ExprKind::Atom(atom))
}

pub(super) fn empty() -> Symbol {
    Symbol::Operand(ExprKind::Sequence(Vec::new()))
}

/// A literal, or the empty sequence if it has no text.
pub(super) fn literal(text: String, case: Case) -> Symbol {
    if text.is_empty() {
        empty()
    } else {
        atom(Atom::Literal(cased(text, case)))
    }
}

/// The start of `words`, in one line.
pub(super) fn prose(words: &str) -> Atom {
    Atom::Prose(
        words
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .chars()
            .take(400)
            .collect(),
    )
}

/// Case means nothing to a literal with no letter.
pub(super) fn cased(text: String, case: Case) -> Literal {
    let case = if text.bytes().any(|byte| byte.is_ascii_alphabetic()) {
        case
    } else {
        Case::Exact
    };
    Literal { text, case }
}

pub(super) fn any_character() -> Atom {
    Atom::Class(CharSet::new([ClassUnicodeRange::new('\0', char::MAX)]))
}
