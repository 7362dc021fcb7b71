//! Chooses the parser of `elr parse`.

use super::Purpose;
use crate::api::{Engine, Error, Grammar, Parser};
use crate::engines::Earley;
use crate::source::Diagnostic;

/// A parser, and what the user should know of how it was chosen.
pub(crate) struct ChosenParser {
    pub(crate) parser: Parser,
    pub(crate) note: Option<&'static str>,
}

impl Grammar {
    /// The parser that was asked for. If none was, a general one stands in for a deterministic one that does not exist.
    pub(crate) fn choose_parser(&self, purpose: Purpose) -> Result<ChosenParser, Error> {
        self.context().run(|| {
            let mut engine = self.options().engine;
            let mut note = None;
            let wants_lr = matches!(engine, None | Some(Engine::Lr)) && !self.may_fork();
            if wants_lr && !self.checked_in_haste()?.is_deterministic() {
                if engine.is_some() || purpose == Purpose::Trace {
                    return Err(Diagnostic::error("the grammar has conflicts, which `elr check` explains").into());
                }
                engine = Some(Engine::Glr);
                note = Some("the grammar has conflicts, which `elr check` explains, so the GLR parser is used");
            }
            // Earley's parser needs no LR machine, and chooses the same tree.
            let is_too_large = || self.checked().is_err() && !Earley::needs_lr_parser(&self.syntax);
            if engine.is_none() && self.may_fork() && purpose == Purpose::Parse && is_too_large() {
                engine = Some(Engine::Earley);
                note = Some("the LR machine is beyond a limit, so Earley's parser is used");
            }
            let parser = self.build_parser(engine, purpose)?;
            Ok(ChosenParser { parser, note })
        })
    }
}
