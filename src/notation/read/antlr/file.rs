//! One `.g4` file as it is written.

use crate::grammar::{CharSet, Expr, Name};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    /// `grammar X;`
    Combined,
    /// `lexer grammar X;`
    Lexer,
    /// `parser grammar X;`
    Parser,
}

pub(super) struct File {
    pub(super) kind: FileKind,
    pub(super) name: Name,
    pub(super) imports: Vec<Name>,
    /// The lexer grammar that `tokenVocab` names.
    pub(super) vocabulary: Option<Name>,
    pub(super) superclass: Option<Name>,
    pub(super) ignores_case: Option<bool>,
    /// What `tokens { … }` lists.
    pub(super) tokens: Vec<Name>,
    /// The modes after `mode`, even those with no rule.
    pub(super) modes: Vec<Name>,
    pub(super) rules: Vec<Rule>,
    /// The places of actions outside the rules, such as `@members { … }`.
    pub(super) actions: Vec<Span>,
}

pub(super) struct Rule {
    pub(super) name: Name,
    pub(super) is_fragment: bool,
    /// The mode that a lexer rule stands in. `None` for the default mode.
    pub(super) mode: Option<String>,
    pub(super) ignores_case: Option<bool>,
    /// At least one.
    pub(super) alternatives: Vec<Alternative>,
    /// The places of its actions, which are no part of the alternatives.
    pub(super) actions: Vec<Span>,
}

impl Rule {
    pub(super) fn is_lexical(&self) -> bool {
        is_token_name(&self.name.text)
    }
}

pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

pub(super) struct Alternative {
    pub(super) body: Expr<Element>,
    /// `<assoc=right>`
    pub(super) is_right_associative: bool,
    pub(super) commands: Vec<Command>,
}

#[derive(Clone, Debug)]
pub(super) enum Element {
    /// A rule, a token or `EOF`.
    Name(String),
    /// Its code points.
    Literal(Vec<u32>),
    Set(CharSet),
    /// `~x`. The wildcard `.` is the same with nothing left out.
    AnyBut(Vec<Expr<Element>>),
    /// The code of `{ … }?`.
    Predicate(String),
}

/// What follows the `->` of a lexer rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Skip,
    More,
    Type(String),
    Channel(String),
    Mode(String),
    PushMode(String),
    PopMode,
}
