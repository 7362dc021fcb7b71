//! A parser that runs with no compiler.

use std::fmt;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use bumpalo::Bump;

use super::Node;
use crate::engines::{Engine, Tree, Wanted};
use crate::grammar::Syntax;
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::parse::at_end;
use crate::runtime::report::Reporter;
use crate::runtime::typed::unfinished::is_incomplete;
use crate::source::{Limit, Limits};
use crate::tables::format::Lexicon;

/// Any engine, which may borrow the syntax that it was built for.
pub(super) type AnyEngine<'s> = Box<dyn Engine + Send + UnwindSafe + RefUnwindSafe + 's>;

self_cell::self_cell!(
    /// An engine, together with the syntax that it borrows.
    pub(super) struct OwnedEngine {
        owner: Arc<Syntax>,
        #[covariant]
        dependent: AnyEngine,
    }
);

/// A parser for a [`Grammar`](crate::Grammar), which needs no compiler. Many threads can use one at once.
pub struct Parser {
    pub(super) engine: OwnedEngine,
    pub(crate) lexicon: Lexicon,
    pub(super) limits: Limits,
}

/// The first token that no sentence can go on with, or a limit that is reached.
///
/// `Display` shows the message with its line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    span: Range<usize>,
    line: usize,
    column: usize,
    expected: Vec<String>,
    text: String,
    is_incomplete: bool,
}

impl Parser {
    pub(crate) fn syntax(&self) -> &Syntax {
        self.engine.borrow_owner()
    }

    pub(crate) fn engine(&self) -> &dyn Engine {
        self.engine.borrow_dependent().as_ref()
    }

    /// Parses the whole of `input` into a tree in `arena`.
    ///
    /// ```
    /// use elr::{Bump, Child, Loader};
    ///
    /// let parser = Loader::text("g.elr", r#"S = "(" { word } ")" . word = /\w+/ ."#).load()?.parser()?;
    /// let arena = Bump::new();
    /// let children = parser.parse(&arena, "(to be)")?.children();
    /// assert!(matches!(&children[1], Child::Repetition(rounds) if rounds.len() == 2));
    ///
    /// let error = parser.parse(&arena, "(to be").unwrap_err();
    /// assert_eq!((error.line(), error.column()), (1, 7));
    /// assert_eq!(error.expected(), ["word", "\")\""]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse<'a>(&'a self, arena: &'a Bump, input: &'a str) -> Result<Node<'a>, ParseError> {
        let longest = self.limits.get(Limit::InputSize);
        if input.len() > longest {
            return Err(ParseError::limit(format!(
                "the limit of {longest} bytes in an input is reached; raise `Limit::InputSize`"
            )));
        }
        let parsed = self
            .engine()
            .parse(&self.lexicon, input, arena, Wanted::TreeOrFirstError)
            .map_err(|refusal| ParseError::limit(refusal.message))?;
        let error = match (parsed.errors.into_iter().next(), parsed.tree) {
            (None, Some(Tree::Node(node))) => {
                return Ok(Node {
                    syntax: self.syntax(),
                    text: input,
                    node,
                });
            }
            (Some(error), _) => error,
            (None, _) => at_end(input),
        };
        let mut reporter = Reporter::new(&self.lexicon, input);
        let report = reporter.report(&error);
        Err(ParseError {
            span: error.found.span.range(),
            line: report.line as usize,
            column: report.column as usize,
            expected: reporter
                .names(&error.expected)
                .into_iter()
                .map(str::to_owned)
                .collect(),
            text: report.to_string(),
            is_incomplete: self.is_incomplete(input, &error),
        })
    }
}

impl Parser {
    #[cfg(feature = "cli")]
    pub(crate) fn alternative_names(&self) -> crate::engines::AlternativeNames {
        crate::codegen::alternative_names(self.syntax())
    }

    /// Whether more text could mend `error`, which is the first of `input`.
    pub(crate) fn is_incomplete(&self, input: &str, error: &SyntaxError) -> bool {
        let first_error = &mut |text: &str| {
            let arena = Bump::new();
            match self
                .engine()
                .parse(&self.lexicon, text, &arena, Wanted::TreeOrFirstError)
            {
                Ok(parsed) => parsed.errors.first().map(|error| error.found),
                // A limit is reached, so the trial shows nothing.
                Err(_) => Some(error.found),
            }
        };
        is_incomplete(&self.lexicon, input, error, first_error)
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Parser")
            .field("rules", &self.syntax().rules.len())
            .finish_non_exhaustive()
    }
}

impl ParseError {
    fn limit(text: String) -> Self {
        Self {
            span: 0..0,
            line: 1,
            column: 1,
            expected: Vec::new(),
            text,
            is_incomplete: false,
        }
    }

    /// The bytes of the token; at the end of the input, an empty range there.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The token's line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The token's column, from 1, in characters.
    pub fn column(&self) -> usize {
        self.column
    }

    /// Exactly the tokens that could have come: literals in double quotes, named tokens by name, and `$end`.
    pub fn expected(&self) -> &[String] {
        &self.expected
    }

    /// Whether more text could make the input a sentence, so that a REPL should read another line.
    pub fn is_incomplete(&self) -> bool {
        self.is_incomplete
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for ParseError {}
