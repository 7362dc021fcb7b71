//! Turns bytes into text. The encoding of an `input` is stated, and that of a `grammar` is guessed.

mod grammar;
mod input;

use encoding_rs::{DecoderResult, Encoding, UTF_8};

use super::Diagnostic;
pub(crate) use grammar::decode_grammar;
pub(crate) use input::{Undecodable, decode_input};

/// The first byte of a file that is not valid in its encoding.
pub(crate) struct InvalidByte {
    pub(crate) offset: usize,
    /// The text before it, which gives it a line and a column.
    pub(crate) before: String,
}

impl InvalidByte {
    fn diagnostic(&self, file: &str, encoding: &'static Encoding) -> Diagnostic {
        Diagnostic::error(format!(
            "{file}: the byte at offset {} is not valid {}",
            self.offset,
            encoding.name()
        ))
    }
}

/// Decodes what follows a byte order mark of `mark` bytes, and replaces nothing.
fn strictly(
    encoding: &'static Encoding,
    mut bytes: Vec<u8>,
    mark: usize,
) -> Result<String, InvalidByte> {
    bytes.drain(..mark);
    if encoding == UTF_8 {
        return String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            InvalidByte {
                offset: mark + valid.len(),
                before: String::from_utf8_lossy(valid).into_owned(),
            }
        });
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let Some(capacity) = decoder.max_utf8_buffer_length_without_replacement(bytes.len()) else {
        // The length of the text would overflow.
        return Err(InvalidByte {
            offset: 0,
            before: String::new(),
        });
    };
    let mut text = String::with_capacity(capacity);
    match decoder.decode_to_string_without_replacement(&bytes, &mut text, true) {
        (DecoderResult::Malformed(bad, after), read) => Err(InvalidByte {
            offset: mark + read - usize::from(bad) - usize::from(after),
            before: text,
        }),
        _ => Ok(text),
    }
}
