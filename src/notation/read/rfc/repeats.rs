//! Keeps each rule once, where an RFC prints it several times.
//!
//! Many RFCs explain their rules piece by piece, and then collect them in one section. That section
//! is the grammar: it comes first, and its rules replace those of the same name.
//!
//! An appendix may instead hold a second grammar that shares some names with the first, as in
//! RFC 3339. Then both are kept, and each uses its own rules.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::Candidate;
use super::outline::Section;
use crate::grammar::{Atom, Definition, ExprKind};
use crate::notation::read::abnf::is_core_rule;
use crate::notation::read::reading::Reading;
use crate::source::{Diagnostic, Span};

/// A section with fewer rules collects nothing.
const FEWEST_COLLECTED: usize = 4;
/// Fewer rules than this are no grammar of their own.
const FEWEST_IN_GRAMMAR: usize = 3;

pub(super) struct Arranged<'c> {
    pub(super) rules: Vec<&'c Candidate>,
    /// So many of the first `rules` are the main grammar. The others are a second one.
    pub(super) main_rules: usize,
    /// The new names of the rules that the second grammar defines in its own way, by their keys.
    renamed: IndexMap<&'c str, String>,
    /// The places of the names of the rules that are read, or that another passage stands for.
    accounted: FxHashSet<Span>,
}

type Keys<'c> = FxHashSet<&'c str>;

pub(super) fn arrange<'c>(rules: Vec<&'c Candidate>, sections: &[Section]) -> Arranged<'c> {
    let mut arranged = Arranged {
        rules: Vec::new(),
        main_rules: 0,
        renamed: IndexMap::new(),
        accounted: FxHashSet::default(),
    };
    let Some(section) = collecting_section(&rules) else {
        arranged.add_main(rules);
        return arranged;
    };
    let (earlier, later) = rules.split_at(rules.partition_point(|rule| rule.section < section));
    let stands_apart = sections[section].is_appendix && !leans_on(later, earlier);
    if stands_apart && is_grammar_of_its_own(earlier, &whole_keys(later)) {
        arranged.add_main(earlier.to_vec());
        arranged.add_second(later);
    } else {
        arranged.add_collected(earlier, later);
    }
    arranged
}

impl<'c> Arranged<'c> {
    /// Adds `rules`, but each spelling once.
    fn add_main(&mut self, rules: Vec<&'c Candidate>) {
        let mut seen = FxHashSet::default();
        for rule in rules {
            self.accounted.insert(rule.name.span);
            if seen.insert((&rule.key, &rule.spelling)) {
                self.rules.push(rule);
            }
        }
        self.main_rules = self.rules.len();
    }

    /// Adds the rules of the collecting section and of those after it, and then what they leave of the `earlier` ones.
    fn add_collected(&mut self, earlier: &[&'c Candidate], later: &[&'c Candidate]) {
        let section = later[0].section;
        let (collected, after) =
            later.split_at(later.partition_point(|one| one.section == section));
        let collected_keys = whole_keys(collected);
        let mut rules = collected.to_vec();
        // A later section that defines a rule again tells how it used to be, or how it could be.
        let is_new = |rule: &&&Candidate| {
            rule.definition == Definition::Extension || !collected_keys.contains(&*rule.key)
        };
        rules.extend(after.iter().filter(is_new));

        let restated = whole_keys(&rules);
        let (replaced, left): (Vec<&Candidate>, Vec<&Candidate>) = earlier
            .iter()
            .partition(|rule| restated.contains(&*rule.key));
        let spellings: FxHashSet<_> = rules
            .iter()
            .map(|rule| (&rule.key, &rule.spelling))
            .collect();
        let is_copy = |rule: &&&Candidate| spellings.contains(&(&rule.key, &rule.spelling));
        let stood_for = replaced.iter().chain(after.iter().filter(is_copy));
        self.accounted.extend(stood_for.map(|rule| rule.name.span));

        // What the section has not collected counts only if it is tied to other rules. Else it explains the notation.
        let all = || rules.iter().chain(&left);
        let used: Keys = all()
            .flat_map(|rule| &rule.uses)
            .map(String::as_str)
            .collect();
        let defined: Keys = all()
            .map(|rule| &*rule.key)
            .filter(|key| !is_core_rule(key))
            .collect();
        let is_tied = |rule: &&Candidate| {
            let uses_rule = rule.uses.iter().any(|name| defined.contains(&**name));
            used.contains(&*rule.key) || (uses_rule && rule.spelling.contains(' '))
        };
        let tied: Vec<&Candidate> = left.iter().copied().filter(is_tied).collect();
        self.add_main([rules, tied].concat());
    }

