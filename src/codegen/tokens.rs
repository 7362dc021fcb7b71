//! The names of tokens in generated code: a public enum for users, and constants for the parser.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::docs::{code, doc};
use super::model::{Scope, token_name};
use crate::grammar::{Syntax, TokenId, TokenKind};
use crate::source::IdVec;

const MOST_NAMED: usize = 12;

pub(super) struct Tokens {
    names: IdVec<TokenId, (Ident, Ident)>,
}

impl Tokens {
    pub(super) fn new(syntax: &Syntax) -> Self {
        let (mut variants, mut constants) = (Scope::default(), Scope::default());
        // A name that the author gave goes before one that is made from a literal.
        let mut order: Vec<_> = syntax.tokens.ids().collect();
        order.sort_by_key(|&id| {
            matches!(
                syntax.tokens[id].kind,
                TokenKind::Literal(..) | TokenKind::Anonymous
            )
        });
        let mut names: Vec<_> = order
            .into_iter()
            .map(|id| {
                let name = token_name(syntax, id);
                (
                    id,
                    (
                        variants.variant(&name),
                        format_ident!("{}", constants.suffix(&name).to_ascii_uppercase()),
                    ),
                )
            })
            .collect();
        names.sort_by_key(|&(id, _)| id);
        Self {
            names: names.into_iter().map(|(_, names)| names).collect(),
        }
    }

    pub(super) fn constant(&self, token: TokenId) -> TokenStream {
        let name = &self.names[token].1;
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
    pub(super) fn constants(&self) -> TokenStream {
        let constants = self.names.entries().map(|(id, (_, name))| {
            let number = Literal::u32_unsuffixed(id.0);
            quote!(pub const #name: u32 = #number;)
        });
        constants.collect()
    }

    /// `TokenKind`, whose discriminants are the numbers in the tables.
    pub(super) fn public_items(&self, syntax: &Syntax) -> TokenStream {
        let all = self.names.entries().skip(1);
        let names: Vec<_> = all.clone().map(|(_, (name, _))| name).collect();
        let numbers = all.clone().map(|(id, _)| Literal::u32_unsuffixed(id.0));
        let docs = all.map(|(id, _)| doc(&code(&syntax.tokens[id].name)));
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
