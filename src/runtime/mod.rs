//! The table-driven parser. Generated modules embed these files, so they use only `core`, `alloc`
//! and each other.
//!
//! `drive` is optimistic: it lexes by the merged states of its tables, reduces by default, and says
//! nothing of why it failed. Only then does `diagnose` go over the input, asking of each token
//! whether it can really follow, and `recover` mends the tokens so that `drive` can build a tree.

pub(crate) mod build;
mod continuation;
pub(crate) mod diagnose;
pub(crate) mod drive;
pub(crate) mod excerpt;
pub(crate) mod format;
mod layout;
pub(crate) mod parse;
pub(crate) mod probe;
pub(crate) mod recover;
pub(crate) mod report;
pub(crate) mod scan;
pub(crate) mod token;

/// What `format` is made of here. In generated code both are static references.
type List<T> = Vec<T>;
type Text = String;
