//! The public types. They hide the stages, so that those can change.

mod error;
mod grammar;
mod loader;
mod node;
mod parser;

pub use error::{Error, ErrorKind};
pub use grammar::Grammar;
pub use loader::Loader;
pub use node::{Child, Node, Token};
pub use parser::{ParseError, Parser};
