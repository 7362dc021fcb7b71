//! The stages put together: from files to a checked grammar, and from that to a parser.

mod checked;
mod files;
mod warnings;
mod workspace;

pub(crate) use checked::{Checked, earley, lexicon};
pub(crate) use files::{read_file, write_file};
pub(crate) use workspace::Workspace;
