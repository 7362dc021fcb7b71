//! The part of a file that holds its grammar, and the way back to places in the file.

use std::borrow::Cow;
use std::ops::Range;

use super::markup::Style;
use crate::source::{FileId, Span};

/// Text that was put together from pieces of a file.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt<'a> {
    file: FileId,
    text: Cow<'a, str>,
    /// In the order of `text`, with no gap.
    pieces: Vec<Piece>,
    /// Where one part of `text` ends and the next starts. No rule and no comment goes on across these.
    borders: Vec<usize>,
    pub(crate) surroundings: Surroundings,
}

/// What stands between the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surroundings {
    /// Comments, and perhaps headings.
    Grammar,
    /// Sentences and examples, some of which look like rules.
    Prose,
}

/// A range of the text that has one style.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) range: Range<usize>,
    pub(crate) style: Style,
}

#[derive(Clone, Debug)]
struct Piece {
    start: usize,
    origin: Range<usize>,
    /// Whether each byte has its own place in the file.
    verbatim: bool,
    style: Style,
}

impl<'a> Excerpt<'a> {
    pub(crate) fn whole(file: FileId, text: &'a str) -> Self {
        let pieces = vec![Piece {
            start: 0,
            origin: 0..text.len(),
            verbatim: true,
            style: Style::default(),
        }];
        Self {
            text: text.into(),
            pieces,
            ..Self::empty(file)
        }
    }

    pub(crate) fn empty(file: FileId) -> Self {
        Self {
            file,
            text: Cow::default(),
            pieces: Vec::new(),
            borders: Vec::new(),
            surroundings: Surroundings::Grammar,
        }
    }

    /// Adds `text`, which stands for what the file has at `origin`.
    pub(crate) fn push(&mut self, text: &str, origin: Range<usize>) {
        self.push_styled(text, origin, Style::default());
    }

    pub(crate) fn push_styled(&mut self, text: &str, origin: Range<usize>, style: Style) {
        self.pieces.push(Piece {
            style,
            start: self.text.len(),
            verbatim: origin.len() == text.len(),
            origin,
        });
        self.text.to_mut().push_str(text);
    }

    /// These ranges of the text, with `between` after each.
    pub(crate) fn select(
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
    pub(crate) fn select_apart(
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
            self.push_styled(
                other.text.get(start..end).unwrap_or_default(),
                other.span(start..end).range(),
                other.style_at(start),
            );
            start = end;
        }
        let end = other.span(range).range().end;
        self.push(after, end..end);
    }

    /// The text from each border to the next.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &str> {
        self.part_ranges().filter_map(|range| self.text.get(range))
    }

    pub(crate) fn part_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let borders = self.borders.iter().copied();
        let starts = [0].into_iter().chain(borders.clone());
        let ends = borders.chain([self.text.len()]);
        starts.zip(ends).map(|(start, end)| start..end)
    }

    pub(crate) fn has_styles(&self) -> bool {
        self.pieces
            .iter()
            .any(|piece| piece.style != Style::default())
    }

    /// The place in the file of a range of one of the [`Self::parts`].
    pub(crate) fn span_in(&self, part: &str, range: Range<usize>) -> Span {
        let start = part
            .as_ptr()
            .addr()
            .saturating_sub(self.text.as_ptr().addr());
        self.span(start + range.start..start + range.end)
    }

    /// Where the text for what the file has from `place` on starts.
    pub(crate) fn offset(&self, place: usize) -> usize {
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

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The type in which the document sets the character at `offset`.
    pub(crate) fn style_at(&self, offset: usize) -> Style {
        let piece = self.piece_at(offset);
        piece.map(|piece| piece.style).unwrap_or_default()
    }

    /// Divides `range` where a tag or a change of style stood in the file.
    pub(crate) fn runs(&self, range: Range<usize>) -> Vec<Run> {
        let mut runs = Vec::new();
        let mut start = range.start;
        while start < range.end {
            let next = self.pieces.partition_point(|piece| piece.start <= start);
            let end = self
                .pieces
                .get(next)
                .map_or(range.end, |piece| piece.start.min(range.end));
            let style = self.style_at(start);
            // A character reference is a piece of its own, but touches its neighbours in the file.
            let touches = |last: &&mut Run| {
                last.style == style
                    && self.span(last.range.clone()).end == self.span(start..end).start
            };
            match runs.last_mut().filter(touches) {
                Some(last) => last.range.end = end,
                None => runs.push(Run {
                    range: start..end,
                    style,
                }),
            }
            start = end;
        }
        runs
    }

    fn piece_at(&self, offset: usize) -> Option<&Piece> {
        let next = self.pieces.partition_point(|piece| piece.start <= offset);
        self.pieces.get(next.checked_sub(1)?)
    }

    /// The place in the file of a range of this text.
    pub(crate) fn span(&self, range: Range<usize>) -> Span {
        let start = self.piece_at(range.start).map_or(0, |piece| {
            piece.place(range.start).unwrap_or(piece.origin.start)
        });
        let last = self
            .piece_at(range.end.saturating_sub(1))
            .filter(|_| !range.is_empty());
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

/// Each line with its line break, and its range.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((*end - line.len()..*end, line))
    })
}

/// `text` up to the last of `ranges`, which are in order. Blanks take the place of the rest, so that every offset holds.
pub(crate) fn only(text: &str, ranges: &[Range<usize>]) -> String {
    let mut kept = String::with_capacity(text.len());
    for range in ranges {
        let skipped = text.get(kept.len()..range.start).unwrap_or_default();
        kept.extend(
            skipped
                .bytes()
                .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
        );
        kept.push_str(text.get(range.clone()).unwrap_or_default());
    }
    kept
}
