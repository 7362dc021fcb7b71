//! The `Actions` trait: an associated type for each rule, and a method for each way to match one.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::{self, doc};
use super::listing::Listing;
use super::model::{Body, Model, Payload, Scope, Sequence, Standing};
use super::types::{Product, Types};
use crate::grammar::RuleId;
use crate::source::{Diagnostic, IdVec};

/// For each rule its one method, or one for each alternative if it is a choice.
pub(super) struct Methods(pub(super) IdVec<RuleId, Vec<Ident>>);

impl Methods {
    pub(super) fn new(model: &Model) -> Self {
        let mut scope = Scope::default();
        let mut methods = IdVec::<RuleId, Vec<Ident>>::default();
        for (id, rule) in model.rules.entries() {
            if let Some(written) = model.syntax.rules[id].variant_of {
                methods.push(methods[written].clone());
                continue;
            }
            let variants = model
                .node_of(id)
                .map_or(Vec::new(), |node| model.variants(node));
            let mut words: Vec<_> = variants
                .iter()
                .map(|one| format!("{}_{}", rule.snake, one.name))
                .collect();
            if words.is_empty() {
                words.push(rule.snake.clone());
            }
            methods.push(words.iter().map(|word| scope.field(word)).collect());
        }
        Self(methods)
    }
}

/// Adds the trait, and the module `parts` with the types of its arguments.
pub(super) fn public_items(
    listing: Listing,
    model: &Model,
    methods: &Methods,
) -> Result<Listing, Diagnostic> {
    let types = Types {
        model,
        product: Product::Values,
    };
    let rules = model
        .written_rules()
        .map(|(rule, _)| rule_items(types, rule, &methods.0[rule]));
    let mut own = model.standing_as(Standing::Part);
    own.retain(|&id| !types.is_shared(&model.types[id]));
    let definitions = own.iter().map(|&id| types.definition(id));
    let parts = (!own.is_empty()).then(|| {
        quote! {
            /// The groups inside rules, as [`Actions`] get them.
            pub mod parts {
                use super::{parts, *};
                #(#definitions)*
            }
        }
    });
    let head = quote! {
        /// What to make of each rule, for parsing without a tree.
        ///
        /// A method runs once for each match, after those for the rules inside it and from left to right.
        /// None runs on input with a syntax error.
        pub trait Actions<'a> {
            /// Ends the parse: the fault of an action, or a syntax error.
            type Error: From<ParseError>;
        }
    };
    listing
        .pretty(head)?
        .pretty_members(rules)?
        .pretty(parts.unwrap_or_default())
}

fn rule_items(types: Types, rule: RuleId, methods: &[Ident]) -> TokenStream {
    let model = types.model;
    let syntax = model.syntax;
    let name = model.action_type(rule);
    let method = |method: &Ident, summary: String, sequence: Option<&Sequence>| {
        let summary = doc(&summary);
        let fields = sequence.into_iter().flat_map(Sequence::fields);
        let arguments = fields.map(|(field, shape)| {
            let argument = types.of(shape, &quote!(Self));
            quote!(#field: #argument)
        });
        quote!(#summary fn #method(&mut self, #(#arguments,)* span: Span) -> Result<Self::#name, Self::Error>;)
    };
    let (_, body) = model
        .reading_of(rule)
        .expect("each rule of a full model has a type");
    let methods = methods.iter().enumerate().map(|(i, name)| match body {
        Body::Struct(sequence) => method(name, docs::rule(syntax, rule), Some(sequence)),
        _ => {
            let variant = &body.variants()[i];
            let has_arguments = !matches!(variant.payload(), Payload::Span);
            let sequence = has_arguments.then_some(&variant.sequence);
            method(name, docs::items(syntax, &[variant.expr]), sequence)
        }
    });
    let summary = doc(&format!(
        "The value of {}.",
        docs::code(&syntax.rules[rule].name.text)
    ));
    quote!(#summary type #name; #(#methods)*)
}
