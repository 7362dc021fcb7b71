//! The server and the formatter for a caller in the same process, which is the fuzzer.
//! This is no part of the public API.

use lsp_server::Connection;

use super::Ending;
use super::server::Server;
use crate::api::Error;
use crate::api::tool::format_text;
use crate::source::{Limit, Limits};

/// Serves the client at the other end of `connection` until it leaves.
pub fn serve(connection: Connection, changed_limits: &[(Limit, usize)]) -> Ending {
    let mut limits = Limits::default();
    for &(limit, value) in changed_limits {
        limits.set(limit, value);
    }
    Server::new(connection, limits).run()
}

/// What `elr fmt` makes of `text`.
pub fn format(text: &str) -> Result<String, Error> {
    format_text("grammar.elr", text, &Limits::default())
}
