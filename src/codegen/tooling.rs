//! The module `tooling`: what formatters, language servers and readers of streams need beyond `parse`.
//!
//! It is a module of its own, so that none of its names can clash with those of the user. All its
//! functions are generic or `#[inline]`, which leaves them uncompiled unless they are used.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::api::Start;
use super::docs::{code, doc};
use super::model::{Model, Scope};
use super::types::Types;

pub(super) fn module(model: &Model) -> TokenStream {
    // `Start::all` gives the plain names first, so they never have to give way.
    let mut names = Names::default();
    let starts = Start::all(model);
    let functions = starts
        .iter()
        .map(|start| of_start(model, start, &mut names));
    quote! {
        /// The lossless view, printing, streams, bytes and the line index.
        pub mod tooling {
            use super::super::generated as tree;
            use super::runtime::{token, typed};
            use super::{Bump, Node, ParseError, TokenKind, alloc::string::String, tables};

            pub use typed::lines::LineIndex;
            pub use typed::{octets::Octets, stream::Record};
            pub use typed::error::{Found, Label};

            /// A tree with its errors, and all that the tree leaves out.
            pub type Lossless<'a, T> = typed::lossless::Lossless<'a, T, Node<'a>, TokenKind>;
            /// A step of a lossless walk.
            pub type Step<'a> = typed::lossless::Step<'a, Node<'a>, TokenKind>;
            /// A token, a comment or a run of white space.
            pub type Leaf<'a> = typed::lossless::Leaf<'a, TokenKind>;
            /// What a [`Leaf`] is.
            pub type LeafKind = typed::lossless::LeafKind<TokenKind>;
            /// Why a stream gives no record.
            pub type StreamError<E> = typed::stream::StreamError<E, TokenKind>;

            /// The source of a node, without its comments.
            pub fn print<'a>(node: impl Into<Node<'a>>) -> String {
                typed::source::print(&tables::LEXICON, node.into())
            }

            #(#functions)*
        }
    }
}

#[derive(Default)]
struct Names {
    functions: Scope,
    types: Scope,
}

fn of_start(model: &Model, start: &Start, names: &mut Names) -> TokenStream {
    let infix = &start.infix;
    let index = Literal::usize_unsuffixed(start.index);
    let types = Types::of_tree(model);
    let node = types.rule(start.rule);
    let written = code(&model.syntax.rules[start.rule].name.text);
    let parse = &start.parse;

    let variant = &model.rules[start.rule].name;
    let unpacked = types.unhold(start.rule, quote!(unpack!(#variant, built)));
    let build = names.functions.field(&format!("build{infix}"));
    let lossless = names.functions.field(&format!("parse{infix}_lossless"));
    let lossless_doc = doc(&format!(
        "Parses `input` as {written} whatever errors it has, and keeps every byte of it."
    ));
    let prefix = names.functions.field(&format!("parse{infix}_prefix"));
    let prefix_doc = doc(&format!(
        "Parses the longest front of `input` that is a {written}, and gives the text after its last token too."
    ));
    let bytes = names.functions.field(&format!("parse{infix}_bytes"));
    let bytes_doc = doc(&format!(
        "Parses bytes as {written}, each as the character with its number."
    ));
    let checked = names.functions.field(&format!("print{infix}_checked"));
    let records = names.types.type_name(&format!("records{infix}"));
    let records_doc = doc(&format!(
        "Reads one {written} after another from a stream of any length."
    ));
    quote! {
        #[inline] fn #build<'a>(arena: &'a Bump, input: &'a str, tokens: &[token::Token]) -> Option<tree::#node> {
            use super::{Built, TreeBuilder, entry};
            let tokens = &mut token::Listed(tokens, input.len());
            let built = entry::attempt::<tables::Grammar, _>(#index, tokens, &mut TreeBuilder::new(arena, input))?;
            Some(#unpacked)
        }

        #lossless_doc
        #[inline] pub fn #lossless<'a>(arena: &'a Bump, input: &'a str) -> Lossless<'a, tree::#node> {
            typed::lossless::view::<tables::Grammar, _, _>(#index, input, |tokens| Some(&*arena.alloc(#build(arena, input, tokens)?)))
        }

        #prefix_doc
        #[inline] pub fn #prefix<'a>(arena: &'a Bump, input: &'a str) -> Result<(tree::#node, &'a str), ParseError> {
            typed::stream::prefix::<tables::Grammar, _>(#index, input, |tokens| #build(arena, input, tokens))
        }

        #bytes_doc
        #[inline] pub fn #bytes<'a>(arena: &'a Bump, input: &'a [u8]) -> Result<Octets<'a, tree::#node>, ParseError> {
            typed::octets::parse(arena, input, tree::#parse)
        }

        /// Like [`print()`], but `None` unless the source parses to an equal tree. A tree that a
        /// program has changed may lack brackets, for example.
        #[inline] pub fn #checked<'a>(root: &'a tree::#node) -> Option<String> {
            let source = print(root);
            let is_equal = tree::#parse(&Bump::new(), &source).is_ok_and(|again| again.walk().0.equals(root.walk().0));
            is_equal.then_some(source)
        }

        #records_doc
        pub struct #records<R>(typed::stream::Stream<R>);

        impl<E, R: FnMut(&mut [u8]) -> Result<usize, E>> #records<R> {
            /// `read` works as `std::io::Read::read` does.
            pub fn new(read: R) -> Self {
                Self(typed::stream::Stream::new(read))
            }

            /// The next record, or `None` at the end. Reset the arena between calls to keep it small.
            pub fn next<'a>(&'a mut self, arena: &'a Bump) -> Result<Option<Record<'a, tree::#node>>, StreamError<E>> {
                self.0.next::<tables::Grammar, _>(#index, |text, tokens| #build(arena, text, tokens))
            }
        }
    }
}
