//! Any text to a Rust identifier that is ASCII, no keyword, and new in its scope.

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::Ident;
use quote::format_ident;
use rustc_hash::FxHashMap;

/// Keywords of any edition, and what generated functions call their own fields and variables.
const TAKEN_FIELDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
    trait true try type typeof unsafe unsized use virtual where while yield span start handle";

/// The prelude, which a glob import of the module must not hide, and the module's own types.
const TAKEN_TYPES: &str = "Self AsMut AsRef Box Clone Copy Default Drop Eq Err ExactSizeIterator Extend Fn FnMut FnOnce \
    From Into IntoIterator Iterator None Ok Option Ord PartialEq PartialOrd Result Send Sized Some String Sync ToOwned \
    ToString TryFrom TryInto Unpin Vec Actions AnyFeed Built Bump Descent Error ErrorKind Event Feed Lexeme Node ParseError Recovered \
    Repair Scratch ShortCuts Span Token TokenKind TreeBuilder ValueBuilder Visitor Walk";

/// Names that have been given, each with the last number that was tried after it.
#[derive(Default)]
pub(crate) struct Scope(FxHashMap<String, u32>);

impl Scope {
    pub(crate) fn type_name(&mut self, text: &str) -> Ident {
        format_ident!("{}", self.fresh(type_stem(text)))
    }

    /// Whether a type can have this name without a number.
    pub(crate) fn is_free_type(&self, text: &str) -> bool {
        !self.0.contains_key(&type_stem(text))
    }

    pub(crate) fn variant(&mut self, text: &str) -> Ident {
        let mut name = camel(text);
        if name == "Self" {
            name.push('_');
        }
        format_ident!("{}", self.fresh(name))
    }

    /// A name for a field, a variable or a function.
    pub(crate) fn field(&mut self, text: &str) -> Ident {
        let mut name = snake(text);
        if is_among(TAKEN_FIELDS, &name) {
            name.push('_');
        }
        format_ident!("{}", self.fresh(name))
    }

    /// A name that will stand after a prefix, and so may be a keyword.
    pub(crate) fn suffix(&mut self, text: &str) -> String {
        self.fresh(snake(text))
    }

    fn fresh(&mut self, stem: String) -> String {
        let mut name = stem.clone();
        while self.0.contains_key(&name) {
            let number = self.0.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{}{number}", stem.trim_end_matches('_'));
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

fn type_stem(text: &str) -> String {
    let mut name = camel(text);
    if is_among(TAKEN_TYPES, &name) {
        name.push_str("Node");
    }
    name
}

fn is_among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|taken| taken == name)
}

fn camel(text: &str) -> String {
    snake(text).to_upper_camel_case()
}

/// Never empty, and starts with a letter.
pub(super) fn snake(text: &str) -> String {
    let name = deunicode::deunicode(text).to_snake_case();
    match name.chars().next() {
        Some('a'..='z') => name,
        Some(_) => format!("n{name}"),
        None => format!("u{:04x}", text.chars().next().map_or(0, u32::from)),
    }
}
