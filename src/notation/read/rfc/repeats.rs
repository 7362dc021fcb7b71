//! Keeps each rule once, where an RFC prints it several times.
//!
//! Many RFCs explain their rules piece by piece, and then collect them in one section. That section
//! is the grammar: it comes first, and its rules replace those of the same name.
//!
//! Elsewhere, a section that defines a name again in its own way means another rule: RFC 3339 has
//! a second grammar in an appendix. That rule gets a new name, which its own section then uses.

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

#[derive(Default)]
pub(super) struct Arranged<'c> {
    pub(super) rules: Vec<&'c Candidate>,
    /// So many of the first `rules` are the main grammar. The others are a second one in an appendix.
    pub(super) main_rules: usize,
    /// For each section, the new names of the rules that it defines in its own way, by their keys.
    renamed: FxHashMap<usize, FxHashMap<&'c str, String>>,
    /// The spellings of the rules that have been added under each key.
    spellings: FxHashMap<&'c str, Vec<&'c str>>,
    /// The places of the names of the rules that are read, or that another passage stands for.
    accounted: FxHashSet<Span>,
}

type Keys<'c> = FxHashSet<&'c str>;

pub(super) fn arrange<'c>(rules: Vec<&'c Candidate>, sections: &[Section]) -> Arranged<'c> {
    let mut arranged = Arranged::default();
    let mut second_grammar: &[&Candidate] = &[];
    if let Some(section) = collecting_section(&rules) {
        let (earlier, later) = rules.split_at(rules.partition_point(|rule| rule.section < section));
        let stands_apart = sections[section].is_appendix && !leans_on(later, earlier);
        if stands_apart && is_grammar_of_its_own(earlier, &whole_keys(later)) {
            arranged.add(earlier);
            second_grammar = later;
        } else {
            arranged.add_collected(earlier, later);
        }
    } else {
        arranged.add(&rules);
    }
    arranged.main_rules = arranged.rules.len();
    arranged.add(second_grammar);
    arranged
}

impl<'c> Arranged<'c> {
    /// Adds `rules`, but no mere copies.
    fn add(&mut self, rules: &[&'c Candidate]) {
        for section in rules.chunk_by(|one, next| one.section == next.section) {
            let renamed = self.new_names(section);
            let mut seen = FxHashSet::default();
            for rule in section {
                self.accounted.insert(rule.name.span);
                let spellings = self.spellings.entry(&rule.key).or_default();
                let is_copy =
                    spellings.contains(&&*rule.spelling) && !renamed.contains_key(&*rule.key);
                if seen.insert((&rule.key, &rule.spelling)) && !is_copy {
                    spellings.push(&rule.spelling);
                    self.rules.push(rule);
                }
            }
            self.renamed.insert(section[0].section, renamed);
        }
    }

    /// A new name for each rule of `section` that differs from the earlier rule of its name, or uses one that does.
    fn new_names(&self, section: &[&'c Candidate]) -> FxHashMap<&'c str, String> {
        let defined = whole_keys(&self.rules);
        let mut again: Vec<&Candidate> = section.to_vec();
        again.retain(|rule| rule.definition == Definition::Whole && defined.contains(&*rule.key));
        let mut renamed = FxHashMap::default();
        loop {
            let differs = |rule: &&Candidate| {
                let uses_renamed = rule.uses.iter().any(|name| renamed.contains_key(&**name));
                uses_renamed || !self.spellings[&*rule.key].contains(&&*rule.spelling)
            };
            let Some(index) = again.iter().position(differs) else {
                return renamed;
            };
            let rule = again.remove(index);
            let earlier = self
                .renamed
                .values()
                .filter(|names| names.contains_key(&*rule.key));
            let name = format!("{}-{}", rule.name.text, earlier.count() + 2);
            renamed.insert(rule.key.as_str(), name);
        }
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
            used.contains(&*rule.key) || (uses_rule && (rule.is_convincing() || rule.is_flawed))
        };
        let tied: Vec<&Candidate> = left.iter().copied().filter(is_tied).collect();
        self.add(&[rules, tied].concat());
    }

    pub(super) fn accounts_for(&self, candidate: &Candidate) -> bool {
        self.accounted.contains(&candidate.name.span)
    }

    /// Gives the new names to the rules in `reading`, which has one for each of `self.rules`, and says so.
    pub(super) fn rename(&self, reading: &mut Reading) {
        let mut renamings = Vec::new();
        for (rule, candidate) in reading.grammar.rules.iter_mut().zip(&self.rules) {
            let renamed = &self.renamed[&candidate.section];
            let mut pending = vec![&mut rule.body];
            while let Some(expr) = pending.pop() {
                if let ExprKind::Atom(Atom::Name(name)) = &mut expr.kind
                    && let Some(new) = renamed.get(name.to_lowercase().as_str())
                {
                    name.clone_from(new);
                }
                pending.extend(expr.children_mut());
            }
            if let Some(new) = renamed.get(&*candidate.key) {
                rule.name.text.clone_from(new);
                renamings.push(&rule.name);
            }
        }
        let Some(first) = renamings.first() else {
            return;
        };
        let names: Vec<&str> = renamings.iter().map(|name| name.text.as_str()).collect();
        let message =
            "another section has defined this name otherwise, so this is a rule of its own";
        let note = format!("the new names are `{}`", names.join("`, `"));
        let warning = Diagnostic::warning(message).at(first.span).note(note);
        reading.warnings.push(warning);
    }
}

/// The names that `rules` define, and do not merely extend.
fn whole_keys<'c>(rules: &[&'c Candidate]) -> Keys<'c> {
    let wholes = rules
        .iter()
        .filter(|rule| rule.definition == Definition::Whole);
    wholes.map(|rule| rule.key.as_str()).collect()
}

/// The section with the most rules, if it has a third of all and gives a quarter of the earlier ones again.
fn collecting_section(rules: &[&Candidate]) -> Option<usize> {
    let sections = rules.chunk_by(|one, next| one.section == next.section);
    let largest = sections.max_by_key(|rules| rules.len())?;
    let section = largest[0].section;
    let (earlier, later) = rules.split_at(rules.partition_point(|rule| rule.section < section));
    let earlier = whole_keys(earlier);
    // The sections after it count too, as an appendix may hold the basic rules of the grammar.
    let collects = largest.len() >= FEWEST_COLLECTED
        && 3 * largest.len() >= whole_keys(rules).len()
        && !whole_keys(largest).is_disjoint(&earlier)
        && 4 * whole_keys(later).intersection(&earlier).count() >= earlier.len();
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
