//! `elr convert`

use std::path::PathBuf;

use super::{Console, GrammarArgs, Status};
use crate::api::Error;
use crate::api::tool::Notation;

/// Print a grammar, with its overlays, in another notation
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr convert rfc8259.txt --to elr\n  elr convert json.elr --to yacc -o json.y"
)]
pub(super) struct Convert {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// elr, wirth, iso, w3c, abnf, bnf, pgen, yacc, dot or railroad
    #[arg(long, value_name = "NOTATION", default_value = "elr")]
    to: Notation,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Convert {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let loader = self.grammar.loader(console)?;
        let answer = console.read(&loader)?.convert(self.to)?;
        console.answer(self.output.as_deref(), answer)
    }
}
