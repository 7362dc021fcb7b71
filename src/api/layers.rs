//! From the files of a grammar and its overlays to one grammar.

use indexmap::IndexSet;

use super::imports::fill_gaps;
use crate::grammar::{
    Grammar, Importer, Layer, apply_edits, extended_names, lay_over, open_included,
    settle_predicates, splice_includes,
};
use crate::notation::dialect::Dialect;
use crate::notation::{self, Found, Lines, Notation, Wishes};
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
    /// That of the same file.
    pub(super) dialect: Dialect,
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
    // The overlays come first, as they may say how the grammar is to be read.
    let mut settled = Dialect::default();
    let mut layers = Vec::new();
    for &overlay in overlays {
        layers.push(files.layer(Request::whole(overlay), &mut settled)?.layer);
    }
    let Read {
        layer: base_layer,
        notation,
        dialect,
    } = files.layer(base, &mut settled)?;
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
    settle_predicates(&mut grammar, files.warnings)?;
    Ok(Layers {
        grammar,
        notation,
        dialect,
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
    Ok(files
        .layer(Request::whole(file), &mut Dialect::default())?
        .layer)
}

/// One file with those that it includes.
struct Read {
    layer: Layer,
    notation: Notation,
    dialect: Dialect,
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
    /// Reads a file in the `settled` dialect, to which its own `%dialect` lines are added.
    fn layer(&mut self, request: Request, settled: &mut Dialect) -> Result<Read, Diagnostic> {
        let Request {
            file,
            lines,
            notation,
        } = request;
        let mut warnings = Vec::new();
        let wishes = Wishes {
            lines,
            notation,
            dialect: settled,
        };
        let is_antlr = match notation {
            Some(given) => given == Notation::Antlr,
            None => notation::antlr::has_header(file, &self.sources.file(file).text),
        };
        let read = if is_antlr {
            // This reader opens further files, as their rules give meaning to those of the first.
            let read = notation::antlr::read(self.sources, file, self.limits, &mut warnings);
            read.map(|grammar| Found {
                grammar,
                notation: Notation::Antlr,
                dialect: Dialect::default(),
            })
        } else {
            notation::read_with(self.sources, file, wishes, self.limits, &mut warnings)
        };
        let Found {
            mut grammar,
            notation,
            dialect,
        } = read.inspect_err(|_| self.warnings.append(&mut warnings))?;
        settled.take_from(&mut grammar)?;
        self.has_diagrams |= matches!(notation, Notation::Dot | Notation::Railroad);
        let grammar = splice_includes(grammar, |item| {
            let Some(file) = open_included(item, &self.seen, self.sources, self.limits)? else {
                return Ok(None);
            };
            self.seen.push(file);
            let mut included = self.layer(Request::whole(file), settled)?.layer;
            warnings.append(&mut included.warnings);
            Ok(Some(included.grammar))
        })?;
        Ok(Read {
            layer: Layer { grammar, warnings },
            notation,
            dialect,
        })
    }
}
