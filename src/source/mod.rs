//! Bytes to text, and what every later stage says about that text: spans, diagnostics and limits.

mod budget;
mod cancel;
mod columns;
mod diagnostic;
mod disk;
mod encoding;
mod escape;
mod file;
mod id;
mod limits;
mod plural;
mod snippet;
mod span;

pub(crate) use budget::{Budget, cancelled};
pub use cancel::Cancel;
pub(crate) use columns::columns;
pub(crate) use diagnostic::{Diagnostic, Faults, Label, Severity};
pub(crate) use disk::{display_name, is_standard_stream, read_file, write_file};
#[cfg(test)]
pub(crate) use encoding::decode_grammar;
pub(crate) use encoding::{Undecodable, decode_input};
pub(crate) use escape::{Quoted, is_hidden, quoted, visible};
pub(crate) use file::{FileId, Sources};
pub(crate) use id::{Id, IdVec, id_type};
pub use limits::Limit;
pub(crate) use limits::Limits;
pub(crate) use plural::count;
pub(crate) use snippet::Colour;
pub(crate) use span::Span;
