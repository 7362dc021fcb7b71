//! Rust source that is put together from text, from tokens and from nested modules.

use proc_macro2::TokenStream;
use quote::quote;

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
        Ok(self.text(&laid_out(items)?))
    }

    /// Adds `members` to the trait that the listing ends with. They come in groups, and each group is
    /// printed by itself, as the syntax tree of them all would take much memory.
    pub(super) fn pretty_members(
        mut self,
        members: impl Iterator<Item = TokenStream>,
    ) -> Result<Self, Diagnostic> {
        const CLOSER: &str = "}\n";
        debug_assert!(self.0.ends_with(CLOSER));
        self.0.truncate(self.0.len() - CLOSER.len());
        for group in members {
            let whole = laid_out(quote!(trait Any { #group }))?;
            let (_head, rest) = whole.split_once('\n').unwrap_or_default();
            self.0.push('\n');
            self.0.push_str(rest.strip_suffix(CLOSER).unwrap_or(rest));
        }
        self.0.push_str(CLOSER);
        Ok(self)
    }

    /// Adds items that only the compiler reads.
    pub(super) fn dense(self, items: TokenStream) -> Self {
        self.text(&dense::print(items))
    }

    /// The same for many items, each of which is made only when the last has been printed.
    pub(super) fn dense_each(mut self, items: impl Iterator<Item = TokenStream>) -> Self {
        self.0.extend(items.map(dense::print));
        self
    }

    /// `head` is what stands before the brace, such as `mod name`.
    pub(super) fn nest(self, head: &str, inner: &str) -> Self {
        let mut listing = self.text(head);
        listing.0.extend([" {\n", inner, "}\n"]);
        listing
    }

    /// Adds a module of items that only the compiler reads.
    pub(super) fn module(self, head: &str, items: TokenStream) -> Self {
        self.nest(head, &dense::print(items))
    }

    pub(super) fn finish(self) -> String {
        self.0
    }
}

fn laid_out(items: TokenStream) -> Result<String, Diagnostic> {
    let file = syn::parse2(items).map_err(|error| {
        Diagnostic::refusal(format!("the generated code is not Rust: {error}"))
            .note("this is a fault in elr")
    })?;
    Ok(spaced(&prettyplease::unparse(&file)))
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
