//! What the public functions and types of a generated module are made of.

pub mod entry;
pub mod error;
// part: glr
pub mod forking;
pub mod glr;
pub mod soft;
// end of part
pub mod handle;
mod language;
pub mod lines;
pub mod lossless;
pub mod octets;
// part: owned
pub mod owned;
// end of part
pub mod packed;
// part: scanner
pub mod scanner;
// end of part
pub mod source;
pub mod stream;
pub mod text;
pub mod unfinished;
pub mod walk;
