//! What is known of a text before it is read.

use crate::notation::dialect::Dialect;
use crate::notation::kind::Notation;
use crate::source::Limits;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) clue: Clue,
    /// The traits that an overlay has settled.
    pub(crate) dialect: &'a Dialect,
    pub(crate) limits: &'a Limits,
}

/// What is known of the notation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clue {
    /// The user has named it.
    Given(Notation),
    /// The file's extension or a block's label may speak for one, but the content decides.
    Hint(Option<Notation>),
}

impl Clue {
    pub(crate) fn given(self) -> Option<Notation> {
        match self {
            Self::Given(notation) => Some(notation),
            Self::Hint(_) => None,
        }
    }

    /// The notation that is given or hinted at.
    pub(crate) fn notation(self) -> Option<Notation> {
        match self {
            Self::Given(notation) => Some(notation),
            Self::Hint(hint) => hint,
        }
    }
}

impl Request<'_> {
    pub(crate) fn with_clue(self, clue: Clue) -> Self {
        Self { clue, ..self }
    }
}
