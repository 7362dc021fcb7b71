//! Input that is bytes and not text, for grammars over octets such as those of many RFCs.
//!
//! Byte `n` is read as the character U+00nn, which is what `%x80-FF` means in such a grammar. The
//! parser works on that text, in which a byte beyond ASCII takes two bytes.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use ::bumpalo::Bump;

use super::super::token::Span;
use super::error::ParseError;

/// The tree of some bytes. Give its spans to [`range`](Self::range) or [`bytes`](Self::bytes): they
/// are offsets in the input only if that is all ASCII.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Octets<'a, T> {
    /// The text of its tokens has a character for each byte.
    pub tree: T,
    input: &'a [u8],
    /// Where the characters that take two bytes stand in the text.
    wide: Vec<usize>,
}

impl<'a, T> Octets<'a, T> {
    /// The offsets in the input for a span of the tree.
    pub fn range(&self, span: Span) -> Range<usize> {
        input_offset(&self.wide, span.start as usize)..input_offset(&self.wide, span.end as usize)
    }

    /// The bytes of the input at a span of the tree.
    pub fn bytes(&self, span: Span) -> &'a [u8] {
        self.input.get(self.range(span)).unwrap_or(&[])
    }
}

fn input_offset(wide: &[usize], offset: usize) -> usize {
    offset - wide.partition_point(|&at| at < offset)
}

/// The offsets of an error are those of `input`.
pub fn parse<'a, T, K>(
    arena: &'a Bump,
    input: &'a [u8],
    parse: impl FnOnce(&'a Bump, &'a str) -> Result<T, ParseError<K>>,
) -> Result<Octets<'a, T>, ParseError<K>> {
    let mut wide = Vec::new();
    let text = match core::str::from_utf8(input) {
        Ok(text) if text.is_ascii() => text,
        _ => {
            let text: String = input.iter().map(|&byte| char::from(byte)).collect();
            wide.extend(
                text.char_indices()
                    .filter(|(_, c)| !c.is_ascii())
                    .map(|(at, _)| at),
            );
            arena.alloc_str(&text)
        }
    };
    match parse(arena, text) {
        Ok(tree) => Ok(Octets { tree, input, wide }),
        Err(error) => Err(error.relocated(|offset| input_offset(&wide, offset))),
    }
}
