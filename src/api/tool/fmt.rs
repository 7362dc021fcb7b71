//! `elr fmt`: the standard layout of a file in the own notation.

use std::path::Path;

use crate::api::Error;
use crate::api::context::Context;
use crate::source::{Diagnostic, Faults, Limit, Limits, Sources};
use crate::source::{display_name, is_standard_stream, read_file};
use crate::{format, notation};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A file's text, and the same in its standard layout.
pub(crate) struct Formatted {
    pub(crate) before: String,
    pub(crate) after: String,
}

/// Whether the name of a file says that it is in the own notation.
pub(crate) fn is_own_file(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("elr"))
}

pub(crate) fn format_file(path: &Path, limits: &Limits) -> Result<Formatted, Error> {
    let name = display_name(path);
    if !is_own_file(path) && !is_standard_stream(path) {
        let refusal =
            Diagnostic::refusal(format!("{name} is no .elr file, so it is not formatted"))
                .help("`elr convert --to elr` prints any grammar in the own notation");
        return Err(refusal.into());
    }
    // The file is written back, so its encoding is not guessed as a grammar's is elsewhere.
    let bytes = read_file(path, Limit::GrammarSize, limits)?;
    let before = String::from_utf8(bytes)
        .map_err(|_| Diagnostic::refusal(format!("{name} is not UTF-8, so it is not formatted")))?;
    let after = format_text(&name, &before, limits)?;
    Ok(Formatted { before, after })
}

/// Fails with all misprints of the text, if it has any.
pub(crate) fn format_text(name: &str, text: &str, limits: &Limits) -> Result<String, Error> {
    let body = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    let mark = &text[..text.len() - body.len()];
    let mut sources = Sources::default();
    let file = sources.add(name, body);
    Context::new(sources, limits.clone()).run(|| {
        let misprints = notation::misprints(file, body, limits)?;
        if !misprints.is_empty() {
            return Err(Faults(misprints));
        }
        Ok(format!("{mark}{}", format::format(body)?))
    })
}
