//! The text of a file as an editor has it, and places in it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::mending::{Mended, mend};
use crate::api::tool::is_own_file;
use crate::source::{Limits, Sources, Span};

pub(crate) struct Document {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    line_starts: Vec<usize>,
    mended: OnceLock<Option<Arc<Mended>>>,
}

/// As editors count: from 0, and within a line in units of UTF-16.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) struct Position {
    pub(crate) line: usize,
    pub(crate) character: usize,
}

#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) document: Arc<Document>,
    pub(crate) range: Range<usize>,
}

/// Puts `text` in the stead of what stands at `place`.
#[derive(Clone)]
pub(crate) struct Edit {
    pub(crate) place: Place,
    pub(crate) text: String,
}

impl Document {
    pub(crate) fn new(path: PathBuf, text: String) -> Arc<Self> {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| match bytes[at] {
            b'\r' => bytes.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        let mut line_starts = vec![0];
        line_starts.extend((0..bytes.len()).filter(ends_line).map(|at| at + 1));
        Arc::new(Self {
            path,
            text,
            line_starts,
            mended: OnceLock::new(),
        })
    }

    pub(crate) fn place(self: &Arc<Self>, range: Range<usize>) -> Place {
        Place {
            document: self.clone(),
            range,
        }
    }

    /// For a text in the own notation that has misprints, the same without them.
    pub(super) fn mended(&self, limits: &Limits) -> Option<Arc<Mended>> {
        let mend = || mend(&self.text, limits).map(Arc::new);
        self.mended.get_or_init(mend).clone()
    }

    /// The document after an edit.
    pub(crate) fn with_replaced(&self, range: Range<usize>, text: &str) -> Arc<Self> {
        let mut edited = self.text.clone();
        edited.replace_range(range.start.min(range.end)..range.end, text);
        Self::new(self.path.clone(), edited)
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let start = self.line_starts[line];
        let before = self.text[start..].char_indices();
        let before = before.take_while(|&(at, _)| start + at < offset);
        Position {
            line,
            character: before.map(|(_, c)| c.len_utf16()).sum(),
        }
    }

    /// A position beyond the end of its line, or of the text, stands for that end.
    pub(crate) fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line) else {
            return self.text.len();
        };
        let mut units = 0;
        for (at, c) in self.text[start..].char_indices() {
            if units >= position.character || c == '\n' || c == '\r' {
                return start + at;
            }
            units += c.len_utf16();
        }
        self.text.len()
    }

    pub(super) fn line_end(&self) -> &'static str {
        if self.text.contains("\r\n") {
            "\r\n"
        } else {
            "\n"
        }
    }
}

impl Place {
    /// Whether the two overlap or touch, as a cursor touches the word before it.
    pub(super) fn meets(&self, other: &Self) -> bool {
        self.document.path == other.document.path
            && self.range.start <= other.range.end
            && other.range.start <= self.range.end
    }
}

/// The documents of one project: those that are open, and the files that were read beside them.
#[derive(Default)]
pub(super) struct Shelf {
    /// Each with the path by which the grammar names it.
    documents: Vec<(PathBuf, Arc<Document>)>,
}

impl Shelf {
    pub(super) fn new(sources: &Sources, open: &[Arc<Document>]) -> Self {
        let mut documents = Vec::new();
        for id in sources.ids() {
            let file = sources.file(id);
            let Some(path) = &file.path else { continue };
            let document = match open.iter().find(|one| sources.is_at(id, &one.path)) {
                Some(document) => document.clone(),
                None => {
                    let plain_path = path.canonicalize().unwrap_or_else(|_| path.clone());
                    Document::new(plain_path, file.text.clone())
                }
            };
            documents.push((path.clone(), document));
        }
        Self { documents }
    }

    pub(super) fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.documents.iter().map(|(_, document)| document)
    }

    pub(super) fn has(&self, path: &Path) -> bool {
        self.documents().any(|document| document.path == path)
    }

    /// `None` for a text that is in no file, such as the core rules of ABNF.
    pub(super) fn place(&self, sources: &Sources, span: Span) -> Option<Place> {
        let path = sources.file(span.file).path.as_ref()?;
        let (_, document) = self.documents.iter().find(|(named, _)| named == path)?;
        Some(document.place(span.range()))
    }
}

/// Whether a document is in the own notation. One that was never saved is taken to be.
pub(super) fn is_own(path: &Path) -> bool {
    is_own_file(path) || path.is_relative() && path.extension().is_none()
}
