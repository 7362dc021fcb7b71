//! Trees as values: what `--derive` adds to a module. None of it recurses without a bound.

mod copy;
mod serde;

use proc_macro2::TokenStream;
use quote::quote;

use super::model::{Model, Standing};
use super::options::Derives;
use super::types::Types;

/// The items that users read.
pub(super) fn public_items(model: &Model, derives: Derives) -> TokenStream {
    let fold = derives.fold.then(|| copy::fold_trait(model));
    let owned = derives.owned.then(|| copy::owned_module(model));
    quote!(#fold #owned)
}

/// The impls behind them.
pub(super) fn machinery(model: &Model, derives: Derives) -> TokenStream {
    let comparing = (derives.eq || derives.hash).then(|| comparing(model, derives));
    let serde = derives.serde.then(|| serde::module(model));
    let fold = derives.fold.then(|| copy::fold_module(model));
    let owned = derives.owned.then(|| copy::owning_module(model));
    quote!(#comparing #serde #fold #owned)
}

/// `==` and hashes go through the pieces of a tree, which have no spans.
fn comparing(model: &Model, derives: Derives) -> TokenStream {
    let types = Types::of_tree(model);
    let eq = derives.eq.then(|| {
        quote! {
            impl<'a> PartialEq for $type {
                #[inline] fn eq(&self, other: &Self) -> bool { $pieces(self).equals($pieces(other)) }
            }

            impl<'a> Eq for $type {}
        }
    });
    let hash = derives.hash.then(|| {
        quote! {
            impl<'a> core::hash::Hash for $type {
                fn hash<H: core::hash::Hasher>(&self, hasher: &mut H) { $pieces(self).hash_into(hasher) }
            }
        }
    });
    let nodes = model.standing_as(Standing::Node).into_iter();
    let parts = model.standing_as(Standing::Part).into_iter();
    let all = nodes.chain(parts).map(|id| types.named(id));
    quote! {
        mod comparing {
            use super::super::generated as tree;
            use super::runtime::typed::walk::{Pieces, Traversal};
            use super::Node;

            #[inline] fn inside<'a>(value: &'a dyn Pieces<'a, Node<'a>>) -> Traversal<'a, Node<'a>> { Traversal::of_part(value) }
            #[inline] fn whole<'a>(node: &Node<'a>) -> Traversal<'a, Node<'a>> { Traversal::new(*node) }

            macro_rules! value { ($type:ty, $pieces:ident) => { #eq #hash }; }

            value!(Node<'a>, whole);
            #(value!(tree::#all, inside);)*
        }
    }
}
