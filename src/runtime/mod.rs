//! Description and input to a tree in an arena, or to errors.

pub(crate) mod engine;
mod general;
mod parsed;
mod print;
mod reference;
mod trace;
mod tree;
mod walk;

pub(crate) use general::GeneralEngine;
pub(crate) use parsed::{Engine, Parsed};
pub(crate) use print::{Mended, leaf_text, write_indented, write_json, write_sexp};
pub(crate) use reference::Reference;
pub(crate) use trace::Trace;
pub(crate) use tree::{Node, Tree, TreeBuilder};
pub(crate) use walk::{Event, Group, Walk};
