//! The public functions of a generated module, for each start rule.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Engine;
use super::descent::TopDown;
use super::docs::{code, doc};
use super::model::{Model, Scope};
use super::types::{Product, Types};

pub(super) struct Api<'a, 's> {
    pub(super) model: &'a Model<'s>,
    pub(super) engine: Engine,
    /// With the expression that makes the feed for `input`.
    pub(super) descent: Option<(&'a TopDown, TokenStream)>,
}

impl Api<'_, '_> {
    /// The first start rule has the plain names. If there are several, each also has names of its own.
    pub(super) fn functions(&self) -> TokenStream {
        let (starts, mut scope) = (&self.model.syntax.starts, Scope::default());
        let mut functions = self.of_start(0, "", &mut scope);
        for (index, &rule) in starts.iter().enumerate().filter(|_| starts.len() > 1) {
            functions.extend(self.of_start(
                index,
                &format!("_{}", self.model.rules[rule].snake),
                &mut scope,
            ));
        }
        functions
    }

    fn of_start(&self, index: usize, infix: &str, scope: &mut Scope) -> TokenStream {
        let rule = self.model.syntax.starts[index];
        let (name, start) = (
            &self.model.of_rule(rule).name,
            Literal::usize_unsuffixed(index),
        );
        let node = Types {
            model: self.model,
            product: Product::Tree,
        }
        .named(self.model.rules[rule].id);
        let [
            parse,
            parse_recovering,
            parse_tokens,
            parse_with,
            tokens,
            skipped,
        ] = [
            ("parse", ""),
            ("parse", "_recovering"),
            ("parse", "_tokens"),
            ("parse", "_with"),
            ("tokens", ""),
            ("skipped", ""),
        ]
        .map(|(front, back)| scope.field(&format!("{front}{infix}{back}")));
        let written = code(&self.model.syntax.rules[rule].name.text);
        let docs = [
            format!(
                "Parses all of `input` as {written}. The tree lives in `arena`, and borrows its tokens from `input`."
            ),
            format!(
                "Like [`{parse}`], but goes on after errors. Each says what was made up and skipped for it."
            ),
            format!(
                "Like [`{parse}`], but takes the tokens from another lexer, each with its place in `input`."
            ),
            format!(
                "Parses all of `input` as {written}, and calls `actions` in place of building a tree."
            ),
            format!("All tokens of `input`, literals too, if it parses as {written}."),
            format!(
                "The white space and the comments in `input`, each match by itself, if it parses as {written}."
            ),
        ];
        let [
            parse_doc,
            parse_recovering_doc,
            parse_tokens_doc,
            parse_with_doc,
            tokens_doc,
            skipped_doc,
        ] = docs.map(|text| doc(&text));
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
            pub fn #parse_recovering<'a>(arena: &'a Bump, input: &'a str) -> Recovered<#node> {
                #descent
                let Recovered { tree: built, errors } = TreeBuilder::parse(#start, arena, input, usize::MAX);
                Recovered { tree: built.map(|built| *unpack!(#name, built)), errors }
            }

            #parse_tokens_doc
            pub fn #parse_tokens<'a>(
                arena: &'a Bump,
                input: &'a str,
                tokens: impl IntoIterator<Item = (TokenKind, Span)>,
            ) -> Result<#node, ParseError> {
                let tokens = tokens.into_iter().map(|(kind, span)| (kind as u32, span));
                let built = entry::own::<tables::Grammar, _>(#start, input, tokens, &mut TreeBuilder::new(arena, input))?;
                Ok(*unpack!(#name, built))
            }

            #parse_with_doc
            pub fn #parse_with<'a, A: Actions<'a> + ?Sized>(actions: &mut A, input: &'a str) -> Result<A::#name, A::Error> {
                use act::Built;
                let built = entry::once::<tables::Grammar, _>(#start, input, &mut act::ValueBuilder { actions, input })?;
                Ok(unpack!(#name, built))
            }

            #tokens_doc
            pub fn #tokens(input: &str) -> Result<Vec<(TokenKind, Span)>, ParseError> {
                entry::public_tokens::<tables::Grammar>(#start, input)
            }

            #skipped_doc
            pub fn #skipped(input: &str) -> Result<Vec<Span>, ParseError> {
                entry::skipped::<tables::Grammar>(#start, input)
            }
        }
    }

    /// An attempt by recursive descent, if there is one.
    fn descend(&self, index: usize) -> Option<TokenStream> {
        let (top_down, feed) = self.descent.as_ref()?;
        let function = top_down.start(index);
        Some(quote!(Descent::run(arena, input, #feed, Descent::#function)))
    }

    fn parse_body(&self, index: usize) -> TokenStream {
        let (name, start) = (
            &self.model.of_rule(self.model.syntax.starts[index]).name,
            Literal::usize_unsuffixed(index),
        );
        let by_tables = quote!(let built = entry::first_error(TreeBuilder::parse(#start, arena, input, 1))?; Ok(*unpack!(#name, built)));
        let (Some((top_down, _)), Some(descend)) = (&self.descent, self.descend(index)) else {
            return by_tables;
        };
        let function = top_down.start(index);
        match self.engine {
            Engine::Lr => quote!(if let Ok(tree) = #descend { return Ok(tree); } #by_tables),
            // The tables find the error, or else the tokens that the lexer could not tell without them.
            Engine::Ll => quote! {
                #descend.or_else(|_| {
                    let tokens = entry::tokens::<tables::Grammar>(#start, input)?;
                    let feed = feed::Lexed::new(runtime::token::Listed(&tokens, input.len()), lexer::can_follow);
                    Descent::run(arena, input, feed, Descent::#function).map_err(|at| entry::too_deep(at, input))
                })
            },
        }
    }
}
