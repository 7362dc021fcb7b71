//! Turns the bytes of grammars and inputs into text.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Diagnostic;

/// Why an input has no text.
pub(crate) struct Undecodable {
    pub(crate) diagnostic: Diagnostic,
    /// The offset of the first invalid byte, and the text before it.
    pub(crate) invalid: Option<(usize, String)>,
}

impl From<Diagnostic> for Box<Undecodable> {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(Undecodable {
            diagnostic,
            invalid: None,
        })
    }
}

/// What the word after `--encoding` asks for.
enum Label {
    Exactly(&'static Encoding),
    /// In the byte order that the input's mark says, and else little-endian.
    Utf16,
    /// ISO 8859-1, in which each byte is the character of its number.
    Latin1,
}

impl Label {
    /// The labels are those of the WHATWG's Encoding Standard. Browsers take the names of Latin-1
    /// for Windows-1252, and UTF-16 with no byte order for little-endian; we take them at their word.
    fn parse(word: &str) -> Result<Self, Diagnostic> {
        let label = word.trim().to_ascii_lowercase();
        if label == "latin-1" {
            return Ok(Self::Latin1);
        }
        let Some(encoding) = Encoding::for_label_no_replacement(label.as_bytes()) else {
            return Err(Diagnostic::refusal(format!(
                "`--encoding {word}` names no known encoding"
            ))
            .help(
                "known ones include utf-8, utf-16le, utf-16be, latin1, windows-1252 and shift_jis",
            ));
        };
        let names_ascii = label.contains("ascii") || label.starts_with("ansi");
        let names_byte_order = matches!(label.as_str(), "utf-16le" | "unicodefeff");
        Ok(
            if encoding == WINDOWS_1252 && !label.contains("1252") && !names_ascii {
                Self::Latin1
            } else if encoding == UTF_16LE && !names_byte_order {
                Self::Utf16
            } else {
                Self::Exactly(encoding)
            },
        )
    }
}

/// Decodes an input: in the encoding that `label` names, else in that of its byte order mark, else as UTF-8.
pub(crate) fn decode_input(
    name: &str,
    bytes: Vec<u8>,
    label: Option<&str>,
) -> Result<String, Box<Undecodable>> {
    let marked = Encoding::for_bom(&bytes);
    let encoding = match label.map(Label::parse).transpose()? {
        None => marked.map_or(UTF_8, |(encoding, _)| encoding),
        Some(Label::Exactly(encoding)) => encoding,
        Some(Label::Utf16) if bytes.starts_with(&[0xfe, 0xff]) => UTF_16BE,
        Some(Label::Utf16) => UTF_16LE,
        Some(Label::Latin1) => return Ok(bytes.into_iter().map(char::from).collect()),
    };
    let mark = marked
        .filter(|&(marked, _)| marked == encoding)
        .map_or(0, |(_, length)| length);
    strictly(encoding, bytes, mark).map_err(|(offset, before)| {
        let diagnostic = Diagnostic::error(format!(
            "{name}: the byte at offset {offset} is not valid {}",
            encoding.name()
        ))
        .help("name the file's encoding with `--encoding`, as in `--encoding latin1`");
        Box::new(Undecodable {
            diagnostic,
            invalid: Some((offset, before)),
        })
    })
}

/// Decodes a grammar: by its byte order mark, else as UTF-16 if its zero bytes say so, else as UTF-8,
/// else as Windows-1252. A carriage return that stands alone becomes a line feed.
pub(crate) fn decode_grammar(name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    let text = match Encoding::for_bom(&bytes)
        .or_else(|| unmarked_utf16(&bytes).map(|encoding| (encoding, 0)))
    {
        Some((encoding, mark)) => strictly(encoding, bytes, mark).map_err(|(offset, _)| {
            Diagnostic::error(format!(
                "{name}: the byte at offset {offset} is not valid {}",
                encoding.name()
            ))
        })?,
        None => {
            String::from_utf8(bytes).unwrap_or_else(|error| with_windows_1252(error.as_bytes()))
        }
    };
    if text.contains('\0') {
        return Err(Diagnostic::error(format!(
            "{name} holds zero bytes, so it is binary or in UTF-32"
        ))
        .help("save the grammar as plain text in UTF-8"));
    }
    if text.starts_with("%PDF-") || text.starts_with("{\\rtf") {
        return Err(
            Diagnostic::error(format!("{name} is a PDF or RTF document"))
                .help("paste its grammar into a plain text file"),
        );
    }
    if text.match_indices('\r').count() == text.matches("\r\n").count() {
        return Ok(text);
    }
    Ok(text
        .split("\r\n")
        .map(|lines| lines.replace('\r', "\n"))
        .collect::<Vec<_>>()
        .join("\r\n"))
}

/// In UTF-16 the ASCII characters, of which every grammar has many, have a zero byte on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side| {
        bytes
            .iter()
            .skip(side)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let even = zeros(0);
    let odd = zeros(1);
    (8 * even.abs_diff(odd) > bytes.len()).then_some(if even > odd { UTF_16BE } else { UTF_16LE })
}

/// Decodes each line as UTF-8 if it is that, and else as Windows-1252: text is pasted from many places.
fn with_windows_1252(bytes: &[u8]) -> String {
    let decode = |line| {
        str::from_utf8(line).map_or_else(
            |_| WINDOWS_1252.decode_without_bom_handling(line).0,
            Into::into,
        )
    };
    bytes
        .split_inclusive(|&byte| byte == b'\n')
        .map(decode)
        .collect()
}

/// Decodes what follows the first `mark` bytes, or gives the offset of the first invalid byte and the text before it.
fn strictly(
    encoding: &'static Encoding,
    mut bytes: Vec<u8>,
    mark: usize,
) -> Result<String, (usize, String)> {
    bytes.drain(..mark);
    if encoding == UTF_8 {
        return String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            (
                mark + valid.len(),
                String::from_utf8_lossy(valid).into_owned(),
            )
        });
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let capacity = decoder
        .max_utf8_buffer_length_without_replacement(bytes.len())
        .ok_or((0, String::new()))?;
    let mut text = String::with_capacity(capacity);
    match decoder.decode_to_string_without_replacement(&bytes, &mut text, true) {
        (DecoderResult::Malformed(bad, after), read) => {
            Err((mark + read - usize::from(bad) - usize::from(after), text))
        }
        _ => Ok(text),
    }
}
