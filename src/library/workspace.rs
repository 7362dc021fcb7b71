//! The files, limits and warnings of one piece of work.

use std::path::Path;

use super::read_file;
use crate::grammar::{self, Grammar, Syntax};
use crate::notation::{self, Lines, Notation};
use crate::source::{Diagnostic, FileId, Limit, Limits, Severity, Sources, decode_grammar};

#[derive(Debug, Default)]
pub(crate) struct Workspace {
    pub(crate) sources: Sources,
    pub(crate) limits: Limits,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Workspace {
    pub(crate) fn open(&mut self, path: &Path) -> Result<FileId, Diagnostic> {
        let name = if path == Path::new("-") {
            "<stdin>".to_owned()
        } else {
            path.display().to_string()
        };
        let text = decode_grammar(&name, read_file(path, Limit::GrammarSize, &self.limits)?)?;
        Ok(self.sources.add(name, text))
    }

    /// The grammar in `lines` of `file` with its overlays, and the notation of `file`.
    pub(crate) fn read(
        &mut self,
        file: FileId,
        lines: Lines,
        notation: Option<Notation>,
        overlays: &[FileId],
    ) -> Result<(Grammar, Notation), Diagnostic> {
        let mut read = |file, lines, notation| {
            let mut warnings = Vec::new();
            match notation::read_lines(
                &self.sources,
                file,
                lines,
                notation,
                &self.limits,
                &mut warnings,
            ) {
                Ok((grammar, notation)) => Ok((grammar::Layer { grammar, warnings }, notation)),
                Err(fault) => {
                    self.warnings.append(&mut warnings);
                    Err(fault)
                }
            }
        };
        let (base, notation) = read(file, lines, notation)?;
        let overlays = overlays.iter().map(|&file| read(file, Lines::ALL, None));
        let (overlays, notations): (Vec<_>, Vec<_>) = overlays.collect::<Result<_, _>>()?;
        let mut grammar = grammar::lay_over(base, overlays, &mut self.warnings);
        if notations
            .iter()
            .chain([&notation])
            .any(|notation| matches!(notation, Notation::Dot | Notation::Railroad))
        {
            notation::diagram::settle_keywords(&mut grammar);
        }
        Ok((grammar, notation))
    }

    /// Warns of all that resolving finds in a grammar that is only printed.
    pub(crate) fn review(&mut self, grammar: &Grammar) {
        if let Err(fault) = self.resolve(grammar, &[]) {
            self.warnings.push(Diagnostic {
                severity: Severity::Warning,
                ..fault
            });
        }
    }

    pub(crate) fn resolve(
        &mut self,
        grammar: &Grammar,
        starts: &[String],
    ) -> Result<Syntax, Diagnostic> {
        grammar::resolve(grammar, starts, &self.limits, &mut self.warnings)
    }
}
