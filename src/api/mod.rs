//! The stages put together, once. The command line, build scripts and the language server all
//! come through here.
//!
//! ```text
//! Loader ──read──▶ Written ──resolve──▶ Grammar ──▶ verdict, Parser, Rust source
//!                     │
//!                     └──▶ another notation, diagrams, a draft overlay
//! ```
//!
//! The public types hide the stages, so that those can change. What only the `elr` command offers
//! is in [`tool`].

mod checked;
mod context;
mod diagnostic;
mod engines;
mod error;
mod generate;
mod grammar;
mod imports;
mod layers;
mod loader;
mod node;
mod options;
mod parser;
#[cfg(feature = "cli")]
pub(crate) mod tool;
mod warnings;
mod written;

pub use diagnostic::{Diagnostic, Label, Severity};
pub use error::{Error, ErrorKind};
pub use generate::runtime;
pub use grammar::Grammar;
pub use loader::Loader;
pub use node::{Child, Node, Token};
pub use options::{Derive, Engine, Method, Omit, Tree};
pub use parser::{ParseError, Parser};
pub(crate) use written::Written;
