//! Takes out of a document's rules those that only repeat or explain its grammar.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Definition, Item, Rule};
use crate::notation::document::block::Sections;
use crate::notation::read::names::Names;
use crate::notation::read::reading::Reading;
use crate::notation::survey::reachable;
use crate::source::{Diagnostic, Span};

/// Forgets what could not be read, as it is a sentence or code, unless other rules need it.
pub(super) fn drop_lookalikes(reading: &mut Reading) {
    let unread = reading.unread();
    let rules = &mut reading.grammar.rules;
    let sound = || {
        rules
            .iter()
            .filter(|rule| !unread.contains(&rule.name.span))
    };
    let mut needed: FxHashSet<&str> = sound()
        .flat_map(|rule| rule.body.names())
        .map(|(name, _)| name)
        .collect();
    for rule in sound() {
        needed.remove(rule.name.text.as_str());
    }
    let unneeded = rules.iter().filter(|rule| {
        unread.contains(&rule.name.span) && !needed.contains(rule.name.text.as_str())
    });
    let dropped: FxHashSet<Span> = unneeded.map(|rule| rule.name.span).collect();
    rules.retain(|rule| !dropped.contains(&rule.name.span));
    reading.misprints.retain(|misprint| {
        misprint
            .rule
            .as_ref()
            .is_some_and(|name| !dropped.contains(&name.span))
    });
}

/// Keeps each rule once.
pub(super) fn drop_repeats(reading: &mut Reading, divisions: &[Sections]) {
    if let Some(blocks) = divisions.first() {
        drop_opening_grammar(reading, blocks);
    }
    let rules = &reading.grammar.rules;
    let collected = divisions
        .iter()
        .filter_map(|sections| collected_grammar(rules, sections));
    if let Some(collected) = collected.max_by_key(|rules| rules.len()) {
        keep_from(reading, collected.start);
    }
    let mut seen = FxHashSet::default();
    reading
        .grammar
        .rules
        .retain(|rule| seen.insert((rule.name.text.clone(), rule.body.to_string())));
}

/// Leaves out the first block if it is a grammar of its own that shares a name with the one behind it.
///
/// Reports open with the grammar of their notation, in which `Expression` means something else.
fn drop_opening_grammar(reading: &mut Reading, blocks: &[u32]) {
    let grammar = &reading.grammar;
    let Some(&second_block) = blocks.get(1) else {
        return;
    };
    let in_first_block = |rule: &&Rule| rule.name.span.start < second_block;
    let length = grammar.rules.iter().take_while(in_first_block).count();
    let (opening, rest) = grammar.rules.split_at(length);
    let theirs = Names::of(rest);
    let (shared, own): (Vec<&Rule>, Vec<&Rule>) = opening
        .iter()
        .partition(|rule| theirs.defined.contains(&*rule.name.text));
    if shared.is_empty() || own.len() <= shared.len() || 2 * length > rest.len() {
        return;
    }
    let ours = Names::of(opening);
    let is_needed = own.iter().any(|rule| theirs.lacks(&rule.name.text));
    let needs_rest = rest.iter().any(|rule| ours.lacks(&rule.name.text));
    // If the block leads to all that follows, the later rules only add to it.
    let reached = reachable(grammar, ours.defined.iter().copied());
    let has_other_start = rest.iter().any(|rule| {
        !reached.contains(&*rule.name.text)
            && rule
                .body
                .names()
                .iter()
                .any(|(name, _)| reached.contains(name))
    });
    if is_needed || needs_rest || !has_other_start {
        return;
    }
    let warning =
        Diagnostic::warning("this block is taken for a grammar of its own, and is left out")
            .at(opening[0].name.span)
            .note(format!(
                "the rules behind it have another `{}`, and use none of its other names",
                shared[0].name.text
            ))
            .help("`--lines FROM-TO` names the part of the file that holds the grammar");
    let printed = rule_starts(reading);
    reading.grammar.rules.drain(..length);
    forget_dropped_rules(reading, &printed);
    reading.warnings.push(warning);
}

/// The places of the names of the rules, in the order of the file.
fn rule_starts(reading: &Reading) -> Vec<Span> {
    let mut starts: Vec<Span> = reading
        .grammar
        .rules
        .iter()
        .map(|rule| rule.name.span)
        .collect();
    starts.sort();
    starts
}

