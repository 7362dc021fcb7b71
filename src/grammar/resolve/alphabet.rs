//! Cuts overlapping character classes into disjoint ones.
//!
//! A lexer must give each character one token. Where rules mention `"a".."z"` and `"a".."f"`, the
//! tokens are `a-f` and `g-z`, and the first class stands for either.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use regex_syntax::hir::ClassUnicodeRange;

use crate::grammar::CharSet;

#[derive(Default)]
pub(super) struct Alphabet {
    pub(super) blocks: Vec<CharSet>,
    /// The block of the characters from each key up to the next.
    runs: BTreeMap<char, usize>,
}

impl Alphabet {
    pub(super) fn new(sets: &[CharSet]) -> Self {
        let sets: IndexSet<Vec<(char, char)>> = sets
            .iter()
            .map(|set| {
                set.iter()
                    .map(|range| (range.start(), range.end()))
                    .collect()
            })
            .collect();
        let mut members: BTreeMap<char, Vec<usize>> = BTreeMap::new();
        for &(start, end) in sets.iter().flatten() {
            members.entry(start).or_default();
            if let Some(after) = (end..=char::MAX).nth(1) {
                members.entry(after).or_default();
            }
        }
        for (i, set) in sets.iter().enumerate() {
            for &(start, end) in set {
                members
                    .range_mut(start..=end)
                    .for_each(|(_, of)| of.push(i));
            }
        }
        let mut blocks: IndexMap<&[usize], Vec<ClassUnicodeRange>> = IndexMap::new();
        let mut runs = BTreeMap::new();
        let ends = members
            .keys()
            .skip(1)
            .filter_map(|&next| ('\0'..next).next_back())
            .chain([char::MAX]);
        for ((&start, of), end) in members
            .iter()
            .zip(ends)
            .filter(|((_, of), _)| !of.is_empty())
        {
            let block = blocks.entry(of);
            runs.insert(start, block.index());
            block.or_default().push(ClassUnicodeRange::new(start, end));
        }
        Self {
            blocks: blocks.into_values().map(CharSet::new).collect(),
            runs,
        }
    }

    /// The blocks that make up one of the sets given at the start.
    pub(super) fn cut(&self, set: &CharSet) -> IndexSet<usize> {
        set.iter()
            .flat_map(|range| self.runs.range(range.start()..=range.end()))
            .map(|(_, &block)| block)
            .collect()
    }
}

/// A class as a regex writes it, shortened if it is long.
pub(super) fn class_name(set: &CharSet) -> String {
    let show = |c: char| match c {
        '\\' | ']' | '[' | '-' | '^' => format!("\\{c}"),
        c if c.is_ascii_graphic() => c.to_string(),
        c => format!("\\x{{{:X}}}", c as u32),
    };
    let ranges = set
        .iter()
        .take(8)
        .map(|range| match (range.start(), range.end()) {
            (start, end) if start == end => show(start),
            (start, end) => format!("{}-{}", show(start), show(end)),
        });
    format!(
        "[{}{}]",
        ranges.collect::<String>(),
        if set.ranges().len() > 8 { "…" } else { "" }
    )
}
