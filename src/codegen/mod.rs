//! Description to Rust source: [`plan`] decides what a module holds, and [`module`] prints that.
//!
//! A generated module has three layers. The typed tree and the functions that users call come from
//! the [`model`]. The runtime and the tables, which are the same as in `elr parse`, take any input
//! and find every error. In front of them stand short cuts that only have to be right on sentences,
//! and may give up at any time: a lexer in code, recursive descent, and reductions as code.

mod actions;
mod api;
mod builders;
mod dense;
mod descent;
mod docs;
mod embed;
mod glr;
mod lexer;
mod listing;
mod model;
mod module;
mod nesting;
mod one_pass;
mod options;
mod pack;
mod pieces;
mod plan;
mod reader;
mod replay;
mod scanner;
mod scratch;
mod short_cuts;
mod strategy;
mod tables;
mod tokens;
mod tooling;
mod traversal;
mod types;
mod values;

pub(crate) use model::{TreeStyle, alternative_names};
pub(crate) use module::shared_runtime;
pub(crate) use options::{Derives, Engine, Omitted, Options};

use quote::quote;
pub(crate) use strategy::describe;

use crate::analysis::ll;
use crate::automaton::{Expansion, Network};
use crate::grammar::{RuleId, Syntax};
use crate::lr::LrParser;
use crate::runtime::format::{Lexicon, Parser};
use crate::runtime::glr::format::Generalised;
use crate::source::{Diagnostic, Limit, Limits};
use listing::Listing;
use model::{Model, Standing};
use plan::Plan;
use types::Types;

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

/// The Rust types for a rule, as a module would declare them: the rule's own, and those of its groups.
pub(crate) fn type_of_rule(syntax: &Syntax, style: TreeStyle, rule: RuleId) -> Option<String> {
    let model = Model::new(syntax, style);
    let types = Types::of_tree(&model);
    let own = model.node_of(rule);
    let mut items = match own {
        Some(id) => types.declaration(id),
        None => {
            let name = &model.rules[rule].name;
            let value = types.rule(rule);
            quote!(type #name<'a> = #value;)
        }
    };
    for id in model.standing_as(Standing::Part) {
        if model.types[id].rule == rule {
            items.extend(types.declaration(id));
        }
    }
    Some(Listing::default().pretty(items).ok()?.finish())
}

/// The source of a module. `lr_parser` has no conflicts, unless its `generalised` tables are given.
pub(crate) fn generate(
    syntax: &Syntax,
    lr_parser: &LrParser,
    generalised: Option<(Parser, Generalised)>,
    lexicon: &Lexicon,
    options: &Options,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    module::print(&Plan::new(
        syntax,
        lr_parser,
        generalised,
        lexicon,
        options,
        limits,
    )?)
}
