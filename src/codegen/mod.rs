//! Description to Rust source: [`plan`] decides what a module holds, and [`module`] prints that.
//!
//! A generated module has three layers. The typed tree and the functions that users call come from
//! the [`model`]. The runtime and the tables, which are the same as in `elr parse`, take any input
//! and find every error. In front of them stand short cuts that only have to be right on sentences,
//! and may give up at any time: a lexer in code, recursive descent, and reductions as code.

mod actions;
mod api;
mod dense;
mod descent;
mod docs;
mod embed;
mod lexer;
mod listing;
mod model;
mod module;
mod options;
mod pack;
mod plan;
mod reader;
mod replay;
mod scratch;
mod short_cuts;
mod tables;
mod tokens;
mod traversal;
mod types;

pub(crate) use module::shared_runtime;
pub(crate) use options::{Engine, Options};

use crate::analysis::ll;
use crate::automaton::{Expansion, Network};
use crate::grammar::Syntax;
use crate::lr::LrParser;
use crate::runtime::format::Lexicon;
use crate::source::{Diagnostic, Limit, Limits};
use plan::Plan;

/// Makes sure that the grammar is ELL(k), for some `k` within the limit. Otherwise gives the reasons.
pub(crate) fn top_down_faults(
    syntax: &Syntax,
    limits: &Limits,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let network = Network::new(syntax, &Expansion::default(), limits)?;
    let most = limits.get(Limit::Lookahead).max(1);
    let mut steps = limits.budget(Limit::Steps);
    ll::faults(syntax, &network, most, ll::Strength::Full, &mut steps)
}

/// The source of a module. `lr_parser` has no conflicts.
pub(crate) fn generate(
    syntax: &Syntax,
    lr_parser: &LrParser,
    lexicon: &Lexicon,
    options: &Options,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    module::print(&Plan::new(syntax, lr_parser, lexicon, options, limits)?)
}
