//! A grammar that is read, but whose names are not yet resolved.

use std::path::Path;

use super::context::Context;
use super::options::Options;
use super::{Diagnostic, Error, Grammar};
use crate::grammar::{self, Syntax};
use crate::notation::Notation;
use crate::source::{self, Faults};

/// The rules and declarations as their authors wrote them, with the overlays laid over them.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub(crate) context: Context,
    pub(crate) options: Options,
    pub(crate) grammar: grammar::Grammar,
    /// That of the grammar's own file.
    pub(crate) notation: Notation,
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

    /// Finds out what each name stands for.
    pub(crate) fn resolve(self) -> Result<Grammar, Error> {
        let mut warnings = self.warnings.clone();
        match self.context.run(|| self.syntax(&mut warnings)) {
            Ok(syntax) => Ok(Grammar::new(self, syntax, warnings)),
            Err(error) => Err(error.after(self.context.publish(warnings))),
        }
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
