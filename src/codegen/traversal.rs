//! What goes through any tree: the `Node` enum, the `Visitor` trait, and the pieces of each type,
//! from which the runtime walks and prints.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::docs::{code, doc};
use super::model::{Body, Model, Payload, Sequence, Shape, TypeId, Variant};
use super::types::{Product, Types};
use crate::grammar::Form;

/// `Node` and `Visitor`.
pub(super) fn public_items(model: &Model) -> TokenStream {
    let types = Types {
        model,
        product: Product::Tree,
    };
    let names: Vec<_> = model
        .rules
        .iter()
        .map(|rule| &model.types[rule.id].name)
        .collect();
    let nodes: Vec<_> = model
        .rules
        .iter()
        .map(|rule| types.named(rule.id))
        .collect();
    let written: Vec<_> = model
        .syntax
        .rules
        .iter()
        .map(|rule| rule.name.text.as_str())
        .collect();
    let methods = |prefix| {
        model
            .rules
            .iter()
            .map(|rule| format_ident!("{prefix}_{}", rule.snake))
            .collect::<Vec<_>>()
    };
    let (enter, leave) = (methods("enter"), methods("leave"));
    let docs = |front: &str| {
        written
            .iter()
            .map(|name| doc(&format!("{front}{}.", code(name))))
            .collect::<Vec<_>>()
    };
    let (variant_docs, enter_docs, leave_docs) = (
        docs("A node of "),
        docs("Before the children of "),
        docs("After those of "),
    );
    let walk = walk();
    quote! {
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

        #walk

        /// Methods that [`Visitor::visit`] calls in the order of the input. By default they do nothing.
        pub trait Visitor<'a> {
            /// Goes through a node and all that is in it. Depth costs heap, not stack.
            fn visit(&mut self, root: impl Into<Node<'a>>) where Self: Sized {
                let mut walk = root.into().walk();
                while let Some(event) = walk.next() {
                    match event {
                        Event::Enter(node) => {
                            match node { #(Node::#names(node) => self.#enter(node),)* }
                            if !self.descend(node) {
                                walk.skip_children();
                            }
                        }
                        Event::Token(token) => self.token(token),
                        #(Event::Leave(Node::#names(node)) => self.#leave(node),)*
                    }
                }
            }

            /// Whether to visit the children of a node that has just been entered.
            fn descend(&mut self, node: Node<'a>) -> bool { true }

            /// A token other than a fixed literal.
            fn token(&mut self, token: Token<'a>) {}

            #(
                #enter_docs fn #enter(&mut self, node: &'a #nodes) {}
                #leave_docs fn #leave(&mut self, node: &'a #nodes) {}
            )*
        }
    }
}

/// The module `walk`.
pub(super) fn pieces(model: &Model) -> TokenStream {
    let types = Types {
        model,
        product: Product::Tree,
    };
    let names: Vec<_> = model
        .rules
        .iter()
        .map(|rule| &model.types[rule.id].name)
        .collect();
    let nodes = model.rules.iter().map(|rule| types.named(rule.id));
    let parts = model.parts().map(|(id, _)| types.named(id));
    let macros = macros();
    let impls = model.types.ids().map(|id| pieces_of(types, id));
    quote! {
        use super::super::generated as tree;
        use super::runtime::typed::walk::{AnyNode, Pieces, Traversal, Piece::{Close, Enter, Literal, Open}};
        use super::{Node, Vec, Walk};

        type Piece<'a> = super::runtime::typed::walk::Piece<'a, Node<'a>>;

        #macros

        impl<'a> AnyNode<'a> for Node<'a> {
            #[inline] fn rule_name(self) -> &'static str { self.name() }

            #[inline] fn pieces(self, out: &mut Vec<Piece<'a>>) {
                match self { #(Self::#names(node) => node.pieces(out),)* }
            }
        }

        #(node!(#names, tree::#nodes);)*
        #(part!(tree::#parts);)*
        #(#impls)*
    }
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
                use runtime::typed::walk::Piece;
                self.0.find_map(|piece| match piece {
                    Piece::Enter(node) => Some(Event::Enter(node)),
                    Piece::Token(token) => Some(Event::Token(token)),
                    Piece::Leave(node) => Some(Event::Leave(node)),
                    Piece::Open(_) | Piece::Close | Piece::Literal(_) => None,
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

/// The macros that give each type of the tree its impls. Those are all `#[inline]`, which leaves
/// them uncompiled unless they are used.
fn macros() -> TokenStream {
    quote! {
        /// `Debug` prints the sexp too, as a derived one would overflow the stack on a deep tree.
        macro_rules! printed {
            ($type:ty, |$this:ident| $traversal:expr) => {
                impl<'a> core::fmt::Display for $type {
                    #[inline] fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                        let $this = self;
                        $traversal.print(f)
                    }
                }

                impl<'a> core::fmt::Debug for $type {
                    #[inline] fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                        core::fmt::Display::fmt(self, f)
                    }
                }
            };
        }

        macro_rules! part {
            ($type:ty) => { printed!($type, |part| Traversal::<Node>::of_part(part)); };
        }

        macro_rules! node {
            ($variant:ident, $type:ty) => {
                printed!($type, |node| node.walk().0);

                impl<'a> From<&'a $type> for Node<'a> {
                    #[inline] fn from(node: &'a $type) -> Self { Self::$variant(node) }
                }

                impl<'a> $type {
                    /// This node and all that is in it, in the order of the input.
                    #[inline] pub fn walk(&'a self) -> Walk<'a> { Node::$variant(self).walk() }
                }
            };
        }

        printed!(Node<'a>, |node| node.walk().0);
    }
}

