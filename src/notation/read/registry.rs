//! The list of all readers. A new reader needs a row here, in one of two tables.
//!
//! A notation with a mark of its own, such as a header line or a layout of its HTML, is in
//! [`BY_MARK`]. Its reader gets the whole document. The others look alike and may stand in any block
//! of a document. They are in [`BY_TRIAL`]: the text is read in each, and the best reading wins.

use super::reader::Reader;
use super::reading::Reading;
use super::request::{Clue, Request};
use super::{abnf, ebnf, elr, grammarkdown, peg, rex, rfc, yacc};
use crate::grammar::Grammar;
use crate::notation::dialect::Dialect;
use crate::notation::document::Document;
use crate::notation::document::excerpt::Excerpt;
use crate::notation::kind::Notation;
use crate::source::{Diagnostic, FileId, Limit, Limits};

/// A reader that knows its documents when it sees them.
pub(crate) struct Marked {
    pub(crate) notation: Notation,
    /// Gives `None` for a document without the marks. It is not called if another notation is given.
    pub(crate) read: fn(&Document, Request) -> Result<Option<Reading>, Diagnostic>,
}

/// These are asked first, in this order.
pub(crate) const BY_MARK: &[Marked] = &[
    Marked {
        notation: Notation::Abnf,
        read: rfc::read,
    },
    Marked {
        notation: Notation::W3c,
        read: rex::read,
    },
    Marked {
        notation: Notation::Peg,
        read: peg::read,
    },
    Marked {
        notation: Notation::Grammarkdown,
        read: grammarkdown::read,
    },
];

/// A reader that is tried on any text.
pub(crate) struct Tried {
    /// A reader of several says in its reading which one it has found.
    pub(crate) notations: &'static [Notation],
    read: fn(&mut Reader) -> Result<(), Diagnostic>,
    /// Every rule has one of these, so a text with none is not tried.
    pub(crate) signs: &'static [&'static str],
}

/// Of equal readings the first wins.
pub(crate) const BY_TRIAL: &[Tried] = &[
    Tried {
        notations: &ebnf::NOTATIONS,
        read: ebnf::read,
        signs: &["=", ":", "->", "→", "⟶", "⇒", "⩴", "≔"],
    },
    Tried {
        notations: &[Notation::Elr],
        read: elr::read,
        signs: &["=", "%"],
    },
    Tried {
        notations: &[Notation::Abnf],
        read: abnf::read,
        signs: &["="],
    },
    Tried {
        notations: &[Notation::Yacc],
        read: yacc::read,
        signs: &[":"],
    },
];

/// Reads `excerpt` with the reader that [`BY_TRIAL`] has for `notation`. If it has none, no rule is found.
pub(crate) fn attempt(
    excerpt: &Excerpt,
    notation: Notation,
    request: Request,
) -> Result<Reading, Diagnostic> {
    let Some(entry) = BY_TRIAL
        .iter()
        .find(|entry| entry.notations.contains(&notation))
    else {
        return Ok(Reading::default());
    };
    // The start of a text that nests too deeply is enough to refuse it.
    if let Some(end) = far_too_deep(excerpt.text(), request.limits) {
        let start = excerpt.select(std::iter::once(0..end), "");
        (entry.read)(&mut Reader::asked(&start, request))?;
    }
    let mut reader = Reader::asked(excerpt, request);
    (entry.read)(&mut reader)?;
    Ok(reader.reading)
}

/// Adds to the reading that has won what its notation takes for granted.
pub(crate) fn complete(reading: &mut Reading, notation: Notation) -> Result<(), Diagnostic> {
    match notation {
        Notation::Abnf => abnf::add_core_rules(reading),
        _ => Ok(()),
    }
}

/// Whether `text` has the `%%` that starts the rules of a yacc file.
pub(crate) fn has_yacc_sections(text: &str) -> bool {
    yacc::has_sections(text)
}

/// Reads `text`, which stands for `file`, in the own notation. It need not hold any rule.
pub(crate) fn read_own(
    file: FileId,
    text: &str,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let request = Request {
        clue: Clue::Given(Notation::Elr),
        dialect: &Dialect::default(),
        limits,
    };
    let mut reading = attempt(&Excerpt::whole(file, text), Notation::Elr, request)?;
    if reading.misprints.is_empty() {
        Ok(reading.accept(warnings))
    } else {
        Err(reading.misprints.swap_remove(0).error)
    }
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
