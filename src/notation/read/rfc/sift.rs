//! Tells the rules of an RFC from its examples and formulas.
//!
//! Some passages are rules by their look alone, such as `port = 1*DIGIT`. The grammar grows from
//! these: it takes in whatever they use, whatever uses them, and what is printed right beside them.
//! `age = now - date` and `FREQ=DAILY` have no such tie, and stay out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::Candidate;
use crate::grammar::Definition;

/// What is named so is an example, however well it looks.
const PLACEHOLDERS: [&str; 5] = ["foo", "bar", "baz", "mumble", "example"];

/// The candidates that belong to the grammar, in the order of the document.
pub(super) fn grammar(candidates: &[Candidate]) -> Vec<&Candidate> {
    let mut sieve = Sieve::new(candidates);
    let convincing = |index: &usize| {
        let candidate = &candidates[*index];
        candidate.is_convincing() && candidate.passage.is_spaced && !is_placeholder(candidate)
    };
    sieve.grow((0..candidates.len()).filter(convincing).collect());
    // A document that puts no blanks around its signs, or whose rules are all named `foo`.
    if sieve.taken.is_empty() {
        let seeds = (0..candidates.len()).filter(|&index| candidates[index].is_convincing());
        sieve.grow(seeds.collect());
    }
    let indices = (0..candidates.len()).filter(|index| sieve.taken.contains(index));
    indices.map(|index| &candidates[index]).collect()
}

fn is_placeholder(candidate: &Candidate) -> bool {
    let first_word = |name: &str| PLACEHOLDERS.contains(&name.split('-').next().unwrap_or(name));
    first_word(&candidate.key)
}

struct Sieve<'c> {
    candidates: &'c [Candidate],
    /// For each name, the candidates that define it. Names leave these maps once they are dealt with.
    definitions: FxHashMap<&'c str, Vec<usize>>,
    users: FxHashMap<&'c str, Vec<usize>>,
    figures: FxHashMap<usize, Vec<usize>>,
    /// How good the best definition of each name is.
    best: FxHashMap<&'c str, Quality>,
    taken: FxHashSet<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Quality {
    FlawedAndTight,
    /// With no blank beside its sign.
    Tight,
    Flawed,
    /// Such as `name = value`, which uses no rule of the document.
    Loose,
    Good,
}

impl<'c> Sieve<'c> {
    fn new(candidates: &'c [Candidate]) -> Self {
        let mut sieve = Self {
            candidates,
            definitions: FxHashMap::default(),
            users: FxHashMap::default(),
            figures: FxHashMap::default(),
            best: FxHashMap::default(),
            taken: FxHashSet::default(),
        };
        for (index, candidate) in candidates.iter().enumerate() {
            sieve
                .definitions
                .entry(&candidate.key)
                .or_default()
                .push(index);
            sieve
                .figures
                .entry(candidate.passage.figure)
                .or_default()
                .push(index);
            for name in &candidate.uses {
                sieve.users.entry(name).or_default().push(index);
            }
        }
        for candidate in candidates
            .iter()
            .filter(|one| one.definition == Definition::Whole)
        {
            let quality = sieve.quality(candidate);
            let best = sieve.best.entry(&candidate.key).or_insert(quality);
            *best = quality.max(*best);
        }
        sieve
    }

    fn quality(&self, candidate: &Candidate) -> Quality {
        let is_rule = |name: &String| *name != candidate.key && self.has_rule(name);
        match (candidate.is_flawed, candidate.passage.is_spaced) {
            (true, false) => Quality::FlawedAndTight,
            (false, false) => Quality::Tight,
            (true, true) => Quality::Flawed,
            _ if candidate.is_convincing() || candidate.uses.iter().any(is_rule) => Quality::Good,
            _ => Quality::Loose,
        }
    }

    /// Whether a candidate with blanks around its sign defines `name`.
    fn has_rule(&self, name: &str) -> bool {
        let mut definitions = self.definitions.get(name).into_iter().flatten();
        definitions.any(|&index| self.candidates[index].passage.is_spaced)
    }

    /// Whether no other passage defines the name of `candidate` better. If one does, this is an example of it.
    fn is_best(&self, candidate: &Candidate) -> bool {
        candidate.definition == Definition::Extension
            || self.best.get(candidate.key.as_str()) == Some(&self.quality(candidate))
    }

    /// Takes the `pending` candidates, and all that are tied to them.
    fn grow(&mut self, mut pending: Vec<usize>) {
        let candidates = self.candidates;
        let mut needed = FxHashSet::default();
        let mut defined = FxHashSet::default();
        while let Some(index) = pending.pop() {
            let candidate = &candidates[index];
            if !self.is_best(candidate) || !self.taken.insert(index) {
                continue;
            }
            // The words of a sentence are no names.
            let uses = candidate
                .uses
                .iter()
                .filter(|_| !candidate.is_flawed || candidate.looks_like_rule());
            for name in uses.chain([&candidate.key]) {
                if needed.insert(name) {
                    pending.extend(self.definitions.get(name.as_str()).into_iter().flatten());
                }
            }
            let mut near = self
                .figures
                .remove(&candidate.passage.figure)
                .unwrap_or_default();
            if defined.insert(&candidate.key) {
                near.extend(self.users.get(candidate.key.as_str()).into_iter().flatten());
            }
            pending.extend(
                near.into_iter()
                    .filter(|&index| may_be_root(&candidates[index])),
            );
        }
    }
}

/// Whether `candidate` is enough of a rule to be taken although no rule needs it.
fn may_be_root(candidate: &Candidate) -> bool {
    let is_plausible = match candidate.passage.is_spaced {
        true => !candidate.is_flawed || candidate.looks_like_rule(),
        false => candidate.is_convincing() && candidate.spelling.contains(' '),
    };
    is_plausible && !is_placeholder(candidate)
}
