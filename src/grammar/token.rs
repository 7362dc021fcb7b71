//! Tokens, the patterns that they match, and what line breaks add to them.

use std::sync::Arc;

use regex_syntax::hir::Hir;

use super::matching::Length;
use super::{Expr, ExprKind, Fence, LevelId, Literal, Polarity, RuleId};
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
    /// The token that this one stands for in some circumstance, such as at the end of a line.
    pub(crate) twin_of: Option<TokenId>,
}

impl Token {
    /// Whether rules use this token for the end of the input. Unlike `$end`, it stands in the tree.
    pub(crate) fn is_end_of_input(&self) -> bool {
        self.pattern.as_ref().is_some_and(Pattern::is_end_of_input)
    }

    /// Whether each of its matches is a single character.
    pub(crate) fn is_one_character(&self) -> bool {
        self.pattern.as_ref().and_then(Pattern::as_class).is_some()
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

/// `%tie`: where two tokens match the same text and both can follow, the lexer takes `winner`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tie {
    pub(crate) winner: TokenId,
    pub(crate) loser: TokenId,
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
    Lookahead(Polarity, Box<Pattern>),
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
    pub(super) has_lookahead: bool,
    pub(super) length: Length,
    pub(super) height: usize,
}

impl Piece {
    pub(super) fn new(pattern: Pattern, height: usize) -> Self {
        Self {
            matches_empty: pattern.matches_empty(),
            has_lookahead: pattern.has_lookahead(),
            length: pattern.length(),
            pattern,
            height,
        }
    }
}

impl Pattern {
    pub(crate) fn matches_empty(&self) -> bool {
        self.has_word(&|lexeme| match lexeme {
            Lexeme::Regex(hir) => hir.properties().minimum_len() == Some(0),
            Lexeme::Piece(piece) => piece.matches_empty,
            Lexeme::Except(both) => both[0].matches_empty() && !both[1].matches_empty(),
            Lexeme::Lookahead(..) => true,
            Lexeme::Nested { .. } | Lexeme::Fenced(_) => false,
            Lexeme::Recursion(_) | Lexeme::EndOfInput => false,
        })
    }

    pub(super) fn has_lookahead(&self) -> bool {
        self.atoms().into_iter().any(|(lexeme, _)| match lexeme {
            Lexeme::Lookahead(..) => true,
            Lexeme::Piece(piece) => piece.has_lookahead,
            Lexeme::Except(sides) => sides.iter().any(Self::has_lookahead),
            _ => false,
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
    /// `%preamble`: a first line that starts with this text is skipped.
    pub(crate) preamble: Option<String>,
    /// `%tabs strict`
    pub(crate) has_strict_tabs: bool,
    pub(crate) insertion: Option<Insertion>,
    pub(crate) indentation: Option<Indentation>,
    /// For `%adjacent` and `%sameline`. They apply in this order, so that a twin can have a twin.
    pub(crate) twins: Vec<SpotTwin>,
}

impl Layout {
    /// What the lexer gives in the place of `token` at this spot, if that is another token.
    pub(crate) fn twin(&self, token: TokenId, spot: Spot) -> Option<TokenId> {
        let mut twins = self.twins.iter();
        let found = twins.find(|one| one.token == token && one.spot == spot);
        found.map(|one| one.twin)
    }

    /// Whether some place allows no skipped text.
    pub(crate) fn forbids_gaps(&self) -> bool {
        self.twins.iter().any(|one| one.spot == Spot::AfterGap)
    }
}

/// Where `token` stands at that spot, the lexer gives `twin` in its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpotTwin {
    pub(crate) token: TokenId,
    pub(crate) spot: Spot,
    pub(crate) twin: TokenId,
}

/// Where a token stands among the skipped text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spot {
    /// Skipped text comes directly before it.
    AfterGap,
    LineStart,
    LineEnd,
}

impl Spot {
    /// In the order in which the lexer looks for twins.
    pub(crate) const ALL: [Self; 3] = [Self::AfterGap, Self::LineStart, Self::LineEnd];
}

/// `%insert`
#[derive(Clone, Debug)]
pub(crate) struct Insertion {
    pub(crate) token: TokenId,
    /// Inserted where a line ends after one of these.
    pub(crate) after: Vec<TokenId>,
    /// Inserted before one of these that could not follow without it.
    pub(crate) before: Vec<TokenId>,
    /// Whether any token that starts a line counts as one of `before`.
    pub(crate) before_lines: bool,
    /// The calls that the inserted token does not end.
    pub(crate) exceptions: Vec<Call>,
}

/// The uses of the rule `callee` in the rule `caller`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub(crate) caller: RuleId,
    pub(crate) callee: RuleId,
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
