//! Reads the grammars of the REx parser generator: the W3C's notation, with a section of tokens.
//!
//! ```text
//! Sum    ::= Number ( '+' Number )* EOF
//! <?TOKENS?>
//! Number ::= [0-9]+
//! Space  ::= ' '+ /* ws: definition */
//! EOF    ::= $
//! ```
//!
//! `words` splits the text, `statements` reads the rules of both sections, and `tokens` makes
//! declarations of what the second section says.

mod statements;
mod tokens;
mod words;

use super::reader::Reader;
use super::reading::Reading;
use super::request::Request;
use crate::notation::document::{Document, Format};
use crate::source::Diagnostic;

pub(super) fn read(document: &Document, request: Request) -> Result<Option<Reading>, Diagnostic> {
    let mut lines = document.source.lines();
    if document.format != Format::Plain || !lines.any(|line| line.trim() == words::TOKENS) {
        return Ok(None);
    }
    let excerpt = document.verbatim();
    let mut reader = Reader::asked(&excerpt, request);
    let sections = statements::read(&mut reader)?;
    tokens::declare(&mut reader, sections);
    Ok(Some(reader.reading))
}
