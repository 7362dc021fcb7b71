//! Tells the notation of a text by reading it in each, and taking the reading that explains most.

use std::cmp::Reverse;

use super::excerpt::{Excerpt, Surroundings};
use super::lookalikes::COLONS_EQUALS;
use super::names::ENOUGH_LINKS;
use super::reader::Reader;
use super::reading::Reading;
use super::{abnf, bnf, elr, iso, pgen, repeats, w3c, wirth, yacc};
use crate::notation::Notation;
use crate::source::{Diagnostic, Limit, Limits};

type Read = fn(&mut Reader) -> Result<(), Diagnostic>;

/// Each notation with its reader and the signs of which every rule has one. Of equal readings the first wins.
const READERS: [(Notation, Read, &[&str]); 8] = [
    (Notation::W3c, w3c::read, &COLONS_EQUALS),
    (Notation::Wirth, wirth::read, &["=", "→", "⩴", "≔"]),
    (Notation::Elr, elr::read, &["=", "%"]),
    (Notation::Iso, iso::read, &["="]),
    (Notation::Abnf, abnf::read, &["="]),
    (Notation::Pgen, pgen::read, &[":"]),
    (Notation::Yacc, yacc::read, &[":"]),
    (Notation::Bnf, bnf::read, &["=", ":", "→", "⩴", "≔", "->"]),
];

/// What is known of the notation before the text is read.
#[derive(Clone, Copy)]
pub(super) enum Clue {
    Given(Notation),
    Hint(Option<Notation>),
}

pub(super) fn attempt(
    excerpt: &Excerpt,
    notation: Notation,
    limits: &Limits,
) -> Result<Reading, Diagnostic> {
    let read = READERS
        .iter()
        .find(|(other, ..)| *other == notation)
        .map_or(elr::read as Read, |&(_, read, _)| read);
    // The start of a text that nests too deeply is enough to refuse it.
    if let Some(end) = far_too_deep(excerpt.text(), limits) {
        read(&mut Reader::new(
            &excerpt.select(std::iter::once(0..end), ""),
            limits,
        ))?;
    }
    let mut reader = Reader::new(excerpt, limits);
    read(&mut reader)?;
    if excerpt.surroundings == Surroundings::Prose {
        repeats::drop_lookalikes(&mut reader.reading);
    }
    Ok(reader.reading)
}

/// Where twice as many brackets are open as the limit allows, if quotes and comments are not minded.
fn far_too_deep(text: &str, limits: &Limits) -> Option<usize> {
    let mut depth = 0usize;
    text.bytes().position(|byte| {
        depth = match byte {
            b'(' | b'[' | b'{' => depth + 1,
            b')' | b']' | b'}' => depth.saturating_sub(1),
            _ => depth,
        };
        depth / 2 > limits.get(Limit::Nesting)
    })
}

/// The notations that `text` could be in, the likeliest first.
pub(super) fn candidates(text: &str, clue: Clue) -> Vec<Notation> {
    let hint = match clue {
        Clue::Given(notation) => return vec![notation],
        Clue::Hint(_) if yacc::has_sections(text) => Some(Notation::Yacc),
        Clue::Hint(hint) => hint,
    };
    let possible = READERS
        .iter()
        .filter(|(.., signs)| signs.iter().any(|sign| text.contains(sign)));
    hint.into_iter()
        .chain(
            possible
                .map(|&(notation, ..)| notation)
                .filter(|&other| Some(other) != hint),
        )
        .collect()
}

/// The best reading of `excerpt`, if any finds a rule or a declaration.
pub(super) fn best(
    excerpt: &Excerpt,
    clue: Clue,
    limits: &Limits,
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
    for notation in candidates(excerpt.text(), clue) {
        let reading = attempt(excerpt, notation, limits)?;
        // The sentences of a manual count as misprints, however sound the yacc file in it is.
        let is_sound = || reading.score() > 0 || reading.links() >= ENOUGH_LINKS;
        let is_yacc =
            notation == Notation::Yacc && yacc::has_sections(excerpt.text()) && is_sound();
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
