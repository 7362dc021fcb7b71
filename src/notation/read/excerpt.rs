//! The part of a file that holds its grammar, and the way back to places in the file.

use std::borrow::Cow;
use std::ops::Range;

use crate::source::{FileId, Span};

/// Text that was put together from pieces of a file.
#[derive(Clone, Debug)]
pub(super) struct Excerpt<'a> {
    file: FileId,
    text: Cow<'a, str>,
    /// In the order of `text`, with no gap.
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
struct Piece {
    start: usize,
    origin: Range<usize>,
    /// Whether each byte has its own place in the file.
    verbatim: bool,
}

impl<'a> Excerpt<'a> {
    pub(super) fn whole(file: FileId, text: &'a str) -> Self {
        Self { file, text: text.into(), pieces: vec![Piece { start: 0, origin: 0..text.len(), verbatim: true }] }
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The place in the file of a range of this text.
    pub(super) fn span(&self, range: Range<usize>) -> Span {
        let piece = |offset| self.pieces.get(self.pieces.partition_point(|p| p.start <= offset).wrapping_sub(1));
        let start = piece(range.start).map_or(0, |piece| piece.place(range.start).unwrap_or(piece.origin.start));
        let last = piece(range.end.saturating_sub(1)).filter(|_| !range.is_empty());
        let end = last.map_or(start, |piece| piece.place(range.end).unwrap_or(piece.origin.end));
        Span::new(self.file, start..end.max(start))
    }
}

impl Piece {
    fn place(&self, offset: usize) -> Option<usize> {
        self.verbatim.then(|| self.origin.start + offset - self.start)
    }
}
