//! The tools for writing grammars: `elr test`, `elr fmt`, `elr lsp` and the files in `editors/`.

mod client;
mod corpus;
mod editors;
mod format;
mod language_server;
mod scribble;
