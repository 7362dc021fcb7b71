//! What the public functions and types of a generated module are made of.

pub mod entry;
pub mod error;
pub mod handle;
pub mod packed;
pub mod text;
pub mod walk;
