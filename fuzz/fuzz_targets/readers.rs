//! Any text is a grammar or gets a message, in the notation that is recognised and in each that can be named.
//!
//! The first line is the name of a notation, or else the extension of the file. An overlay may follow the grammar,
//! behind a line `@overlay`.

#![no_main]

use elr::Diagnostic;
use elr_fuzz::{check_message, loader, names_a_file};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    let Some((first_line, text)) = text.split_once('\n') else { return };
    if names_a_file(text) || !first_line.chars().all(|c| c.is_ascii_alphanumeric()) {
        return;
    }
    let (grammar, overlay) = text.split_once("\n@overlay\n").unwrap_or((text, ""));
    let mut loader = match first_line.parse() {
        Ok(notation) => loader("grammar", grammar).notation(notation),
        Err(_) => loader(&format!("grammar.{first_line}"), grammar),
    };
    if !overlay.is_empty() {
        loader = loader.overlay_text("overlay.elr", overlay);
    }
    match loader.load() {
        Ok(grammar) => grammar.diagnostics().iter().for_each(check_diagnostic),
        Err(error) => error.diagnostics().iter().for_each(check_diagnostic),
    }
});

fn check_diagnostic(diagnostic: &Diagnostic) {
    check_message(diagnostic);
    for label in diagnostic.labels() {
        assert!(label.span().start <= label.span().end && label.line() > 0 && label.column() > 0, "{diagnostic}");
    }
}
