//! Messages about a grammar, as values.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::source::{self, Colour, Sources};

/// An error or a warning about a grammar. `Display` prints it as the command line does.
///
/// ```
/// let error = elr::Loader::text("g.elr", "%start T\nS = \"a\" .").load().unwrap_err();
/// let diagnostic = &error.diagnostics()[0];
/// assert_eq!(diagnostic.message(), "there is no rule `T`");
/// let place = diagnostic.labels().next().unwrap();
/// assert_eq!((place.file(), place.line(), place.column()), ("g.elr", 1, 8));
/// ```
#[derive(Clone)]
pub struct Diagnostic {
    pub(crate) inner: source::Diagnostic,
    pub(crate) sources: Arc<Sources>,
}

/// Whether a [`Diagnostic`] stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The work goes on.
    Warning,
    /// The work has no result.
    Error,
}

/// A place that a [`Diagnostic`] speaks of.
#[derive(Clone, Copy)]
pub struct Label<'d> {
    inner: &'d source::Label,
    sources: &'d Sources,
}

impl Diagnostic {
    pub(super) fn new(inner: source::Diagnostic, sources: Arc<Sources>) -> Self {
        Self { inner, sources }
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        match self.inner.severity {
            source::Severity::Warning => Severity::Warning,
            source::Severity::Error | source::Severity::Refusal => Severity::Error,
        }
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// The places, of which the first is the main one. There is none for a file that cannot be read.
    pub fn labels(&self) -> impl Iterator<Item = Label<'_>> {
        self.inner.labels.iter().map(|inner| Label {
            inner,
            sources: &self.sources,
        })
    }

    /// Further facts, such as an input that shows a conflict.
    pub fn notes(&self) -> &[String] {
        &self.inner.notes
    }

    /// What the author can do about it.
    pub fn helps(&self) -> &[String] {
        &self.inner.helps
    }

    pub(crate) fn render(&self, colour: Colour) -> String {
        self.inner.render(&self.sources, colour)
    }
}

/// For a message that speaks of no place in a grammar.
impl From<source::Diagnostic> for Diagnostic {
    fn from(mut inner: source::Diagnostic) -> Self {
        debug_assert!(
            inner.labels.is_empty(),
            "a place needs its file; use `Context::publish`"
        );
        inner.labels.clear();
        Self::new(inner, Arc::default())
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(Colour::Off))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<'d> Label<'d> {
    /// The path of the file, or the name that was given with its text.
    pub fn file(&self) -> &'d str {
        &self.sources.file(self.inner.span.file).name
    }

    /// The bytes in the file's text, once that is decoded to UTF-8.
    pub fn span(&self) -> Range<usize> {
        self.inner.span.range()
    }

    /// The line on which the span starts, from 1.
    pub fn line(&self) -> usize {
        self.sources.place(self.inner.span).line
    }

    /// The column at which the span starts, from 1, in characters.
    pub fn column(&self) -> usize {
        self.sources.place(self.inner.span).column
    }

    /// What is said of this place. It may be empty.
    pub fn message(&self) -> &'d str {
        &self.inner.text
    }
}

impl fmt::Debug for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}:{}:{}: {}",
            self.file(),
            self.line(),
            self.column(),
            self.message()
        )
    }
}
