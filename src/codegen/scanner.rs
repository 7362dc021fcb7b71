//! The submodule `scanner`, for a grammar with `%external` tokens.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::api::{Api, Start};
use super::types::Types;
use crate::grammar::{Syntax, TokenKind};

pub(super) fn is_needed(syntax: &Syntax) -> bool {
    (syntax.tokens.iter()).any(|token| token.kind == TokenKind::External)
}

pub(super) fn module(api: &Api) -> TokenStream {
    if !is_needed(api.model.syntax) {
        return quote!();
    }
    let starts = Start::all(api.model);
    let functions = starts.iter().map(|start| functions(api, start));
    quote! {
        /// Parsing with a scanner of your own, which supplies the `%external` tokens.
        pub mod scanner {
            use super::*;

            /// Is asked for each token, once and from left to right.
            pub trait Scan {
                /// The next token, or `None` to take the one that the grammar's lexer proposes.
                fn scan(&mut self, next: &mut runtime::typed::scanner::Next<'_, TokenKind>) -> Option<(TokenKind, Span)>;
            }

            /// The place at which a scanner is asked, and what can follow there.
            pub type Next<'n> = runtime::typed::scanner::Next<'n, TokenKind>;

            #(#functions)*
        }
    }
}

fn functions(api: &Api, start: &Start) -> TokenStream {
    let parse = format_ident!("parse{}", start.infix);
    let parse_with = format_ident!("parse{}_with", start.infix);
    let number = Literal::usize_unsuffixed(start.index);
    let name = &api.model.rules[start.rule].name;
    let node = Types::of_tree(api.model).rule(start.rule);
    let value = api.actions.action_type(start.rule);
    let unpacked = api.unpacked(start.rule);
    let mut functions = quote! {
        /// Parses all of `input` into a tree, and asks `scanner` for each token.
        pub fn #parse<'a>(arena: &'a Bump, input: &'a str, scanner: &mut impl Scan) -> Result<#node, ParseError> {
            let builder = TreeBuilder::new(arena, input);
            let Ok(built) = runtime::typed::scanner::parse::<tables::Grammar, _>(#number, input, builder, &mut |_, next| scanner.scan(next));
            let built = built?;
            Ok(#unpacked)
        }
    };
    if !api.has_actions {
        return functions;
    }
    functions.extend(quote! {
        /// Parses all of `input` with `actions`, which are the scanner too.
        ///
        /// Each action runs as early as it can, so some may have run when a syntax error is found.
        pub fn #parse_with<'a, A: Actions<'a> + Scan + ?Sized>(actions: &mut A, input: &'a str) -> Result<A::#value, A::Error> {
            use act::Built;
            let builder = act::ValueBuilder { actions, input };
            let built = runtime::typed::scanner::parse::<tables::Grammar, _>(#number, input, builder, &mut |builder, next| builder.actions.scan(next))??;
            Ok(unpack!(#name, built))
        }
    });
    functions
}
