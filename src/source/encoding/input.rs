//! Decodes an input in the encoding that the user or a byte order mark names.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{InvalidByte, strictly};
use crate::source::Diagnostic;

/// Why an input has no text.
pub(crate) struct Undecodable {
    pub(crate) diagnostic: Diagnostic,
    /// `None` if the fault is not in the bytes, as with a wrong `--encoding`.
    pub(crate) invalid: Option<InvalidByte>,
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
enum Requested {
    Exactly(&'static Encoding),
    /// In the byte order that the input's mark says, and else little-endian.
    Utf16,
    /// ISO 8859-1, in which each byte is the character of its number.
    Latin1,
}

impl Requested {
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
        if encoding == WINDOWS_1252 && !label.contains("1252") && !names_ascii {
            Ok(Self::Latin1)
        } else if encoding == UTF_16LE && !names_byte_order {
            Ok(Self::Utf16)
        } else {
            Ok(Self::Exactly(encoding))
        }
    }
}

/// Decodes an input: in the encoding that `label` names, else in that of its byte order mark, else as UTF-8.
pub(crate) fn decode_input(
    name: &str,
    bytes: Vec<u8>,
    label: Option<&str>,
) -> Result<String, Box<Undecodable>> {
    let marked = Encoding::for_bom(&bytes);
    let encoding = match label.map(Requested::parse).transpose()? {
        None => marked.map_or(UTF_8, |(encoding, _)| encoding),
        Some(Requested::Exactly(encoding)) => encoding,
        Some(Requested::Utf16) if bytes.starts_with(&[0xfe, 0xff]) => UTF_16BE,
        Some(Requested::Utf16) => UTF_16LE,
        Some(Requested::Latin1) => return Ok(bytes.into_iter().map(char::from).collect()),
    };
    let mark = match marked {
        Some((marked, length)) if marked == encoding => length,
        _ => 0,
    };
    strictly(encoding, bytes, mark).map_err(|invalid| {
        let help = "name the file's encoding with `--encoding`, as in `--encoding latin1`";
        Box::new(Undecodable {
            diagnostic: invalid.diagnostic(name, encoding).help(help),
            invalid: Some(invalid),
        })
    })
}