/// Takes back what was said of those of the `printed` rules that the reading no longer has.
fn forget_dropped_rules(reading: &mut Reading, printed: &[Span]) {
    let rules = &reading.grammar.rules;
    let left: FxHashSet<Span> = rules.iter().map(|rule| rule.name.span).collect();
    let is_in_dropped_rule = |warning: &Diagnostic| {
        let Some(label) = warning.labels.first() else {
            return false;
        };
        let before = printed.partition_point(|name| name.start <= label.span.start);
        printed[..before]
            .last()
            .is_some_and(|name| !left.contains(name))
    };
    // A warning with a help is about a guess that holds for all rules, and only shows its first place.
    reading
        .warnings
        .retain(|warning| !warning.helps.is_empty() || !is_in_dropped_rule(warning));
    reading.misprints.retain(|misprint| {
        misprint
            .rule
            .as_ref()
            .is_none_or(|name| left.contains(&name.span))
    });
    // A reader infers a token at the name of its rule, which a later rule may have taken over.
    let defined = reading.defined();
    let is_dropped = |item: &Item| {
        printed.binary_search(&item.span).is_ok()
            && item.name().is_ok_and(|name| !defined.contains(name))
    };
    reading.grammar.declarations.retain_mut(|declaration| {
        let had_items = !declaration.items.is_empty();
        declaration.items.retain(|item| !is_dropped(item));
        !had_items || !declaration.items.is_empty()
    });
}

/// The rules of the section that collects the grammar: it has the most rules, a third of all
/// at least, and gives some of the earlier ones again.
fn collected_grammar(rules: &[Rule], sections: &[u32]) -> Option<Range<usize>> {
    const FEWEST: usize = 4;
    let section = |rule: &Rule| sections.partition_point(|&start| start <= rule.name.span.start);
    let names: FxHashSet<&str> = rules.iter().map(|rule| rule.name.text.as_str()).collect();
    let mut earlier: FxHashSet<&str> = FxHashSet::default();
    let mut start = 0;
    let mut largest_other = 0;
    let mut collected: Option<Range<usize>> = None;
    for own in rules.chunk_by(|a, b| section(a) == section(b)) {
        let restates = |rule: &&Rule| {
            rule.definition == Definition::Whole && earlier.contains(rule.name.text.as_str())
        };
        let restated = own.iter().filter(restates).count();
        // A chapter that explains the rules one by one may have a few more than the summary behind it.
        let is_largest = own.len() >= largest_other || 2 * restated > largest_other;
        if restated > 0 && is_largest && own.len() >= FEWEST && 3 * own.len() >= names.len() {
            collected = Some(start..start + own.len());
        } else if own.len() > largest_other {
            collected = None;
        }
        largest_other = largest_other.max(own.len());
        earlier.extend(own.iter().map(|rule| rule.name.text.as_str()));
        start += own.len();
    }
    collected
}

/// Puts the rules from `start` on first, and keeps of the earlier ones only what those lack.
fn keep_from(reading: &mut Reading, start: usize) {
    let printed = rule_starts(reading);
    let grammar = &mut reading.grammar;
    let earlier: Vec<Rule> = grammar.rules.drain(..start).collect();
    let kept = grammar.rules.len();
    let wholes = grammar
        .rules
        .iter()
        .filter(|rule| rule.definition == Definition::Whole);
    let restated: FxHashSet<String> = wholes.map(|rule| rule.name.text.clone()).collect();
    grammar.rules.extend(
        earlier
            .into_iter()
            .filter(|rule| !restated.contains(&rule.name.text)),
    );
    let needed = reachable(
        grammar,
        grammar
            .rules
            .iter()
            .take(kept)
            .map(|rule| rule.name.text.as_str()),
    );
    let mut examples: FxHashMap<String, Span> = FxHashMap::default();
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| !needed.contains(rule.name.text.as_str()))
    {
        examples
            .entry(rule.name.text.clone())
            .or_insert(rule.name.span);
    }
    grammar
        .rules
        .retain(|rule| !examples.contains_key(&rule.name.text));
    forget_dropped_rules(reading, &printed);
    let mut examples: Vec<(Span, String)> = examples
        .into_iter()
        .map(|(name, span)| (span, format!("`{name}`")))
        .collect();
    examples.sort();
    if let Some((&(span, _), first)) = examples.first().zip(reading.grammar.rules.first()) {
        let names: Vec<String> = examples.into_iter().map(|(_, name)| name).collect();
        reading.warnings.push(
            Diagnostic::warning(format!("left out as examples: {}", names.join(", ")))
                .at(span)
                .label(
                    first.name.span,
                    "the document collects its grammar from here on",
                ),
        );
    }
}
