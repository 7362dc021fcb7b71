//! The code that goes through a rule from left to right and makes its value.
//!
//! Sequences, structs and variants are made in the same way everywhere. A [`Reader`] says where
//! the atoms and the decisions come from: the input, or a handle that an LR parser has read back.

use proc_macro2::TokenStream;
use quote::quote;

use super::model::{Body, Payload, Separated, Sequence, Shape, TypeId, Variant};
use super::types::{Product, Types};
use crate::grammar::{Bounds, Diagram, Expr, Leaf, RuleId, Term};

/// How the node of a called rule is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kept {
    InField,
    InList,
}

/// Statements, and then an expression.
#[derive(Default)]
pub(super) struct Code {
    pub(super) steps: TokenStream,
    pub(super) value: TokenStream,
}

impl Code {
    /// As one expression.
    pub(super) fn expr(self) -> TokenStream {
        let Self { steps, value } = self;
        if steps.is_empty() {
            value
        } else {
            quote!({ #steps #value })
        }
    }

    /// As the inside of a block.
    pub(super) fn body(self) -> TokenStream {
        let Self { steps, value } = self;
        quote!(#steps #value)
    }

    /// As statements, the last of which `f` makes from the value.
    pub(super) fn then(self, f: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
        let (steps, last) = (self.steps, f(self.value));
        quote!(#steps #last)
    }

    pub(super) fn map(self, f: impl FnOnce(TokenStream) -> TokenStream) -> Self {
        Self {
            steps: self.steps,
            value: f(self.value),
        }
    }
}

impl From<TokenStream> for Code {
    fn from(value: TokenStream) -> Self {
        Self {
            steps: TokenStream::new(),
            value,
        }
    }
}

/// What the arm of a choice is made by.
pub(super) type Arm<'f, 's, R> = &'f dyn Fn(&mut R, &Variant<'s>) -> Code;

pub(super) trait Reader<'m, 's: 'm>: Sized {
    fn types(&self) -> Types<'m, 's>;

    /// A statement that notes where a span starts, and a way to end it, which is called after its items.
    fn start(&mut self) -> TokenStream;
    fn span(&mut self) -> TokenStream;

    /// Gives a span.
    fn literal(&mut self, leaf: &Leaf) -> Code;
    fn token(&mut self, leaf: &Leaf) -> Code;
    fn call(&mut self, expr: &Expr<Term>, rule: RuleId, kept: Kept) -> Code;
    fn choice(
        &mut self,
        expr: &Expr<Term>,
        variants: &[Variant<'s>],
        arm: Arm<'_, 's, Self>,
    ) -> Code;
    fn option(
        &mut self,
        expr: &Expr<Term>,
        present: &dyn Fn(&mut Self) -> Code,
        absent: TokenStream,
    ) -> Code;
    fn repeat(&mut self, expr: &Expr<Term>, bounds: Bounds, item: &Shape<'s>) -> Code;
    fn separated(&mut self, list: &Separated<'s>) -> Code;
    fn path(&mut self, expr: &Expr<Term>, diagram: &Diagram<Term>, steps: TypeId) -> Code;

    /// A statement that goes past a literal.
    fn pass(&mut self, leaf: &Leaf) -> TokenStream {
        self.literal(leaf).then(|span| quote!(#span;))
    }

    fn value(&mut self, shape: &Shape<'s>, kept: Kept) -> Code {
        match shape {
            Shape::Literal(leaf) => self.literal(leaf),
            Shape::Token(leaf) => self.token(leaf),
            Shape::Call(expr, rule) => self.call(expr, *rule, kept),
            Shape::Part(id) => self.instance(*id),
            Shape::Bare(sequence) => match sequence.fields().next() {
                Some((only, _)) => Code {
                    steps: self.items(sequence, kept),
                    value: quote!(#only),
                },
                None => self.spanned(sequence),
            },
            Shape::Option(expr, body) if body.is_never_empty_list() => {
                let empty = if self.types().product == Product::Tree {
                    quote!(&[])
                } else {
                    quote!(Vec::new())
                };
                self.option(expr, &|this| this.value(body, Kept::InField), empty)
            }
            Shape::Option(expr, body) => {
                let present = |this: &mut Self| {
                    this.value(body, Kept::InField)
                        .map(|value| quote!(Some(#value)))
                };
                self.option(expr, &present, quote!(None))
            }
            Shape::Repeat(expr, bounds, item) => self.repeat(expr, *bounds, item),
            Shape::Separated(list) => self.separated(list),
            Shape::Path(expr, diagram, steps) => self.path(expr, diagram, *steps),
        }
    }

    /// Statements that bind each field to a variable of its name.
    fn items(&mut self, sequence: &Sequence<'s>, kept: Kept) -> TokenStream {
        let statements = sequence
            .0
            .iter()
            .map(|item| match (&item.field, &item.shape) {
                (None, Shape::Literal(leaf)) => self.pass(leaf),
                (field, shape) => {
                    let value = self.value(shape, kept).expr();
                    quote!(let #field = #value;)
                }
            });
        statements.collect()
    }

    /// Binds the fields, and gives the span of the whole.
    fn spanned(&mut self, sequence: &Sequence<'s>) -> Code {
        if let [only] = &sequence.0[..]
            && let (None, Shape::Literal(leaf)) = (&only.field, &only.shape)
        {
            return self.literal(leaf);
        }
        let (start, items) = (self.start(), self.items(sequence, Kept::InField));
        Code {
            steps: quote!(#start #items),
            value: self.span(),
        }
    }

    /// A value of a struct or an enum.
    fn instance(&mut self, id: TypeId) -> Code {
        let types = self.types();
        match &types.model.types[id].body {
            Body::Struct(sequence) => self.fields(&types.path(id), sequence),
            Body::Choice(expr, variants) => {
                self.choice(expr, variants, &|this, variant| this.variant(id, variant))
            }
            // Only a path has steps, and it makes them itself.
            Body::Edges(_) => Code::default(),
        }
    }

    fn variant(&mut self, id: TypeId, variant: &Variant<'s>) -> Code {
        let (path, name) = (self.types().path(id), &variant.name);
        match variant.payload() {
            Payload::Span => self
                .spanned(&variant.sequence)
                .map(|span| quote!(#path::#name(#span))),
            Payload::Single(shape) => self
                .value(shape, Kept::InField)
                .map(|only| quote!(#path::#name(#only))),
            Payload::Fields => self.fields(&quote!(#path::#name), &variant.sequence),
        }
    }

    fn fields(&mut self, path: &TokenStream, sequence: &Sequence<'s>) -> Code {
        let names = sequence.fields().map(|(name, _)| name);
        self.spanned(sequence)
            .map(|span| quote!(#path { #(#names,)* span: #span }))
    }
}
