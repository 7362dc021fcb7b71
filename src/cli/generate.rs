//! `elr generate`

use std::path::PathBuf;

use super::console::with_progress;
use super::grammar_args::MethodArg;
use super::{Console, GrammarArgs, Status};
use crate::codegen::{self, Engine};
use crate::library::lexicon;
use crate::source::Diagnostic;

/// Write a Rust module that parses into a typed tree
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  elr generate json.elr -o src/json.rs\n  \
    elr generate pl0.ebnf --with pl0.elr --engine ll -o src/pl0.rs")]
pub(super) struct Generate {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The parser
    #[arg(long, value_enum, default_value = "lr")]
    engine: EngineName,
    #[command(flatten)]
    method: MethodArg,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    /// For every deterministic grammar, and input of any depth
    Lr,
    /// Recursive descent, for ELL(k) grammars, with a limit on the depth
    Ll,
}

impl Generate {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Diagnostic> {
        let syntax = self.grammar.syntax(console)?;
        let limits = console.workspace.limits.clone();
        let (engine, faults) = match self.engine {
            EngineName::Lr => (Engine::Lr, Vec::new()),
            EngineName::Ll => (Engine::Ll, codegen::top_down_faults(&syntax, &limits)?),
        };
        if !faults.is_empty() {
            faults.iter().for_each(|fault| console.report(fault));
            return Err(
                Diagnostic::error("the grammar cannot be parsed by recursive descent")
                    .help("leave out `--engine ll`, or rewrite the grammar with `elr transform`"),
            );
        }
        let checked = self.method.check(&syntax, console)?;
        if !checked.is_deterministic() {
            checked
                .faults(&syntax, &limits)
                .iter()
                .for_each(|fault| console.report(fault));
            return Err(Diagnostic::error("the grammar has no deterministic parser"));
        }
        let lexicon = lexicon(&syntax, &checked.lexer)?;
        let generate = || codegen::generate(&syntax, &checked.lr_parser, &lexicon, engine, &limits);
        console.output(
            self.output.as_deref(),
            &with_progress("writing the module", generate)?,
        )?;
        Ok(Status::Yes)
    }
}
