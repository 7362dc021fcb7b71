//! `elr lsp`

use super::{Console, Status};
use crate::api::Error;
use crate::lsp::{Ending, serve_standard_streams};
use crate::source::Diagnostic;

/// Run a language server on standard input and output
#[derive(clap::Args)]
#[command(after_help = "An overlay names its report in a comment, as in `// report: rfc8259.txt`.")]
pub(super) struct Lsp {
    /// Changes nothing. Some editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let ending = serve_standard_streams(console.changed_limits())
            .map_err(|error| Diagnostic::refusal(format!("cannot talk to the editor: {error}")))?;
        // The protocol asks for status 1 if the editor leaves without a `shutdown`.
        Ok(match ending {
            Ending::Orderly => Status::Yes,
            Ending::Abrupt => Status::Rejected,
        })
    }
}
