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
    /// Where one part of `text` ends and the next starts. No rule and no comment goes on across these.
    borders: Vec<usize>,
    pub(super) surroundings: Surroundings,
}

/// What stands between the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Surroundings {
    /// Comments, and perhaps headings.
    Grammar,
    /// Sentences and examples, some of which look like rules.
    Prose,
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
        let pieces = vec![Piece {
            start: 0,
            origin: 0..text.len(),
            verbatim: true,
        }];
        Self {
            text: text.into(),
            pieces,
            ..Self::empty(file)
        }
    }

    pub(super) fn empty(file: FileId) -> Self {
        Self {
            file,
            text: Cow::default(),
            pieces: Vec::new(),
            borders: Vec::new(),
            surroundings: Surroundings::Grammar,
        }
    }

    /// Adds `text`, which stands for what the file has at `origin`.
    pub(super) fn push(&mut self, text: &str, origin: Range<usize>) {
        self.pieces.push(Piece {
            start: self.text.len(),
            verbatim: origin.len() == text.len(),
            origin,
        });
        self.text.to_mut().push_str(text);
    }

    /// These ranges of the text, with `between` after each.
    pub(super) fn select(
        &self,
        ranges: impl IntoIterator<Item = Range<usize>>,
        between: &str,
    ) -> Excerpt<'static> {
        let mut selection = Excerpt::empty(self.file);
        ranges
            .into_iter()
            .for_each(|range| selection.copy(self, range, between));
        selection
    }

    /// These ranges of the text, each as a part of its own.
    pub(super) fn select_apart(
        &self,
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Excerpt<'static> {
        let mut selection = Excerpt::empty(self.file);
        for range in ranges {
            // Each later part starts with a line break, as a line within a file does.
            selection
                .borders
                .extend(selection.text.len().checked_sub(1));
            selection.copy(self, range, "\n\n");
        }
        selection
    }

    /// Adds a range of the text of `other`, and then `after`.
    fn copy(&mut self, other: &Excerpt, range: Range<usize>, after: &str) {
        let inner = other.pieces.iter().skip(
            other
                .pieces
                .partition_point(|piece| piece.start <= range.start),
        );
        let cuts = inner
            .map(|piece| piece.start)
            .take_while(|&start| start < range.end)
            .chain([range.end]);
        let mut start = range.start;
        for end in cuts {
            self.push(
                other.text.get(start..end).unwrap_or_default(),
                other.span(start..end).range(),
            );
            start = end;
        }
        let end = other.span(range).range().end;
        self.push(after, end..end);
    }

    /// The text from each border to the next.
    pub(super) fn parts(&self) -> impl Iterator<Item = &str> {
        let borders = self.borders.iter().copied();
        let ranges = [0]
            .into_iter()
            .chain(borders.clone())
            .zip(borders.chain([self.text.len()]));
        ranges.filter_map(|(start, end)| self.text.get(start..end))
    }

    /// The place in the file of a range of one of the [`Self::parts`].
    pub(super) fn span_in(&self, part: &str, range: Range<usize>) -> Span {
        let start = part
            .as_ptr()
            .addr()
            .saturating_sub(self.text.as_ptr().addr());
        self.span(start + range.start..start + range.end)
    }

    /// Where the text for what the file has from `place` on starts.
    pub(super) fn offset(&self, place: usize) -> usize {
        let Some(piece) = self.pieces.iter().find(|piece| place < piece.origin.end) else {
            return self.text.len();
        };
        piece.start
            + if piece.verbatim {
                place.saturating_sub(piece.origin.start)
            } else {
                0
            }
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The place in the file of a range of this text.
    pub(super) fn span(&self, range: Range<usize>) -> Span {
        let piece = |offset| {
            self.pieces.get(
                self.pieces
                    .partition_point(|p| p.start <= offset)
                    .wrapping_sub(1),
            )
        };
        let start = piece(range.start).map_or(0, |piece| {
            piece.place(range.start).unwrap_or(piece.origin.start)
        });
        let last = piece(range.end.saturating_sub(1)).filter(|_| !range.is_empty());
        let end = last.map_or(start, |piece| {
            piece.place(range.end).unwrap_or(piece.origin.end)
        });
        Span::new(self.file, start..end.max(start))
    }
}

impl Piece {
    fn place(&self, offset: usize) -> Option<usize> {
        self.verbatim
            .then(|| self.origin.start + offset - self.start)
    }
}
