//! `elr check`

use super::console::with_progress;
use super::grammar_args::MethodArg;
use super::{Console, GrammarArgs, Status};
use crate::api::Error;
use crate::api::tool::{CheckFormat, Class};

/// Say whether a deterministic parser can be generated, and what that takes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr check json.elr\n  elr check pl0.ebnf --with pl0.elr --class 'ELR(1)'"
)]
pub(super) struct Check {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Say instead whether the rules alone are in a class: elr, eilalr, elalr, eslr or ell, or for a plain
    /// grammar lr, ilalr, lalr, slr, ll or sll, each with its lookahead as in `elr1` or `ELR(1)`
    #[arg(long, conflicts_with = "method")]
    class: Option<Class>,
    #[command(flatten)]
    method: MethodArg,
    /// Print one object with "deterministic" and "conflicts"
    #[arg(long, conflicts_with = "class")]
    json: bool,
}

impl Check {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let loader = self.grammar.loader(console)?.method(self.method.method());
        let grammar = console.load(&loader)?;
        let format = if self.json {
            CheckFormat::Json
        } else {
            CheckFormat::Text
        };
        let answer = match self.class {
            Some(class) => with_progress("deciding the class", || grammar.class_verdict(class))?,
            None => with_progress("checking the grammar", || {
                grammar.verdict_with_coverage(format)
            })?,
        };
        console.answer(None, answer)
    }
}
