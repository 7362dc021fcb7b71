//! `elr runtime`

use std::path::PathBuf;

use super::{Console, Status};
use crate::api::{self, Error};

/// Write the runtime alone, for several generated modules to share
#[derive(clap::Args)]
#[command(after_help = "Example:\n  elr runtime -o src/rt.rs\n  \
    elr generate json.elr --runtime crate::rt -o src/json.rs")]
pub(super) struct Runtime {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Runtime {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        console.output(self.output.as_deref(), &api::runtime())?;
        Ok(Status::Yes)
    }
}
