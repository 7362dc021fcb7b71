//! Text to grammar.
//!
//! A file is first cut down to the [`Excerpt`] that holds its grammar. `pest` splits that into rules
//! and their symbols, a reader says what each symbol means, and [`body`] builds the expressions.

mod abnf;
mod bnf;
mod body;
mod document;
mod elr;
mod excerpt;
mod extent;
mod html;
mod iso;
mod pgen;
mod reader;
mod reading;
mod recognise;
mod spelling;
mod w3c;
mod weed;
mod wirth;
mod yacc;

pub(super) use abnf::CORE_RULES;
pub(super) use bnf::is_skipped_by_name;
pub(crate) use reading::forgive_replaced;
pub(crate) use spelling::plain_name;
pub(super) use w3c::{EXPLICIT_SPACE, Lexis, TERMINALS, lexis as w3c_lexis};
pub(super) use wirth::padded_sign;

use super::Notation;
use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limit, Limits, Sources};
use document::Document;
use excerpt::{Excerpt, Surroundings};
use reading::Reading;
use recognise::Clue;

/// Reads `file` in `notation`, or in the one that its content shows.
pub(crate) fn read(
    sources: &Sources,
    file: FileId,
    notation: Option<Notation>,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Grammar, Notation), Diagnostic> {
    let (name, text) = (&sources.file(file).name, &sources.file(file).text);
    limits.check(Limit::GrammarSize, text.len())?;
    let extension = name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default();
    let hint = Notation::of_extension(&extension);
    let clue = notation.map_or(Clue::Hint(hint), Clue::Given);

    if let Some(drawn) = super::diagram::read(file, text, notation, hint, limits, warnings) {
        return drawn;
    }
    let mut own = None;
    if notation.or(hint) == Some(Notation::Elr) {
        let reading = recognise::attempt(&Excerpt::whole(file, text), Notation::Elr, limits)?;
        if reading.misprints.is_empty() {
            return Ok((reading.accept(warnings), Notation::Elr));
        }
        own = Some(reading);
    }
    let found = find(&Document::new(file, text, &extension)?, clue, limits)?;
    let (mut reading, notation) = match (found, own) {
        // A file that says it is in the own notation is rather broken than in another.
        (Some((other, notation)), Some(own)) if other.is_flawless() || other.certain() > 2 * own.sound() + 2 => {
            (other, notation)
        }
        (_, Some(own)) => (own, Notation::Elr),
        (Some(found), None) => found,
        (None, None) => return Err(no_rule(name, notation)),
    };
    if notation == Notation::Elr && !reading.misprints.is_empty() {
        return Err(reading.misprints.swap_remove(0).error);
    }
    if notation == Notation::Abnf {
        abnf::add_core_rules(&mut reading)?;
    }
    Ok((reading.accept(warnings), notation))
}

/// Reads `text`, which stands for `file`, in the own notation. It need not hold any rule.
pub(super) fn read_own(
    file: FileId,
    text: &str,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let mut reading = recognise::attempt(&Excerpt::whole(file, text), Notation::Elr, limits)?;
    if reading.misprints.is_empty() {
        Ok(reading.accept(warnings))
    } else {
        Err(reading.misprints.swap_remove(0).error)
    }
}

/// The grammar in the blocks of a document that say they hold one, else in those that seem to, else in all its text.
fn find(document: &Document, clue: Clue, limits: &Limits) -> Result<Option<(Reading, Notation)>, Diagnostic> {
    let read = |(excerpt, sections): (Excerpt, Vec<u32>), clue| {
        let mut found = recognise::best(&excerpt, clue, limits)?;
        if let Some((reading, _)) = found.as_mut().filter(|_| !sections.is_empty()) {
            weed::drop_repeats(reading, &sections);
        }
        Ok::<_, Diagnostic>(found)
    };
    let labelled = document.labelled_blocks();
    if let Some(first) = labelled.first() {
        let clue = if let Clue::Given(_) = clue { clue } else { Clue::Hint(first.hint()) };
        if let Some(found) = read(document.join(&labelled), clue)? {
            return Ok(Some(found));
        }
    }
    if let Some((blocks, notation)) = recognise::grammar_blocks(document, clue, limits)? {
        return read(document.join(&blocks), Clue::Given(notation));
    }
    let (text, sections) = document.running_text();
    if text.surroundings == Surroundings::Prose && matches!(clue, Clue::Hint(_)) && !text.text().contains("::=") {
        // Sentences hide the flaws that tell notations apart, and RFCs mostly hold ABNF.
        let found = read((text.clone(), sections.clone()), Clue::Given(Notation::Abnf))?;
        if found.as_ref().is_some_and(|(reading, _)| reading.certain() > 2) {
            return Ok(found);
        }
    }
    read((text, sections), clue)
}

fn no_rule(name: &str, notation: Option<Notation>) -> Diagnostic {
    match notation {
        Some(notation) => Diagnostic::error(format!("{name} holds no rule in the notation `{notation}`"))
            .help("without `--notation`, the content of the file decides"),
        None => Diagnostic::error(format!("{name} holds no rule in any known notation"))
            .note(r#"a rule reads like `list = "(" { item } ")" .`"#),
    }
}
