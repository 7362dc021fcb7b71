//! What goes through any tree: the `Node` enum, `Walk` and the `Visitor` trait.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::docs::{code, doc};
use super::listing::Listing;
use super::model::{Model, Standing};
use super::types::Types;
use crate::source::Diagnostic;

pub(super) fn public_items(listing: Listing, model: &Model) -> Result<Listing, Diagnostic> {
    let types = Types::of_tree(model);
    let ids = model.standing_as(Standing::Node);
    let names: Vec<_> = ids.iter().map(|&id| &model.types[id].name).collect();
    let nodes: Vec<_> = ids.iter().map(|&id| types.named(id)).collect();
    let rules: Vec<_> = ids.iter().map(|&id| model.types[id].rule).collect();
    let written: Vec<_> = rules
        .iter()
        .map(|&rule| &model.syntax.rules[rule].name.text)
        .collect();
    let methods = |prefix: &str| -> Vec<_> {
        let method = |&rule| format_ident!("{prefix}_{}", model.rules[rule].snake);
        rules.iter().map(method).collect()
    };
    let enter = methods("enter");
    let leave = methods("leave");
    let docs = |front: &str| -> Vec<_> {
        let sentence = |name: &&String| doc(&format!("{front}{}.", code(name)));
        written.iter().map(sentence).collect()
    };
    let variant_docs = docs("A node of ");
    let enter_docs = docs("Before the children of ");
    let leave_docs = docs("After those of ");
    let node = quote! {
        /// A node of any rule.
        #[derive(Clone, Copy)]
        pub enum Node<'a> {
            #(#variant_docs #names(&'a #nodes),)*
        }

        impl<'a> Node<'a> {
            /// The name of its rule, as in the grammar.
            #[inline] pub fn name(self) -> &'static str {
                match self { #(Self::#names(_) => #written,)* }
            }

            /// Where it stands in the input.
            #[inline] pub fn span(self) -> Span {
                match self { #(Self::#names(node) => node.span(),)* }
            }

            /// This node and all that is in it, in the order of the input.
            #[inline] pub fn walk(self) -> Walk<'a> {
                Walk(runtime::typed::walk::Traversal::new(self))
            }
        }
    };
    let visitor = quote! {
        /// Methods that [`Visitor::visit`] calls in the order of the input. By default they do nothing.
        pub trait Visitor<'a> {
            /// Goes through a node and all that is in it. Depth costs heap, not stack.
            fn visit(&mut self, root: impl Into<Node<'a>>) where Self: Sized {
                use runtime::typed::walk::Piece;
                let mut pieces = root.into().walk().0;
                while let Some(piece) = pieces.next() {
                    match piece {
                        Piece::Enter(node) => {
                            match node { #(Node::#names(node) => self.#enter(node),)* }
                            if !self.descend(node) {
                                pieces.skip_children();
                            }
                        }
                        Piece::Token(_, token) => self.token(token),
                        #(Piece::Leave(Node::#names(node)) => self.#leave(node),)*
                        _ => {}
                    }
                }
            }

            /// Whether to visit the children of a node that has just been entered.
            fn descend(&mut self, node: Node<'a>) -> bool { true }

            /// A token other than a fixed literal.
            fn token(&mut self, token: Token<'a>) {}
        }
    };
    let visitor_methods = nodes.iter().enumerate().map(|(index, node)| {
        let method = |summary: &TokenStream, name: &Ident| {
            quote!(#summary fn #name(&mut self, node: &'a #node) {})
        };
        let mut both = method(&enter_docs[index], &enter[index]);
        both.extend(method(&leave_docs[index], &leave[index]));
        both
    });
    let listing = listing.pretty(node)?.pretty(walk())?;
    listing.pretty(visitor)?.pretty_members(visitor_methods)
}

/// `Event` and `Walk`.
fn walk() -> TokenStream {
    quote! {
        /// A step of a [`Walk`].
        #[derive(Clone, Copy, Debug)]
        pub enum Event<'a> {
            /// A node, before all that is in it.
            Enter(Node<'a>),
            /// A token other than a fixed literal.
            Token(Token<'a>),
            /// A node, after all that is in it.
            Leave(Node<'a>),
        }

        /// The nodes and tokens of a tree in the order of the input. Depth costs heap, not stack.
        #[derive(Clone)]
        pub struct Walk<'a>(runtime::typed::walk::Traversal<'a, Node<'a>>);

        impl Walk<'_> {
            /// Directly after [`Event::Enter`], goes on with that node's [`Event::Leave`].
            #[inline] pub fn skip_children(&mut self) { self.0.skip_children(); }
        }

        impl<'a> Iterator for Walk<'a> {
            type Item = Event<'a>;

            #[inline] fn next(&mut self) -> Option<Event<'a>> {
                use runtime::typed::walk::{AnyNode, Piece};
                self.0.find_map(|piece| match piece {
                    Piece::Enter(node) if !node.only_passes() => Some(Event::Enter(node)),
                    Piece::Token(_, token) => Some(Event::Token(token)),
                    Piece::Leave(node) if !node.only_passes() => Some(Event::Leave(node)),
                    _ => None,
                })
            }
        }

        impl core::fmt::Debug for Walk<'_> {
            #[inline] fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct("Walk").finish_non_exhaustive()
            }
        }
    }
}
