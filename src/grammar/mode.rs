//! Lexer modes: which tokens count where, and how a match changes the mode.
//!
//! The lexer keeps a stack of modes, and reads by the one on top. Inside `"a { x } b"`, the quote
//! pushes a mode for text, the `{` pushes the main mode again, and the closers pop them.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;

use super::token::Piece;
use super::{Name, Pattern, TokenId};
use crate::source::{IdVec, id_type};

id_type! {
    /// A mode of the lexer.
    ModeId
}

impl ModeId {
    /// The mode at the start of the input.
    pub(crate) const MAIN: Self = Self(0);
}

/// What `%mode` and `%standalone` say. The default is a lexer with only the main mode.
#[derive(Clone, Debug, Default)]
pub(crate) struct Modes {
    /// Empty if the grammar declares no mode. Otherwise the first is the main mode.
    pub(crate) all: IdVec<ModeId, Mode>,
    /// The tokens that the main mode has only if it lists them. It has all others without saying so.
    pub(crate) withheld: BTreeSet<TokenId>,
    /// Whether the lexer ignores what can follow: the longest match wins, and then the first entry.
    pub(crate) is_standalone: bool,
    /// The pieces of tokens that contain themselves, by name. Only a standalone lexer has any.
    pub(crate) recursive: IndexMap<String, Arc<Piece>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub(crate) name: Name,
    pub(crate) entries: Vec<Entry>,
    /// The earlier modes whose entries this one has too. Its own win a tie.
    pub(crate) bases: Vec<ModeId>,
}

/// One thing that a mode matches.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) pattern: Pattern,
    pub(crate) product: Product,
    pub(crate) change: ModeChange,
}

/// What the text of a match becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Product {
    Token(TokenId),
    Skipped,
    /// The front of whatever is matched next.
    More,
}

/// What a match does to the stack of modes: first the pops, then the pushes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ModeChange {
    pub(crate) pops: u32,
    pub(crate) pushes: Vec<ModeId>,
}

impl ModeChange {
    /// Adds a pop after what the change does so far.
    pub(crate) fn pop(&mut self) {
        if self.pushes.pop().is_none() {
            self.pops += 1;
        }
    }

    pub(crate) fn is_none(&self) -> bool {
        self.pops == 0 && self.pushes.is_empty()
    }
}
