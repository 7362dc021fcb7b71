//! Text to grammar.

mod body;
mod elr;
mod excerpt;
mod reader;
mod spelling;

use super::Notation;
use crate::grammar::Grammar;
use crate::source::{Diagnostic, FileId, Limit, Limits, Sources};
use excerpt::Excerpt;
use reader::Reader;

/// Reads `file` in `notation`, or in the one that its content shows.
pub(crate) fn read(
    sources: &Sources,
    file: FileId,
    notation: Option<Notation>,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Grammar, Notation), Diagnostic> {
    let text = &sources.file(file).text;
    limits.check(Limit::GrammarSize, text.len())?;
    let excerpt = Excerpt::whole(file, text);
    let mut reader = Reader::new(&excerpt, limits);
    elr::read(&mut reader)?;
    warnings.append(&mut reader.warnings);
    Ok((reader.grammar, notation.unwrap_or(Notation::Elr)))
}