    /// Adds a second grammar. A rule that differs from the main rule of its name, or uses one that does, gets a new name.
    fn add_second(&mut self, rules: &[&'c Candidate]) {
        let main = self.rules.iter();
        let main: FxHashMap<&str, &str> = main.map(|rule| (&*rule.key, &*rule.spelling)).collect();
        loop {
            let count = self.renamed.len();
            for rule in rules
                .iter()
                .filter(|rule| rule.definition == Definition::Whole)
            {
                let uses_renamed = rule
                    .uses
                    .iter()
                    .any(|name| self.renamed.contains_key(&**name));
                let differs = |spelling: &&str| uses_renamed || *spelling != rule.spelling;
                if main.get(&*rule.key).is_some_and(differs) {
                    self.renamed
                        .insert(&rule.key, format!("{}-appendix", rule.name.text));
                }
            }
            if self.renamed.len() == count {
                break;
            }
        }
        for rule in rules {
            self.accounted.insert(rule.name.span);
            let is_copy = rule.definition == Definition::Whole
                && main.contains_key(&*rule.key)
                && !self.renamed.contains_key(&*rule.key);
            if !is_copy {
                self.rules.push(rule);
            }
        }
    }

    pub(super) fn accounts_for(&self, candidate: &Candidate) -> bool {
        self.accounted.contains(&candidate.name.span)
    }

    /// Gives the new names to the second grammar in `reading`, which has a rule for each of `self.rules`.
    pub(super) fn rename(&self, reading: &mut Reading) {
        let rename = |name: &mut String| {
            if let Some(new) = self.renamed.get(name.to_lowercase().as_str()) {
                name.clone_from(new);
            }
        };
        let mut second = Reading::default();
        second.grammar.rules = reading.grammar.rules.split_off(self.main_rules);
        for rule in &mut second.grammar.rules {
            rename(&mut rule.name.text);
        }
        second.rewrite(|expr| {
            if let ExprKind::Atom(Atom::Name(name)) = &mut expr.kind {
                rename(name);
            }
        });
        reading.grammar.rules.append(&mut second.grammar.rules);
    }

    pub(super) fn warning_on_second_grammar(&self) -> Option<Diagnostic> {
        let second = &self.rules[self.main_rules..];
        let first = second
            .iter()
            .find(|rule| self.renamed.contains_key(&*rule.key))?;
        let names: Vec<&str> = self.renamed.values().map(String::as_str).collect();
        let warning =
            Diagnostic::warning("this appendix has a second grammar, with some of the same names");
        let note = format!(
            "its own rules of those names are called `{}`",
            names.join("`, `")
        );
        Some(warning.at(first.name.span).note(note))
    }
}

/// The names that `rules` define, and do not merely extend.
fn whole_keys<'c>(rules: &[&'c Candidate]) -> Keys<'c> {
    let wholes = rules
        .iter()
        .filter(|rule| rule.definition == Definition::Whole);
    wholes.map(|rule| rule.key.as_str()).collect()
}

/// The section with the most rules, if it has a third of all and gives some of the earlier ones again.
fn collecting_section(rules: &[&Candidate]) -> Option<usize> {
    let sections = rules.chunk_by(|one, next| one.section == next.section);
    let largest = sections.max_by_key(|rules| rules.len())?;
    let section = largest[0].section;
    let earlier = whole_keys(&rules[..rules.partition_point(|rule| rule.section < section)]);
    let collects = largest.len() >= FEWEST_COLLECTED
        && 3 * largest.len() >= whole_keys(rules).len()
        && !whole_keys(largest).is_disjoint(&earlier);
    collects.then_some(section)
}

/// Whether `rules` use a name that only the `others` define.
fn leans_on(rules: &[&Candidate], others: &[&Candidate]) -> bool {
    let own = whole_keys(rules);
    let theirs = whole_keys(others);
    let mut uses = rules.iter().flat_map(|rule| &rule.uses);
    uses.any(|name| theirs.contains(&**name) && !own.contains(&**name))
}

/// Whether `rules` hold a complete grammar whose top is not among the `restated` names.
fn is_grammar_of_its_own(rules: &[&Candidate], restated: &Keys) -> bool {
    let mut uses: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for rule in rules {
        uses.entry(&rule.key)
            .or_default()
            .extend(rule.uses.iter().map(String::as_str));
    }
    let mut pending: Vec<&str> = uses
        .keys()
        .copied()
        .filter(|key| !restated.contains(key))
        .collect();
    let mut reached = Keys::default();
    while let Some(key) = pending.pop() {
        match uses.get(key) {
            Some(used) if reached.insert(key) => pending.extend(used),
            // It leans on the appendix.
            None if restated.contains(key) && !is_core_rule(key) => return false,
            _ => {}
        }
    }
    reached.len() >= FEWEST_IN_GRAMMAR && 2 * reached.len() > uses.len()
}
