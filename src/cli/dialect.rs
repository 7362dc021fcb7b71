//! `elr dialect`

use super::{Console, GrammarArgs, Status};
use crate::api::Error;

/// Print what the signs of a grammar's notation were taken to mean, as lines for an overlay
#[derive(clap::Args)]
#[command(after_help = "Example:\n  elr dialect report.ebnf")]
pub(super) struct Dialect {
    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Dialect {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let loader = self.grammar.loader(console)?;
        let lines = console.read(&loader)?.dialect()?;
        console.output(None, &lines)?;
        Ok(Status::Yes)
    }
}
