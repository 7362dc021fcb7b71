//! `elr inspect`

use super::console::with_progress;
use super::grammar_args::MethodArg;
use super::machine_args::MachineArgs;
use super::{Console, GrammarArgs, Status};
use crate::api::Error;
use crate::api::tool::Inspection;

/// Describe the parser, one of the general LR(k) machines, or sets and tables as textbooks print them
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr inspect json.elr\n  elr inspect g.elr --machine minimal --k 1 --json\n  elr inspect g.elr --table slr"
)]
pub(super) struct Inspect {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    machine: MachineArgs,
    /// Print which rules are nullable, and their FIRST and FOLLOW sets for `--k` tokens
    #[arg(long, conflicts_with_all = ["machine", "table", "method"])]
    sets: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    method: MethodArg,
}

impl Inspect {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let loader = self.grammar.loader(console)?.method(self.method.method());
        let grammar = console.load(&self.machine.apply(loader))?;
        if self.machine.engine().is_none() && !self.sets {
            console.tell(with_progress("building the parser", || {
                grammar.parser_warnings()
            }));
        }
        let inspection = Inspection {
            sets: self.sets,
            as_json: self.json,
        };
        grammar.inspect(inspection, console)?;
        Ok(Status::Yes)
    }
}
