//! Which rules a grammar could start with: those that no other rule leads to, ranked by how far they lead.

use std::cmp::Reverse;

use indexmap::IndexMap;

use crate::grammar::{Grammar, Outline};

/// Finding how far a root leads takes a walk through the grammar, so only so many are tried.
const MOST_ROOTS: usize = 500;

/// Which rules each rule uses. Rules are known by their places in `uses`.
pub(crate) struct Calls<'g> {
    uses: IndexMap<&'g str, Vec<usize>>,
    /// A rule that is a token by its body cannot be a start rule.
    is_token: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(crate) struct Root<'g> {
    pub(crate) name: &'g str,
    /// How many rules it leads to, itself included.
    pub(crate) reach: usize,
}

impl<'g> Calls<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> Self {
        let names = grammar.rules.iter().map(|rule| rule.name.text.as_str());
        let mut uses: IndexMap<&str, Vec<usize>> = names.map(|name| (name, Vec::new())).collect();
        let mut is_token = vec![true; uses.len()];
        for rule in &grammar.rules {
            let names = rule.body.names().into_iter();
            let used: Vec<usize> = names
                .filter_map(|(name, _)| uses.get_index_of(name))
                .collect();
            let entry = uses.entry(&rule.name.text);
            is_token[entry.index()] &= Outline::is_token_body(&rule.body);
            entry.or_default().extend(used);
        }
        Self { uses, is_token }
    }

    /// How many rules the grammar has.
    pub(crate) fn len(&self) -> usize {
        self.uses.len()
    }

    /// How many rules `starts` lead to, themselves included.
    pub(crate) fn reach<'s>(&self, starts: impl IntoIterator<Item = &'s str>) -> usize {
        let mut seen = vec![false; self.len()];
        let starts = starts
            .into_iter()
            .filter_map(|name| self.uses.get_index_of(name));
        starts.map(|start| self.mark_from(start, &mut seen)).sum()
    }

    /// The roots, with the one that leads furthest first. Of rules that lead to each other, the earliest stands for all.
    pub(crate) fn roots(&self) -> Vec<Root<'g>> {
        let candidates = (0..self.len()).filter(|&rule| !self.is_token[rule]);
        // A rule that no earlier rule leads to is a root, unless a later one of that kind leads to it.
        let unreached = self.not_reached_before(candidates);
        let mut indices = self.not_reached_before(unreached.into_iter().rev());
        indices.reverse();
        let names = indices
            .into_iter()
            .filter_map(|rule| self.uses.get_index(rule));
        let root = |(&name, _): (&&'g str, _)| Root {
            name,
            reach: self.reach([name]),
        };
        let mut roots: Vec<Root> = names.take(MOST_ROOTS).map(root).collect();
        roots.sort_by_key(|root| Reverse(root.reach));
        roots
    }

    /// The roots, with the likeliest start rule first: the `inferred` one, or else the earliest of
    /// those that lead about as far as any.
    pub(crate) fn likely_starts(&self, inferred: Option<&str>) -> Vec<Root<'g>> {
        let mut roots = self.roots();
        let furthest = roots.first().map_or(0, |root| root.reach);
        let far = roots
            .iter()
            .enumerate()
            .filter(|(_, root)| 5 * root.reach >= 4 * furthest);
        let earliest = far.min_by_key(|(_, root)| self.uses.get_index_of(root.name));
        let given = roots.iter().position(|root| Some(root.name) == inferred);
        if let Some(best) = given.or(earliest.map(|(index, _)| index)) {
            roots[..=best].rotate_right(1);
        }
        roots
    }

    /// Those of `rules` that none before them leads to.
    fn not_reached_before(&self, rules: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut seen = vec![false; self.len()];
        rules
            .filter(|&rule| self.mark_from(rule, &mut seen) > 0)
            .collect()
    }

    /// Marks the rules that `start` leads to, and counts those that were not marked before.
    fn mark_from(&self, start: usize, seen: &mut [bool]) -> usize {
        let mut count = 0;
        let mut pending = vec![start];
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut seen[rule], true) {
                count += 1;
                pending.extend(&self.uses[rule]);
            }
        }
        count
    }
}
