//! Decodes a grammar, which may have been saved or pasted from anywhere.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::strictly;
use crate::source::Diagnostic;

/// A file is in UTF-16 if the zero bytes on one side outnumber those on the other by more than one
/// in so many of all bytes.
const BYTES_PER_ZERO: usize = 8;

/// Decodes a grammar: by its byte order mark, else as UTF-16 if its zero bytes say so, else as UTF-8,
/// else as Windows-1252. A carriage return that stands alone becomes a line feed.
pub(crate) fn decode_grammar(name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    let evident = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)));
    let text = match evident {
        Some((encoding, mark)) => {
            strictly(encoding, bytes, mark).map_err(|invalid| invalid.diagnostic(name, encoding))?
        }
        None => {
            String::from_utf8(bytes).unwrap_or_else(|error| with_windows_1252(error.as_bytes()))
        }
    };
    check_is_plain_text(name, &text)?;
    Ok(without_lone_returns(text))
}

fn check_is_plain_text(name: &str, text: &str) -> Result<(), Diagnostic> {
    if text.contains('\0') {
        let message = format!("{name} holds zero bytes, so it is binary or in UTF-32");
        return Err(Diagnostic::error(message).help("save the grammar as plain text in UTF-8"));
    }
    if text.starts_with("%PDF-") || text.starts_with("{\\rtf") {
        let message = format!("{name} is a PDF or RTF document");
        return Err(Diagnostic::error(message).help("paste its grammar into a plain text file"));
    }
    Ok(())
}

fn without_lone_returns(text: String) -> String {
    if text.matches('\r').count() == text.matches("\r\n").count() {
        return text;
    }
    let parts = text.split("\r\n").map(|part| part.replace('\r', "\n"));
    parts.collect::<Vec<_>>().join("\r\n")
}

/// In UTF-16 the ASCII characters, of which every grammar has many, have a zero byte on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first: usize| {
        let side = bytes.iter().skip(first).step_by(2);
        side.filter(|&&byte| byte == 0).count()
    };
    let even = zeros(0);
    let odd = zeros(1);
    if BYTES_PER_ZERO * even.abs_diff(odd) <= bytes.len() {
        return None;
    }
    Some(if even > odd { UTF_16BE } else { UTF_16LE })
}

/// Decodes each line as UTF-8 if it is that, and else as Windows-1252: text is pasted from many places.
fn with_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::new();
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0),
        }
    }
    text
}
