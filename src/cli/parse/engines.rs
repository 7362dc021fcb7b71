//! Builds the engine that the arguments ask for.

use super::{Console, Parse};
use crate::cli::console::{say, with_progress};
use crate::cli::top_down;
use crate::engines::{Earley, Engine, GeneralEngine, Reference};
use crate::grammar::Syntax;
use crate::lexer::Lexer;
use crate::library::{earley, lexicon};
use crate::source::Diagnostic;
use crate::tables::{self, format::Lexicon};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum EngineName {
    /// The deterministic bottom-up parser
    Lr,
    /// The general parser, which takes grammars with conflicts
    Earley,
    /// The predictive parser of an ELL(k) grammar
    Ll,
}

impl Parse {
    pub(super) fn engine<'s>(
        &self,
        syntax: &'s Syntax,
        console: &mut Console,
    ) -> Result<(Lexicon, Box<dyn Engine + 's>), Diagnostic> {
        if let Some(construction) = self.machine.construction()? {
            if self.engine.is_some_and(|engine| engine != EngineName::Lr) {
                return Err(Diagnostic::refusal(
                    "`--machine` and `--table` choose an LR parser; leave out `--engine`",
                ));
            }
            let lexicon = lexicon(syntax, &Lexer::new(syntax, &console.workspace.limits)?)?;
            let build = || GeneralEngine::new(syntax, construction, &console.workspace.limits);
            return Ok((
                lexicon,
                Box::new(with_progress("building the parser", build)?),
            ));
        }
        match self
            .engine
            .or(self.machine.is_top_down().then_some(EngineName::Ll))
        {
            Some(EngineName::Ll) => {
                let lexicon = lexicon(syntax, &Lexer::new(syntax, &console.workspace.limits)?)?;
                Ok((
                    lexicon,
                    Box::new(top_down::engine(syntax, self.machine.k, console)?),
                ))
            }
            Some(_) if self.machine.is_top_down() => Err(Diagnostic::refusal(
                "`--table ll` chooses the predictive parser; leave out `--engine`",
            )),
            Some(EngineName::Earley) => {
                self.machine.refuse_k()?;
                let (lexer, engine) =
                    earley(syntax, self.method.method(), &console.workspace.limits)?;
                Ok((lexicon(syntax, &lexer)?, Box::new(engine)))
            }
            Some(EngineName::Lr) | None => {
                self.machine.refuse_k()?;
                let checked = self.method.check(syntax, console)?;
                let lexicon = lexicon(syntax, &checked.lexer)?;
                if !checked.is_deterministic() && self.engine.is_none() && !self.trace {
                    say(
                        "note: the grammar has conflicts, which `elr check` explains, so the Earley parser is used",
                    );
                    let engine =
                        Earley::new(syntax, Some(checked.lr_parser), &console.workspace.limits)?;
                    return Ok((lexicon, Box::new(engine)));
                }
                if !checked.is_deterministic() {
                    return Err(Diagnostic::error(
                        "the grammar has conflicts, which `elr check` explains",
                    ));
                }
                let packed = tables::parser(&checked.lr_parser, &console.workspace.limits)?;
                if !self.trace {
                    return Ok((lexicon, Box::new(packed)));
                }
                let sources = console.workspace.sources.clone();
                Ok((
                    lexicon,
                    Box::new(Reference {
                        syntax,
                        sources,
                        lr_parser: checked.lr_parser,
                        packed,
                    }),
                ))
            }
        }
    }
}
