//! Builds the engine that the arguments ask for.

use super::{Console, Parse};
use crate::grammar::Syntax;
use crate::library::lexicon;
use crate::runtime::Engine;
use crate::source::Diagnostic;
use crate::tables::{self, format::Lexicon};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum EngineName {
    /// The deterministic bottom-up parser
    Lr,
}

impl Parse {
    pub(super) fn engine<'s>(
        &self,
        syntax: &'s Syntax,
        console: &mut Console,
    ) -> Result<(Lexicon, Box<dyn Engine + 's>), Diagnostic> {
        match self.engine {
            Some(EngineName::Lr) | None => {
                let checked = self.method.check(syntax, console)?;
                let lexicon = lexicon(syntax, &checked.lexer)?;
                if !checked.is_deterministic() {
                    return Err(Diagnostic::error("the grammar has conflicts, which `elr check` explains"));
                }
                Ok((lexicon, Box::new(tables::parser(&checked.design, &console.workspace.limits)?)))
            }
        }
    }
}
