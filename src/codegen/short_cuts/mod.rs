//! Reductions as code. For the short handles, readback and building are done here once and for all:
//! what is left is to pick the children off the stack and to store the node.
//!
//! A node that is at once the only child of another is passed on in a register, without a turn of
//! the parser's loop. That takes care of chain rules.

mod handles;
mod known;

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::model::Model;
use super::types::{Product, Types};
use crate::grammar::{RuleId, Syntax};
use crate::lr::LrParser;
use crate::runtime::format::{Action, Parser};
use crate::source::IdVec;
use crate::tables::pack;
use handles::{Handle, Test};
use known::{Emptiness, Made};

/// The reductions that are written as code.
pub(super) struct Reductions {
    /// By the segment that a reduction starts with, its shortest handles.
    handles: BTreeMap<u32, Vec<Handle>>,
    emptiness: Emptiness,
}

impl Reductions {
    pub(super) fn new(
        syntax: &Syntax,
        lr_parser: &LrParser,
        parser: &Parser,
        has_layout: bool,
    ) -> Self {
        let mut handles = handles::shortest(parser, &lr_parser.machine, syntax.tokens.len() as u32);
        // The rules beyond the grammar's own only accept the input.
        handles.retain(|_, all| (all[0].rule as usize) < syntax.rules.len());
        let is_nullable = |rule| {
            lr_parser
                .prefixes
                .is_nullable(lr_parser.network.start(rule))
        };
        // A token for a line end or an indentation has no text.
        let emptiness = Emptiness {
            tokens: has_layout,
            rules: syntax
                .rules
                .ids()
                .map(|rule| has_layout || is_nullable(rule))
                .collect(),
        };
        Self { handles, emptiness }
    }
}

