//! The stacks on which the items of lists are collected before they go to the arena.

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::model::{Scope, Shape};
use super::types::{Product, Types};

/// One stack for each type of item that has been asked for.
#[derive(Default)]
pub(super) struct Scratch {
    stacks: IndexMap<String, Stack>,
    scope: Scope,
}

struct Stack {
    field: Ident,
    item: TokenStream,
}

/// The code around a loop that collects a list.
pub(super) struct Collector {
    /// A statement before the loop.
    pub(super) open: TokenStream,
    /// What items are pushed to.
    pub(super) list: TokenStream,
    /// The finished list.
    pub(super) close: TokenStream,
}

impl Scratch {
    pub(super) fn collector(&mut self, types: Types, item: &Shape) -> Collector {
        if let Shape::Dropped(..) = item {
            // A `Vec` of items that have no size takes no memory.
            return Collector {
                open: quote!(let mut dropped = Vec::<()>::new();),
                list: quote!(dropped),
                close: quote!(&[][..]),
            };
        }
        if types.product == Product::Values {
            return Collector {
                open: quote!(let mut list = Vec::new();),
                list: quote!(list),
                close: quote!(list),
            };
        }
        let item = types.element(item, &quote!());
        let stack = self
            .stacks
            .entry(item.to_string())
            .or_insert_with_key(|text| Stack {
                field: self.scope.field(&text.replace("'a", "")),
                item,
            });
        let field = &stack.field;
        Collector {
            open: quote!(let mark = self.scratch.#field.len();),
            list: quote!(self.scratch.#field),
            close: quote!(handle::keep(self.arena, &mut self.scratch.#field, mark)),
        }
    }

    pub(super) fn definition(&self) -> TokenStream {
        let fields = self
            .stacks
            .values()
            .map(|Stack { field, item }| quote!(#field: Vec<#item>));
        quote! {
            /// The items of the lists that are still being read.
            #[derive(Default)]
            struct Scratch<'a> {
                #(#fields,)*
                _arena: core::marker::PhantomData<&'a ()>,
            }
        }
    }
}
