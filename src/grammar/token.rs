//! Tokens, the patterns that they match, and what line breaks add to them.

use std::sync::Arc;

use regex_syntax::hir::Hir;

use super::{Expr, ExprKind, Fence, LevelId, Literal};
use crate::source::{Span, id_type};

id_type! {
    /// A token of a syntax.
    TokenId
}

impl TokenId {
    /// `$end`
    pub(crate) const END: Self = Self(0);
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// As lists of expected tokens show it: a literal in double quotes, a named token by name.
    pub(crate) name: String,
    /// Its definition, or its first use.
    pub(crate) span: Span,
    pub(crate) kind: TokenKind,
    /// `None` if no text matches it: it is undefined, external, or made from the layout.
    pub(crate) pattern: Option<Pattern>,
    pub(crate) reservation: Reservation,
    pub(crate) level: Option<LevelId>,
    /// The token does not match directly before one of these.
    pub(crate) boundary: Vec<String>,
}

impl Token {
    /// Whether rules use this token for the end of the input. Unlike `$end`, it stands in the tree.
    pub(crate) fn is_end_of_input(&self) -> bool {
        self.pattern.as_ref().is_some_and(Pattern::is_end_of_input)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    End,
    Literal(Literal),
    /// A class, regex or subtraction that stands inside a rule.
    Anonymous,
    Named,
    /// Named by `%space`.
    Space,
    /// Named by `%external`.
    External,
}

/// What a token does to a named token that matches it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reservation {
    /// It takes its text away from that token.
    Reserved,
    /// It wins only where it can follow.
    Soft,
    /// Nothing: it has no fixed spelling, or is one character of a longer literal or of a class.
    None,
}

/// What a token matches. Its depth, with that of its pieces, is within the nesting limit.
pub(crate) type Pattern = Expr<Lexeme>;

#[derive(Clone, Debug)]
pub(crate) enum Lexeme {
    /// Has no assertions.
    Regex(Hir),
    Piece(Arc<Piece>),
    /// A piece inside itself. The syntax's modes have it under this name.
    Recursion(String),
    EndOfInput,
    Except(Box<[Pattern; 2]>),
    Nested {
        open: String,
        close: String,
    },
    Fenced(Fence),
}

/// A rule inside a token, with what is known of it, as it may be used many times.
#[derive(Debug)]
pub(crate) struct Piece {
    pub(crate) pattern: Pattern,
    pub(super) matches_empty: bool,
    pub(super) height: usize,
}

impl Pattern {
    pub(crate) fn matches_empty(&self) -> bool {
        self.has_word(&|lexeme| match lexeme {
            Lexeme::Regex(hir) => hir.properties().minimum_len() == Some(0),
            Lexeme::Piece(piece) => piece.matches_empty,
            Lexeme::Except(both) => both[0].matches_empty() && !both[1].matches_empty(),
            Lexeme::Nested { .. } | Lexeme::Fenced(_) => false,
            Lexeme::Recursion(_) | Lexeme::EndOfInput => false,
        })
    }

    fn is_end_of_input(&self) -> bool {
        match &self.kind {
            ExprKind::Atom(Lexeme::Piece(piece)) => piece.pattern.is_end_of_input(),
            kind => matches!(kind, ExprKind::Atom(Lexeme::EndOfInput)),
        }
    }
}

/// Tokens that stand for line breaks and indentation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) insertion: Option<Insertion>,
    pub(crate) indentation: Option<Indentation>,
}

/// `%insert`
#[derive(Clone, Debug)]
pub(crate) struct Insertion {
    pub(crate) token: TokenId,
    /// Inserted where a line ends after one of these.
    pub(crate) after: Vec<TokenId>,
    /// Inserted before one of these that could not follow without it.
    pub(crate) before: Vec<TokenId>,
}

/// `%indent`
#[derive(Clone, Debug)]
pub(crate) struct Indentation {
    pub(crate) newline: TokenId,
    pub(crate) indent: TokenId,
    pub(crate) dedent: TokenId,
    /// Line breaks do not count between an opener and its closer.
    pub(crate) openers: Vec<TokenId>,
    pub(crate) closers: Vec<TokenId>,
}
