//! What only a module with a generalised parser has: the public module `glr`, through which a
//! program lists and decides ambiguities, and the hooks that put that parser in the LR parser's place.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::api::Start;
use super::docs::{code, doc};
use super::model::{Model, Scope, Standing};
use super::types::Types;
use crate::grammar::RuleId;

/// The methods of `Language` that differ from those of a deterministic parser.
pub(super) fn language_methods() -> TokenStream {
    quote! {
        #[inline(always)]
        fn drive<B: runtime::build::Build>(start: u32, lexer: &mut impl runtime::token::Lex, builder: &mut B) -> Result<Option<B::Value>, B::Error> {
            runtime::typed::forking::drive::<Self, B>(&GENERALISED, start, lexer, builder)
        }

        #[inline]
        fn mend(start: u32, text: &str, most: usize) -> (Option<super::Vec<runtime::token::Token>>, super::Vec<runtime::diagnose::SyntaxError>) {
            runtime::typed::forking::mend::<Self>(&GENERALISED, start, text, most)
        }

        #[inline]
        fn with_probe<T>(start: u32, work: impl FnOnce(&mut runtime::probe::Probe<'_>, runtime::probe::Stacks) -> T) -> T {
            runtime::typed::forking::with_probe::<Self, T>(&GENERALISED, start, work)
        }

        #[inline]
        fn with_final_kinds(start: u32, tokens: super::Vec<runtime::token::Token>, length: usize) -> Option<super::Vec<runtime::token::Token>> {
            runtime::typed::soft::with_chosen_kinds::<Self>(start, &tokens, length)
        }

        #[inline]
        fn unexplained(_: &str) -> runtime::diagnose::SyntaxError { runtime::typed::forking::unexplained() }
    }
}

/// `actions` is the model that the trait `Actions` follows.
pub(super) fn public_module(model: &Model, actions: &Model) -> TokenStream {
    let rules = rule_enum(model);
    let mut scope = Scope::default();
    let starts = Start::all(model);
    let functions = starts
        .iter()
        .map(|start| functions(model, actions, start, &mut scope));
    let judged_tree = judged_tree(model);
    let start_nodes = model
        .syntax
        .starts
        .iter()
        .enumerate()
        .map(|(index, &rule)| {
            let alias = format_ident!("StartNode{index}_");
            let node = Types::of_tree(model).rule(rule);
            quote!(type #alias<'a> = #node;)
        });
    quote! {
        #(#start_nodes)*

        /// For texts that have several trees: where they do, and which tree to take.
        pub mod glr {
            use super::*;

            #(#functions)*

            /// A node of the tree whose rule matches the same text in another way too.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub struct Ambiguity {
                pub rule: Rule,
                pub span: Span,
            }

            /// Decides among the trees of a text by what a program knows, such as its type names.
            pub trait Judge<'a> {
                /// What it adds to the score of a tree that `rule` matches `span`. The highest score wins.
                ///
                /// This is asked only inside a text that has several trees, perhaps more than once,
                /// and when all nodes to the left of that text have been built.
                fn weigh(&mut self, rule: Rule, span: Span) -> i32;

                /// Shows each node of a tree once it is built, after the nodes inside it.
                fn built(&mut self, node: Node<'a>) {}
            }

            #rules
            #judged_tree
        }
    }
}

fn rule_enum(model: &Model) -> TokenStream {
    let syntax = model.syntax;
    let written: Vec<RuleId> = syntax
        .rules
        .ids()
        .filter(|&rule| syntax.written(rule) == rule)
        .collect();
    let names: Vec<_> = written
        .iter()
        .map(|&rule| &model.rules[rule].name)
        .collect();
    let texts: Vec<_> = written
        .iter()
        .map(|&rule| &syntax.rules[rule].name.text)
        .collect();
    let docs = texts.iter().map(|text| doc(&code(text)));
    let by_number = syntax
        .rules
        .ids()
        .map(|rule| &model.rules[syntax.written(rule)].name);
    quote! {
        /// A rule of the grammar.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule { #(#docs #names,)* }

        impl Rule {
            /// Its name, as in the grammar.
            pub fn name(self) -> &'static str {
                const NAMES: &[&str] = &[#(#texts),*];
                NAMES[self as usize]
            }
        }

        /// By the numbers that the tables use.
        const RULES: &[Rule] = &[#(Rule::#by_number),*];
    }
}

fn functions(model: &Model, actions: &Model, start: &Start, scope: &mut Scope) -> TokenStream {
    let Start {
        index, rule, infix, ..
    } = start;
    let number = Literal::usize_unsuffixed(*index);
    let name = &model.rules[*rule].name;
    let types = Types::of_tree(model);
    // The module's own names may hide the tree's, so the type gets a name outside.
    let node = format_ident!("StartNode{index}_");
    let unpacked = types.unhold(*rule, quote!(unpack!(#name, built)));
    let value = actions.action_type(*rule);
    let written = code(&model.syntax.rules[*rule].name.text);

    let ambiguities = scope.field(&format!("ambiguities{infix}"));
    let ambiguities_doc = doc(&format!(
        "The places where `input`, parsed as {written}, has another tree. Each comes after those inside it."
    ));
    let parse = scope.field(&format!("parse{infix}"));
    let parse_doc = doc(&format!(
        "Parses all of `input` as {written}, and lets `judge` decide among its trees. The judge sees nothing of an input with a syntax error."
    ));
    let parse_with = scope.field(&format!("parse{infix}_with"));
    let parse_with_doc = doc(&format!(
        "Like [`{parse}`], but calls `actions` in place of building a tree, so [`Judge::built`] is not called."
    ));
    quote! {
        #ambiguities_doc
        pub fn #ambiguities(input: &str) -> Result<Vec<Ambiguity>, ParseError> {
            let all = runtime::typed::glr::ambiguities::<tables::Grammar>(#number, input)?;
            Ok(all.into_iter().map(|(rule, span)| Ambiguity { rule: RULES[rule as usize], span }).collect())
        }

        #parse_doc
        pub fn #parse<'a>(arena: &'a Bump, input: &'a str, judge: &mut dyn Judge<'a>) -> Result<#node<'a>, ParseError> {
            use super::Built;
            let builder = &mut JudgedTree { builder: super::TreeBuilder::new(arena, input), arena, judge };
            let built = entry::once::<tables::Grammar, _>(#number, input, builder)?;
            Ok(#unpacked)
        }

        #parse_with_doc
        pub fn #parse_with<'a, A: Actions<'a> + Judge<'a> + ?Sized>(actions: &mut A, input: &'a str) -> Result<A::#value, A::Error> {
            use act::Built;
            let builder = &mut runtime::typed::glr::Weighing {
                builder: act::ValueBuilder { actions, input },
                weigh: |builder: &mut act::ValueBuilder<'a, '_, A>, rule, span| Judge::weigh(builder.actions, RULES[rule as usize], span),
            };
            let built = entry::once::<tables::Grammar, _>(#number, input, builder)?;
            Ok(unpack!(#name, built))
        }
    }
}

/// The builder of trees that asks a judge, and shows it each node.
fn judged_tree(model: &Model) -> TokenStream {
    let arms = model.rules.entries().filter_map(|(rule, facts)| {
        let node = &model.types[model.node_of(rule)?];
        if node.standing != Standing::Node {
            return None;
        }
        let variant = &node.name;
        let name = &facts.name;
        let reference = if facts.is_boxed {
            quote!(node)
        } else {
            quote!(self.arena.alloc(node))
        };
        Some(quote!(super::Built::#name(node) => self.judge.built(Node::#variant(#reference)),))
    });
    quote! {
        struct JudgedTree<'a, 'j> {
            builder: super::TreeBuilder<'a>,
            arena: &'a Bump,
            judge: &'j mut dyn Judge<'a>,
        }

        impl<'a> runtime::build::Build for JudgedTree<'a, '_> {
            type Value = super::Built<'a>;
            type Error = ParseError;
            const WEIGHS: bool = true;

            fn token(&mut self, token: runtime::token::Token) -> Self::Value { self.builder.token(token) }

            fn node(&mut self, rule: u32, decisions: &[u32], children: super::alloc::vec::Drain<'_, runtime::build::Child<Self::Value>>, span: Span, before: u32) -> Result<Self::Value, ParseError> {
                let Ok(built) = self.builder.node(rule, decisions, children, span, before);
                match built { #(#arms)* _ => {} }
                Ok(built)
            }

            fn weigh(&mut self, rule: u32, span: Span) -> i32 { self.judge.weigh(RULES[rule as usize], span) }
        }
    }
}
