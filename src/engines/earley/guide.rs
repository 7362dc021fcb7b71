//! Lets precedence and the other settling declarations mean what they mean to the LR parser.
//!
//! They act on the states of the LR machine, so each item carries the state that it would be in,
//! and is denied the choices that a declaration overrules there. Readback chooses by the tokens
//! after the handle, which are not known when an item takes the edge. So the item also carries a
//! guard: the lookahead on which it must not end. With no such declarations there is one state
//! and one guard.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::{StringId, Strings, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::{Symbol, TokenId};
use crate::lr::{Choice, Loser, LrParser, Machine, Overruled, Site, StateId};
use crate::source::{Id, id_type};

id_type! {
    /// A set of lookahead strings in [`Guards`]. The default is the empty one.
    GuardId
}

pub(super) struct Guide {
    machine: Option<Machine>,
    strings: Strings,
    overruled: Overruled,
    /// The steps of readback that are overruled on all the lookahead that they have.
    never_taken: FxHashSet<(Site, Choice)>,
    looks_further: bool,
}

impl Guide {
    pub(super) fn none() -> Self {
        Self {
            machine: None,
            strings: Strings::singles(0),
            overruled: Overruled::default(),
            never_taken: FxHashSet::default(),
            looks_further: false,
        }
    }

    /// The guide of an LR parser, and the network that it speaks of.
    pub(super) fn of(lr_parser: LrParser) -> (Network, Self) {
        let token_count = lr_parser.network.token_count;
        let mut never_taken = FxHashSet::default();
        let mut looks_further = false;
        for Loser {
            site,
            choice,
            lookahead,
        } in lr_parser.overruled.losers()
        {
            looks_further |= lookahead.iter().any(|string| string.index() >= token_count);
            if matches!(site, Site::Readback(..))
                && bits::iter(&lr_parser.sites().lookahead(site.state(), choice))
                    .take_while(|&bit| bit < token_count)
                    .all(|token| lookahead.binary_search(&StringId::new(token)).is_ok())
            {
                never_taken.insert((site, choice));
            }
        }
        let guide = Self {
            machine: Some(lr_parser.machine),
            strings: lr_parser.prefixes.strings,
            overruled: lr_parser.overruled,
            never_taken,
            looks_further,
        };
        (lr_parser.network, guide)
    }

    /// Whether some choice is overruled on more than one token.
    pub(super) fn looks_further(&self) -> bool {
        self.looks_further
    }

    #[inline]
    pub(super) fn goto(&self, state: StateId, symbol: Symbol) -> StateId {
        self.machine
            .as_ref()
            .and_then(|machine| machine.goto(state, symbol))
            .unwrap_or_default()
    }

    /// The lookahead on which `choice` is overruled in `state`.
    #[inline]
    pub(super) fn ban(&self, state: StateId, choice: Choice) -> &[StringId] {
        self.overruled.lookahead(Site::Action(state), choice)
    }

    /// Whether the tokens that are known to be `ahead` start with one of `strings`.
    #[inline]
    pub(super) fn hits(&self, strings: &[StringId], ahead: &[TokenId]) -> bool {
        let mut fronts = (1..=ahead.len()).map_while(|length| self.strings.find(&ahead[..length]));
        !strings.is_empty() && fronts.any(|front| strings.binary_search(&front).is_ok())
    }

    /// Whether one of `strings` starts with `token`.
    pub(super) fn may_hit(&self, strings: &[StringId], token: TokenId) -> bool {
        strings
            .iter()
            .any(|&string| self.strings.get(string).first() == Some(&token))
    }
}

pub(super) struct Guards(IndexSet<Vec<StringId>, FxBuildHasher>);

impl Guards {
    pub(super) fn new() -> Self {
        Self([Vec::new()].into_iter().collect())
    }

    #[inline]
    pub(super) fn get(&self, guard: GuardId) -> &[StringId] {
        &self.0[guard.index()]
    }

    /// `guard` after an edge that is taken in `state`, unless readback would never step back over it.
    #[inline]
    pub(super) fn after(
        &mut self,
        guide: &Guide,
        guard: GuardId,
        state: StateId,
        (from, to): (PositionId, PositionId),
    ) -> Option<GuardId> {
        let site = Site::Readback(state, to);
        let banned = guide.overruled.lookahead(site, Choice::At(from));
        if banned.is_empty() {
            return Some(guard);
        }
        if guide.never_taken.contains(&(site, Choice::At(from))) {
            return None;
        }
        let mut strings = [self.get(guard), banned].concat();
        strings.sort_unstable();
        strings.dedup();
        Some(GuardId::new(self.0.insert_full(strings).0))
    }
}
