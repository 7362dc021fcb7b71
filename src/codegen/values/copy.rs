//! Copies of a tree: the changed one that `Fold` makes, and the owned one.
//!
//! The runtime goes through the nodes from the bottom up. The code here copies one node, whose
//! children have been copied already and wait in `copier`, in order.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::codegen::docs::{code, doc};
use crate::codegen::model::{Body, Model, Payload, Sequence, Shape, Standing, TypeId};
use crate::codegen::pieces::{variable, variant_pattern};
use crate::codegen::reader::Kept;
use crate::codegen::types::{Product, Types};

/// A rule may be called `Fold`, and its type keeps that name. The trait then gives way.
fn trait_name(model: &Model) -> Ident {
    let mut name = "Fold".to_owned();
    while model.types.iter().any(|one| one.name == name) {
        name.push('_');
    }
    format_ident!("{name}")
}

fn fold_method(model: &Model, node: TypeId) -> Ident {
    format_ident!("fold_{}", model.rules[model.types[node].rule].snake)
}

pub(super) fn fold_trait(model: &Model) -> TokenStream {
    let types = Types::of_tree(model);
    let name = trait_name(model);
    let methods = model.standing_as(Standing::Node).into_iter().map(|id| {
        let rule = &model.syntax.rules[model.types[id].rule];
        let summary = doc(&format!(
            "What takes the place of a {}.",
            code(&rule.name.text)
        ));
        let method = fold_method(model, id);
        let node = types.named(id);
        quote!(#summary fn #method(&mut self, node: #node) -> #node { node })
    });
    quote! {
        /// Makes a changed copy of a tree, from the bottom up. Each method gets a node whose children
        /// have been folded. By default it keeps the node.
        pub trait #name<'a> {
            /// The copy of `root`, whose nodes lie in `arena`. Depth costs heap, not stack.
            fn fold<T>(&mut self, arena: &'a Bump, root: &T) -> T where Self: Sized, T: folding::Folded<'a> {
                folding::fold(self, arena, root)
            }

            /// What takes the place of a token other than a fixed literal.
            fn token(&mut self, token: Token<'a>) -> Token<'a> { token }

            #(#methods)*
        }
    }
}

pub(super) fn fold_module(model: &Model) -> TokenStream {
    let types = Types::of_tree(model);
    let name = trait_name(model);
    let ids = model.standing_as(Standing::Node);
    let names: Vec<_> = ids.iter().map(|&id| &model.types[id].name).collect();
    let nodes = ids.iter().map(|&id| types.named(id));
    let methods = ids.iter().map(|&id| fold_method(model, id));
    let copies = ids.iter().map(|&id| copy_function(id));
    let functions = Copier { types }.functions(&quote!(Copier<'a, '_>));
    quote! {
        mod folding {
            use super::super::generated::{self as from, self as to};
            use super::{Bump, Node, Vec, alloc::vec::Drain, runtime::typed::walk::bottom_up};

            /// The type of a node.
            pub trait Folded<'a>: Copy + 'a {
                fn node(&'a self) -> Node<'a>;
                fn from_node(node: Node<'a>) -> &'a Self;
            }

            #(impl<'a> Folded<'a> for to::#nodes {
                #[inline] fn node(&'a self) -> Node<'a> { Node::#names(self) }

                #[inline] fn from_node(node: Node<'a>) -> &'a Self {
                    match node { Node::#names(node) => node, _ => unreachable!() }
                }
            })*

            struct Copier<'a, 'c> {
                folder: &'c mut dyn to::#name<'a>,
                arena: &'a Bump,
                children: Drain<'c, Node<'a>>,
            }

            impl<'a> Copier<'a, '_> {
                fn take<T: Folded<'a>>(&mut self) -> &'a T {
                    T::from_node(self.children.next().expect("each child has been folded"))
                }
            }

            #[inline] fn fold_node<'a>(node: Node<'a>, copier: &mut Copier<'a, '_>) -> Node<'a> {
                match node {
                    #(Node::#names(node) => {
                        let copy = #copies(node, copier);
                        Node::#names(copier.arena.alloc(copier.folder.#methods(copy)))
                    })*
                }
            }

            pub fn fold<'a, T: Folded<'a>>(folder: &mut dyn to::#name<'a>, arena: &'a Bump, root: &T) -> T {
                let root = T::node(arena.alloc(*root));
                *T::from_node(bottom_up(root, |node, children| fold_node(node, &mut Copier { folder, arena, children })))
            }

            #functions
        }
    }
}

pub(super) fn owned_module(model: &Model) -> TokenStream {
    let types = Types {
        model,
        product: Product::Owned,
    };
    let definitions = model.defined().into_iter().map(|id| types.definition(id));
    quote! {
        /// Trees that borrow nothing. `owned::Tree::from(&node)` copies a node and all that is in it.
        pub mod owned {
            use super::runtime::typed::owned as own;
            use super::{Span, Vec, alloc::boxed::Box};

            // A rule with one of these names hides the runtime's type.
            pub use self::shared::*;

            mod shared {
                pub use super::own::{Child, Token, Tree};
            }

            #(#definitions)*
        }
    }
}

