//! The structs and enums of a model, for the tree and for the arguments of actions.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{self, doc};
use super::model::{Body, Holds, Model, Payload, Sequence, Shape, Type, TypeId, Variant};

/// What a parser makes of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Product {
    /// Nodes and slices in an arena.
    Tree,
    /// The values that actions return, in `Vec`s. The implementation of `Actions` is called `A`.
    Values,
}

/// Writes types as they are spelt inside the module of a product.
#[derive(Clone, Copy)]
pub(super) struct Types<'m, 's> {
    pub(super) model: &'m Model<'s>,
    pub(super) product: Product,
}

impl Types<'_, '_> {
    /// Whether actions get the tree's own type for this part.
    pub(super) fn is_shared(part: &Type) -> bool {
        part.holds == Holds::Nothing
    }

    /// The path of a type, without its parameters.
    pub(super) fn path(self, id: TypeId) -> TokenStream {
        let part = &self.model.types[id];
        let name = &part.name;
        if self.product == Product::Values && !Self::is_shared(part) {
            quote!(parts::#name)
        } else {
            quote!(#name)
        }
    }

    /// `actions` is the type that implements `Actions`.
    fn parameters(self, holds: Holds, actions: &TokenStream) -> TokenStream {
        match (self.product, holds) {
            (_, Holds::Nothing) | (Product::Values, Holds::Lists) => quote!(),
            (Product::Values, Holds::Nodes) => quote!(<'a, #actions>),
            _ => quote!(<'a>),
        }
    }

    pub(super) fn named(self, id: TypeId) -> TokenStream {
        self.named_for(id, &quote!(A))
    }

    fn named_for(self, id: TypeId, actions: &TokenStream) -> TokenStream {
        let (path, parameters) = (
            self.path(id),
            self.parameters(self.model.types[id].holds, actions),
        );
        quote!(#path #parameters)
    }

    /// The type of a field or an argument.
    pub(super) fn of(self, shape: &Shape, actions: &TokenStream) -> TokenStream {
        let list = |item| {
            if self.product == Product::Tree {
                quote!(&'a [#item])
            } else {
                quote!(Vec<#item>)
            }
        };
        match shape {
            Shape::Literal(_) => quote!(Span),
            Shape::Token(_) if self.product == Product::Tree => quote!(Token<'a>),
            Shape::Token(_) => quote!(Lexeme<'a>),
            Shape::Call(_, rule) if self.product == Product::Tree => {
                let node = self.named(self.model.rules[*rule].id);
                quote!(&'a #node)
            }
            Shape::Call(_, rule) => {
                let name = &self.model.of_rule(*rule).name;
                quote!(#actions::#name)
            }
            Shape::Part(id) => self.named_for(*id, actions),
            Shape::Bare(sequence) => sequence
                .fields()
                .next()
                .map_or(quote!(Span), |(_, only)| self.of(only, actions)),
            Shape::Option(_, body) if body.is_never_empty_list() => self.of(body, actions),
            Shape::Option(_, body) => {
                let body = self.of(body, actions);
                quote!(Option<#body>)
            }
            Shape::Repeat(_, _, item) => list(self.element(item, actions)),
            Shape::Separated(separated) => list(self.element(&separated.item, actions)),
            Shape::Path(_, _, step) => list(self.named_for(*step, actions)),
        }
    }

    /// The type of an element of a list: a slice holds nodes, not references to them.
    pub(super) fn element(self, shape: &Shape, actions: &TokenStream) -> TokenStream {
        match shape.value() {
            Shape::Call(_, rule) if self.product == Product::Tree => {
                self.named(self.model.rules[*rule].id)
            }
            _ => self.of(shape, actions),
        }
    }

    pub(super) fn definition(self, id: TypeId) -> TokenStream {
        let syntax = self.model.syntax;
        let defined = &self.model.types[id];
        let name = &defined.name;
        let summary = doc(&if self.model.rules[defined.rule].id == id {
            docs::rule(syntax, defined.rule)
        } else {
            let rule = docs::code(&syntax.rules[defined.rule].name.text);
            match defined.body {
                Body::Edges(_) => format!("An edge of the diagram {rule}."),
                _ => format!("{} in {rule}.", docs::items(syntax, &defined.items)),
            }
        });
        let parameters = self.parameters(defined.holds, &quote!(A: Actions<'a> + ?Sized));
        let derive = (self.product == Product::Tree).then(|| quote!(#[derive(Clone, Copy)]));
        let item = match &defined.body {
            Body::Struct(sequence) => {
                let fields = self.fields(sequence, &quote!(pub));
                quote!(pub struct #name #parameters { #fields })
            }
            _ => {
                let variants = defined
                    .body
                    .variants()
                    .iter()
                    .map(|variant| self.variant(variant));
                quote!(pub enum #name #parameters { #(#variants),* })
            }
        };
        let span = (self.product == Product::Tree).then(|| self.span(id));
        quote!(#summary #derive #item #span)
    }

    fn fields(self, sequence: &Sequence, visibility: &TokenStream) -> TokenStream {
        let names = sequence.fields().map(|(name, _)| name);
        let types = sequence
            .fields()
            .map(|(_, shape)| self.of(shape, &quote!(A)));
        quote!(#(#visibility #names: #types,)* #visibility span: Span)
    }

    fn variant(self, variant: &Variant) -> TokenStream {
        let (name, summary) = (
            &variant.name,
            doc(&docs::items(self.model.syntax, &[variant.expr])),
        );
        match variant.payload() {
            Payload::Span => quote!(#summary #name(Span)),
            Payload::Single(shape) => {
                let only = self.of(shape, &quote!(A));
                quote!(#summary #name(#only))
            }
            Payload::Fields => {
                let fields = self.fields(&variant.sequence, &quote!());
                quote!(#summary #name { #fields })
            }
        }
    }

    fn span(self, id: TypeId) -> TokenStream {
        let defined = &self.model.types[id];
        let arms = defined.body.variants().iter().map(|variant| {
            let name = &variant.name;
            match variant.payload() {
                Payload::Span => quote!(Self::#name(span) => span),
                Payload::Single(_) => quote!(Self::#name(only) => only.span()),
                Payload::Fields => quote!(Self::#name { span, .. } => span),
            }
        });
        let span = match defined.body {
            Body::Struct(_) => quote!(self.span),
            _ => quote!(match *self { #(#arms),* }),
        };
        let named = self.named(id);
        quote! {
            impl<'a> #named {
                /// Where it stands in the input.
                #[inline] pub fn span(&self) -> Span {
                    #span
                }
            }
        }
    }
}
