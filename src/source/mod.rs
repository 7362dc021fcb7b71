//! Bytes to text, and what every later stage says about that text: spans, diagnostics and limits.

mod columns;
mod diagnostic;
mod encoding;
mod file;
mod id;
mod limits;
mod snippet;

pub(crate) use columns::columns;
pub(crate) use diagnostic::{Diagnostic, Quoted, Severity, quoted};
pub(crate) use encoding::{Undecodable, decode_grammar, decode_input};
pub(crate) use file::{FileId, Sources, Span};
pub(crate) use id::{Id, IdVec, id_type};
pub use limits::Limit;
pub(crate) use limits::{Budget, Limits};
pub(crate) use snippet::{Colour, is_hidden, visible};
