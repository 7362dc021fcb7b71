//! Recursive descent, which builds the nodes or calls the actions as it goes.
//!
//! Most rules get a function that mirrors them ([`rules`]). Left recursion is climbed from its
//! corners ([`climb`]), and a rule that no lookahead decides follows all its readings at once
//! ([`merged`]), if need be as a small LR parser. Runs of characters are scanned ([`runs`]).
//!
//! The descent only has to be right on sentences. On anything else it gives `None`, and the tables
//! find the error.

mod bans;
mod choose;
mod climb;
mod depth;
mod levels;
mod loops;
mod merged;
mod passing;
mod reading;
mod rules;
mod runs;
mod search;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::actions::Methods;
use super::model::{Model, Scope};
use super::scratch::Scratch;
use super::tokens::Tokens;
use crate::analysis::ll::ContextId;
use crate::source::IdVec;
use rules::Descent;
pub(super) use search::{Hindrance, TopDown};

impl TopDown {
    fn function_names(&self, model: &Model) -> IdVec<ContextId, Ident> {
        let mut scope = Scope::default();
        self.procedures
            .map(|one| format_ident!("parse_{}", scope.suffix(&model.rules[one.rule].snake)))
    }

    /// The function for the start rule with this index.
    pub(super) fn start(&self, model: &Model, index: usize) -> Ident {
        self.function_names(model)[self.starts[index]].clone()
    }

    /// `Descent`, which builds a tree.
    pub(super) fn items(
        &self,
        model: &Model,
        tokens: &Tokens,
        scratch: &mut Scratch,
    ) -> TokenStream {
        let functions = Descent::new(self, model, None, tokens, scratch).all_functions();
        let (trail, empty_trail) = self.trail(&quote!(Built<'a>));
        quote! {
            struct Descent<'a, AnyFeed> {
                feed: AnyFeed,
                depth: feed::Depth<STACK_BYTES>,
                arena: &'a Bump,
                source: &'a text::Source<'a>,
                scratch: Scratch<'a>,
                #trail
            }

            impl<'a, AnyFeed: Feed> Descent<'a, AnyFeed> {
                /// Parses all of the input by `rule`. An error says where it was too deep, if it was.
                #[inline]
                fn run<Node>(arena: &'a Bump, input: &'a str, feed: AnyFeed, rule: fn(&mut Self) -> Option<Node>) -> Result<Node, Option<u32>> {
                    let source = text::source(arena, input);
                    let mut this = Self { feed, depth: feed::Depth::from_here(), arena, source, scratch: Scratch::default(), #empty_trail };
                    rule(&mut this).filter(|_| this.feed.peek() == token::END_OF_INPUT).ok_or(this.depth.exceeded_at)
                }

                #functions
            }
        }
    }

    /// A `Descent` that calls the actions. It gives up where one fails.
    pub(super) fn action_items(
        &self,
        model: &Model,
        methods: &Methods,
        tokens: &Tokens,
    ) -> TokenStream {
        let scratch = &mut Scratch::default();
        let functions = Descent::new(self, model, Some(methods), tokens, scratch).all_functions();
        let (trail, empty_trail) = self.trail(&quote!(Built<'a, A>));
        quote! {
            struct Descent<'a, 'b, A: Actions<'a>, AnyFeed> {
                feed: AnyFeed,
                depth: feed::Depth<STACK_BYTES>,
                actions: &'b mut A,
                input: &'a str,
                #trail
            }

            impl<'a, 'b, A: Actions<'a>, AnyFeed: Feed> Descent<'a, 'b, A, AnyFeed> {
                #[inline]
                fn run<Node>(actions: &'b mut A, input: &'a str, feed: AnyFeed, rule: fn(&mut Self) -> Option<Node>) -> Option<Node> {
                    let mut this = Self { feed, depth: feed::Depth::from_here(), actions, input, #empty_trail };
                    rule(&mut this).filter(|_| this.feed.peek() == token::END_OF_INPUT)
                }

                #functions
            }
        }
    }

    /// The field for the children of merged rules, and its first value, if there are such rules.
    fn trail(&self, child: &TokenStream) -> (TokenStream, TokenStream) {
        if self.merged.is_empty() {
            return Default::default();
        }
        (
            quote!(trail: runtime::fast::merged::Trail<#child>),
            quote!(trail: Default::default()),
        )
    }
}
