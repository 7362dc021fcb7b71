//! Many bit sets of one width in one allocation.

use crate::source::{Budget, Diagnostic};

#[derive(Clone, Debug, Default)]
pub(crate) struct Sets {
    words: usize,
    data: Vec<u64>,
}

impl Sets {
    /// `rows` empty sets over `0..width`. Their memory counts as steps.
    pub(crate) fn new(rows: usize, width: usize, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let words = width.div_ceil(64).max(1);
        steps.spend(rows.saturating_mul(words).saturating_mul(4))?;
        Ok(Self {
            words,
            data: vec![0; rows * words],
        })
    }

    /// An empty set of the same width.
    pub(crate) fn blank(&self) -> Vec<u64> {
        vec![0; self.words]
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[u64] {
        &self.data[row * self.words..][..self.words]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.data[row * self.words..][..self.words]
    }
}

/// Operations on single sets. Those that add say whether the set grew.
pub(crate) mod bits {
    #[inline]
    pub(crate) fn has(set: &[u64], bit: usize) -> bool {
        set[bit / 64] >> (bit % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn insert(set: &mut [u64], bit: usize) -> bool {
        let fresh = !has(set, bit);
        set[bit / 64] |= 1 << (bit % 64);
        fresh
    }

    #[inline]
    pub(crate) fn union(set: &mut [u64], other: &[u64]) -> bool {
        let mut fresh = 0;
        for (word, more) in set.iter_mut().zip(other) {
            fresh |= more & !*word;
            *word |= more;
        }
        fresh != 0
    }

    #[inline]
    pub(crate) fn intersect(set: &mut [u64], other: &[u64]) {
        set.iter_mut()
            .zip(other)
            .for_each(|(word, mask)| *word &= mask);
    }

    /// What two or more of the sets have, as a set of `words` words.
    pub(crate) fn shared<'s>(sets: impl Iterator<Item = &'s [u64]>, words: usize) -> Vec<u64> {
        let mut once = vec![0; words];
        let mut twice = vec![0; words];
        for set in sets {
            twice
                .iter_mut()
                .zip(&once)
                .zip(set)
                .for_each(|((twice, once), word)| *twice |= once & word);
            union(&mut once, set);
        }
        twice
    }

    pub(crate) fn subtract(set: &mut [u64], other: &[u64]) {
        set.iter_mut()
            .zip(other)
            .for_each(|(word, less)| *word &= !less);
    }

    pub(crate) fn remove(set: &mut [u64], bit: usize) {
        set[bit / 64] &= !(1 << (bit % 64));
    }

    pub(crate) fn is_empty(set: &[u64]) -> bool {
        set.iter().all(|&word| word == 0)
    }

    pub(crate) fn iter(set: &[u64]) -> impl Iterator<Item = usize> + Clone {
        set.iter()
            .enumerate()
            .filter(|&(_, &word)| word != 0)
            .flat_map(|(i, &word)| {
                let rests = std::iter::successors(Some(word), |&rest| {
                    Some(rest & (rest - 1)).filter(|&rest| rest != 0)
                });
                rests.map(move |rest| i * 64 + rest.trailing_zeros() as usize)
            })
    }
}
