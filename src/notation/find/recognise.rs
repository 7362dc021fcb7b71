//! Tells the notation of a text by reading it in each, and taking the reading that explains most.

use std::cmp::Reverse;

use super::repeats;
use crate::notation::document::excerpt::{Excerpt, Surroundings};
use crate::notation::kind::Notation;
use crate::notation::read::names::ENOUGH_LINKS;
use crate::notation::read::reading::Reading;
use crate::notation::read::registry::{self, BY_TRIAL, Tried, has_yacc_sections};
use crate::notation::read::request::{Clue, Request};
use crate::source::Diagnostic;

/// Reads `excerpt` in `notation`, without the sentences that only look like rules.
pub(super) fn attempt(
    excerpt: &Excerpt,
    notation: Notation,
    request: Request,
) -> Result<Reading, Diagnostic> {
    let mut reading = registry::attempt(excerpt, notation, request)?;
    if excerpt.surroundings == Surroundings::Prose {
        repeats::drop_lookalikes(&mut reading);
    }
    Ok(reading)
}

/// The notations that `text` could be in, the likeliest first.
pub(super) fn candidates(text: &str, clue: Clue) -> Vec<Notation> {
    let hint = match clue {
        Clue::Given(notation) => return vec![notation],
        Clue::Hint(_) if has_yacc_sections(text) => Some(Notation::Yacc),
        Clue::Hint(hint) => hint,
    };
    let is_possible = |entry: &&Tried| entry.signs.iter().any(|sign| text.contains(sign));
    let is_hinted = |entry: &&Tried| hint.is_some_and(|hint| entry.notations.contains(&hint));
    let others = BY_TRIAL
        .iter()
        .filter(|entry| is_possible(entry) && !is_hinted(entry));
    hint.into_iter()
        .chain(others.map(|entry| entry.notations[0]))
        .collect()
}

/// The best reading of `excerpt`, if any finds a rule or a declaration.
pub(super) fn best(
    excerpt: &Excerpt,
    request: Request,
) -> Result<Option<(Reading, Notation)>, Diagnostic> {
    let rank = |reading: &Reading| {
        (
            !reading.forced,
            reading.score(),
            reading.sound(),
            Reverse(reading.skipped),
        )
    };
    let mut best: Option<(Reading, Notation)> = None;
    for notation in candidates(excerpt.text(), request.clue) {
        let reading = attempt(excerpt, notation, request)?;
        let notation = reading.notation.unwrap_or(notation);
        // The sentences of a manual count as misprints, however sound the yacc file in it is.
        let is_sound = || reading.score() > 0 || reading.links() >= ENOUGH_LINKS;
        let is_yacc = notation == Notation::Yacc && has_yacc_sections(excerpt.text()) && is_sound();
        if (reading.is_flawless() && reading.skipped < reading.sound()) || is_yacc {
            return Ok(Some((reading, notation)));
        }
        let found = !reading.grammar.rules.is_empty()
            || (notation == Notation::Elr && reading.declarations > 0);
        // A broken reading in the own notation is an error, so it must explain something that no other does.
        let needless = notation == Notation::Elr
            && !reading.misprints.is_empty()
            && reading.declarations == 0
            && best
                .as_ref()
                .is_some_and(|(best, _)| best.misprints.len() <= reading.misprints.len());
        if found
            && !needless
            && best
                .as_ref()
                .is_none_or(|(best, _)| rank(&reading) > rank(best))
        {
            best = Some((reading, notation));
        }
    }
    Ok(best)
}
