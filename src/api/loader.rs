//! Says where a grammar is and how to read it.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::context::Context;
use super::layers::{Request, read_layers};
use super::options::Options;
use super::{Engine, Error, Grammar, Method, Omit, Written};
use crate::notation::{Lines, Notation};
use crate::source::{Cancel, Diagnostic, Faults, FileId, Limit, Limits, Sources, write_file};

/// Where the text of a grammar or an overlay comes from.
#[derive(Clone, Debug)]
enum Source {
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
    grammar: Source,
    overlays: Vec<Source>,
    notation: Option<Notation>,
    lines: Lines,
    limits: Limits,
    options: Options,
    /// Holds no file yet, but the texts that stand in for files.
    sources: Sources,
}

impl Loader {
    fn new(grammar: Source) -> Self {
        Self {
            grammar,
            overlays: Vec::new(),
            notation: None,
            lines: Lines::ALL,
            limits: Limits::default(),
            options: Options::default(),
            sources: Sources::default(),
        }
    }

    /// The grammar in a file.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::new(Source::File(path.into()))
    }

    /// A grammar given as text. Messages call it `name`.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::new(Source::Text {
            name: name.into(),
            text: text.into(),
        })
    }

    /// Lays the overlay in a file over the grammar and the earlier overlays.
    pub fn overlay(mut self, path: impl Into<PathBuf>) -> Self {
        self.overlays.push(Source::File(path.into()));
        self
    }

    /// Like [`overlay`](Self::overlay), for an overlay given as text.
    pub fn overlay_text(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.overlays.push(Source::Text {
            name: name.into(),
            text: text.into(),
        });
        self
    }

    /// Adds a start rule. Those given here replace the grammar's own.
    pub fn start(mut self, rule: impl Into<String>) -> Self {
        self.options.starts.push(rule.into());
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

    /// Makes loading fail if `elr check` would show a warning, as `--deny-warnings` does.
    pub fn deny_warnings(mut self) -> Self {
        self.options.deny_warnings = true;
        self
    }

    /// Chooses the parser that [`Grammar::parser`] and [`Grammar::generate`] make.
    ///
    /// ```
    /// let ambiguous = elr::Loader::text("g.elr", r#"E = E "+" E | "n" ."#);
    /// let parser = ambiguous.engine(elr::Engine::Earley).load()?.parser()?;
    /// assert!(parser.parse(&elr::Bump::new(), "n + n + n").is_ok());
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn engine(mut self, engine: Engine) -> Self {
        self.options.engine = Some(engine);
        self
    }

    /// Sets the tokens of lookahead for [`Engine::Ll`], a machine or a table, as `--k` does.
    pub fn lookahead(mut self, tokens: usize) -> Self {
        self.options.lookahead = Some(tokens);
        self
    }

    /// Says how the LR parser is built.
    pub fn method(mut self, method: Method) -> Self {
        self.options.method = method;
        self
    }

    /// Makes the generated module use the shared runtime at a Rust path, such as `crate::rt`, and
    /// hold no copy of its own. [`runtime`](crate::runtime()) gives the source for that place.
    pub fn runtime(mut self, path: impl Into<String>) -> Self {
        self.options.runtime = Some(path.into());
        self
    }

    /// Chooses the types of the generated module's trees, as `--tree` does.
    ///
    /// ```
    /// let loader = elr::Loader::text("g.elr", r#"List = Item { "," Item } . Item = Word . Word = "a" | "b" ."#);
    /// let module = loader.tree(elr::Tree::Compact).load()?.generate()?;
    /// assert!(module.contains("pub items: &'a [Word]"));
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn tree(mut self, tree: super::Tree) -> Self {
        self.options.tree = tree;
        self
    }

    /// Asks for more on the types of the generated module's trees, as `--derive` does.
    pub fn derive(mut self, derives: impl IntoIterator<Item = super::Derive>) -> Self {
        self.options.derives.extend(derives);
        self
    }

    /// Leaves parts out of the generated module, so that it compiles faster.
    pub fn omit(mut self, parts: impl IntoIterator<Item = Omit>) -> Self {
        self.options.omitted.extend(parts);
        self
    }

    /// Gives the generated module a module `one_pass`, which calls actions without checking the
    /// input first.
    pub fn one_pass(mut self) -> Self {
        self.options.one_pass = true;
        self
    }

    /// Lets `cancel` stop the loading, and all later work on the grammar.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.limits.cancel = cancel.clone();
        self
    }

    /// Reads `text` in place of the file at `path`, wherever that file is named.
    pub(crate) fn substitute(mut self, path: PathBuf, text: String) -> Self {
        self.sources.substitute(path, text);
        self
    }

    /// Reads from these lines only.
    pub(crate) fn within(mut self, lines: Lines) -> Self {
        self.lines = lines;
        self
    }

    /// Reads the grammar and resolves its names.
    pub fn load(&self) -> Result<Grammar, Error> {
        self.read()?.resolve()
    }

    /// Reads the grammar and lays its overlays over it.
    pub(crate) fn read(&self) -> Result<Written, Error> {
        let mut sources = self.sources.clone();
        let mut warnings = Vec::new();
        let read = self.limits.with_stack(|| {
            let file = self.open(&self.grammar, &mut sources)?;
            let mut overlays = Vec::new();
            for overlay in &self.overlays {
                overlays.push(self.open(overlay, &mut sources)?);
            }
            let base = Request {
                file,
                lines: self.lines,
                notation: self.notation,
            };
            let layers = read_layers(&mut sources, base, &overlays, &self.limits, &mut warnings);
            Ok(layers.map(|layers| (layers, base, overlays)))
        });
        let context = Context::new(sources, self.limits.clone());
        match context.conclude(read.unwrap_or_else(|fault| Err(Faults::from(fault)))) {
            Ok((layers, base, overlays)) => Ok(Written {
                context,
                options: self.options.clone(),
                grammar: layers.grammar,
                notation: layers.notation,
                extended: layers.extended,
                base,
                overlays,
                warnings,
            }),
            Err(error) => Err(error.after(context.publish(warnings))),
        }
    }

    fn open(&self, source: &Source, sources: &mut Sources) -> Result<FileId, Diagnostic> {
        match source {
            Source::File(path) => sources.open(path, &self.limits),
            Source::Text { name, text } => {
                Ok(sources.add(name, text.strip_prefix('\u{feff}').unwrap_or(text)))
            }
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
        let grammar = self.load()?;
        // After a failure Cargo runs the script again in any case.
        for path in grammar.written.files() {
            println!("cargo:rerun-if-changed={}", path.display());
        }
        let module = grammar.generate()?;
        for warning in grammar.warnings() {
            for line in warning.trim_start_matches("warning: ").lines() {
                println!("cargo:warning={line}");
            }
        }
        let Some(folder) = std::env::var_os("OUT_DIR") else {
            let refusal = Diagnostic::refusal("`OUT_DIR` is not set")
                .help("call `build` from a build script, or use `Grammar::generate`");
            return Err(refusal.into());
        };
        let name = match &self.grammar {
            Source::File(path) => path.as_path(),
            Source::Text { name, .. } => Path::new(name),
        };
        let file = Path::new(name.file_name().unwrap_or("parser".as_ref())).with_extension("rs");
        Ok(write_file(&Path::new(&folder).join(file), &module)?)
    }
}
