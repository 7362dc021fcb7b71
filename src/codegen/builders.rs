//! The builders that the LR engine calls: each goes through a handle by its decisions, and makes a
//! node of the tree or calls an action.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::actions::Methods;
use super::listing::Listing;
use super::model::{Body, Model, Payload, Sequence, TreeStyle, Variant};
use super::reader::{Code, Kept, Reader};
use super::replay::{Replay, getter};
use super::scratch::Scratch;
use super::types::{Product, Types};
use crate::grammar::RuleId;

/// `Built`, the value of a token or of any rule, and `TreeBuilder`.
pub(super) fn tree_builder(model: &Model, scratch: &mut Scratch, has_short_cuts: bool) -> String {
    let types = Types::of_tree(model);
    let functions = model.written_rules().map(|(id, rule)| {
        let function = format_ident!("build_{}", rule.snake);
        let name = &rule.name;
        let mut replay = Replay::of_whole_rule(types, scratch, id);
        let body = replay.rule(id, Kept::InField).expr();
        quote! {
            fn #function(&mut self, handle: &mut handle::Handle<Built<'a>>, span: Span) -> Built<'a> {
                Built::#name(#body)
            }
        }
    });
    let functions = Listing::default().dense_each(functions).finish();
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
    let getter_macro = getter_macro();
    let frame = quote! {
        #getter_macro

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
            fn node(&mut self, rule: u32, decisions: &[u32], children: alloc::vec::Drain<'_, runtime::build::Child<Built<'a>>>, span: Span, before: u32) -> Result<Built<'a>, Self::Error> {
                let handle = &mut handle::Handle::new(decisions, children, before);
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
        }
    };
    let head = "impl<'a> TreeBuilder<'a>";
    Listing::default()
        .dense(frame)
        .nest(head, &functions)
        .finish()
}

/// The same for actions.
pub(super) fn value_builder(model: &Model, methods: &Methods) -> String {
    let types = Types {
        model,
        product: Product::Values,
    };
    let scratch = &mut Scratch::default();
    let functions = model.written_rules().map(|(id, rule)| {
        let function = format_ident!("build_{}", rule.snake);
        let name = &rule.name;
        let mut replay = Replay::of_whole_rule(types, scratch, id);
        let body = action(&mut replay, id, None, methods).body();
        quote! {
            fn #function(&mut self, handle: &mut handle::Handle<Built<'a, A>>, span: Span) -> Result<Built<'a, A>, A::Error> {
                let value = { #body };
                value.map(Built::#name)
            }
        }
    });
    let functions = Listing::default().dense_each(functions).finish();
    let names = model.written_rules().map(|(_, rule)| &rule.name);
    let values = model
        .written_rules()
        .map(|(rule, _)| model.action_type(rule));
    let getters = getters(model, |rule| {
        let value = model.action_type(rule);
        quote!(A::#value)
    });
    let dispatch = dispatch(model);
    let frame = quote! {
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

            fn node(&mut self, rule: u32, decisions: &[u32], children: alloc::vec::Drain<'_, runtime::build::Child<Self::Value>>, span: Span, before: u32) -> Result<Self::Value, A::Error> {
                let handle = &mut handle::Handle::new(decisions, children, before);
                #dispatch
            }
        }
    };
    let head = "impl<'a, A: Actions<'a> + ?Sized> ValueBuilder<'a, '_, A>";
    Listing::default()
        .dense(frame)
        .nest(head, &functions)
        .finish()
}

/// The [`getter`] of each rule. A match on `Built` takes long to check if it has many variants, so each rule
/// has only one.
fn getters(model: &Model, value_type: impl Fn(RuleId) -> TokenStream) -> TokenStream {
    let getters = model.written_rules().map(|(id, rule)| {
        let getter = getter(model, id);
        let name = &rule.name;
        let value = value_type(id);
        quote!(#getter #name #value;)
    });
    quote!(getters! { #(#getters)* })
}

/// The macro that [`getters`] calls. It stands before all builders.
fn getter_macro() -> TokenStream {
    quote! {
        macro_rules! getters {
            ($($getter:ident $variant:ident $value:ty;)*) => {$(
                #[inline]
                pub fn $getter(handle: &mut handle::Handle<Self>, passed: usize) -> $value {
                    unpack!($variant, handle.value_after(passed))
                }
            )*};
        }
    }
}

fn dispatch(model: &Model) -> TokenStream {
    let arms = model.rules.ids().map(|id| {
        let number = Literal::u32_unsuffixed(id.0);
        let rule = &model.rules[model.syntax.written(id)];
        let function = format_ident!("build_{}", rule.snake);
        quote!(#number => self.#function(handle, span))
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
        if let Some(values) = reader.values_in_span(sequence) {
            return quote!(self.actions.#method(#(#values,)* span)).into();
        }
        let names = sequence.fields().map(|(name, _)| name);
        let span = reader.spanned(sequence);
        span.map(|span| quote!(self.actions.#method(#(#names,)* #span)))
    };
    let arm = |reader: &mut R, variant: &Variant<'s>| {
        let method = &methods[variant.decision as usize];
        match variant.payload() {
            Payload::Span => {
                let span = reader.only_span(&variant.sequence);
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
