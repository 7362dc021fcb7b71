//! The strings of tokens that an analysis tells apart.
//!
//! A lookahead set is a bit set over these strings, and holds those that what follows can start
//! with. With single tokens this is ordinary one-token lookahead. Longer strings are added only
//! where one token does not decide, so more lookahead costs nothing elsewhere.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::bits;
use crate::grammar::TokenId;
use crate::source::{Id, IdVec, id_type};

id_type! {
    /// A string in [`Strings`]. A single token has the number of its `TokenId`.
    StringId
}

/// Every part of a string is a string too. None is empty, and none goes on after `$end`.
#[derive(Clone, Debug)]
pub(crate) struct Strings {
    all: IndexSet<Box<[TokenId]>, FxBuildHasher>,
    /// For `x`: each `(v, u)` with `u = x v`.
    sequels: IdVec<StringId, Vec<(StringId, StringId)>>,
    singles: usize,
}

impl Strings {
    pub(crate) fn singles(token_count: usize) -> Self {
        let all = (0..token_count)
            .map(|token| Box::from([TokenId::new(token)]))
            .collect();
        Self {
            all,
            sequels: (0..token_count).map(|_| Vec::new()).collect(),
            singles: token_count,
        }
    }

    /// Adds a string that is not empty, with all its parts.
    pub(crate) fn insert(&mut self, string: &[TokenId]) -> StringId {
        if let Some(id) = self.find(string) {
            return id;
        }
        let cuts: Vec<_> = (1..string.len())
            .map(|cut| (self.insert(&string[..cut]), self.insert(&string[cut..])))
            .collect();
        self.all.insert(string.into());
        let id = self.sequels.push(Vec::new());
        for (front, back) in cuts {
            self.sequels[front].push((back, id));
        }
        id
    }

    pub(crate) fn find(&self, string: &[TokenId]) -> Option<StringId> {
        self.all.get_index_of(string).map(StringId::new)
    }

    pub(crate) fn get(&self, id: StringId) -> &[TokenId] {
        &self.all[id.index()]
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn has_long(&self) -> bool {
        self.all.len() > self.singles
    }

    /// Each `(v, u)` with `u = front v`.
    pub(crate) fn sequels(&self, front: StringId) -> &[(StringId, StringId)] {
        &self.sequels[front]
    }

    /// The strings that are `front` and one more token.
    pub(crate) fn extensions(&self, front: StringId) -> impl Iterator<Item = (TokenId, StringId)> {
        self.sequels[front]
            .iter()
            .filter(|(back, _)| back.index() < self.singles)
            .map(|&(back, whole)| (TokenId(back.0), whole))
    }

    /// Adds to `out` the strings that are one of `fronts` and then one of `backs`. Gives the steps taken.
    pub(crate) fn concatenate(&self, fronts: &[u64], backs: &[u64], out: &mut [u64]) -> usize {
        if !self.has_long() {
            return 0;
        }
        let mut steps = fronts.len();
        for front in bits::iter(fronts) {
            let sequels = &self.sequels[StringId::new(front)];
            steps += sequels.len() + 1;
            for (_, whole) in sequels
                .iter()
                .filter(|(back, _)| bits::has(backs, back.index()))
            {
                bits::insert(out, whole.index());
            }
        }
        steps
    }
}
