//! The code that goes through a rule from left to right and makes its value.
//!
//! Sequences, structs and variants are made in the same way everywhere. A [`Reader`] says where
//! the atoms and the decisions come from: the input, or a handle that an LR parser has read back.

use proc_macro2::TokenStream;
use quote::quote;

use super::model::{
    Body, Item, Passes, Payload, Repetition, Separated, Sequence, Shape, Standing, TypeId, Variant,
};
use super::types::{Product, Types};
use crate::grammar::{Diagram, Expr, Leaf, RuleId, Term};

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
        let steps = self.steps;
        let last = f(self.value);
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

    /// The expression for the arena.
    fn arena(&self) -> TokenStream {
        quote!(self.arena)
    }

    /// A statement that notes where a span starts.
    fn start(&mut self) -> TokenStream;
    /// The span from the last open `start` to here.
    fn span(&mut self) -> TokenStream;

    /// Gives a span.
    fn literal(&mut self, leaf: &Leaf) -> Code;
    /// The token for the text at `span`.
    fn token_at(&self, span: TokenStream) -> TokenStream;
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
    fn repeat(&mut self, repetition: &Repetition<'s>) -> Code;
    fn separated(&mut self, list: &Separated<'s>) -> Code;
    fn path(&mut self, expr: &Expr<Term>, diagram: &Diagram<Term>, steps: TypeId) -> Code;

    /// Code for an alternative of a level of precedence that is quicker than the plain one, if the
    /// reader has such. `path` names the variant.
    fn quick_variant(&mut self, _path: &TokenStream, _variant: &Variant<'s>) -> Option<Code> {
        None
    }

    /// An expression for each field of `sequence`, if the reader has the span of the whole in a
    /// variable `span`. The expressions have to be evaluated in order.
    fn values_in_span(&mut self, _sequence: &Sequence<'s>) -> Option<Vec<TokenStream>> {
        None
    }

    /// The same code, for an operation in a level that most operands only pass through.
    fn apart(&self, code: Code) -> Code {
        code
    }

    /// Statements that go past a literal.
    fn pass(&mut self, leaf: &Leaf) -> TokenStream {
        self.literal(leaf).then(|span| quote!(#span;))
    }

    /// The same for several in a row.
    fn pass_all(&mut self, leaves: &[&Leaf]) -> TokenStream {
        leaves.iter().map(|leaf| self.pass(leaf)).collect()
    }

    /// The value of a whole rule.
    fn rule(&mut self, rule: RuleId, kept: Kept) -> Code {
        let types = self.types();
        let arena = self.arena();
        match (&*types.model.rules[rule].value, kept) {
            // A rule that only calls another hands its value on without a copy.
            (call @ Shape::Call(..), _) => self.value(call, kept),
            (shape, Kept::InList) => self.value(shape, Kept::InField),
            (shape, Kept::InField) => {
                let value = self.value(shape, Kept::InField);
                value.map(|value| types.hold(rule, &arena, value))
            }
        }
    }

    /// The value of a rule whose alternative is known, as a list would keep it.
    fn alternative(&mut self, rule: RuleId, index: usize) -> Code {
        match self.types().model.reading_of(rule) {
            Some((id, Body::Choice(_, variants))) => self.variant(id, &variants[index]),
            _ => self.rule(rule, Kept::InList),
        }
    }

    fn value(&mut self, shape: &Shape<'s>, kept: Kept) -> Code {
        match shape {
            Shape::Literal(leaf) => self.literal(leaf),
            Shape::Token(leaf) => self.literal(leaf).map(|span| self.token_at(span)),
            Shape::Text(items) => self.spanned(items).map(|span| self.token_at(span)),
            Shape::Call(expr, rule) => self.call(expr, *rule, kept),
            Shape::Part(id) => self.instance(*id),
            Shape::Boxed(inner) => {
                let arena = self.arena();
                let value = self.value(inner, Kept::InField);
                value.map(|value| quote!(&*#arena.alloc(#value)))
            }
            Shape::Dropped(inner, _) => self.pass_over(inner).into(),
            Shape::Bare(sequence) => match sequence.fields().next() {
                Some((only, _)) => Code {
                    steps: self.items(&sequence.0, kept),
                    value: quote!(#only),
                },
                None => self.spanned(sequence),
            },
            Shape::OptionalList(expr, body) => {
                let empty = if self.types().product == Product::Tree {
                    quote!(&[][..])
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
            Shape::Repeat(repetition) => self.repeat(repetition),
            Shape::Separated(list) => self.separated(list),
            Shape::Path(expr, diagram, steps) => self.path(expr, diagram, *steps),
        }
    }

    /// A block that reads `shape` and keeps nothing.
    fn pass_over(&mut self, shape: &Shape<'s>) -> TokenStream {
        let steps = match shape {
            Shape::Literal(leaf) => self.pass(leaf),
            Shape::Option(expr, body) => {
                let present = |this: &mut Self| this.pass_over(body).into();
                self.option(expr, &present, quote!()).body()
            }
            Shape::Repeat(repetition) => {
                let rounds = self.repeat(repetition);
                rounds.then(|list| quote!(let _: &[()] = #list;))
            }
            Shape::Part(id) if self.types().model.types[*id].standing == Standing::Unkept => {
                let Body::Choice(expr, variants) = &self.types().model.types[*id].body else {
                    unreachable!("only choices are unkept");
                };
                let arm = |this: &mut Self, variant: &Variant<'s>| {
                    let items = this.items(&variant.sequence.0, Kept::InField);
                    quote!({ #items }).into()
                };
                self.choice(expr, variants, &arm).body()
            }
            _ => self
                .value(shape, Kept::InField)
                .then(|value| quote!(_ = #value;)),
        };
        quote!({ #steps })
    }

    /// Statements that bind each field to a variable of its name.
    fn items(&mut self, items: &[Item<'s>], kept: Kept) -> TokenStream {
        let passed = |item: &Item<'s>| match (&item.field, &item.shape) {
            (None, &Shape::Literal(leaf)) => Some(leaf),
            _ => None,
        };
        let mut statements = TokenStream::new();
        for row in items.chunk_by(|one, next| passed(one).and(passed(next)).is_some()) {
            let leaves: Vec<&Leaf> = row.iter().filter_map(passed).collect();
            if !leaves.is_empty() {
                statements.extend(self.pass_all(&leaves));
                continue;
            }
            let value = self.value(&row[0].shape, kept).expr();
            statements.extend(match &row[0].field {
                Some(field) => quote!(let #field = #value;),
                None => value,
            });
        }
        statements
    }

    /// Binds the fields, and gives the span of the whole.
    fn spanned(&mut self, sequence: &Sequence<'s>) -> Code {
        if let [only] = &sequence.0[..]
            && let (None, Shape::Literal(leaf)) = (&only.field, &only.shape)
        {
            return self.literal(leaf);
        }
        let start = self.start();
        let items = self.items(&sequence.0, Kept::InField);
        Code {
            steps: quote!(#start #items),
            value: self.span(),
        }
    }

    /// The span of a sequence whose fields are of no use.
    fn only_span(&mut self, sequence: &Sequence<'s>) -> Code {
        match self.values_in_span(sequence) {
            Some(_) => quote!(span).into(),
            None => self.spanned(sequence),
        }
    }

    /// A value of a struct or an enum.
    fn instance(&mut self, id: TypeId) -> Code {
        let types = self.types();
        match &types.model.types[id].body {
            Body::Struct(sequence) => self.fields(&types.path(id), sequence),
            Body::Choice(expr, variants) => {
                let passes = |variant: &Variant| matches!(variant.passes, Passes::Always);
                let is_level = variants.iter().any(passes);
                self.choice(expr, variants, &|this, variant| {
                    let value = this.variant(id, variant);
                    let is_operation = !passes(variant) && variant.expr.atoms().len() > 1;
                    if is_level && is_operation {
                        this.apart(value)
                    } else {
                        value
                    }
                })
            }
            Body::Only(variant) => self.variant(id, variant),
            // A path makes its steps itself, and a union is read by the rules that share it.
            Body::Edges(_) | Body::Union(_) => Code::default(),
        }
    }

    fn variant(&mut self, id: TypeId, variant: &Variant<'s>) -> Code {
        let path = self.types().path(id);
        let name = &variant.name;
        let path = quote!(#path::#name);
        if let Some(code) = self.quick_variant(&path, variant) {
            return code;
        }
        match (variant.passes, variant.payload()) {
            (Passes::Always, _) => self.value(&variant.sequence.0[0].shape, Kept::InField),
            (Passes::IfBare(level), _) => self.level(&path, level),
            (Passes::Without(option, level), _) => self.suffixed(&path, option, level),
            (Passes::Never, Payload::Span) => self
                .only_span(&variant.sequence)
                .map(|span| quote!(#path(#span))),
            (Passes::Never, Payload::Single(shape)) => self
                .value(shape, Kept::InField)
                .map(|only| quote!(#path(#only))),
            (Passes::Never, Payload::Fields) => self.fields(&path, &variant.sequence),
        }
    }

    fn fields(&mut self, path: &TokenStream, sequence: &Sequence<'s>) -> Code {
        if let Some(values) = self.values_in_span(sequence) {
            let names = sequence.fields().map(|(name, _)| name);
            return quote!(#path { #(#names: #values,)* span }).into();
        }
        self.spanned(sequence)
            .map(|span| literal_of(path, sequence, &span))
    }

    /// The operand of `Term { "+" Term }` if it stands alone, and else the `variant` for all of it.
    fn level(&mut self, variant: &TokenStream, level: TypeId) -> Code {
        let types = self.types();
        let sequence = types.model.types[level].body.sequences()[0];
        let mut operand = None;
        let mut tests = Vec::new();
        for (field, shape) in sequence.fields() {
            match shape {
                Shape::Call(..) => operand = Some(field),
                Shape::Option(..) => tests.push(quote!(Option::is_none(&#field))),
                Shape::Text(_) => tests.push(quote!(#field.span().is_empty())),
                _ => tests.push(quote!(<[_]>::is_empty(#field))),
            }
        }
        let arena = self.arena();
        self.fields(&types.path(level), sequence).map(
            |whole| quote!(if #(#tests)&&* { #operand } else { #variant(#arena.alloc(#whole)) }),
        )
    }

    /// The same for `Sum [ "<" Sum ]`, whose struct has the items of the option as its own.
    fn suffixed(&mut self, variant: &TokenStream, option: &Expr<Term>, level: TypeId) -> Code {
        let types = self.types();
        let sequence = types.model.types[level].body.sequences()[0];
        let (first, suffix) = sequence.0.split_at(1);
        let operand = &first[0].field;
        let start = self.start();
        let first = self.items(first, Kept::InField);
        let present = |this: &mut Self| {
            let steps = this.items(suffix, Kept::InField);
            let whole = literal_of(&types.path(level), sequence, &this.span());
            let arena = this.arena();
            let value = quote!(#variant(#arena.alloc(#whole)));
            Code { steps, value }
        };
        Code {
            steps: quote!(#start #first),
            value: self.option(option, &present, quote!(#operand)).expr(),
        }
    }
}

/// A struct or a variant, made from the variables that have the names of its fields.
pub(super) fn literal_of(
    path: &TokenStream,
    sequence: &Sequence,
    span: &TokenStream,
) -> TokenStream {
    let names = sequence.fields().map(|(name, _)| name);
    quote!(#path { #(#names,)* span: #span })
}
