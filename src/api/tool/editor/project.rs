//! One grammar with its overlays, loaded as far as its faults allow.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::document::{Document, Place, Shelf, is_own};
use super::mending::{Mended, fill_holes};
use super::names::Names;
use crate::api::{Diagnostic, Error, Grammar, Loader, Written};
use crate::notation::{self, EntryKind};
use crate::source::{Limit, Limits};

/// An overlay names the grammar that it is for in a comment: `// report: rfc8259.txt`.
/// Further such lines name overlays that lie between the two.
pub(super) const REPORT_MARK: &str = "// report:";

pub(super) struct Project {
    /// The open document that the project was loaded for.
    pub(super) root: Arc<Document>,
    /// The first line of the root that names a report.
    pub(super) report_line: Option<Place>,
    pub(super) shelf: Shelf,
    /// The open documents that were read with holes in place of their misprints.
    pub(super) mended: Vec<(Arc<Document>, Arc<Mended>)>,
    /// `None` if a file cannot be read.
    pub(super) written: Option<Written>,
    pub(super) grammar: Result<Grammar, Error>,
    names: OnceLock<Names>,
}

impl Project {
    pub(super) fn load(root: &Arc<Document>, open: &[Arc<Document>], limits: &Limits) -> Self {
        let reports = reports(root);
        let loader = loader(root, &reports, limits);
        let mut mended = Vec::new();
        for document in open.iter().filter(|document| is_own(&document.path)) {
            mended.extend(document.mended(limits).map(|text| (document.clone(), text)));
        }
        let written = read(loader, open, &mended);
        let sources = match &written {
            Ok(written) => Some(&written.context.sources),
            Err(error) => error.diagnostics().first().map(|first| &first.sources),
        };
        let shelf = sources.map_or_else(Shelf::default, |sources| Shelf::new(sources, open));
        mended.retain(|(document, _)| shelf.has(&document.path) || document.path == root.path);
        Self {
            root: root.clone(),
            report_line: reports.into_iter().next().map(|report| report.line),
            shelf,
            mended,
            written: written.as_ref().ok().cloned(),
            grammar: written.and_then(Written::resolve),
            names: OnceLock::new(),
        }
    }

    pub(super) fn has(&self, path: &Path) -> bool {
        self.root.path == path || self.shelf.has(path)
    }

    /// Whether `place` starts in an entry that has a misprint.
    pub(super) fn is_in_hole(&self, place: &Place) -> bool {
        self.mended.iter().any(|(document, mended)| {
            let mut holes = mended.holes.iter();
            document.path == place.document.path
                && holes.any(|hole| hole.range.contains(&place.range.start))
        })
    }

    /// What reading the files and resolving the names has shown.
    pub(super) fn load_diagnostics(&self) -> Vec<Diagnostic> {
        match &self.grammar {
            Ok(grammar) => grammar.load_warnings(),
            Err(error) => error.diagnostics().to_vec(),
        }
    }

    pub(super) fn names(&self) -> &Names {
        self.names
            .get_or_init(|| Names::of(&self.shelf, &self.root, self.written.as_ref()))
    }
}

struct Report {
    path: PathBuf,
    line: Place,
}

fn reports(overlay: &Arc<Document>) -> Vec<Report> {
    if !overlay.text.contains(REPORT_MARK) {
        return Vec::new();
    }
    let folder = overlay.path.parent().unwrap_or(Path::new("."));
    let mut reports = Vec::new();
    for entry in notation::entries(&overlay.text).unwrap_or_default() {
        if entry.kind == EntryKind::Comment
            && let Some(name) = entry.pieces[0].text.strip_prefix(REPORT_MARK)
        {
            reports.push(Report {
                // A file called `-` must not become standard input, on which the editor speaks.
                path: Path::new(".").join(folder).join(name.trim()),
                line: overlay.place(entry.range()),
            });
        }
    }
    reports
}

fn loader(root: &Document, reports: &[Report], limits: &Limits) -> Loader {
    let mut paths = reports
        .iter()
        .map(|report| &report.path)
        .chain([&root.path]);
    let mut loader = Loader::file(paths.next().unwrap_or(&root.path)).cancel(&limits.cancel);
    for overlay in paths {
        loader = loader.overlay(overlay);
    }
    for limit in Limit::ALL {
        loader = loader.limit(limit, limits.get(limit));
    }
    loader
}

/// Reads the files of `loader`, with the editor's texts in place of those on disk.
fn read(
    mut loader: Loader,
    open: &[Arc<Document>],
    mended: &[(Arc<Document>, Arc<Mended>)],
) -> Result<Written, Error> {
    for document in open {
        let found = mended.iter().find(|(one, _)| one.path == document.path);
        let text = found.map_or(&document.text, |(_, mended)| &mended.text);
        loader = loader.substitute(document.path.clone(), text.clone());
    }
    let mut written = loader.read()?;
    let sources = &written.context.sources;
    for (document, text) in mended {
        for file in sources
            .ids()
            .filter(|&id| sources.is_at(id, &document.path))
        {
            fill_holes(&mut written.grammar, file, &text.holes);
        }
    }
    Ok(written)
}
