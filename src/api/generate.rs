//! From a grammar to the source of a module.

use super::checked::{Checked, lexicon};
use super::{Engine, Grammar};
use crate::source::{Diagnostic, Faults};
use crate::{codegen, tables};

/// The source of the runtime alone, for modules that are generated with
/// [`Loader::runtime`](crate::Loader::runtime) to share.
///
/// ```
/// let loader = elr::Loader::text("g.elr", r#"S = "a" ."#).runtime("crate::rt");
/// let module = loader.load()?.generate()?;
/// assert!(module.len() < elr::runtime().len());
/// # Ok::<(), elr::Error>(())
/// ```
#[must_use]
pub fn runtime() -> String {
    codegen::shared_runtime()
}

impl Grammar {
    pub(super) fn module(&self) -> Result<String, Faults> {
        let engine = match self.options().engine {
            None | Some(Engine::Lr | Engine::Glr) => codegen::Engine::Lr,
            Some(Engine::Ll) => {
                self.require_top_down()?;
                codegen::Engine::Ll
            }
            Some(other) => {
                let refusal =
                    Diagnostic::refusal(format!("no module is generated for `Engine::{other:?}`"));
                return Err(refusal
                    .help("that engine runs through `Grammar::parser`")
                    .into());
            }
        };
        let runtime = self.options().runtime.as_deref().map(str::parse);
        let options = codegen::Options {
            engine,
            tree: self.options().tree_style(),
            derives: self.options().derives(),
            omitted: self.options().omitted()?,
            one_pass: self.options().one_pass,
            runtime: runtime.transpose().map_err(Diagnostic::refusal)?,
        };
        let checked = self.usable().map_err(|mut faults| {
            if self.checked().is_ok() {
                faults.0.push(
                    Diagnostic::error("the grammar has no deterministic parser")
                        .help("`%glr` or `--engine glr` gives a parser that follows every reading"),
                );
            }
            faults
        })?;
        let lexicon = lexicon(&self.syntax, &checked.lexer)?;
        let mut generalised = None;
        if checked.is_generalised() {
            let Checked {
                lexer, lr_parser, ..
            } = checked;
            generalised = Some(tables::generalised(
                &self.syntax,
                lexer,
                lr_parser,
                self.limits(),
            )?);
        }
        Ok(codegen::generate(
            &self.syntax,
            &checked.lr_parser,
            generalised,
            &lexicon,
            &options,
            self.limits(),
        )?)
    }

    fn require_top_down(&self) -> Result<(), Faults> {
        let mut faults = codegen::top_down_faults(&self.syntax, self.limits())?;
        if faults.is_empty() {
            return Ok(());
        }
        faults.push(
            Diagnostic::error("the grammar cannot be parsed by recursive descent")
                .help("leave out `--engine ll`, or rewrite the grammar with `elr transform`"),
        );
        Err(Faults(faults))
    }
}
