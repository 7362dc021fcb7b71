//! The language server: messages of the protocol to calls of `api`.
//!
//! One thread takes the messages and answers the requests. Each edit cancels the running analysis
//! and starts another on a thread of its own, which publishes twice: names and misprints at once, and
//! conflicts when the parser is built.

mod documents;
mod encode;
mod in_process;
mod protocol;
mod publish;
mod requests;
mod server;
mod uri;

use lsp_server::Connection;

use crate::source::Limits;
pub use in_process::{format, serve};
use server::Server;

/// How a session has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client asked the server to shut down.
    Orderly,
    /// The client has gone, or has broken the protocol.
    Abrupt,
}

/// Serves the client on standard input and output until it leaves.
pub(crate) fn serve_standard_streams(limits: Limits) -> std::io::Result<Ending> {
    let (connection, threads) = Connection::stdio();
    let ending = Server::new(connection, limits).run();
    threads.join()?;
    Ok(ending)
}
