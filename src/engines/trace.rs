//! A parser's steps as a table of stack, input and action.
//!
//! A row shows only what lies near the top of the stack and the front of the input, so that a trace
//! grows in step with its input.

use std::fmt;

use super::{Parsed, Tree};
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
    let mut words: Vec<String> = items.iter().take(WINDOW).map(show).collect();
    if items.len() > WINDOW {
        words.push("…".to_owned());
    }
    words.join(" ")
}

/// The last few of `items`, after `…` if there are more.
pub(super) fn last_few<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let hidden = items.len().saturating_sub(WINDOW);
    let mut words: Vec<String> = items[hidden..].iter().map(show).collect();
    if hidden > 0 {
        words.insert(0, "…".to_owned());
    }
    words.join(" ")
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
        let mut lexer = Recording {
            lexer: Scanner::new(lexicon, text),
            tokens: Vec::new(),
        };
        let error =
            diagnose::tokens(recogniser, initial, &mut lexer, lexicon.tokens.len() as u32).err();
        Self {
            lexicon,
            text,
            tokens: lexer.tokens,
            error,
        }
    }

    /// The result of parsing these tokens, given the tree that came of them.
    pub(super) fn into_parsed(self, tree: Option<Tree<'_>>) -> Parsed<'_> {
        Parsed::new(tree, Vec::from_iter(self.error))
    }

    /// The name of a token, or the front of the text if no token matches it.
    fn name(&self, token: &Token) -> String {
        if let Some(facts) = self.lexicon.tokens.get(token.kind as usize) {
            return facts.name.clone();
        }
        let junk = self.text.get(token.span.range()).unwrap_or_default();
        quoted(&String::from_iter(junk.chars().take(WINDOW)))
    }

    /// The tokens from the `next` one on. What lies beyond an error has no tokens.
    pub(super) fn rest(&self, next: usize) -> String {
        let rest = self.tokens.get(next..).unwrap_or_default();
        let shown = first_few(rest, |token| self.name(token));
        if rest.len() <= WINDOW && rest.last().is_some_and(|last| last.kind != END) {
            shown + " …"
        } else {
            shown
        }
    }
}

/// Keeps each token that a lexer gives.
struct Recording<L> {
    lexer: L,
    tokens: Vec<Token>,
}

impl<L: Lex> Lex for Recording<L> {
    type Cursor = L::Cursor;

    fn lex(&mut self, at: L::Cursor, viable: impl FnMut(u32) -> bool) -> (Token, L::Cursor) {
        let (token, after) = self.lexer.lex(at, viable);
        self.tokens.push(token);
        (token, after)
    }

    fn nesting(&self, token: u32) -> i8 {
        self.lexer.nesting(token)
    }
}
