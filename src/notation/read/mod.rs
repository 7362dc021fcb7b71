//! The readers: from the text of a grammar to its rules.
//!
//! A reader splits the text into rules and symbols, and says what each symbol means. `body` builds
//! the expressions, and a `Reading` collects them with all that speaks against the notation.

// What the readers share.
mod body;
mod bytes;
mod extent;
pub(super) mod names;
mod pairs;
mod reader;
pub(super) mod reading;
pub(super) mod request;
mod symbol;

// One module for each notation.
mod abnf;
pub(crate) mod antlr;
mod ebnf;
mod elr;
mod grammarkdown;
mod parameters;
mod peg;
mod rex;
mod rfc;
mod yacc;

pub(super) mod registry;

pub(super) mod pieces;

pub(super) use abnf::CORE_RULES;
pub(super) use ebnf::lexis::{EXPLICIT_SPACE, Lexis, TERMINALS, lexis as w3c_lexis};
pub(super) use ebnf::{is_skipped_by_name, padded_sign};
pub(super) use registry::read_own;
