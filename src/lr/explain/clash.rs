//! Cuts conflicts into *clashes*, each between just two choices.
//!
//! One slip in a grammar shows up as a conflict in many states, and a conflict can have any number
//! of choices. An explanation shows two readings and names no state. So a conflict between ending
//! at `a`, `b` and `c` becomes the clashes `a`/`b` and `a`/`c`, and a clash that arises in several
//! states is kept once.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use crate::automaton::{Network, PositionId};
use crate::grammar::TokenId;
use crate::lr::{Choice, LrParser, Site, StateId};

/// One of the two choices of a clash, and the reading that follows from it. It indexes pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    First,
    Second,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(super) fn other(self) -> Self {
        match self {
            Self::First => Self::Second,
            Self::Second => Self::First,
        }
    }

    /// The number of its reading in messages.
    pub(super) fn number(self) -> usize {
        self as usize + 1
    }
}

impl<T> Index<Side> for [T; 2] {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

/// The two choices of a clash, in the order of its readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fork {
    /// The next token is read, or the rule ends at the position.
    Shift(PositionId),
    /// A rule ends at either position.
    Ends([PositionId; 2]),
    /// Either of the two positions leads to the third. Only the second of them can be a start.
    Edges([PositionId; 2], PositionId),
}

#[derive(Clone, Debug)]
pub(super) struct Clash {
    pub(super) fork: Fork,
    pub(super) lookahead: Vec<TokenId>,
    /// The first state in which it arises.
    pub(super) state: StateId,
}

/// A choice that is in conflict with some other. It names no state, so it means the same in all
/// parsers of one grammar.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Contested {
    at: PositionId,
    /// In readback, the position that the parser steps back from.
    next: Option<PositionId>,
    token: TokenId,
}

impl Clash {
    /// The next token of the input.
    pub(super) fn token(&self) -> TokenId {
        self.lookahead.first().copied().unwrap_or(TokenId::END)
    }

    /// The positions of its choices. A shift has none, so there are one or two.
    pub(super) fn positions(&self) -> &[PositionId] {
        match &self.fork {
            Fork::Shift(end) => std::slice::from_ref(end),
            Fork::Ends(both) | Fork::Edges(both, _) => both,
        }
    }

    pub(super) fn contested(&self) -> impl Iterator<Item = Contested> {
        let token = self.token();
        let next = match self.fork {
            Fork::Edges(_, next) => Some(next),
            Fork::Shift(_) | Fork::Ends(_) => None,
        };
        let positions = self.positions().iter();
        positions.map(move |&at| Contested { at, next, token })
    }
}

/// The clashes of all conflicts: one for each fork and next token.
pub(super) fn clashes(lr_parser: &LrParser) -> Vec<Clash> {
    let mut clashes = BTreeMap::new();
    for conflict in &lr_parser.conflicts {
        let next_token = conflict.lookahead[0];
        for fork in forks(&lr_parser.network, conflict.site, &conflict.choices) {
            clashes.entry((fork, next_token)).or_insert_with(|| Clash {
                fork,
                lookahead: conflict.lookahead.clone(),
                state: conflict.site.state(),
            });
        }
    }
    clashes.into_values().collect()
}

/// Sets one of the choices against each of the others.
fn forks(network: &Network, site: Site, choices: &[Choice]) -> Vec<Fork> {
    let mut positions: Vec<PositionId> = choices.iter().filter_map(|one| one.position()).collect();
    match site {
        Site::Action(_) if choices.contains(&Choice::Shift) => {
            positions.into_iter().map(Fork::Shift).collect()
        }
        Site::Action(_) => first_against_others(&positions).map(Fork::Ends).collect(),
        Site::Readback(_, next) => {
            // The start goes last, so that "the rule begins here" is always the second reading.
            positions.sort_by_key(|&at| network.is_start(at));
            first_against_others(&positions)
                .map(|both| Fork::Edges(both, next))
                .collect()
        }
    }
}

fn first_against_others(all: &[PositionId]) -> impl Iterator<Item = [PositionId; 2]> {
    all.iter().skip(1).map(|&other| [all[0], other])
}
