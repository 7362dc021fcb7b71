//! What a parser needs while it runs. `elr parse` calls this code, and generated modules carry it,
//! so it uses only `core`, `alloc` and `bumpalo`, and names its own files through `super`.
//!
//! An input is parsed in up to two passes. `drive` is optimistic: it lexes by the merged states of
//! its tables, reduces by default, and says nothing of why it failed. Only then does `diagnose` go
//! over the input and ask of each token whether it can really follow, and `recover` mends the
//! tokens so that `drive` can build a tree.

// part: tool
// A generated module leaves out the lines from a comment `part: NAME` to the next `end of part`,
// unless its grammar needs that part. See `codegen/embed.rs`.

/// What the tables are made of while they are built.
pub type List<T> = Vec<T>;
pub type Text = String;
// end of part

// The tables, and tokens.
pub mod format;
pub mod token;

// The lexer.
mod careful;
mod found;
mod layout;
pub mod scan;
mod scan_lines;
mod tail;
mod twins;
// part: modes
mod mode_stack;
mod modes;
// end of part
// part: recursion
mod recursive;
// end of part

// The first pass.
pub mod build;
pub mod drive;

// The second pass, and the wording of errors.
mod continuation;
pub mod diagnose;
mod edits;
pub mod excerpt;
mod junk;
mod notes;
pub mod probe;
pub mod recover;
pub mod report;
mod trial;

// Both passes together.
pub mod parse;

// The parser for grammars with conflicts.
// part: glr
pub mod glr;
// end of part

// What only generated modules call.
#[allow(dead_code)]
pub mod fast;
#[allow(dead_code)]
pub mod typed;
