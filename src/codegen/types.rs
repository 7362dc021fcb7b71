//! The structs and enums of a model: for the tree, for its owned copy, and for the arguments of actions.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{self, doc};
use super::model::{Body, Holds, Model, Payload, Sequence, Shape, Standing, Type, TypeId, Variant};
use crate::grammar::RuleId;

/// What a parser makes of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Product {
    /// Nodes and slices in an arena.
    Tree,
    /// A tree that borrows nothing. Its module calls the runtime's part for it `own`.
    Owned,
    /// The values that actions return, in `Vec`s. The implementation of `Actions` is called `A`.
    Values,
}

/// Writes types as they are spelt inside the module of a product.
#[derive(Clone, Copy)]
pub(super) struct Types<'m, 's> {
    pub(super) model: &'m Model<'s>,
    pub(super) product: Product,
}

impl<'m, 's> Types<'m, 's> {
    pub(super) fn of_tree(model: &'m Model<'s>) -> Self {
        Self {
            model,
            product: Product::Tree,
        }
    }

    /// Whether actions get the tree's own type for this part.
    pub(super) fn is_shared(self, part: &Type) -> bool {
        self.model.shares_parts && part.holds == Holds::Nothing
    }

    /// The path of a type, without its parameters.
    pub(super) fn path(self, id: TypeId) -> TokenStream {
        let part = &self.model.types[self.model.definition(id)];
        let name = &part.name;
        if self.product == Product::Values && !self.is_shared(part) {
            quote!(parts::#name)
        } else {
            quote!(#name)
        }
    }

    /// `actions` is the type that implements `Actions`.
    fn parameters(self, id: TypeId, actions: &TokenStream) -> TokenStream {
        let holds = self.model.types[self.model.definition(id)].holds;
        match (self.product, holds) {
            (_, Holds::Nothing) | (Product::Owned, _) | (Product::Values, Holds::Lists) => quote!(),
            (Product::Values, Holds::Nodes) => quote!(<'a, #actions>),
            _ => quote!(<'a>),
        }
    }

    pub(super) fn named(self, id: TypeId) -> TokenStream {
        self.named_for(id, &quote!(A))
    }

    fn named_for(self, id: TypeId, actions: &TokenStream) -> TokenStream {
        let path = self.path(id);
        let parameters = self.parameters(id, actions);
        quote!(#path #parameters)
    }

    /// The value of a rule in a tree, as a slice holds it and as `parse` returns it.
    pub(super) fn rule(self, rule: RuleId) -> TokenStream {
        self.of(self.model.value_of(rule), &quote!())
    }

    /// The value of a rule as a field holds it, which may be behind a reference.
    pub(super) fn held(self, rule: RuleId) -> TokenStream {
        let value = self.rule(rule);
        if self.model.rules[rule].is_boxed {
            quote!(&'a #value)
        } else {
            value
        }
    }

    /// Turns a `value` of type [`rule`](Self::rule) into one of type [`held`](Self::held).
    pub(super) fn hold(self, rule: RuleId, arena: &TokenStream, value: TokenStream) -> TokenStream {
        if self.model.rules[rule].is_boxed {
            quote!(&*#arena.alloc(#value))
        } else {
            value
        }
    }

    /// The opposite of [`hold`](Self::hold).
    pub(super) fn unhold(self, rule: RuleId, held: TokenStream) -> TokenStream {
        if self.model.rules[rule].is_boxed {
            quote!(*#held)
        } else {
            held
        }
    }

    /// The type of a field or an argument.
    pub(super) fn of(self, shape: &Shape, actions: &TokenStream) -> TokenStream {
        let list = |item| match self.product {
            Product::Tree => quote!(&'a [#item]),
            Product::Owned | Product::Values => quote!(Vec<#item>),
        };
        match shape {
            Shape::Literal(_) | Shape::Dropped(..) => quote!(Span),
            Shape::Token(_) | Shape::Text(_) => match self.product {
                Product::Tree => quote!(Token<'a>),
                Product::Owned => quote!(own::Token),
                Product::Values => quote!(Lexeme<'a>),
            },
            Shape::Call(_, rule) => self.call(*rule, actions),
            Shape::Part(id) => self.named_for(*id, actions),
            Shape::Boxed(inner) => {
                let value = self.of(inner, actions);
                match (self.product, &**inner) {
                    (Product::Tree, _) => quote!(&'a #value),
                    // An owned node is behind a pointer already.
                    (_, Shape::Call(..)) => value,
                    _ => quote!(Box<#value>),
                }
            }
            Shape::Bare(sequence) => match sequence.fields().next() {
                Some((_, only)) => self.of(only, actions),
                None => quote!(Span),
            },
            Shape::OptionalList(_, list) => self.of(list, actions),
            Shape::Option(_, body) => {
                let body = self.of(body, actions);
                quote!(Option<#body>)
            }
            Shape::Repeat(repetition) => list(self.element(&repetition.item, actions)),
            Shape::Separated(separated) => list(self.element(&separated.item, actions)),
            Shape::Path(_, _, step) => list(self.named_for(*step, actions)),
        }
    }

    fn call(self, rule: RuleId, actions: &TokenStream) -> TokenStream {
        match (self.product, self.model.node_of(rule)) {
            (Product::Tree, _) => self.held(rule),
            (Product::Owned, None) => self.rule(rule),
            (Product::Owned, Some(id)) => {
                let node = self.named(id);
                quote!(own::Child<#node>)
            }
            (Product::Values, _) => {
                let name = self.model.action_type(rule);
                quote!(#actions::#name)
            }
        }
    }

    /// The type of an element of a list: a slice holds nodes, not references to them.
    pub(super) fn element(self, shape: &Shape, actions: &TokenStream) -> TokenStream {
        match shape.value() {
            Shape::Call(_, rule) if self.product == Product::Tree => self.rule(*rule),
            _ => self.of(shape, actions),
        }
    }

    /// The struct or enum with its documentation, but without impls.
    pub(super) fn declaration(self, id: TypeId) -> TokenStream {
        let defined = &self.model.types[id];
        let name = &defined.name;
        let summary = doc(&self.summary(defined));
        let parameters = self.parameters(id, &quote!(A: Actions<'a> + ?Sized));
        let derive = (self.product == Product::Tree).then(|| quote!(#[derive(Clone, Copy)]));
        if let Body::Struct(sequence) = &defined.body {
            let fields = self.fields(sequence, &quote!(pub));
            return quote!(#summary #derive pub struct #name #parameters { #fields });
        }
        let variants = self
            .model
            .variants(id)
            .into_iter()
            .map(|variant| self.variant(variant));
        quote!(#summary #derive pub enum #name #parameters { #(#variants),* })
    }

    pub(super) fn definition(self, id: TypeId) -> TokenStream {
        let declaration = self.declaration(id);
        let span = (self.product != Product::Values).then(|| self.span_method(id));
        quote!(#declaration #span)
    }

    fn summary(self, defined: &Type) -> String {
        let syntax = self.model.syntax;
        let rule = docs::code(&syntax.rules[defined.rule].name.text);
        match &defined.body {
            Body::Union(places)
                if places
                    .iter()
                    .any(|at| self.model.types[at.within].rule != defined.rule) =>
            {
                format!("{rule}, and the rules that share its type.")
            }
            _ if defined.standing == Standing::Node => docs::rule(syntax, defined.rule),
            Body::Edges(_) => format!("An edge of the diagram {rule}."),
            _ => format!("{} in {rule}.", docs::items(syntax, &defined.items)),
        }
    }

    fn fields(self, sequence: &Sequence, visibility: &TokenStream) -> TokenStream {
        let names = sequence.fields().map(|(name, _)| name);
        let types = sequence
            .fields()
            .map(|(_, shape)| self.of(shape, &quote!(A)));
        quote!(#(#visibility #names: #types,)* #visibility span: Span)
    }

    fn variant(self, variant: &Variant) -> TokenStream {
        let name = &variant.name;
        let summary = doc(&docs::items(self.model.syntax, &[variant.expr]));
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

    fn span_method(self, id: TypeId) -> TokenStream {
        let mut arms = Vec::new();
        // The variants that hold their own span share one arm.
        let mut with_span = Vec::new();
        for variant in self.model.variants(id) {
            let name = &variant.name;
            match variant.payload() {
                Payload::Single(shape) if !self.model.is_span(shape) => {
                    arms.push(quote!(Self::#name(ref only) => only.span()));
                }
                Payload::Span | Payload::Single(_) => with_span.push(quote!(Self::#name(span))),
                Payload::Fields => with_span.push(quote!(Self::#name { span, .. })),
            }
        }
        if !with_span.is_empty() {
            arms.push(quote!(#(#with_span)|* => span));
        }
        let span = match self.model.types[id].body {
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
