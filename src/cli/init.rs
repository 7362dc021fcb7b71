//! `elr init`

use std::path::PathBuf;

use super::console::say;
use super::{Console, GrammarArgs, Status};
use crate::api::Error;
use crate::source::Diagnostic;

/// Draft an overlay: the start rule, tokens, keywords, what is skipped and what is undefined
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr init report.ebnf -o overlay.elr\n  elr check report.ebnf --with overlay.elr\n  \
    elr generate report.ebnf --with overlay.elr --tree compact -o parser.rs"
)]
pub(super) struct Init {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The file to write, which must not exist yet [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Init {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        if let Some(path) = self.output.as_ref().filter(|path| path.is_file()) {
            let message = format!("{} exists, and a draft does not replace it", path.display());
            return Err(Diagnostic::refusal(message).into());
        }
        let loader = self.grammar.loader(console)?;
        let draft = console.read(&loader)?.draft_overlay()?;
        console.output(self.output.as_deref(), &draft)?;
        if let Some(path) = &self.output {
            say(&format!(
                "note: next, run `elr check` with `--with {}`, and then `elr generate` with `--tree compact` too",
                path.display()
            ));
        }
        Ok(Status::Yes)
    }
}
