//! A loaded grammar, and what can be made of it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::checked::Checked;
use super::context::Context;
use super::engines::Purpose;
use super::options::Options;
use super::{Diagnostic, Engine, Error, Parser, Written};
use crate::engines::Earley;
use crate::grammar::Syntax;
use crate::lr;
use crate::source::{self, Faults, Limits};

/// A grammar with its overlays, whose names are resolved. A [`Loader`](crate::Loader) makes one.
pub struct Grammar {
    pub(crate) written: Written,
    pub(crate) syntax: Arc<Syntax>,
    /// From reading and resolving.
    warnings: Vec<source::Diagnostic>,
    /// Built when it is first needed, as that is the costly stage.
    checked: OnceLock<Result<Checked, source::Diagnostic>>,
}

impl Grammar {
    pub(super) fn new(written: Written, syntax: Syntax, warnings: Vec<source::Diagnostic>) -> Self {
        Self {
            written,
            syntax: Arc::new(syntax),
            warnings,
            checked: OnceLock::new(),
        }
    }

    /// The warnings that `elr check` shows, one message each.
    pub fn warnings(&self) -> Vec<String> {
        let all = [self.load_warnings(), self.parser_warnings()].concat();
        all.iter().map(Diagnostic::to_string).collect()
    }

    /// All that `elr check` shows, as values: the warnings, and then the errors of [`check`](Self::check).
    ///
    /// ```
    /// let grammar = elr::Loader::text("g.elr", r#"E = E "+" E | "n" . Unused = "u" ."#).load()?;
    /// let severities: Vec<_> = grammar.diagnostics().iter().map(elr::Diagnostic::severity).collect();
    /// assert_eq!(severities, [elr::Severity::Warning, elr::Severity::Error]);
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut all = [self.load_warnings(), self.parser_warnings()].concat();
        if let Err(error) = self.check() {
            all.extend_from_slice(error.diagnostics());
        }
        all
    }

    /// Succeeds if the grammar has a deterministic parser, or declares `%glr`.
    /// Otherwise the error explains each conflict.
    ///
    /// ```
    /// let grammar = elr::Loader::text("g.elr", r#"E = E "+" E | "n" ."#).load()?;
    /// assert!(grammar.check().unwrap_err().to_string().contains("ambiguous"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn check(&self) -> Result<(), Error> {
        self.context().run(|| self.usable().map(|_| ()))
    }

    /// The parser for the first start rule, which needs no compiler.
    ///
    /// It is the deterministic one, unless the grammar declares `%glr` or
    /// [`Loader::engine`](crate::Loader::engine) chose another.
    pub fn parser(&self) -> Result<Parser, Error> {
        self.context()
            .run(|| self.build_parser(self.options().engine, Purpose::Parse))
    }

    /// The source of a Rust module, as `elr generate` writes it.
    pub fn generate(&self) -> Result<String, Error> {
        self.context().run(|| self.module())
    }

    /// The warnings from reading the files and resolving the names.
    pub(crate) fn load_warnings(&self) -> Vec<Diagnostic> {
        self.context().publish(self.warnings.clone())
    }

    /// The warnings that only the lexer and the LR parser show. Builds those if need be.
    pub(crate) fn parser_warnings(&self) -> Vec<Diagnostic> {
        let warnings = self
            .context()
            .run(|| Ok(self.checked()?.warnings(&self.syntax)));
        self.context().publish(warnings.unwrap_or_default())
    }

    pub(crate) fn context(&self) -> &Context {
        &self.written.context
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.context().limits
    }

    pub(super) fn options(&self) -> &Options {
        &self.written.options
    }

    /// The lexer and the LR parser, with or without conflicts. Call it within [`Context::run`].
    pub(crate) fn checked(&self) -> Result<&Checked, source::Diagnostic> {
        let syntax = &*self.syntax;
        let is_declared = syntax.choice.is_generalised;
        let build = || {
            let method = match self.options().engine {
                None if is_declared => {
                    return Checked::generalised_if_needed(syntax, self.limits());
                }
                Some(Engine::Glr | Engine::Earley) if is_declared => lr::Method::Generalised,
                // Without `%glr`, declarations have to mean what they mean to the deterministic parser.
                Some(Engine::Glr) if !Earley::needs_lr_parser(syntax) => lr::Method::Generalised,
                _ => self.options().lr_method(),
            };
            Checked::new(syntax, method, self.limits())
        };
        self.checked
            .get_or_init(build)
            .as_ref()
            .map_err(Clone::clone)
    }

    /// Like [`checked`](Self::checked), for a caller that will fall back on the generalised parser.
    /// The ladder is not climbed if that is plainly in vain, and the conflicts are then those of its first rung.
    pub(super) fn checked_in_haste(&self) -> Result<&Checked, source::Diagnostic> {
        if self.checked.get().is_none()
            && let Ok(first) = Checked::new(&self.syntax, lr::Method::Generalised, self.limits())
            && !first.is_deterministic()
            && lr::has_open_ambiguity(&self.syntax, &first.lr_parser, self.limits())
        {
            self.checked.get_or_init(|| Ok(first));
        }
        self.checked()
    }

    /// Whether the generalised parser is asked for, by the options or by `%glr`.
    pub(crate) fn may_fork(&self) -> bool {
        match self.options().engine {
            Some(engine) => engine == Engine::Glr,
            None => self.syntax.choice.is_generalised,
        }
    }

    /// The same if the parser may fork or has no conflicts, and else their explanations.
    pub(super) fn usable(&self) -> Result<&Checked, Faults> {
        if self.may_fork() {
            Ok(self.checked()?)
        } else {
            self.deterministic()
        }
    }

    /// The same if there are no conflicts, and else their explanations.
    pub(super) fn deterministic(&self) -> Result<&Checked, Faults> {
        let checked = self.checked()?;
        if checked.is_deterministic() {
            Ok(checked)
        } else {
            Err(Faults(checked.faults(&self.syntax, self.limits())))
        }
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("rules", &self.syntax.rules.len())
            .finish_non_exhaustive()
    }
}
