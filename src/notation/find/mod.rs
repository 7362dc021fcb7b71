//! Finds the grammar in a file, and the reader for it.

mod account;
mod blocks;
mod places;
mod recognise;
mod repeats;
mod start;
mod supplement;

use super::diagram::{self, dot};
use super::dialect::Dialect;
use super::dialect::traits::Spellings;
use super::document::Document;
use super::document::excerpt::{Excerpt, only};
use super::document::lines::Lines;
use super::kind::Notation;
use super::read::reading::Reading;
use super::read::registry::{self, BY_MARK};
use super::read::request::{Clue, Request};
use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limit, Limits, Sources};

/// What the user says of a file.
#[derive(Clone, Copy)]
pub(crate) struct Wishes<'a> {
    /// The rest of the file is only looked at to see what kind of document it is.
    pub(crate) lines: Lines,
    /// `None` lets the content decide.
    pub(crate) notation: Option<Notation>,
    /// The traits that are not to be inferred.
    pub(crate) dialect: &'a Dialect,
}

/// The grammar of a file, and how it is written.
pub(crate) struct Found {
    pub(crate) grammar: Grammar,
    pub(crate) notation: Notation,
    pub(crate) dialect: Dialect,
}

/// Reads `file` in `notation`, or in the one that its content shows.
pub(crate) fn read(
    sources: &Sources,
    file: FileId,
    notation: Option<Notation>,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Grammar, Notation), Diagnostic> {
    let wishes = Wishes {
        lines: Lines::ALL,
        notation,
        dialect: &Dialect::default(),
    };
    let found = read_with(sources, file, wishes, limits, warnings)?;
    Ok((found.grammar, found.notation))
}

/// As [`read`], with all that the user can say of a file.
pub(crate) fn read_with(
    sources: &Sources,
    file: FileId,
    wishes: Wishes,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Found, Diagnostic> {
    let Wishes {
        lines,
        notation,
        dialect,
    } = wishes;
    let name = &sources.file(file).name;
    let text = &sources.file(file).text;
    limits.check(Limit::GrammarSize, text.len())?;
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let extension = extension.to_lowercase();
    let hint = Notation::of_extension(&extension);
    let request = Request {
        clue: notation.map_or(Clue::Hint(hint), Clue::Given),
        dialect,
        limits,
    };
    let document = Document::new(file, text, &extension, lines.range(name, text)?);

    if let Some((reading, notation)) = read_by_mark(&document, request)? {
        return finish(reading, notation, warnings);
    }
    let alone = only(text, std::slice::from_ref(&document.part));
    match diagram::read(file, &alone, notation, hint, limits, warnings) {
        // A graph in a block of a document is an example.
        Some(Err(_))
            if notation.is_none() && !document.blocks.is_empty() && dot::recognise(&alone) => {}
        Some(drawn) => {
            let (grammar, notation) = drawn?;
            return Ok(Found {
                grammar,
                notation,
                dialect: Dialect::default(),
            });
        }
        None => {}
    }
    let found = read_by_trial(&document, &Excerpt::whole(file, &alone), request)?;
    let (mut reading, notation) = found.ok_or_else(|| no_rule(name, notation))?;
    // The user who names the notation takes what can be read in it.
    if notation != Notation::Elr && request.clue.given().is_none() {
        account::for_unread_rules(&document, &mut reading)?;
    }
    registry::complete(&mut reading, notation)?;
    finish(reading, notation, warnings)
}

fn read_by_mark(
    document: &Document,
    request: Request,
) -> Result<Option<(Reading, Notation)>, Diagnostic> {
    let given = request.clue.given();
    for entry in BY_MARK {
        if given.is_none_or(|given| given == entry.notation)
            && let Some(reading) = (entry.read)(document, request)?
        {
            return Ok(Some((reading, entry.notation)));
        }
    }
    Ok(None)
}

/// `verbatim` is the document as it is typed.
fn read_by_trial(
    document: &Document,
    verbatim: &Excerpt,
    request: Request,
) -> Result<Option<(Reading, Notation)>, Diagnostic> {
    if request.clue.notation() != Some(Notation::Elr) {
        return places::grammar(document, request);
    }
    let mut own = registry::attempt(verbatim, Notation::Elr, request)?;
    if own.misprints.is_empty() {
        return Ok(Some((own, Notation::Elr)));
    }
    // A file that says it is in the own notation is rather broken than in another.
    let is_far_better =
        |other: &Reading| other.is_flawless() || other.certain() > 2 * own.sound() + 2;
    let other = places::grammar(document, request)?.filter(|(other, _)| is_far_better(other));
    let Some((other, notation)) = other else {
        return Ok(Some((own, Notation::Elr)));
    };
    let ends_as_own = other.dialect.spellings(Spellings::Terminator) == Some(&[".".to_owned()]);
    let defines_as_own = other.dialect.spellings(Spellings::Defines) == Some(&["=".to_owned()]);
    if notation != Notation::Wirth || !ends_as_own || !defines_as_own {
        return Ok(Some((other, notation)));
    }
    // The rules look as those of the own notation do, and so mean the same. Only a title may be added.
    if other.is_flawless() && own.sound() == other.sound() && other.skipped > 0 {
        own.misprints.clear();
    }
    Ok(Some((own, Notation::Elr)))
}

fn finish(
    mut reading: Reading,
    notation: Notation,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Found, Diagnostic> {
    if notation == Notation::Elr && !reading.misprints.is_empty() {
        return Err(reading.misprints.swap_remove(0).error);
    }
    reading.keep_start();
    Ok(Found {
        dialect: std::mem::take(&mut reading.dialect),
        grammar: reading.accept(warnings),
        notation,
    })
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
