//! `elr test`

use std::path::PathBuf;

use super::console::say;
use super::parallel::in_order;
use super::parse::{EngineName, InputArgs, choose_parser};
use super::watch::Watch;
use super::{Console, GrammarArgs, Status};
use crate::api::tool::{CoverageDetail, Demand, Purpose, Sink, Tally, Trial, list_inputs};
use crate::api::{Error, Loader};

const EXAMPLES: &str = "\
Examples:
  elr test json.elr tests --update       Store each file's tree or error beside it, in FILE.expected
  elr test json.elr tests                Compare with the stored results
  elr test lua.ebnf --with lua.elr /usr/share/lua --parse-only --extension lua";

/// Parse folders of inputs, and compare with their stored results
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Test {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The folders or files to test
    #[arg(value_name = "DIR", required = true)]
    paths: Vec<PathBuf>,
    /// Store the results that are new or differ
    #[arg(long, conflicts_with_all = ["parse_only", "watch"])]
    update: bool,
    /// Demand only that each file parses, and group the failures by cause
    #[arg(long)]
    parse_only: bool,
    /// List all alternatives, options and loops that no file took, and not just the first
    #[arg(long)]
    coverage: bool,
    /// Run again whenever the grammar, an overlay or an input is saved
    #[arg(long)]
    watch: bool,
    /// The parser [default: as for `elr parse`]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    #[command(flatten)]
    input: InputArgs,
}

impl Test {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let mut loader = self.grammar.loader(console)?;
        if let Some(engine) = self.engine {
            loader = loader.engine(engine.into());
        }
        if !self.watch {
            return self.run_once(&loader, None, console);
        }
        let mut watch = Watch::default();
        watch.add(&self.grammar.path);
        for path in self.grammar.overlays.iter().chain(&self.paths) {
            watch.add(path);
        }
        loop {
            let outcome = self.run_once(&loader, Some(&mut watch), console);
            let status = console.finish(outcome);
            if console.is_closed() {
                return Ok(status);
            }
            say("waiting for a change; Ctrl-C ends this\n");
            watch.wait();
        }
    }

    fn run_once(
        &self,
        loader: &Loader,
        watch: Option<&mut Watch>,
        console: &mut Console,
    ) -> Result<Status, Error> {
        let written = console.read(loader)?;
        if let Some(watch) = watch {
            for path in written.files() {
                watch.add(path);
            }
        }
        let grammar = console.resolve(written)?;
        let inputs = list_inputs(&grammar, &self.paths, &self.input.extensions)?;
        let parser = choose_parser(&grammar, Purpose::Parse, console)?;
        let trial = Trial {
            parser: &parser,
            names: &parser.alternative_names(),
            demand: self.demand(),
            encoding: self.input.encoding.as_deref(),
        };
        let mut tally = Tally::default();
        in_order(
            &inputs,
            |path| trial.run(path),
            |judgements| {
                for judgement in judgements {
                    console.print(&tally.add(judgement))?;
                }
                Ok::<(), Error>(())
            },
        )?;
        let detail = if self.coverage {
            CoverageDetail::AllGaps
        } else {
            CoverageDetail::FirstGaps
        };
        console.answer(None, tally.finish(&grammar, detail))
    }

    fn demand(&self) -> Demand {
        if self.update {
            Demand::Update
        } else if self.parse_only {
            Demand::Parse
        } else {
            Demand::Compare
        }
    }
}
