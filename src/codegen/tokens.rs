//! The names of tokens in generated code: a public enum for users, and constants for the parser.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::docs::{code, doc};
use super::model::{Scope, token_name};
use crate::grammar::{Syntax, TokenId, TokenKind};
use crate::runtime::format::{Lexicon, SKIP};
use crate::source::IdVec;

/// A pattern for more tokens than this is written with their numbers.
const MOST_NAMED: usize = 12;

pub(super) struct Tokens {
    names: IdVec<TokenId, Names>,
    /// For each token, the ASCII bytes that are that token wherever they stand.
    lone_bytes: IdVec<TokenId, Vec<u8>>,
}

struct Names {
    /// In `TokenKind`. That of a twin is not used.
    variant: Ident,
    /// In the module `token`.
    constant: Ident,
}

impl Tokens {
    pub(super) fn new(syntax: &Syntax, lexicon: &Lexicon) -> Self {
        // A name that the author gave goes before one that is made from a literal.
        let mut order: Vec<_> = syntax.tokens.ids().collect();
        order.sort_by_key(|&id| {
            let token = &syntax.tokens[id];
            let is_unnamed = matches!(token.kind, TokenKind::Literal(..) | TokenKind::Anonymous);
            (token.twin_of.is_some(), is_unnamed)
        });
        let mut variants = Scope::default();
        let mut constants = Scope::default();
        let mut names = BTreeMap::new();
        for id in order {
            let name = token_name(syntax, id);
            let variant = variants.variant(&name);
            let constant = format_ident!("{}", constants.suffix(&name).to_ascii_uppercase());
            names.insert(id, Names { variant, constant });
        }
        Self {
            names: names.into_values().collect(),
            lone_bytes: lone_bytes(syntax, lexicon),
        }
    }

    pub(super) fn lone_bytes(&self, token: TokenId) -> &[u8] {
        &self.lone_bytes[token]
    }

    pub(super) fn constant(&self, token: TokenId) -> TokenStream {
        let name = &self.names[token].constant;
        quote!(token::#name)
    }

    /// A pattern for `tokens`, which are in order. Only a few are worth their names.
    pub(super) fn pattern(&self, tokens: &[TokenId]) -> TokenStream {
        if tokens.len() <= MOST_NAMED {
            let names = tokens.iter().map(|&token| self.constant(token));
            return quote!(#(#names)|*);
        }
        let ranges = tokens.chunk_by(|one, next| one.0 + 1 == next.0).map(|run| {
            let [first, last] =
                [run[0], run[run.len() - 1]].map(|token| Literal::u32_unsuffixed(token.0));
            if run.len() == 1 {
                quote!(#first)
            } else {
                quote!(#first..=#last)
            }
        });
        quote!(#(#ranges)|*)
    }

    /// The module `token`.
    pub(super) fn constants(&self, syntax: &Syntax) -> TokenStream {
        let constants = self.names.iter().map(|names| &names.constant);
        let numbers = self.names.ids().map(|id| Literal::u32_unsuffixed(id.0));
        // Users see a twin as the token that it stands for.
        let kinds = syntax
            .tokens
            .entries()
            .skip(1)
            .map(|(id, token)| &self.names[token.twin_of.unwrap_or(id)].variant);
        let has_twins = syntax.tokens.iter().any(|token| token.twin_of.is_some());
        let kinds = if has_twins {
            quote!(&[#(super::TokenKind::#kinds),*])
        } else {
            quote!(super::TokenKind::ALL)
        };
        quote! {
            #(pub const #constants: u32 = #numbers;)*
            pub const _KINDS: &[super::TokenKind] = #kinds;
        }
    }

    /// `TokenKind`, whose discriminants are the numbers in the tables.
    pub(super) fn public_items(&self, syntax: &Syntax) -> TokenStream {
        let mut all: Vec<_> = self.names.ids().skip(1).collect();
        all.retain(|&id| syntax.tokens[id].twin_of.is_none());
        let names: Vec<_> = all.iter().map(|&id| &self.names[id].variant).collect();
        let numbers = all.iter().map(|id| Literal::u32_unsuffixed(id.0));
        let docs = all.iter().map(|&id| doc(&code(&syntax.tokens[id].name)));
        quote! {
            /// A token of the grammar.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum TokenKind { #(#docs #names = #numbers),* }

            impl TokenKind {
                /// Every token of the grammar.
                pub const ALL: &'static [Self] = &[#(Self::#names),*];

                /// As errors list it: a literal in double quotes, a named token by name.
                pub fn name(self) -> &'static str {
                    tables::LEXICON.tokens[self as usize].name
                }
            }
        }
    }
}

fn lone_bytes(syntax: &Syntax, lexicon: &Lexicon) -> IdVec<TokenId, Vec<u8>> {
    let mut bytes = syntax.tokens.map(|_| Vec::new());
    for byte in 0..0x80 {
        let state = lexicon.step(lexicon.start, byte);
        let token = lexicon.plain_winner(state);
        let has_no_rival = lexicon.outcome(state).candidates.len() == 1;
        let ends_here = (0..=u8::MAX).all(|next| lexicon.step(state, next) == 0);
        if token < SKIP && has_no_rival && ends_here {
            bytes[TokenId(token)].push(byte);
        }
    }
    bytes
}
