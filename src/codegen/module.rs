//! Rust source in pieces: modules of generated items, of support code, or of both.

use proc_macro2::TokenStream;

use super::dense;
use crate::source::Diagnostic;

/// A file of the engine or of the support code, with the name of the module that it becomes.
#[derive(Clone, Copy)]
pub(super) struct File(&'static str, &'static str);

macro_rules! files {
    ($folder:literal: $($name:literal)*) => {
        [$(File($name, include_str!(concat!($folder, $name, ".rs")))),*]
    };
}

pub(super) const ENGINE: &[File] = &files!("../runtime/":
    "build" "continuation" "diagnose" "drive" "excerpt" "layout" "parse" "probe" "recover" "report" "scan" "token");
pub(super) const FORMAT: File = files!("../runtime/": "format")[0];
/// The support code that needs no generated items beside it.
pub(super) const SUPPORT: &[File] = &files!("support/": "bytes" "entry" "error" "handle" "text");
pub(super) const ROOT: File = files!("support/": "root")[0];
pub(super) const WALK: File = files!("support/": "walk")[0];
pub(super) const FEED: File = files!("support/": "feed")[0];
pub(super) const FUSED: File = files!("support/": "fused")[0];
pub(super) const QUICK: File = files!("support/": "quick")[0];
pub(super) const TABLES: File = files!("support/": "tables")[0];

/// The files with items that users see. They keep their comments and their layout.
const PUBLIC: [&str; 5] = ["root", "error", "text", "token", "walk"];

/// The inside of a module.
#[derive(Default)]
pub(super) struct Module(String);

fn fault(error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::refusal(format!("the generated code is not Rust: {error}"))
        .note("this is a fault in elr")
}

impl Module {
    /// Starts with a file, whose tests are left out.
    pub(super) fn of(File(name, text): File) -> Result<Self, Diagnostic> {
        let code = text
            .split("\n#[cfg(test)]")
            .next()
            .unwrap_or(text)
            .replace("\r\n", "\n");
        // Only a crate's root could declare `alloc` for all of its modules.
        let code = code.replacen("\nuse alloc::", "\nextern crate alloc;\nuse alloc::", 1);
        Ok(if PUBLIC.contains(&name) {
            Self(code)
        } else {
            Self::default().dense(code.parse().map_err(fault)?)
        })
    }

    pub(super) fn text(mut self, text: &str) -> Self {
        if !self.0.is_empty() {
            self.0.push('\n');
        }
        self.0.push_str(text);
        self
    }

    /// Adds items for people to read.
    pub(super) fn pretty(self, items: TokenStream) -> Result<Self, Diagnostic> {
        Ok(self.text(&spaced(&prettyplease::unparse(
            &syn::parse2(items).map_err(fault)?,
        ))))
    }

    /// Adds items that only the compiler reads.
    pub(super) fn dense(self, items: TokenStream) -> Self {
        self.text(&dense::print(items))
    }

    /// `head` is what stands before the brace, such as `mod name`.
    pub(super) fn nest(self, head: &str, inner: &Self) -> Self {
        self.text(&format!("{head} {{\n{}}}\n", inner.0))
    }

    /// Adds a module for each file.
    pub(super) fn nest_all(self, keywords: &str, files: &[File]) -> Result<Self, Diagnostic> {
        files.iter().try_fold(self, |outer, &file| {
            Ok(outer.nest(&format!("{keywords} {}", file.0), &Self::of(file)?))
        })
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
        let lines = include_str!("../runtime/mod.rs")
            .lines()
            .filter(|line| !line.starts_with("//"));
        let declared = lines.filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'));
        let declared: Vec<_> = declared.filter(|&name| name != "tests").collect();
        assert_eq!(
            declared,
            super::ENGINE.iter().map(|file| file.0).collect::<Vec<_>>()
        );
    }
}
