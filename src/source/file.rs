//! The files that a grammar was read from, and places in them.

use std::path::{Path, PathBuf};

use super::encoding::decode_grammar;
use super::{Diagnostic, IdVec, Limit, Limits, Span, display_name, id_type, read_file};

id_type! {
    /// A file in [`Sources`].
    FileId
}

#[derive(Clone, Debug)]
pub(crate) struct File {
    /// What messages call the file.
    pub(crate) name: String,
    pub(crate) text: String,
    /// `None` for a text that was not asked for by its path.
    pub(crate) path: Option<PathBuf>,
}

/// A line and a column, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

/// The texts that spans refer to: a grammar, its overlays and what they include.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: IdVec<FileId, File>,
    /// Texts that are read in place of the files at their paths, such as an editor's unsaved ones.
    substitutes: Vec<(PathBuf, String)>,
}

impl Sources {
    /// Adds a text that is in no file.
    pub(crate) fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.files.push(File {
            name: name.into(),
            text: text.into(),
            path: None,
        })
    }

    /// Makes [`open`](Self::open) take `text` for the file at `path`.
    pub(crate) fn substitute(&mut self, path: PathBuf, text: String) {
        self.substitutes.push((path, text));
    }

    /// Reads and decodes a grammar file, or standard input for `-`.
    pub(crate) fn open(&mut self, path: &Path, limits: &Limits) -> Result<FileId, Diagnostic> {
        let name = display_name(path);
        let substitute = self
            .substitutes
            .iter()
            .find(|(other, _)| is_same_file(path, other));
        let text = match substitute {
            Some((_, text)) => text.clone(),
            // An editor speaks on standard input, and a grammar must not make the server read or wait there.
            None if !self.substitutes.is_empty() && path.exists() && !path.is_file() => {
                return Err(Diagnostic::refusal(format!(
                    "cannot read {name}: it is no regular file"
                )));
            }
            None => decode_grammar(&name, read_file(path, Limit::GrammarSize, limits)?)?,
        };
        Ok(self.files.push(File {
            name,
            text,
            path: Some(path.to_owned()),
        }))
    }

    /// Where the file is that `file` names as `name`: relative to the folder of `file`.
    pub(crate) fn path_beside(&self, file: FileId, name: &str) -> PathBuf {
        let folder = self.files[file].path.as_deref().and_then(Path::parent);
        match folder {
            Some(folder) if folder != Path::new("") => folder.join(name),
            // A file called `-` must not become standard input.
            _ if name == "-" => Path::new(".").join(name),
            _ => PathBuf::from(name),
        }
    }

    /// Whether `file` was opened from `path`, however that is spelt.
    pub(crate) fn is_at(&self, file: FileId, path: &Path) -> bool {
        self.files[file]
            .path
            .as_ref()
            .is_some_and(|own| is_same_file(own, path))
    }

    /// The paths of all files that were opened.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(|file| file.path.as_deref())
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = FileId> {
        self.files.ids()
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

fn is_same_file(one: &Path, other: &Path) -> bool {
    if one == other {
        return true;
    }
    match (one.canonicalize(), other.canonicalize()) {
        (Ok(one), Ok(other)) => one == other,
        _ => false,
    }
}
