//! The public functions of a generated module, for each start rule. All but `parse` are generic or
//! `#[inline]`, which leaves them uncompiled unless they are used.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Engine;
use super::descent::TopDown;
use super::docs::{code, doc};
use super::model::{Model, Scope};
use super::types::Types;
use crate::grammar::RuleId;

pub(super) struct Api<'a, 's> {
    pub(super) model: &'a Model<'s>,
    /// The model that `Actions` follows, which is always a full one.
    pub(super) actions: &'a Model<'s>,
    pub(super) has_actions: bool,
    pub(super) engine: Engine,
    /// With the expression that makes the feed for `input`.
    pub(super) descent: Option<(&'a TopDown, TokenStream)>,
}

/// A start rule, as one set of public functions serves it.
pub(super) struct Start {
    /// Its number in the tables.
    pub(super) index: usize,
    pub(super) rule: RuleId,
    /// What stands after the verb in the names of its functions: `_value` in `parse_value_with`.
    pub(super) infix: String,
    pub(super) parse: Ident,
    parse_recovering: Ident,
    parse_tokens: Ident,
    parse_with: Ident,
    tokens: Ident,
    skipped: Ident,
}

impl Start {
    /// The first start rule has the plain names. If there are several, each also has names of its own.
    pub(super) fn all(model: &Model) -> Vec<Self> {
        let rules = &model.syntax.starts;
        let mut scope = Scope::default();
        let mut start = |index: usize, infix: String| Self {
            index,
            rule: rules[index],
            parse: scope.field(&format!("parse{infix}")),
            parse_recovering: scope.field(&format!("parse{infix}_recovering")),
            parse_tokens: scope.field(&format!("parse{infix}_tokens")),
            parse_with: scope.field(&format!("parse{infix}_with")),
            tokens: scope.field(&format!("tokens{infix}")),
            skipped: scope.field(&format!("skipped{infix}")),
            infix,
        };
        let mut all = vec![start(0, String::new())];
        if rules.len() > 1 {
            for (index, &rule) in rules.iter().enumerate() {
                all.push(start(index, format!("_{}", model.rules[rule].snake)));
            }
        }
        all
    }
}

impl Api<'_, '_> {
    pub(super) fn functions(&self) -> TokenStream {
        let starts = Start::all(self.model);
        starts.iter().map(|start| self.of_start(start)).collect()
    }

    /// The tree of `rule` that a variable `built` holds.
    pub(super) fn unpacked(&self, rule: RuleId) -> TokenStream {
        let name = &self.model.rules[rule].name;
        Types::of_tree(self.model).unhold(rule, quote!(unpack!(#name, built)))
    }

    fn of_start(&self, start: &Start) -> TokenStream {
        let &Start { index, rule, .. } = start;
        let Start {
            parse,
            parse_recovering,
            parse_tokens,
            parse_with,
            tokens,
            skipped,
            ..
        } = start;
        let start = Literal::usize_unsuffixed(index);
        let name = &self.model.rules[rule].name;
        let node = Types::of_tree(self.model).rule(rule);
        let value = self.actions.action_type(rule);
        let unpacked = self.unpacked(rule);
        let written = code(&self.model.syntax.rules[rule].name.text);

        let parse_doc = doc(&format!(
            "Parses all of `input` as {written}. The tree lives in `arena`, and borrows its tokens from `input`."
        ));
        let parse_recovering_doc = doc(&format!(
            "Like [`{parse}`], but goes on after errors. Each says what was made up and skipped for it."
        ));
        let parse_tokens_doc = doc(&format!(
            "Like [`{parse}`], but takes the tokens from another lexer, each with its place in `input`."
        ));
        let parse_with_doc = doc(&format!(
            "Parses all of `input` as {written}, and calls `actions` in place of building a tree."
        ));
        let tokens_doc = doc(&format!(
            "All tokens of `input`, literals too, if it parses as {written}."
        ));
        let skipped_doc = doc(&format!(
            "The white space and the comments in `input`, each match by itself, if it parses as {written}."
        ));

        let parse_with = self.has_actions.then(|| quote! {
            #parse_with_doc
            pub fn #parse_with<'a, A: Actions<'a> + ?Sized>(actions: &mut A, input: &'a str) -> Result<A::#value, A::Error> {
                use act::Built;
                let built = entry::once::<tables::Grammar, _>(#start, input, &mut act::ValueBuilder { actions, input })?;
                Ok(unpack!(#name, built))
            }
        });
        let body = self.parse_body(index);
        let descent = self.descend(index).map(|descend| {
            quote!(if entry::check_length::<TokenKind>(input).is_ok() {
                if let Ok(tree) = #descend { return Recovered { tree: Some(tree), errors: Vec::new() }; }
            })
        });
        quote! {
            #parse_doc
            pub fn #parse<'a>(arena: &'a Bump, input: &'a str) -> Result<#node, ParseError> {
                entry::check_length::<TokenKind>(input)?;
                #body
            }

            #parse_recovering_doc
            #[inline]
            pub fn #parse_recovering<'a>(arena: &'a Bump, input: &'a str) -> Recovered<#node> {
                #descent
                let Recovered { tree: built, errors } = TreeBuilder::parse(#start, arena, input, usize::MAX);
                Recovered { tree: built.map(|built| #unpacked), errors }
            }

            #parse_tokens_doc
            pub fn #parse_tokens<'a>(
                arena: &'a Bump,
                input: &'a str,
                tokens: impl IntoIterator<Item = (TokenKind, Span)>,
            ) -> Result<#node, ParseError> {
                let tokens = tokens.into_iter().map(|(kind, span)| (kind as u32, span));
                let built = entry::own::<tables::Grammar, _>(#start, input, tokens, &mut TreeBuilder::new(arena, input))?;
                Ok(#unpacked)
            }

            #parse_with

            #tokens_doc
            #[inline]
            pub fn #tokens(input: &str) -> Result<Vec<(TokenKind, Span)>, ParseError> {
                entry::public_tokens::<tables::Grammar>(#start, input)
            }

            #skipped_doc
            #[inline]
            pub fn #skipped(input: &str) -> Result<Vec<Span>, ParseError> {
                entry::skipped::<tables::Grammar>(#start, input)
            }
        }
    }

    /// An attempt by recursive descent, if there is one.
    fn descend(&self, index: usize) -> Option<TokenStream> {
        let (top_down, feed) = self.descent.as_ref()?;
        let function = top_down.start(self.model, index);
        Some(quote!(Descent::run(arena, input, #feed, Descent::#function)))
    }

    fn parse_body(&self, index: usize) -> TokenStream {
        let start = Literal::usize_unsuffixed(index);
        let unpacked = self.unpacked(self.model.syntax.starts[index]);
        let by_tables = quote!(let built = entry::first_error(TreeBuilder::parse(#start, arena, input, 1))?; Ok(#unpacked));
        let (Some((top_down, _)), Some(descend)) = (&self.descent, self.descend(index)) else {
            return by_tables;
        };
        let function = top_down.start(self.model, index);
        match self.engine {
            Engine::Lr => quote!(if let Ok(tree) = #descend { return Ok(tree); } #by_tables),
            // The tables find the error, or else the tokens that the lexer could not tell without them.
            Engine::Ll => quote! {
                #descend.or_else(|_| {
                    let tokens = entry::tokens::<tables::Grammar>(#start, input)?;
                    let feed = feed::Lexed::new(runtime::token::Listed(&tokens, input.len()), lexer::Followers);
                    Descent::run(arena, input, feed, Descent::#function).map_err(|at| entry::too_deep(at, input))
                })
            },
        }
    }
}
