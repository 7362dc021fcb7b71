//! From a grammar to a parser on any of the engines.

use super::checked::{Checked, lexicon};
use super::parser::{AnyEngine, OwnedEngine};
use super::{Engine, Grammar, Parser};
use crate::analysis::ll::{self, Strength};
use crate::automaton::{Expansion, Network};
use crate::engines::{Earley, GeneralEngine, Glr, Lr, Predictive, Reference};
use crate::grammar::Syntax;
use crate::lexer::Lexer;
use crate::lr::LrParser;
use crate::source::{Diagnostic, Faults, Limit};
use crate::tables;

/// No more of the reasons against a predictive parser are shown than this.
const MOST_TOP_DOWN_FAULTS: usize = 3;

/// What a parser is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Parse,
    /// To show its steps too, for which it keeps more than its tables.
    Trace,
}

impl Grammar {
    /// The parser on `engine`, or on the grammar's default.
    pub(super) fn build_parser(
        &self,
        engine: Option<Engine>,
        purpose: Purpose,
    ) -> Result<Parser, Faults> {
        let construction = self.options().construction()?;
        if construction.is_none() && engine != Some(Engine::Ll) {
            self.options().refuse_lookahead()?;
        }
        let lexicon = match engine {
            None | Some(Engine::Lr) => lexicon(&self.syntax, &self.usable()?.lexer)?,
            Some(Engine::Glr) => lexicon(&self.syntax, &self.checked()?.lexer)?,
            Some(_) => lexicon(&self.syntax, &Lexer::new(&self.syntax, self.limits())?)?,
        };
        let engine = OwnedEngine::try_new(self.syntax.clone(), |syntax| {
            let built: AnyEngine = match (construction, engine) {
                (Some(construction), _) => {
                    Box::new(GeneralEngine::new(syntax, construction, self.limits())?)
                }
                (None, Some(Engine::Ll)) => Box::new(self.predictive(syntax)?),
                (None, Some(Engine::Earley)) => Box::new(self.earley(syntax)?),
                (None, _) if self.checked()?.is_generalised() => Box::new(self.glr()?),
                (None, _) => self.lr(syntax, purpose)?,
            };
            Ok::<_, Faults>(built)
        })?;
        Ok(Parser {
            engine,
            lexicon,
            limits: self.limits().clone(),
        })
    }

    fn lr<'s>(&self, syntax: &'s Syntax, purpose: Purpose) -> Result<AnyEngine<'s>, Faults> {
        let packed = tables::parser(&self.deterministic()?.lr_parser, self.limits())?;
        let engine = Lr::new(packed);
        Ok(match purpose {
            Purpose::Parse => Box::new(engine),
            Purpose::Trace => Box::new(Reference {
                syntax,
                sources: (*self.context().sources).clone(),
                lr_parser: self.own_lr_parser()?,
                engine,
            }),
        })
    }

    fn glr(&self) -> Result<Glr, Diagnostic> {
        let Checked {
            lexer, lr_parser, ..
        } = self.checked()?;
        let (parser, tables) = tables::generalised(&self.syntax, lexer, lr_parser, self.limits())?;
        Ok(Glr {
            parser,
            tables,
            limits: self.limits().clone(),
        })
    }

    /// The Earley parser. An LR machine is built only to interpret declarations.
    pub(super) fn earley(&self, syntax: &Syntax) -> Result<Earley, Diagnostic> {
        let lr_parser = if Earley::needs_lr_parser(syntax) {
            Some(self.own_lr_parser()?)
        } else {
            None
        };
        let lexer = Lexer::new(syntax, self.limits())?;
        Earley::new(syntax, &lexer, lr_parser, self.limits())
    }

    /// A copy of the LR parser, for an engine that outlives the grammar.
    fn own_lr_parser(&self) -> Result<LrParser, Diagnostic> {
        Ok(self.checked()?.lr_parser.clone())
    }

    /// The predictive parser with the least lookahead that is enough.
    fn predictive<'s>(&self, syntax: &'s Syntax) -> Result<Predictive<'s>, Faults> {
        let limits = self.limits();
        let network = Network::new(syntax, &Expansion::default(), limits)?;
        let steps = &mut limits.budget(Limit::Steps);
        let most = self
            .options()
            .lookahead
            .unwrap_or(limits.get(Limit::Lookahead));
        if let Some((_, predictor)) = ll::least_k(&network, most.min(1)..=most, steps)? {
            return Ok(Predictive::new(syntax, &predictor, steps)?);
        }

        let mut faults = ll::faults(syntax, &network, most, Strength::Full, steps)?;
        let mut verdict = Diagnostic::error(format!(
            "the grammar is not ELL({most}), so it has no predictive parser"
        ));
        if faults.len() > MOST_TOP_DOWN_FAULTS {
            verdict = verdict.note(format!(
                "`elr check --class ell{most}` shows all {} reasons",
                faults.len()
            ));
            faults.truncate(MOST_TOP_DOWN_FAULTS);
        }
        faults.push(
            verdict.help(
                "`--k` allows more lookahead, and without `--engine ll` any grammar is parsed",
            ),
        );
        Err(Faults(faults))
    }
}
