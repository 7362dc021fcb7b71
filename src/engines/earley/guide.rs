//! Lets precedence and the other settling declarations mean what they mean to the LR parser.
//!
//! They act on the states of the LR machine, so each item carries the state that it would be in,
//! and is denied the choices that a declaration overrules there. Readback chooses by the tokens
//! after the handle, which are not known when an item takes the edge. So the item also carries a
//! guard: the lookahead on which it must not end. With no such declarations there is one state
//! and one guard.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::{StringId, Strings, bits};
use crate::automaton::{Network, PositionId};
use crate::grammar::{Symbol, TokenId};
use crate::lr::{Choice, LrParser, Machine, Site, StateId};
use crate::source::{Id, id_type};

id_type! {
    /// A set of lookahead strings in [`Guards`]. The default is the empty one.
    GuardId
}

/// The lookahead on which a choice is overruled.
#[derive(Default)]
struct Ban {
    /// Sorted, so the single tokens come first.
    strings: Vec<StringId>,
    /// Whether that is all the lookahead it has.
    is_total: bool,
}

pub(super) struct Guide {
    machine: Option<Machine>,
    strings: Strings,
    bans: FxHashMap<(Site, Choice), Ban>,
    looks_further: bool,
}

impl Guide {
    pub(super) fn none() -> Self {
        Self {
            machine: None,
            strings: Strings::singles(0),
            bans: FxHashMap::default(),
            looks_further: false,
        }
    }

    /// The guide of an LR parser, and the network that it speaks of.
    pub(super) fn of(lr_parser: LrParser) -> (Network, Self) {
        let token_count = lr_parser.network.token_count;
        let overruled = &lr_parser.effort.settled.overruled;
        let mut bans: FxHashMap<_, Ban> = FxHashMap::default();
        for &(site, choice, string) in overruled {
            bans.entry((site, choice)).or_default().strings.push(string);
        }
        for (&(site, choice), ban) in &mut bans {
            ban.strings.sort_unstable();
            ban.is_total = matches!(site, Site::Readback(..))
                && bits::iter(&lr_parser.sites().lookahead(site.state(), choice))
                    .take_while(|&bit| bit < token_count)
                    .all(|token| ban.strings.binary_search(&StringId::new(token)).is_ok());
        }
        let looks_further = overruled
            .iter()
            .any(|(_, _, string)| string.index() >= token_count);
        (
            lr_parser.network,
            Self {
                machine: Some(lr_parser.machine),
                strings: lr_parser.prefixes.strings,
                bans,
                looks_further,
            },
        )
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
        self.bans
            .get(&(Site::Action(state), choice))
            .map_or(&[], |ban| &ban.strings)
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
        let Some(ban) = guide
            .bans
            .get(&(Site::Readback(state, to), Choice::At(from)))
        else {
            return Some(guard);
        };
        (!ban.is_total).then(|| {
            let mut strings = [self.get(guard), &ban.strings].concat();
            strings.sort_unstable();
            strings.dedup();
            GuardId::new(self.0.insert_full(strings).0)
        })
    }
}
