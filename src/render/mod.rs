//! Grammar, automaton or tree to picture or page: SVG, DOT and HTML.
//!
//! Whatever an author or an input wrote passes through `markup::Text` or `dot::quoted` on its way out.

mod automaton;
mod graph;
mod ink;
mod layers;
mod markup;
mod railroad;
mod report;
mod sets;
mod tree;

pub(crate) use automaton::Graph;
pub(crate) use railroad::Railroads;
pub(crate) use report::{Findings, Parsing, Report};
pub(crate) use sets::RuleSets;
pub(crate) use tree::Outline;
