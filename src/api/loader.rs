//! Says where a grammar is and how to read it.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::{Error, Grammar};
use crate::grammar::Syntax;
use crate::library::{Workspace, write_file};
use crate::notation::{Lines, Notation};
use crate::source::{Diagnostic, FileId, Limit, Limits};

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Text { name: String, text: String },
}

/// Loads a grammar, with the options that the command line has.
///
/// ```
/// let grammar = elr::Loader::text("report.ebnf", r#"sum = number { "+" number } ."#)
///     .overlay_text("overlay.elr", "number = /[0-9]+/ .")
///     .load()?;
/// grammar.check()?;
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Loader {
    grammar: Origin,
    overlays: Vec<Origin>,
    starts: Vec<String>,
    notation: Option<Notation>,
    lines: Lines,
    limits: Limits,
}

impl Loader {
    fn new(grammar: Origin) -> Self {
        Self {
            grammar,
            overlays: Vec::new(),
            starts: Vec::new(),
            notation: None,
            lines: Lines::ALL,
            limits: Limits::default(),
        }
    }

    /// The grammar in a file.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::new(Origin::File(path.into()))
    }

    /// A grammar given as text. Messages call it `name`.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::new(Origin::Text {
            name: name.into(),
            text: text.into(),
        })
    }

    /// Lays the overlay in a file over the grammar and the earlier overlays.
    pub fn overlay(mut self, path: impl Into<PathBuf>) -> Self {
        self.overlays.push(Origin::File(path.into()));
        self
    }

    /// Like [`overlay`](Self::overlay), for an overlay given as text.
    pub fn overlay_text(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.overlays.push(Origin::Text {
            name: name.into(),
            text: text.into(),
        });
        self
    }

    /// Adds a start rule. Those given here replace the grammar's own.
    pub fn start(mut self, rule: impl Into<String>) -> Self {
        self.starts.push(rule.into());
        self
    }

    /// Names the grammar's notation, which its content decides otherwise.
    pub fn notation(mut self, notation: Notation) -> Self {
        self.notation = Some(notation);
        self
    }

    /// Reads the grammar from these lines of its file only, which count from 1.
    pub fn lines(mut self, lines: RangeInclusive<usize>) -> Self {
        self.lines = lines.into();
        self
    }

    /// Changes a limit.
    pub fn limit(mut self, limit: Limit, value: usize) -> Self {
        self.limits.set(limit, value);
        self
    }

    /// Reads the grammar and resolves its names.
    pub fn load(&self) -> Result<Grammar, Error> {
        let mut workspace = Workspace {
            limits: self.limits.clone(),
            ..Workspace::default()
        };
        match self.limits.with_stack(|| self.resolve(&mut workspace)) {
            Ok(syntax) => Ok(Grammar::new(workspace, syntax)),
            Err(fault) => Err(Error::new(
                &[workspace.warnings, vec![fault]].concat(),
                &workspace.sources,
            )),
        }
    }

    /// For a build script: writes the generated module to `OUT_DIR`.
    /// It is named after the grammar, so `src/json.elr` becomes `json.rs`.
    ///
    /// Cargo is told of the warnings, and to run the script again when the grammar or an overlay changes.
    ///
    /// ```no_run
    /// fn main() -> Result<(), elr::Error> {
    ///     elr::Loader::file("src/json.elr").build()
    /// }
    /// ```
    pub fn build(&self) -> Result<(), Error> {
        for origin in self.overlays.iter().chain([&self.grammar]) {
            if let Origin::File(path) = origin {
                println!("cargo:rerun-if-changed={}", path.display());
            }
        }
        let grammar = self.load()?;
        let source = grammar.generate()?;
        for line in grammar
            .warnings()
            .iter()
            .flat_map(|warning| warning.trim_start_matches("warning: ").lines())
        {
            println!("cargo:warning={line}");
        }
        let name = match &self.grammar {
            Origin::File(path) => path.as_path(),
            Origin::Text { name, .. } => Path::new(name),
        };
        let folder = std::env::var_os("OUT_DIR").ok_or_else(|| {
            Diagnostic::refusal("`OUT_DIR` is not set")
                .help("call `build` from a build script, or use `Grammar::generate`")
        });
        let file = Path::new(name.file_name().unwrap_or("parser".as_ref())).with_extension("rs");
        folder
            .and_then(|folder| write_file(&Path::new(&folder).join(file), &source))
            .map_err(|fault| grammar.error(fault))
    }

    fn resolve(&self, workspace: &mut Workspace) -> Result<Syntax, Diagnostic> {
        let mut open = |origin: &Origin| match origin {
            Origin::File(path) => workspace.open(path),
            Origin::Text { name, text } => Ok(workspace
                .sources
                .add(name, text.strip_prefix('\u{feff}').unwrap_or(text))),
        };
        let file = open(&self.grammar)?;
        let overlays: Vec<FileId> = self.overlays.iter().map(open).collect::<Result<_, _>>()?;
        let (grammar, _) = workspace.read(file, self.lines, self.notation, &overlays)?;
        workspace.resolve(&grammar, &self.starts)
    }
}
