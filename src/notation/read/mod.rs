//! Text to grammar.
//!
//! A file is first cut down to the [`Excerpt`] that holds its grammar. `pest` splits that into rules
//! and their symbols, a reader says what each symbol means, and [`body`] builds the expressions.

mod abnf;
mod bnf;
mod body;
mod choose;
mod document;
mod elr;
mod excerpt;
mod extent;
mod find;
mod html;
mod iso;
mod lookalikes;
mod markdown;
mod names;
mod pgen;
mod reader;
mod reading;
mod recognise;
mod repeats;
mod spelling;
mod start;
mod w3c;
mod wirth;
mod yacc;

pub(super) use abnf::CORE_RULES;
pub(super) use bnf::is_skipped_by_name;
pub(super) use lookalikes::{ascii_twin, warn_of_lookalike};
pub(crate) use spelling::plain_name;
pub(super) use w3c::{EXPLICIT_SPACE, Lexis, TERMINALS, lexis as w3c_lexis};
pub(super) use wirth::padded_sign;

use std::ops::Range;

use super::diagram::dot;
use super::{Lines, Notation};
use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limit, Limits, Sources};
use document::Document;
use excerpt::Excerpt;
use recognise::Clue;

/// Reads `file` in `notation`, or in the one that its content shows.
pub(crate) fn read(
    sources: &Sources,
    file: FileId,
    notation: Option<Notation>,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Grammar, Notation), Diagnostic> {
    read_lines(sources, file, Lines::ALL, notation, limits, warnings)
}

/// As [`read`], with no look at the rest of the file but to see what kind of document it is.
pub(crate) fn read_lines(
    sources: &Sources,
    file: FileId,
    lines: Lines,
    notation: Option<Notation>,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Grammar, Notation), Diagnostic> {
    let (name, text) = (&sources.file(file).name, &sources.file(file).text);
    limits.check(Limit::GrammarSize, text.len())?;
    let extension = name
        .rsplit_once('.')
        .map(|(_, extension)| extension.to_lowercase())
        .unwrap_or_default();
    let hint = Notation::of_extension(&extension);
    let clue = notation.map_or(Clue::Hint(hint), Clue::Given);

    let part = lines.range(name, text)?;
    let document = Document::new(file, text, &extension, part.clone())?;

    let alone = only(text, &[part]);
    match super::diagram::read(file, &alone, notation, hint, limits, warnings) {
        // A graph in a block of a document is an example.
        Some(Err(_))
            if notation.is_none() && !document.blocks.is_empty() && dot::recognise(&alone) => {}
        Some(drawn) => return drawn,
        None => {}
    }
    let mut own = None;
    if notation.or(hint) == Some(Notation::Elr) {
        let reading = recognise::attempt(&Excerpt::whole(file, &alone), Notation::Elr, limits)?;
        if reading.misprints.is_empty() {
            return Ok((reading.accept(warnings), Notation::Elr));
        }
        own = Some(reading);
    }
    let found = find::grammar(&document, clue, limits)?;
    let (mut reading, notation) = match (found, own) {
        // A file that says it is in the own notation is rather broken than in another.
        (Some((other, notation)), Some(own))
            if other.is_flawless() || other.certain() > 2 * own.sound() + 2 =>
        {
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
    reading.keep_start();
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

/// `text` up to the last of `ranges`, which are in order. Blanks take the place of the rest, so that every offset holds.
pub(super) fn only(text: &str, ranges: &[Range<usize>]) -> String {
    let mut kept = String::with_capacity(text.len());
    for range in ranges {
        let skipped = text.get(kept.len()..range.start).unwrap_or_default();
        kept.extend(
            skipped
                .bytes()
                .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
        );
        kept.push_str(text.get(range.clone()).unwrap_or_default());
    }
    kept
}

fn no_rule(name: &str, notation: Option<Notation>) -> Diagnostic {
    match notation {
        Some(notation) => {
            Diagnostic::error(format!("{name} holds no rule in the notation `{notation}`"))
                .help("without `--notation`, the content of the file decides")
        }
        None => Diagnostic::error(format!("{name} holds no rule in any known notation"))
            .note(r#"a rule reads like `list = "(" { item } ")" .`"#),
    }
}