pub(super) fn owning_module(model: &Model) -> TokenStream {
    let types = Types {
        model,
        product: Product::Owned,
    };
    let ids = model.standing_as(Standing::Node);
    let names: Vec<_> = ids.iter().map(|&id| &model.types[id].name).collect();
    let nodes = ids.iter().map(|&id| Types::of_tree(model).named(id));
    let copies = ids.iter().map(|&id| copy_function(id));
    let functions = Copier { types }.functions(&quote!(own::Copies<'_>));
    quote! {
        mod owning {
            use super::super::generated::{self as from, owned as to};
            use super::runtime::typed::owned as own;
            use super::{Node, Vec, alloc::boxed::Box};

            #[inline] fn tree<T: Send + Sync + 'static>(root: Node<'_>) -> own::Tree<T> {
                own::tree(root, |node, copier| match node {
                    #(Node::#names(node) => own::shared(#copies(node, copier)),)*
                })
            }

            #(impl<'a> From<&from::#nodes> for own::Tree<to::#names> {
                #[inline] fn from(root: &from::#nodes) -> Self { tree(Node::#names(root)) }
            })*

            #functions
        }
    }
}

fn copy_function(id: TypeId) -> Ident {
    format_ident!("copy_{}", id.0)
}

/// Writes code that copies a type of the module `from` to the one with its name in the module `to`.
#[derive(Clone, Copy)]
struct Copier<'m, 's> {
    /// Those of the copy.
    types: Types<'m, 's>,
}

impl Copier<'_, '_> {
    fn is_owned(self) -> bool {
        self.types.product == Product::Owned
    }

    fn functions(self, copier: &TokenStream) -> TokenStream {
        let model = self.types.model;
        let function = |id| {
            let name = copy_function(id);
            let original = Types::of_tree(model).named(id);
            let copy = self.types.named(id);
            let body = self.instance(id);
            quote!(#[inline] fn #name<'a>(value: &from::#original, copier: &mut #copier) -> to::#copy { #body })
        };
        model.defined().into_iter().map(function).collect()
    }

    fn instance(self, id: TypeId) -> TokenStream {
        let defined = &self.types.model.types[id];
        let name = &defined.name;
        if let Body::Struct(sequence) = &defined.body {
            let fields = self.fields(sequence, &|field| quote!((&value.#field)));
            return quote!(to::#name { #fields span: value.span });
        }
        let place = |field: &Ident| {
            let variable = variable(field);
            quote!(#variable)
        };
        let arms = self.types.model.variants(id).into_iter().map(|variant| {
            let pattern = variant_pattern(&quote!(from::#name), variant);
            let payload = match (variant.payload(), variant.sequence.fields().next()) {
                (Payload::Single(shape), Some((field, _))) => {
                    let only = self.shape(shape, &place(field), Kept::InField);
                    quote!((#only))
                }
                (Payload::Fields, _) => {
                    let fields = self.fields(&variant.sequence, &place);
                    quote!({ #fields span: *span })
                }
                _ => quote!((*span)),
            };
            let variant = &variant.name;
            quote!(#pattern => to::#name::#variant #payload,)
        });
        quote!(match value { #(#arms)* _ => unreachable!() })
    }

    fn fields(self, sequence: &Sequence, place: &dyn Fn(&Ident) -> TokenStream) -> TokenStream {
        let fields = sequence.fields().map(|(field, shape)| {
            let copy = self.shape(shape, &place(field), Kept::InField);
            quote!(#field: #copy,)
        });
        fields.collect()
    }

    /// The copy of what the reference `value` points to.
    fn shape(self, shape: &Shape, value: &TokenStream, kept: Kept) -> TokenStream {
        let model = self.types.model;
        match shape.value() {
            Shape::Literal(_) | Shape::Bare(_) | Shape::Dropped(..) => quote!(*#value),
            Shape::Token(_) | Shape::Text(_) if self.is_owned() => {
                quote!(own::Token::from(*#value))
            }
            Shape::Token(_) | Shape::Text(_) => quote!(copier.folder.token(*#value)),
            Shape::Call(_, rule) => match model.node_of(*rule) {
                None => self.shape(model.value_of(*rule), value, Kept::InField),
                Some(_) if self.is_owned() => quote!(copier.take()),
                Some(_) if kept == Kept::InField && model.rules[*rule].is_boxed => {
                    quote!(copier.take())
                }
                Some(id) => {
                    let node = self.types.named(id);
                    quote!(*copier.take::<to::#node>())
                }
            },
            Shape::Part(id) => {
                let function = copy_function(model.definition(*id));
                quote!(#function(#value, copier))
            }
            Shape::Boxed(inner) if matches!(**inner, Shape::Call(..)) => quote!(copier.take()),
            Shape::Boxed(inner) => {
                let copy = self.shape(inner, &quote!((*#value)), Kept::InField);
                if self.is_owned() {
                    quote!(Box::new(#copy))
                } else {
                    quote!(&*copier.arena.alloc(#copy))
                }
            }
            Shape::Option(_, body) => {
                let copy = self.shape(body, &quote!(item), Kept::InField);
                quote!(match #value { Some(item) => Some(#copy), None => None })
            }
            Shape::OptionalList(_, list) => self.shape(list, value, Kept::InField),
            Shape::Repeat(list) => self.list(&list.item, value),
            Shape::Separated(list) => self.list(&list.item, value),
            Shape::Path(_, _, step) => self.list(&Shape::Part(*step), value),
        }
    }

    fn list(self, item: &Shape, value: &TokenStream) -> TokenStream {
        let copy = self.shape(item, &quote!(item), Kept::InList);
        let copies = quote!(#value.iter().map(|item| #copy));
        if self.is_owned() {
            quote!(#copies.collect::<Vec<_>>())
        } else {
            quote!(&*{ copier.arena }.alloc_slice_fill_iter(#copies))
        }
    }
}
