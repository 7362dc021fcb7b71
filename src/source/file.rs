//! The files that a grammar was read from, and places in them.

use std::ops::Range;

use super::{IdVec, id_type};

id_type! {
    /// A file in [`Sources`].
    FileId
}

/// A range of bytes in the decoded text of one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub(crate) file: FileId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(file: FileId, range: Range<usize>) -> Self {
        Self {
            file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether all of `inner` lies within this span.
    pub(crate) fn contains(self, inner: Self) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    /// The span that covers both, or this one if they lie in different files.
    pub(crate) fn to(self, other: Self) -> Self {
        if self.file != other.file {
            return self;
        }
        Self {
            file: self.file,
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) text: String,
}

/// A line and a column, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: IdVec<FileId, File>,
}

impl Sources {
    pub(crate) fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.files.push(File {
            name: name.into(),
            text: text.into(),
        })
    }

    pub(crate) fn file(&self, id: FileId) -> &File {
        &self.files[id]
    }

    /// What the author wrote at `span`.
    pub(crate) fn text(&self, span: Span) -> &str {
        self.files[span.file]
            .text
            .get(span.range())
            .unwrap_or_default()
    }

    /// Where `span` starts. Columns count characters.
    pub(crate) fn place(&self, span: Span) -> Place {
        let before = self.files[span.file]
            .text
            .get(..span.start as usize)
            .unwrap_or_default();
        let line = before.rsplit('\n').next().unwrap_or_default();
        Place {
            line: before.bytes().filter(|&b| b == b'\n').count() + 1,
            column: line.chars().count() + 1,
        }
    }
}
