//! Rust source in pieces: modules of generated items, of support code, or of both.

use proc_macro2::TokenStream;

use crate::source::Diagnostic;

/// A file of the engine or of the support code, with the name of the module that it becomes.
pub(super) type File = (&'static str, &'static str);

macro_rules! files {
    ($folder:literal: $($name:literal)*) => {
        [$(($name, include_str!(concat!($folder, $name, ".rs")))),*]
    };
}

pub(super) const ENGINE: &[File] = &files!("../runtime/engine/":
    "build" "continuation" "diagnose" "drive" "excerpt" "layout" "parse" "probe" "recover" "report" "scan" "token");
pub(super) const FORMAT: &str = include_str!("../tables/format.rs");
/// The support code that needs no generated items beside it.
pub(super) const SUPPORT: &[File] = &files!("support/": "bytes" "entry" "error" "handle" "text");
pub(super) const WALK: &str = include_str!("support/walk.rs");
pub(super) const FEED: &str = include_str!("support/feed.rs");
pub(super) const FUSED: &str = include_str!("support/fused.rs");
pub(super) const QUICK: &str = include_str!("support/quick.rs");

/// The inside of a module.
#[derive(Default)]
pub(super) struct Module(String);

impl Module {
    /// Starts with a file, whose tests are left out.
    pub(super) fn of(file: &str) -> Self {
        let code = file.split("\n#[cfg(test)]").next().unwrap_or(file).replace("\r\n", "\n");
        // Only a crate's root could declare `alloc` for all of its modules.
        Self(code.replacen("\nuse alloc::", "\nextern crate alloc;\nuse alloc::", 1))
    }

    pub(super) fn text(mut self, text: &str) -> Self {
        if !self.0.is_empty() {
            self.0.push('\n');
        }
        self.0.push_str(text);
        self
    }

    pub(super) fn items(self, items: TokenStream) -> Result<Self, Diagnostic> {
        let file = syn::parse2(items).map_err(|error| {
            Diagnostic::refusal(format!("the generated code is not Rust: {error}")).note("this is a fault in elr")
        })?;
        Ok(self.text(&spaced(&prettyplease::unparse(&file))))
    }

    /// `head` is what stands before the brace, such as `mod name`.
    pub(super) fn nest(self, head: &str, inner: &Self) -> Self {
        let lines = inner.0.lines().flat_map(|line| [if line.is_empty() { "" } else { "    " }, line, "\n"]);
        self.text(&format!("{head} {{\n{}}}\n", lines.collect::<String>()))
    }

    pub(super) fn finish(self) -> String {
        self.0
    }
}

/// Puts an empty line after each item that has a body.
fn spaced(code: &str) -> String {
    const ITEMS: [&str; 8] = ["///", "#[", "pub ", "fn ", "impl", "struct ", "enum ", "macro_rules!"];
    let (mut out, mut after_brace) = (String::new(), false);
    for line in code.lines() {
        if after_brace && ITEMS.iter().any(|item| line.trim_start().starts_with(item)) {
            out.push('\n');
        }
        out.extend([line, "\n"]);
        after_brace = line.trim_start() == "}";
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_module_of_the_engine_is_embedded() {
        let lines = include_str!("../runtime/engine/mod.rs").lines().filter(|line| !line.starts_with("//"));
        let declared = lines.filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'));
        let declared: Vec<_> = declared.filter(|&name| name != "tests").collect();
        assert_eq!(declared, super::ENGINE.iter().map(|file| file.0).collect::<Vec<_>>());
    }
}
