//! A grammar that is read, but whose names are not yet resolved.

use std::path::Path;

use indexmap::IndexSet;

use super::context::Context;
use super::layers::{Request, read_layers};
use super::options::Options;
use super::{Diagnostic, Error, Grammar};
use crate::grammar::{self, Syntax};
use crate::notation::Notation;
use crate::source::{self, Faults, FileId};

/// The rules and declarations as their authors wrote them, with the overlays laid over them.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub(crate) context: Context,
    pub(crate) options: Options,
    pub(crate) grammar: grammar::Grammar,
    /// That of the grammar's own file.
    pub(crate) notation: Notation,
    /// The names that the files add alternatives to, and never define.
    pub(super) extended: IndexSet<String>,
    /// The files that the user has named.
    pub(super) base: Request,
    pub(super) overlays: Vec<FileId>,
    /// On how the files are written.
    pub(super) warnings: Vec<source::Diagnostic>,
}

impl Written {
    /// The warnings on how the files are written.
    pub(crate) fn warnings(&self) -> Vec<Diagnostic> {
        self.context.publish(self.warnings.clone())
    }

    /// The files that were read: the grammar, its overlays, and those that they name.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.context.sources.paths()
    }

    /// The dialect of the grammar's own file, as the lines of an overlay.
    pub(crate) fn dialect(&self) -> Result<String, Error> {
        self.context.run(|| -> Result<String, Faults> {
            let mut sources = source::Sources::clone(&self.context.sources);
            let limits = &self.context.limits;
            let layers = read_layers(
                &mut sources,
                self.base,
                &self.overlays,
                limits,
                &mut Vec::new(),
            )?;
            Ok(format!(
                "// The notation is `{}`.\n{}",
                layers.notation, layers.dialect
            ))
        })
    }

    /// Finds out what each name stands for.
    pub(crate) fn resolve(self) -> Result<Grammar, Error> {
        let mut warnings = self.warnings.clone();
        let grammar = match self.context.run(|| self.syntax(&mut warnings)) {
            Ok(syntax) => Grammar::new(self, syntax, warnings),
            Err(error) => return Err(error.after(self.context.publish(warnings))),
        };
        if grammar.options().deny_warnings {
            let warnings = [grammar.load_warnings(), grammar.parser_warnings()].concat();
            if !warnings.is_empty() {
                return Err(Error::from(denial()).after(warnings));
            }
        }
        Ok(grammar)
    }

    pub(super) fn syntax(&self, warnings: &mut Vec<source::Diagnostic>) -> Result<Syntax, Faults> {
        grammar::resolve(
            &self.grammar,
            &self.options.starts,
            &self.context.limits,
            warnings,
        )
    }
}

/// The error that follows the warnings under `--deny-warnings`.
pub(super) fn denial() -> source::Diagnostic {
    source::Diagnostic::error("there are warnings, and they are denied")
}