fn pieces_of(types: Types, id: TypeId) -> TokenStream {
    let (model, named) = (types.model, types.named(id));
    let body = match &model.types[id].body {
        Body::Struct(sequence) => self::sequence(model, sequence, &|field| quote!((&self.#field))),
        body => {
            let arms = body
                .variants()
                .iter()
                .map(|one| variant(model, one, matches!(body, Body::Choice(..))));
            quote!(match self { #(#arms)* })
        }
    };
    quote! {
        impl<'a> Pieces<'a, Node<'a>> for tree::#named {
            #[inline] fn pieces(&'a self, out: &mut Vec<Piece<'a>>) { #body }
        }
    }
}

fn variant(model: &Model, variant: &Variant, is_alternative: bool) -> TokenStream {
    let name = &variant.name;
    let local = |field: &Ident| format_ident!("_{field}");
    let fields = variant.sequence.fields().map(|(field, _)| field);
    let locals = fields.clone().map(local);
    let pattern = match variant.payload() {
        Payload::Span => quote!(Self::#name(_)),
        Payload::Single(_) => quote!(Self::#name(#(#locals)*)),
        Payload::Fields => quote!(Self::#name { #(#fields: #locals,)* .. }),
    };
    let items = sequence(model, &variant.sequence, &|field| {
        let local = local(field);
        quote!(#local)
    });
    let items = if is_alternative {
        within(&format!("|{}", variant.decision + 1), &items)
    } else {
        items
    };
    quote!(#pattern => { #items })
}

fn within(heading: &str, inner: &TokenStream) -> TokenStream {
    quote!(out.push(Open(#heading)); #inner out.push(Close);)
}

/// `place` gives a reference to a field.
fn sequence(
    model: &Model,
    sequence: &Sequence,
    place: &dyn Fn(&Ident) -> TokenStream,
) -> TokenStream {
    sequence
        .0
        .iter()
        .map(|item| {
            shape(
                model,
                &item.shape,
                &item.field.as_ref().map(place).unwrap_or_default(),
            )
        })
        .collect()
}

/// Statements that append the pieces of what the reference `value` points to.
fn shape(model: &Model, of: &Shape, value: &TokenStream) -> TokenStream {
    let item = quote!(item);
    match of {
        Shape::Literal(leaf) => {
            let text = if let Form::Fixed(text) = &leaf.form {
                text
            } else {
                ""
            };
            quote!(out.push(Literal(#text));)
        }
        Shape::Token(leaf) => {
            let token = quote!(out.push(Piece::Token(*#value)););
            if let Form::Named(id) = leaf.form {
                within(&model.syntax.tokens[id].name, &token)
            } else {
                token
            }
        }
        Shape::Call(_, rule) => {
            let name = &model.of_rule(*rule).name;
            quote!(out.push(Enter(Node::#name(#value)));)
        }
        Shape::Part(_) => quote!(#value.pieces(out);),
        Shape::Bare(items) => sequence(model, items, &|_| value.clone()),
        Shape::Option(_, body) if body.is_never_empty_list() => {
            let body = shape(model, body, value);
            within("?", &quote!(if !#value.is_empty() { #body }))
        }
        Shape::Option(_, body) => {
            let body = shape(model, body, &item);
            within("?", &quote!(if let Some(item) = #value { #body }))
        }
        Shape::Repeat(_, _, body) => {
            let round = within("", &shape(model, body, &item));
            within("*", &quote!(for item in *#value { #round }))
        }
        Shape::Separated(list) => {
            let (first, separator) = (
                shape(model, &list.item, &item),
                sequence(model, &list.separator, &|_| quote!()),
            );
            let round = within("", &quote!(#separator #first));
            let rest = within("*", &quote!(for item in rest { #round }));
            quote!(if let [item, rest @ ..] = *#value { #first #rest })
        }
        Shape::Path(..) => quote!(for step in *#value { step.pieces(out); }),
    }
}
