//! `elr sample`

use super::{Console, GrammarArgs, Status};
use crate::api::Error;
use crate::api::tool::Sampling;

/// Print random sentences of a grammar
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr sample json.elr\n  elr sample json.elr --count 1000 --seed 7 --json"
)]
pub(super) struct Sample {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// How many sentences to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print an object for each, with its "text" and the "tree" that it was drawn as
    #[arg(long)]
    json: bool,
}

impl Sample {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let loader = self.grammar.loader(console)?;
        let grammar = console.load(&loader)?;
        console.drop_warnings();
        let sampling = Sampling {
            count: self.count,
            seed: self.seed,
            as_json: self.json,
        };
        grammar.sample(&sampling, console)?;
        Ok(Status::Yes)
    }
}
