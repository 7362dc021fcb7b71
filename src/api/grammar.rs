//! A loaded grammar, and what can be made of it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::{Error, Parser};
use crate::grammar::Syntax;
use crate::library::{Checked, Workspace, lexicon};
use crate::lr::Method;
use crate::source::{Colour, Diagnostic, Limit};
use crate::{codegen, tables};

/// A grammar with its overlays, whose names are resolved. A [`Loader`](crate::Loader) makes one.
pub struct Grammar {
    workspace: Workspace,
    syntax: Arc<Syntax>,
    checked: OnceLock<Result<Checked, Error>>,
}

impl Grammar {
    pub(super) fn new(workspace: Workspace, syntax: Syntax) -> Self {
        Self {
            workspace,
            syntax: Arc::new(syntax),
            checked: OnceLock::new(),
        }
    }

    /// The warnings that `elr check` shows, one message each.
    pub fn warnings(&self) -> Vec<String> {
        let later = self
            .checked()
            .map_or_else(|_| Vec::new(), |checked| checked.warnings(&self.syntax));
        let all = self.workspace.warnings.iter().chain(&later);
        all.map(|warning| warning.render(&self.workspace.sources, Colour::Off))
            .collect()
    }

    /// Succeeds if the grammar has a deterministic parser. Otherwise the error explains each conflict.
    ///
    /// ```
    /// let grammar = elr::Loader::text("g.elr", r#"E = E "+" E | "n" ."#).load()?;
    /// assert!(grammar.check().unwrap_err().to_string().contains("ambiguous"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn check(&self) -> Result<(), Error> {
        self.checked().map(|_| ())
    }

    /// The deterministic parser for the first start rule, which needs no compiler.
    pub fn parser(&self) -> Result<Parser, Error> {
        let (checked, limits) = (self.checked()?, &self.workspace.limits);
        let lexicon = lexicon(&self.syntax, &checked.lexer).map_err(|fault| self.error(fault))?;
        let tables =
            tables::parser(&checked.lr_parser, limits).map_err(|fault| self.error(fault))?;
        Ok(Parser::new(
            self.syntax.clone(),
            lexicon,
            tables,
            limits.get(Limit::InputSize),
        ))
    }

    /// The source of a Rust module, as `elr generate` writes it.
    pub fn generate(&self) -> Result<String, Error> {
        let (checked, limits) = (self.checked()?, &self.workspace.limits);
        let generate = || {
            let lexicon = lexicon(&self.syntax, &checked.lexer)?;
            codegen::generate(
                &self.syntax,
                &checked.lr_parser,
                &lexicon,
                codegen::Engine::Lr,
                limits,
            )
        };
        limits
            .with_stack(generate)
            .map_err(|fault| self.error(fault))
    }

    fn checked(&self) -> Result<&Checked, Error> {
        let limits = &self.workspace.limits;
        let check = || {
            let checked = Checked::new(&self.syntax, Method::Ladder, limits)?;
            Ok((checked.faults(&self.syntax, limits), checked))
        };
        let checked = self.checked.get_or_init(|| {
            match limits
                .with_stack(check)
                .map_err(|fault| self.error(fault))?
            {
                (_, checked) if checked.is_deterministic() => Ok(checked),
                (faults, _) => Err(Error::new(&faults, &self.workspace.sources)),
            }
        });
        checked.as_ref().map_err(Error::clone)
    }

    pub(super) fn error(&self, fault: Diagnostic) -> Error {
        Error::new(&[fault], &self.workspace.sources)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("rules", &self.syntax.rules.len())
            .finish_non_exhaustive()
    }
}
