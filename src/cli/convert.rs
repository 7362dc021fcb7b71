//! `elr convert`

use std::path::PathBuf;

use super::{Console, GrammarArgs, Status};
use crate::notation::{self, Notation};
use crate::source::Diagnostic;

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
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Diagnostic> {
        let (mut grammar, _) = self.grammar.grammar(console)?;
        notation::settle_starts(&mut grammar, &self.grammar.starts)?;
        let text = notation::write(&grammar, self.to, &mut console.workspace.warnings);
        console.workspace.review(&grammar);
        console.output(self.output.as_deref(), &text)?;
        Ok(Status::Yes)
    }
}
