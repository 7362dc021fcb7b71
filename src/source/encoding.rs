//! Turns the bytes of grammars and inputs into text.

use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};

use super::Diagnostic;

/// Decodes an input: in the encoding that `label` names, else in that of its byte order mark, else as UTF-8.
pub(crate) fn decode_input(name: &str, bytes: Vec<u8>, label: Option<&str>) -> Result<String, Diagnostic> {
    let marked = Encoding::for_bom(&bytes);
    let encoding = match label {
        Some(label) if matches!(label.to_ascii_lowercase().as_str(), "latin1" | "latin-1" | "iso-8859-1") => {
            return Ok(bytes.into_iter().map(char::from).collect());
        }
        Some(label) => Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            Diagnostic::refusal(format!("`--encoding {label}` names no known encoding"))
                .help("known ones include utf-8, utf-16le, utf-16be, latin1, windows-1252 and shift_jis")
        })?,
        None => marked.map_or(UTF_8, |(encoding, _)| encoding),
    };
    let mark = marked.filter(|&(marked, _)| marked == encoding).map_or(0, |(_, length)| length);
    strictly(encoding, bytes, mark).map_err(|offset| {
        Diagnostic::error(format!("{name}: the byte at offset {offset} is not valid {}", encoding.name()))
            .help("name the file's encoding with `--encoding`, as in `--encoding latin1`")
    })
}

/// Decodes a grammar: by its byte order mark, else as UTF-8, else as Windows-1252.
pub(crate) fn decode_grammar(name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) => strictly(encoding, bytes, mark).map_err(|offset| {
            Diagnostic::error(format!("{name}: the byte at offset {offset} is not valid {}", encoding.name()))
        }),
        None => Ok(String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned())),
    }
}

/// Decodes what follows the first `mark` bytes, or gives the offset of the first invalid byte.
fn strictly(encoding: &'static Encoding, mut bytes: Vec<u8>, mark: usize) -> Result<String, usize> {
    bytes.drain(..mark);
    if encoding == UTF_8 {
        return String::from_utf8(bytes).map_err(|error| mark + error.utf8_error().valid_up_to());
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len()).ok_or(0usize)?;
    let mut text = String::with_capacity(capacity);
    match decoder.decode_to_string_without_replacement(&bytes, &mut text, true) {
        (DecoderResult::Malformed(bad, after), read) => Err(mark + read - usize::from(bad) - usize::from(after)),
        _ => Ok(text),
    }
}
