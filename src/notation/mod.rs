//! Text to grammar, and back.
//!
//! Reading a file takes three steps. `document` strips its markup and marks its blocks. `find` looks
//! there for the text of the grammar. A reader in `read` then works out the `dialect` of that text,
//! and reads the rules in it. `read/registry.rs` lists the readers.

// Each module uses only those before it.
mod kind;

mod survey;

mod roots;

mod bison;

mod typography;

mod document;

pub(crate) mod dialect;

mod read;

pub(crate) mod picture;

mod write;

pub(crate) mod diagram;

mod find;

mod output;

mod starts;

mod draft;

#[cfg(test)]
mod tests;

pub(crate) use document::lines::Lines;
pub(crate) use draft::{Draft, Topic, citations, draft_overlay, listed};
pub(crate) use find::{Found, Wishes, read, read_with};
pub use kind::Notation;
pub(crate) use output::write;
pub(crate) use read::antlr;
pub(crate) use read::pieces::{Entry, EntryKind, Mention, Piece, Sort, entries, misprints};
pub(crate) use roots::Calls;
pub(crate) use starts::settle_starts;
pub(crate) use survey::{declared, is_pattern};
pub(crate) use typography::spelling::plain_name;
pub(crate) use write::written_name;
