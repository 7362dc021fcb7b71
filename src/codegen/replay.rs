//! The builders that the LR engine calls: each goes through a handle by its decisions, and makes a
//! node of the tree or calls an action.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::actions::Methods;
use super::model::{
    Body, Model, Payload, Repetition, Separated, Sequence, Shape, TreeStyle, TypeId, Variant,
};
use super::reader::{Arm, Code, Kept, Reader};
use super::scratch::{Collector, Scratch};
use super::types::{Product, Types};
use crate::grammar::{Diagram, Expr, ExprKind, Leaf, RuleId, Term};

/// `Built`, the value of a token or of any rule, and `TreeBuilder`.
pub(super) fn tree_builder(
    model: &Model,
    scratch: &mut Scratch,
    has_short_cuts: bool,
) -> TokenStream {
    let types = Types::of_tree(model);
    let mut replay = Replay { types, scratch };
    let mut functions = Vec::new();
    for (id, rule) in model.written_rules() {
        let function = format_ident!("build_{}", rule.snake);
        let name = &rule.name;
        let body = replay.rule(id, Kept::InField).body();
        functions.push(quote! {
            fn #function(&mut self, mut handle: handle::Handle<'_, Built<'a>>) -> Built<'a> {
                Built::#name({ #body })
            }
        });
    }
    let names = model.written_rules().map(|(_, rule)| &rule.name);
    let nodes = model.written_rules().map(|(rule, _)| types.held(rule));
    let getters = getters(model, |rule| types.held(rule));
    let dispatch = dispatch(model);
    // The enums of a compact tree may have no lifetime at all.
    let lifetime = (model.style == TreeStyle::Compact).then(|| quote!(_Arena(&'a Bump),));
    let first_attempt = if has_short_cuts {
        quote!(short_cuts::ShortCuts(Self::new(arena, input)))
    } else {
        quote!(Self::new(arena, input))
    };
    quote! {
        #[derive(Clone, Copy)]
        enum Built<'a> { Token, #lifetime #(#names(#nodes)),* }

        impl<'a> Built<'a> { #getters }

        struct TreeBuilder<'a> {
            arena: &'a Bump,
            source: &'a text::Source<'a>,
            scratch: Scratch<'a>,
        }

        impl<'a> runtime::build::Build for TreeBuilder<'a> {
            type Value = Built<'a>;
            type Error = core::convert::Infallible;
            const IGNORES_AMBIGUITY: bool = true;

            #[inline(always)]
            fn token(&mut self, _: runtime::token::Token) -> Built<'a> { Built::Token }

            #[inline(never)]
            fn node(&mut self, rule: u32, decisions: &[u32], children: alloc::vec::Drain<'_, runtime::build::Child<Built<'a>>>, _: Span, before: u32) -> Result<Built<'a>, Self::Error> {
                let handle = handle::Handle::new(decisions, children, before);
                Ok(#dispatch)
            }
        }

        impl<'a> TreeBuilder<'a> {
            fn new(arena: &'a Bump, input: &'a str) -> Self {
                Self { arena, source: text::source(arena, input), scratch: Scratch::default() }
            }

            /// The tree and the first `most` errors.
            #[inline(never)]
            fn parse(start: u32, arena: &'a Bump, input: &'a str, most: usize) -> Recovered<Built<'a>> {
                let first = || entry::attempt::<tables::Grammar, _>(start, &mut <tables::Grammar as entry::Language>::lexer(input), &mut #first_attempt);
                match entry::check_length::<TokenKind>(input).ok().and_then(|()| first()) {
                    None => entry::mended::<tables::Grammar, _>(start, input, most, |tokens| {
                        entry::attempt::<tables::Grammar, _>(start, &mut runtime::token::Listed(&tokens, input.len()), &mut Self::new(arena, input))
                    }),
                    tree => Recovered { tree, errors: Vec::new() },
                }
            }

            #(#functions)*
        }
    }
}

/// The same for actions.
pub(super) fn value_builder(model: &Model, methods: &Methods) -> TokenStream {
    let mut replay = Replay {
        types: Types {
            model,
            product: Product::Values,
        },
        scratch: &mut Scratch::default(),
    };
    let mut functions = Vec::new();
    for (id, rule) in model.written_rules() {
        let function = format_ident!("build_{}", rule.snake);
        let name = &rule.name;
        let body = action(&mut replay, id, None, methods).body();
        functions.push(quote! {
            fn #function(&mut self, mut handle: handle::Handle<'_, Built<'a, A>>) -> Result<Built<'a, A>, A::Error> {
                let value = { #body };
                value.map(Built::#name)
            }
        });
    }
    let names = model.written_rules().map(|(_, rule)| &rule.name);
    let values = model
        .written_rules()
        .map(|(rule, _)| model.action_type(rule));
    let getters = getters(model, |rule| {
        let value = model.action_type(rule);
        quote!(A::#value)
    });
    let dispatch = dispatch(model);
    quote! {
        use super::*;

        pub enum Built<'a, A: Actions<'a> + ?Sized> { Token, #(#names(A::#values)),* }

        impl<'a, A: Actions<'a> + ?Sized> Built<'a, A> { #getters }

        pub struct ValueBuilder<'a, 'b, A: ?Sized> {
            pub actions: &'b mut A,
            pub input: &'a str,
        }

        impl<'a, A: Actions<'a> + ?Sized> runtime::build::Build for ValueBuilder<'a, '_, A> {
            type Value = Built<'a, A>;
            type Error = A::Error;
            const IGNORES_AMBIGUITY: bool = true;

            fn token(&mut self, _: runtime::token::Token) -> Self::Value { Built::Token }

            fn node(&mut self, rule: u32, decisions: &[u32], children: alloc::vec::Drain<'_, runtime::build::Child<Self::Value>>, _: Span, before: u32) -> Result<Self::Value, A::Error> {
                let handle = handle::Handle::new(decisions, children, before);
                #dispatch
            }
        }

        impl<'a, A: Actions<'a> + ?Sized> ValueBuilder<'a, '_, A> {
            #(#functions)*
        }
    }
}

/// The method of `Built` that gives the value of `rule`.
fn getter(model: &Model, rule: RuleId) -> Ident {
    format_ident!("as_{}", model.rules[model.syntax.written(rule)].snake)
}

/// All those methods. A match on `Built` takes long to check if it has many variants, so each rule
/// has only one.
fn getters(model: &Model, value_type: impl Fn(RuleId) -> TokenStream) -> TokenStream {
    let getters = model.written_rules().map(|(id, rule)| {
        let getter = getter(model, id);
        let name = &rule.name;
        let value = value_type(id);
        quote!(#[inline] pub fn #getter(self) -> #value { unpack!(#name, self) })
    });
    getters.collect()
}

fn dispatch(model: &Model) -> TokenStream {
    let arms = model.rules.ids().map(|id| {
        let number = Literal::u32_unsuffixed(id.0);
        let rule = &model.rules[model.syntax.written(id)];
        let function = format_ident!("build_{}", rule.snake);
        quote!(#number => self.#function(handle))
    });
    quote!(match rule { #(#arms,)* _ => handle::mismatch() })
}

/// The `Result` of the action for `rule`: of its one method, or else of the method of the alternative
/// that is `known` or that the reader finds.
pub(super) fn action<'m, 's: 'm, R: Reader<'m, 's>>(
    reader: &mut R,
    rule: RuleId,
    known: Option<usize>,
    methods: &Methods,
) -> Code {
    let methods = &methods.0[rule];
    let call = |reader: &mut R, method: &Ident, sequence: &Sequence<'s>| {
        let names = sequence.fields().map(|(name, _)| name);
        let span = reader.spanned(sequence);
        span.map(|span| quote!(self.actions.#method(#(#names,)* #span)))
    };
    let arm = |reader: &mut R, variant: &Variant<'s>| {
        let method = &methods[variant.decision as usize];
        match variant.payload() {
            Payload::Span => {
                let span = reader.spanned(&variant.sequence);
                span.map(|span| quote!(self.actions.#method(#span)))
            }
            _ => call(reader, method, &variant.sequence),
        }
    };
    match (reader.types().model.reading_of(rule), known) {
        (Some((_, Body::Struct(sequence))), _) => call(reader, &methods[0], sequence),
        (Some((_, Body::Choice(_, variants))), Some(index)) => arm(reader, &variants[index]),
        (Some((_, Body::Choice(expr, variants))), None) => reader.choice(expr, variants, &arm),
        _ => unreachable!("each rule of a full model is a struct or a choice"),
    }
}

/// Writes the code that goes through a variable `handle`.
pub(super) struct Replay<'r, 'm, 's> {
    pub(super) types: Types<'m, 's>,
    pub(super) scratch: &'r mut Scratch,
}

impl<'s> Replay<'_, '_, 's> {
    fn arms(
        &mut self,
        variants: &[Variant<'s>],
        arm: Arm<'_, 's, Self>,
        otherwise: &TokenStream,
    ) -> TokenStream {
        let arms = variants.iter().map(|variant| {
            let decision = Literal::u32_unsuffixed(variant.decision);
            let value = arm(self, variant).expr();
            quote!(#decision => #value)
        });
        quote!(match handle.decide() { #(#arms,)* _ => #otherwise })
    }

    /// A list whose length is known before its items are read. `item` may use their `index`.
    fn counted(&self, length: &TokenStream, item: &TokenStream) -> Code {
        match self.types.product {
            Product::Tree => {
                quote!(&*self.arena.alloc_slice_fill_with(#length, |index| { #item })).into()
            }
            _ => quote!((0..#length).map(|index| { #item }).collect()).into(),
        }
    }
}

impl<'m, 's> Reader<'m, 's> for Replay<'_, 'm, 's> {
    fn types(&self) -> Types<'m, 's> {
        self.types
    }

    fn start(&mut self) -> TokenStream {
        quote!(let start = handle.start();)
    }

    fn span(&mut self) -> TokenStream {
        quote!(handle.span(start))
    }

    fn literal(&mut self, _: &Leaf) -> Code {
        quote!(handle.child().span).into()
    }

    fn pass_all(&mut self, leaves: &[&Leaf]) -> TokenStream {
        let count = Literal::usize_unsuffixed(leaves.len());
        quote!(handle.pass(#count);)
    }

    fn token_at(&self, span: TokenStream) -> TokenStream {
        match self.types.product {
            Product::Tree => quote!(text::token(self.arena, self.source, #span)),
            _ => quote!(text::lexeme(self.input, #span)),
        }
    }

    fn call(&mut self, _: &Expr<Term>, rule: RuleId, kept: Kept) -> Code {
        let getter = getter(self.types.model, rule);
        let held = quote!(handle.child().value.#getter());
        if kept == Kept::InList && self.types.product == Product::Tree {
            self.types.unhold(rule, held).into()
        } else {
            held.into()
        }
    }

    fn choice(&mut self, _: &Expr<Term>, variants: &[Variant<'s>], arm: Arm<'_, 's, Self>) -> Code {
        self.arms(variants, arm, &quote!(handle::mismatch())).into()
    }

    fn option(
        &mut self,
        _: &Expr<Term>,
        present: &dyn Fn(&mut Self) -> Code,
        absent: TokenStream,
    ) -> Code {
        let present = present(self).body();
        quote!(if handle.decide() == 1 { #present } else { #absent }).into()
    }

    fn repeat(&mut self, repetition: &Repetition<'s>) -> Code {
        let Repetition {
            expr, first, item, ..
        } = repetition;
        let first = first
            .as_ref()
            .map(|first| self.value(first, Kept::InList).expr());
        let value = self.value(item, Kept::InList);
        if first.is_none() && expr.children().into_iter().all(has_no_operator) {
            return self.counted(&quote!(handle.rounds()), &value.body());
        }
        let Collector { open, list, close } = self.scratch.collector(self.types, item);
        let push = |value| quote!(let item = #value; #list.push(item););
        let first = first.map(push);
        let round = push(value.expr());
        Code {
            steps: quote!(#open #first while handle.decide() == 1 { #round }),
            value: close,
        }
    }

    fn separated(&mut self, list: &Separated<'s>) -> Code {
        let separator = self.items(&list.separator.0, Kept::InField);
        let item = self.value(&list.item, Kept::InList).body();
        self.counted(
            &quote!(handle.rounds() + 1),
            &quote!(if index > 0 { #separator } #item),
        )
    }

    fn path(&mut self, _: &Expr<Term>, _: &Diagram<Term>, steps: TypeId) -> Code {
        let Collector { open, list, close } =
            self.scratch.collector(self.types, &Shape::Part(steps));
        let variants = self.types.model.types[steps].body.variants();
        let step = self.arms(
            variants,
            &|this, variant| this.variant(steps, variant),
            &quote!(break),
        );
        Code {
            steps: quote!(#open loop { let step = #step; #list.push(step); }),
            value: close,
        }
    }
}

fn has_no_operator(expr: &Expr<Term>) -> bool {
    match &expr.kind {
        ExprKind::Atom(_) => true,
        ExprKind::Sequence(items) => items.iter().all(has_no_operator),
        _ => false,
    }
}
