//! Accounts for the text that looks like rules and was not read.
//!
//! A reader reports what it cannot make sense of within the text that it is given. What is left for
//! this step is the rest of the document, and the verdict on a reading that has lost most of its grammar.

use rustc_hash::FxHashSet;

use super::blocks::head;
use crate::notation::document::Document;
use crate::notation::document::excerpt::lines;
use crate::notation::read::reading::Reading;
use crate::notation::typography::lookalikes::has_colons_equals;
use crate::source::{Diagnostic, Span, count};

/// A reading is refused if at least so many rules are lost,
const FEWEST_LOST: usize = 5;
/// and they are more than so many times those that were read.
const MOST_LOST_PER_READ: usize = 2;
/// With so many faults, and no rule that uses another, a text is sentences that happen to have a colon.
const FEWEST_FAULTS_OF_PROSE: usize = 10;
const MOST_SHOWN: usize = 3;

/// Warns of the rules that `reading` has passed over, and refuses it if it has lost most of the grammar.
pub(super) fn for_unread_rules(
    document: &Document,
    reading: &mut Reading,
) -> Result<(), Diagnostic> {
    let passed = passed_over(document, reading);
    let is_reported = |place: &Span| {
        let errors = reading.misprints.iter().map(|misprint| &misprint.error);
        let mut labels = errors.chain(&reading.warnings).flat_map(|one| &one.labels);
        labels.any(|label| label.span.start < place.end && place.start < label.span.end)
    };
    let misprinted = reading.unread().len();
    let lost = misprinted + passed.len();
    if lost >= FEWEST_LOST && lost > MOST_LOST_PER_READ * reading.sound() {
        return Err(refusal(reading, lost, passed.first().copied()));
    }
    if reading.links() == 0
        && reading.misprints.len() >= FEWEST_FAULTS_OF_PROSE.max(reading.sound())
    {
        return Err(no_grammar(reading));
    }
    let unreported: Vec<Span> = passed
        .into_iter()
        .take(100)
        .filter(|place| !is_reported(place))
        .collect();
    if let Some((&first, others)) = unreported.split_first() {
        let mut warning = Diagnostic::warning("this looks like a rule, but is not read").at(first);
        for &other in others.iter().take(MOST_SHOWN - 1) {
            warning = warning.label(other, "so does this");
        }
        let help = "`--lines FROM-TO` names the part of the file that holds the grammar";
        reading.warnings.push(warning.help(help));
    }
    Ok(())
}

/// The lines that start like a rule for a name that has none.
fn passed_over(document: &Document, reading: &Reading) -> Vec<Span> {
    let rules = &reading.grammar.rules;
    let defined = reading.defined();
    let used: FxHashSet<&str> = rules
        .iter()
        .flat_map(|rule| rule.body.names())
        .map(|(name, _)| name)
        .collect();
    let is_in_comment = |place: Span| {
        let before = reading
            .comments
            .partition_point(|comment| comment.start <= place.start);
        reading.comments[..before]
            .last()
            .is_some_and(|comment| place.start < comment.end)
    };
    let is_in_block = |offset: usize| {
        let before = document
            .blocks
            .partition_point(|block| block.range.start <= offset);
        document.blocks[..before]
            .last()
            .is_some_and(|block| block.range.contains(&offset))
    };
    let start = document.window.start;
    let mut seen = FxHashSet::default();
    let mut places = Vec::new();
    for (range, line) in lines(&document.text.text()[document.window.clone()]) {
        let Some((name, sign)) = head(line) else {
            continue;
        };
        // Settings and labels use the other signs too, so those count only for a name that is missing.
        let is_rule = has_colons_equals(sign) || (sign != ":" && used.contains(name.as_str()));
        let first = start + range.start + (line.len() - line.trim_start().len());
        let place = document.text.span(first..first + line.trim().len());
        // Blocks that are left out have a warning of their own.
        let is_elsewhere = is_in_comment(place) || is_in_block(first) || defined.contains(&name);
        if is_rule && !is_elsewhere && seen.insert(name) {
            places.push(place);
        }
    }
    places
}

fn no_grammar(reading: &Reading) -> Diagnostic {
    let mut error = Diagnostic::error("no grammar can be read in this file");
    if let Some(first) = reading.grammar.rules.first() {
        error = error.label(
            first.name.span,
            "this starts like a rule, but no rule uses another",
        );
    }
    error.help("name the grammar's lines with `--lines FROM-TO`, or its notation with `--notation`")
}

fn refusal(reading: &Reading, lost: usize, first_passed: Option<Span>) -> Diagnostic {
    let read = reading.sound();
    let message = format!(
        "most of this grammar cannot be read: {} of {} are lost",
        lost,
        count(lost + read, "rule")
    );
    let mut refusal = Diagnostic::error(message);
    let faults = reading
        .misprints
        .iter()
        .filter(|misprint| misprint.rule.is_some());
    for fault in faults.take(MOST_SHOWN) {
        if let Some(label) = fault.error.labels.first() {
            refusal = refusal.label(label.span, fault.error.message.clone());
        }
    }
    if let Some(place) = first_passed {
        refusal = refusal.label(place, "this is not taken for a rule");
    }
    refusal.help(
        "name the notation with `--notation` to read what can be read, the grammar's lines with \
         `--lines FROM-TO`, or what its signs mean with `%dialect` in an overlay",
    )
}
