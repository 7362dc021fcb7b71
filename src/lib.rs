//! A parser generator that takes grammars as language reports print them, and whose trees keep the
//! grammar's loops, options and choices.
//!
//! A [`Loader`] reads a [`Grammar`]. That can be checked, turned into Rust source, or run at once as
//! a [`Parser`]. In a build script, [`Loader::build`] does it all.
//!
//! ```
//! let grammar = elr::Loader::text("list.elr", r#"List = name { "," name } . name = /[a-z]+/ ."#).load()?;
//! let (parser, arena) = (grammar.parser()?, elr::Bump::new());
//! let tree = parser.parse(&arena, "a, b")?;
//! assert_eq!(tree.to_string(), r#"(List (name "a") (* ("," (name "b"))))"#);
//! assert!(grammar.generate()?.contains("pub struct List"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `cli` is only for the `elr` command; a library user turns it off.

// Without the command line, the analyses that only it offers have no caller.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

extern crate alloc;

// The stages, in the order of the pipeline. Each uses only those before it.
mod source;

mod grammar;

mod notation;

#[cfg(feature = "cli")]
mod transform;

mod automaton;

mod analysis;

mod lr;

mod lexer;

mod runtime;

mod tables;

mod engines;

mod codegen;

#[cfg(feature = "cli")]
mod render;

#[cfg(feature = "cli")]
mod format;

mod api;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod lsp;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use api::{
    Child, Derive, Diagnostic, Engine, Error, ErrorKind, Grammar, Label, Loader, Method, Node,
    Omit, ParseError, Parser, Severity, Token, Tree, runtime,
};
pub use bumpalo::Bump;
pub use notation::Notation;
pub use source::{Cancel, Limit};

/// Runs the examples of the manual's page on the library.
#[cfg(doctest)]
#[doc = include_str!("../doc/library.md")]
struct Manual;
