//! What the declarations decide: each choice that loses a conflict, and the lookahead on which it does.
//!
//! With `%left "+"` and `E = E "+" E | "n"`, the state after `E "+" E` could shift `"+"` or end the
//! rule, and the shift is overruled on `"+"`. The tables of the LR and the GLR parser leave such
//! choices out. The other engines read them here, and take no derivation that needs one.

use std::collections::BTreeMap;

use super::{Choice, Site};
use crate::analysis::StringId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Overruled(BTreeMap<(Site, Choice), Vec<StringId>>);

/// One choice that loses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loser<'o> {
    pub(crate) site: Site,
    pub(crate) choice: Choice,
    /// Sorted, so the single tokens come first.
    pub(crate) lookahead: &'o [StringId],
}

impl Overruled {
    pub(super) fn insert(&mut self, site: Site, choice: Choice, lookahead: StringId) {
        let strings = self.0.entry((site, choice)).or_default();
        if let Err(index) = strings.binary_search(&lookahead) {
            strings.insert(index, lookahead);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The lookahead on which `choice` loses at `site`, sorted.
    #[inline]
    pub(crate) fn lookahead(&self, site: Site, choice: Choice) -> &[StringId] {
        self.0.get(&(site, choice)).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn losers(&self) -> impl Iterator<Item = Loser<'_>> {
        self.0.iter().map(|(&(site, choice), lookahead)| Loser {
            site,
            choice,
            lookahead,
        })
    }
}
