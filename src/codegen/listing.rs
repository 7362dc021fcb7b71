//! Rust source that is put together from text, from tokens and from nested modules.

use proc_macro2::TokenStream;

use super::dense;
use crate::source::Diagnostic;

/// The inside of a module.
#[derive(Default)]
pub(super) struct Listing(String);

impl Listing {
    pub(super) fn text(mut self, text: &str) -> Self {
        if !self.0.is_empty() {
            self.0.push('\n');
        }
        self.0.push_str(text);
        self
    }

    /// Adds items for people to read.
    pub(super) fn pretty(self, items: TokenStream) -> Result<Self, Diagnostic> {
        if items.is_empty() {
            return Ok(self);
        }
        let file = syn::parse2(items).map_err(|error| {
            Diagnostic::refusal(format!("the generated code is not Rust: {error}"))
                .note("this is a fault in elr")
        })?;
        Ok(self.text(&spaced(&prettyplease::unparse(&file))))
    }

    /// Adds items that only the compiler reads.
    pub(super) fn dense(self, items: TokenStream) -> Self {
        self.text(&dense::print(items))
    }

    /// `head` is what stands before the brace, such as `mod name`.
    pub(super) fn nest(self, head: &str, inner: &str) -> Self {
        self.text(&format!("{head} {{\n{inner}}}\n"))
    }

    /// Adds a module of items that only the compiler reads.
    pub(super) fn module(self, head: &str, items: TokenStream) -> Self {
        self.nest(head, &dense::print(items))
    }

    pub(super) fn finish(self) -> String {
        self.0
    }
}

/// Puts an empty line after each item that has a body.
fn spaced(code: &str) -> String {
    const ITEMS: [&str; 8] = [
        "///",
        "#[",
        "pub ",
        "fn ",
        "impl",
        "struct ",
        "enum ",
        "macro_rules!",
    ];
    let mut out = String::new();
    let mut after_brace = false;
    for line in code.lines() {
        if after_brace && ITEMS.iter().any(|item| line.trim_start().starts_with(item)) {
            out.push('\n');
        }
        out.extend([line, "\n"]);
        after_brace = line.trim_start() == "}";
    }
    out
}
