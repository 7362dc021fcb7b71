//! A parser's steps as a table of stack, input and action.
//!
//! A row shows only what lies near the top of the stack and the front of the input, so that a trace
//! grows in step with its input.

use std::fmt;

use crate::runtime::diagnose::{self, Recognise, SyntaxError};
use crate::runtime::scan::Scanner;
use crate::runtime::token::{Lex, Token};
use crate::source::{columns, quoted};
use crate::tables::format::{END, Lexicon};

/// How many entries of the stack, or tokens of the input, a row shows.
pub(super) const WINDOW: usize = 12;

#[derive(Default)]
pub(crate) struct Trace {
    /// Stack, input and action.
    pub(crate) rows: Vec<[String; 3]>,
}

impl Trace {
    pub(super) fn step(&mut self, stack: String, input: String, action: String) {
        self.rows.push([stack, input, action]);
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let head = ["stack", "input", "action"].map(String::from);
        f.write_str(&columns(
            &std::iter::once(&head).chain(&self.rows).collect::<Vec<_>>(),
        ))
    }
}

/// The first few of `items`, and `…` if there are more.
pub(super) fn first_few<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let more = (items.len() > WINDOW).then(|| "…".to_owned());
    items
        .iter()
        .take(WINDOW)
        .map(show)
        .chain(more)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The last few of `items`, after `…` if there are more.
pub(super) fn last_few<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let (hidden, shown) = items.split_at(items.len().saturating_sub(WINDOW));
    hidden
        .first()
        .map(|_| "…".to_owned())
        .into_iter()
        .chain(shown.iter().map(show))
        .collect::<Vec<_>>()
        .join(" ")
}

/// An input cut into its exact tokens, so that a parser can look ahead without asking the lexer.
pub(super) struct Input<'i> {
    lexicon: &'i Lexicon,
    text: &'i str,
    /// Up to `$end`, or up to the token that is the error.
    pub(super) tokens: Vec<Token>,
    pub(super) error: Option<SyntaxError>,
}

impl<'i> Input<'i> {
    pub(super) fn new<R: Recognise>(
        lexicon: &'i Lexicon,
        text: &'i str,
        recogniser: &mut R,
        initial: R::Configuration,
    ) -> Self {
        let mut lexer = Recording(Scanner::new(lexicon, text), Vec::new());
        let error =
            diagnose::tokens(recogniser, initial, &mut lexer, lexicon.tokens.len() as u32).err();
        Self {
            lexicon,
            text,
            tokens: lexer.1,
            error,
        }
    }

    /// The tokens from the `next` one on. What lies beyond an error has no tokens.
    pub(super) fn rest(&self, next: usize) -> String {
        let rest = self.tokens.get(next..).unwrap_or_default();
        let shown = first_few(rest, |token| {
            match self.lexicon.tokens.get(token.kind as usize) {
                Some(facts) => facts.name.clone(),
                None => quoted(
                    &self
                        .text
                        .get(token.span.range())
                        .unwrap_or_default()
                        .chars()
                        .take(WINDOW)
                        .collect::<String>(),
                ),
            }
        });
        if rest.len() <= WINDOW && rest.last().is_some_and(|last| last.kind != END) {
            shown + " …"
        } else {
            shown
        }
    }
}

/// Keeps each token that a lexer gives.
struct Recording<L>(L, Vec<Token>);

impl<L: Lex> Lex for Recording<L> {
    type Cursor = L::Cursor;

    fn lex(&mut self, at: L::Cursor, viable: impl FnMut(u32) -> bool) -> (Token, L::Cursor) {
        let (token, after) = self.0.lex(at, viable);
        self.1.push(token);
        (token, after)
    }

    fn nesting(&self, token: u32) -> i8 {
        self.0.nesting(token)
    }
}
