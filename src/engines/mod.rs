//! The parsers that only the tool runs, and the untyped tree that they and `elr parse` build.

mod earley;
mod general;
mod glr;
mod losses;
mod lr;
mod parsed;
mod predictive;
mod print;
mod quick;
mod reference;
#[cfg(feature = "cli")]
mod sample;
mod trace;
mod tree;
mod walk;

pub(crate) use earley::Earley;
pub(crate) use general::GeneralEngine;
pub(crate) use glr::Glr;
pub(crate) use losses::test_remedies;
pub(crate) use lr::Lr;
pub(crate) use parsed::{Engine, Parsed, Wanted};
pub(crate) use predictive::Predictive;
pub(crate) use print::{
    AlternativeNames, Mended, leaf_text, write_indented, write_json, write_sexp,
};
pub(crate) use reference::Reference;
#[cfg(feature = "cli")]
pub(crate) use sample::Sampler;
pub(crate) use trace::Trace;
pub(crate) use tree::{AmbiguousNode, RuleMatch, Tree, TreeBuilder};
pub(crate) use walk::{Event, Group, Walk};
