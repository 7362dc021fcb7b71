//! One of the two trees that an explanation shows.

use std::ops::Range;

use crate::grammar::{RuleId, Symbol, TokenId};
use crate::source::Span;

/// One reading of an example. It shows the innermost rule that holds both readings, and leaves
/// whole what they share.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    /// What sets it apart from the other, as a clause.
    pub(crate) summary: String,
    /// The leaves of the tree.
    pub(crate) symbols: Vec<Occurrence>,
    /// The number of symbols before the point where the readings part.
    pub(crate) point: usize,
    /// The rules of the tree, each after those inside it.
    pub(crate) brackets: Vec<Bracket>,
    /// A whole input with this reading, unless it is very long.
    pub(crate) input: Option<Sentence>,
}

/// A symbol, and the place in the grammar that matches it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    pub(crate) symbol: Symbol,
    pub(crate) span: Span,
}

/// One match of a rule in a reading.
#[derive(Clone, Debug)]
pub(crate) struct Bracket {
    pub(crate) rule: RuleId,
    /// The symbols that it covers.
    pub(crate) symbols: Range<usize>,
    /// The number of brackets around it.
    pub(crate) depth: usize,
}

/// An input, cut at the point where the readings part.
#[derive(Clone, Debug)]
pub(crate) struct Sentence {
    pub(crate) before: Vec<TokenId>,
    pub(crate) after: Vec<TokenId>,
}
