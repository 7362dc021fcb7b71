//! From the files of a grammar and its overlays to one grammar.

use indexmap::IndexSet;

use super::imports::fill_gaps;
use crate::grammar::{
    Grammar, Importer, Layer, apply_edits, extended_names, lay_over, open_included, splice_includes,
};
use crate::notation::{self, Lines, Notation};
use crate::source::{Diagnostic, Faults, FileId, Limits, Sources};

/// A file to read, with what the user says of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    pub(super) file: FileId,
    pub(super) lines: Lines,
    /// `None` lets the content decide.
    pub(super) notation: Option<Notation>,
}

impl Request {
    pub(super) fn whole(file: FileId) -> Self {
        Self {
            file,
            lines: Lines::ALL,
            notation: None,
        }
    }
}

/// What the files say together.
pub(super) struct Layers {
    pub(super) grammar: Grammar,
    /// That of the grammar's own file.
    pub(super) notation: Notation,
    /// The names that the files add alternatives to, and never define.
    pub(super) extended: IndexSet<String>,
}

/// The grammar of `base` under its `overlays`.
pub(super) fn read_layers(
    sources: &mut Sources,
    base: Request,
    overlays: &[FileId],
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Layers, Faults> {
    let mut files = Files {
        sources,
        limits,
        warnings,
        has_diagrams: false,
        seen: [&[base.file], overlays].concat(),
    };
    let (base_layer, notation) = files.layer(base)?;
    let mut layers = Vec::new();
    for &overlay in overlays {
        let (layer, _) = files.layer(Request::whole(overlay))?;
        layers.push(layer);
    }
    let extended = extended_names(
        layers
            .iter()
            .chain([&base_layer])
            .map(|layer| &layer.grammar),
    );
    let grammar = lay_over(base_layer, layers, files.warnings);
    let mut importer = Importer { grammar, extended };
    let read_donor = |sources: &mut Sources, file| read_alone(sources, file, limits);
    fill_gaps(
        &mut importer,
        base.file,
        files.sources,
        limits,
        read_donor,
        files.warnings,
    )?;
    let Importer {
        mut grammar,
        extended,
    } = importer;
    if files.has_diagrams {
        // A diagram may draw a keyword and a name alike, and only the rules of all files tell them apart.
        notation::diagram::settle_keywords(&mut grammar);
    }
    apply_edits(&mut grammar)?;
    Ok(Layers {
        grammar,
        notation,
        extended,
    })
}

/// What `file` says with the files that it includes, and with no overlay.
fn read_alone(sources: &mut Sources, file: FileId, limits: &Limits) -> Result<Layer, Diagnostic> {
    let mut files = Files {
        sources,
        limits,
        warnings: &mut Vec::new(),
        has_diagrams: false,
        seen: vec![file],
    };
    Ok(files.layer(Request::whole(file))?.0)
}

struct Files<'f> {
    sources: &'f mut Sources,
    limits: &'f Limits,
    warnings: &'f mut Vec<Diagnostic>,
    has_diagrams: bool,
    /// The files that are read or about to be, so that none is included twice.
    seen: Vec<FileId>,
}

impl Files<'_> {
    fn layer(&mut self, request: Request) -> Result<(Layer, Notation), Diagnostic> {
        let Request {
            file,
            lines,
            notation,
        } = request;
        let mut warnings = Vec::new();
        let read = notation::read_lines(
            self.sources,
            file,
            lines,
            notation,
            self.limits,
            &mut warnings,
        );
        let (grammar, notation) = read.inspect_err(|_| self.warnings.append(&mut warnings))?;
        self.has_diagrams |= matches!(notation, Notation::Dot | Notation::Railroad);
        let grammar = splice_includes(grammar, |item| {
            let Some(file) = open_included(item, &self.seen, self.sources, self.limits)? else {
                return Ok(None);
            };
            self.seen.push(file);
            let (mut included, _) = self.layer(Request::whole(file))?;
            warnings.append(&mut included.warnings);
            Ok(Some(included.grammar))
        })?;
        Ok((Layer { grammar, warnings }, notation))
    }
}