/// `ShortCuts`, which builds the same trees as the `TreeBuilder` inside it, from tokens that are in the input.
pub(super) fn builder(model: &Model, reductions: &Reductions) -> TokenStream {
    let mut writer = Writer {
        types: Types {
            model,
            product: Product::Tree,
        },
        emptiness: &reductions.emptiness,
        chains: model.rules.map(|_| Vec::new()),
    };
    let mut arms = Vec::new();
    let mut functions = Vec::new();
    for (&segment, handles) in &reductions.handles {
        let code = writer.select(segment, &Vec::from_iter(handles), 0);
        // Without optimisation, one function for all reductions would have a huge stack frame.
        let function = format_ident!("reduce_{segment}");
        arms.push(arm_of(segment, &quote!(self.#function(next, stack))));
        functions.push(quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #function(&mut self, next: u32, stack: &mut Vec<C_<Built<'a>>>) -> Option<u32> { #code }
        });
    }
    let all_handles = reductions.handles.values().flatten();
    let reduced: BTreeSet<RuleId> = all_handles.map(|handle| RuleId(handle.rule)).collect();
    let finishers = reduced.into_iter().map(|rule| writer.finisher(rule));
    quote! {
        use super::*;
        use super::runtime::build::Child as C_;

        pub(super) struct ShortCuts<'a>(pub(super) TreeBuilder<'a>);

        impl<'a> runtime::build::Build for ShortCuts<'a> {
            type Value = Built<'a>;
            type Error = core::convert::Infallible;
            const IGNORES_AMBIGUITY: bool = true;

            #[inline(always)]
            fn token(&mut self, _: runtime::token::Token) -> Built<'a> { Built::Token }

            #[inline(always)]
            fn node(&mut self, rule: u32, decisions: &[u32], children: alloc::vec::Drain<'_, C_<Built<'a>>>, span: Span, before: u32) -> Result<Built<'a>, Self::Error> {
                self.0.node(rule, decisions, children, span, before)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn short_cut(&mut self, action: u32, next: u32, stack: &mut Vec<C_<Built<'a>>>) -> Option<u32> {
                match action { #(#arms,)* _ => None }
            }
        }

        impl<'a> ShortCuts<'a> { #(#functions)* #(#finishers)* }
    }
}

/// An arm of a match on packed actions.
fn arm_of(segment: u32, code: &TokenStream) -> TokenStream {
    let action = Literal::u32_unsuffixed(pack(Action::Reduce(segment)));
    quote!(#action => #code)
}

struct Writer<'m, 's> {
    types: Types<'m, 's>,
    emptiness: &'m Emptiness,
    /// For each rule, the arms for the reductions whose only child is its node.
    chains: IdVec<RuleId, Vec<TokenStream>>,
}

impl Writer<'_, '_> {
    fn finisher_name(&self, rule: RuleId) -> Ident {
        format_ident!("finish_{}", self.types.model.rules[rule].snake)
    }

    /// Code that finds out which of `handles` is on the stack. They agree in `passed` tests.
    fn select(&mut self, first: u32, handles: &[&Handle], passed: usize) -> TokenStream {
        let Some(&Test { depth, fork, .. }) = handles[0].tests.get(passed) else {
            return self.reduction(first, handles[0]);
        };
        let mut segments: Vec<_> = handles
            .iter()
            .map(|handle| handle.tests[passed].segment)
            .collect();
        segments.sort_unstable();
        segments.dedup();
        let arms = segments.into_iter().map(|segment| {
            let going_on: Vec<_> = handles
                .iter()
                .copied()
                .filter(|handle| handle.tests[passed].segment == segment)
                .collect();
            arm_of(segment, &self.select(first, &going_on, passed + 1))
        });
        let depth = Literal::u32_unsuffixed(depth);
        let fork = Literal::u32_unsuffixed(fork);
        quote!(match handle::fork(&tables::PARSER, stack, #depth, #fork) { #(#arms,)* _ => None })
    }

    fn reduction(&mut self, first: u32, handle: &Handle) -> TokenStream {
        let Made {
            entries,
            code,
            result,
            reads_below,
        } = known::make(self.types, self.emptiness, handle);
        let span = result.span();
        let node = result.node();
        let finish = self.finisher_name(RuleId(handle.rule));
        if let [only] = entries[..]
            && let Some(rule) = only
                .rule
                .filter(|_| handle.tests.is_empty() && !reads_below)
        {
            let only_span = only.span();
            let only_node = only.node();
            let chain = quote!({ let (#only_span, #only_node) = (top.span, node); #code self.#finish(#node, top, below, next) });
            self.chains[rule].push(arm_of(first, &chain));
        }
        let patterns = entries.iter().map(|entry| {
            let span = entry.span();
            let node = entry.node();
            let value = entry.rule.map(|rule| {
                let name = &self.types.model.rules[rule].name;
                quote!(value: Built::#name(#node),)
            });
            quote!(C_ { #value span: #span, .. })
        });
        let length = Literal::u32_unsuffixed(handle.length);
        quote!({
            let [.., C_ { state: below, span: _below, .. }, #(#patterns),*] = stack[..] else { return None };
            #code
            Some(self.#finish(#node, handle::replace(stack, #length, Built::Token, #span), below, next))
        })
    }

    /// Stores a node of `rule` in the top entry, which lies on the state `below`, and gives the packed action after it.
    fn finisher(&self, rule: RuleId) -> TokenStream {
        let model = self.types.model;
        let function = self.finisher_name(rule);
        let number = Literal::u32_unsuffixed(rule.0);
        let name = &model.rules[rule].name;
        let node = self.types.held(rule);
        let chains = &self.chains[rule];
        let store = quote!(top.value = Built::#name(node); top.state = state; action);
        let body = if chains.is_empty() {
            store
        } else {
            quote!(match action { #(#chains,)* _ => { #store } })
        };
        quote! {
            #[inline]
            fn #function(&self, node: #node, top: &mut C_<Built<'a>>, below: u32, next: u32) -> u32 {
                let state = tables::PARSER.goto(below, #number);
                let action = tables::PARSER.packed_action(state, next);
                #body
            }
        }
    }
}
