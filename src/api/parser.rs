//! A parser that runs with no compiler.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use bumpalo::Bump;

use super::Node;
use crate::engines::{Tree, TreeBuilder};
use crate::grammar::Syntax;
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::parse::{Failure, parse};
use crate::runtime::report::Reporter;
use crate::runtime::token::Token;
use crate::tables::format::{self, END, Lexicon};

/// The deterministic parser of a [`Grammar`](crate::Grammar). Many threads can use one at once.
pub struct Parser {
    syntax: Arc<Syntax>,
    lexicon: Lexicon,
    tables: format::Parser,
    longest_input: usize,
}

/// The first token that no sentence can go on with, or an input beyond the size limit.
///
/// `Display` shows the message with its line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    span: Range<usize>,
    line: usize,
    column: usize,
    expected: Vec<String>,
    text: String,
}

impl Parser {
    pub(super) fn new(
        syntax: Arc<Syntax>,
        lexicon: Lexicon,
        tables: format::Parser,
        longest_input: usize,
    ) -> Self {
        Self {
            syntax,
            lexicon,
            tables,
            longest_input,
        }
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
        if input.len() > self.longest_input {
            let text = format!(
                "the limit of {} bytes in an input is reached; raise `Limit::InputSize`",
                self.longest_input
            );
            return Err(ParseError {
                span: 0..0,
                line: 1,
                column: 1,
                expected: Vec::new(),
                text,
            });
        }
        let error = match parse(
            &self.lexicon,
            &self.tables,
            0,
            input,
            &mut TreeBuilder(arena),
        ) {
            Ok(Tree::Node(node)) => {
                return Ok(Node {
                    syntax: &self.syntax,
                    text: input,
                    node,
                });
            }
            Ok(Tree::Leaf { .. }) => {
                SyntaxError::new(Token::new(END, input.len(), input.len()), Vec::new())
            }
            Err(Failure::Syntax(error)) => error,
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
        })
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Parser")
            .field("states", &self.tables.states.len())
            .finish_non_exhaustive()
    }
}

impl ParseError {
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
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for ParseError {}
