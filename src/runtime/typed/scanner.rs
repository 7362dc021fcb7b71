//! A scanner of the user's own, which is called once for each token while the parse goes on.
//!
//! The grammar's lexer proposes a token, and the scanner may give another in its place. A recogniser
//! runs beside the parser, so the scanner knows exactly what can follow, and an error needs no
//! second pass, which would call the scanner again.

use alloc::vec::{Drain, Vec};
use core::cell::RefCell;

use super::super::build::{Build, Child};
use super::super::diagnose::{self, Brackets, Recognise, SyntaxError};
use super::super::format::END;
use super::super::probe::{Probe, Stacks};
use super::super::scan::{Cursor, Scanner};
use super::super::token::{Lex, Span, Token};
use super::entry::{Language, Origin, check_length, worded};
use super::error::{ErrorKind, ParseError, token_kind};
use super::text::mark;

/// The place at which a scanner is asked for a token. `K` is the module's `TokenKind`.
pub struct Next<'n, K: 'static> {
    input: &'n str,
    offset: u32,
    proposed: Token,
    kinds: &'static [K],
    can_follow: &'n mut dyn FnMut(u32) -> bool,
}

impl<'n, K: Copy + PartialEq> Next<'n, K> {
    /// The whole input.
    pub fn input(&self) -> &'n str {
        self.input
    }

    /// Where the last token ends.
    pub fn offset(&self) -> u32 {
        self.offset
    }

    /// Where the next token starts if the grammar's white space and comments are skipped.
    pub fn start(&self) -> u32 {
        self.proposed.span.start
    }

    /// The token that the grammar's lexer reads here. `None` at the end, and where nothing matches.
    pub fn proposed(&self) -> Option<(K, Span)> {
        let kind = token_kind(self.kinds, self.proposed.kind)?;
        Some((kind, self.proposed.span))
    }

    /// Whether some sentence goes on with a token of this kind.
    pub fn can_follow(&mut self, kind: K) -> bool {
        (self.can_follow)(number(self.kinds, kind))
    }
}

fn number<K: PartialEq>(kinds: &[K], kind: K) -> u32 {
    let index = kinds.iter().position(|other| *other == kind);
    index.map_or(END, |index| index as u32 + 1)
}

/// The user's scanner. It gets the builder too, as that may hold the state which they share.
type Scan<'s, B, K> = &'s mut dyn FnMut(&mut B, &mut Next<'_, K>) -> Option<(K, Span)>;

/// What comes of an input on which no action fails.
type Parsed<V, K> = Result<V, ParseError<K>>;

/// Parses `input` from the start rule with the number `start`, with the tokens that `scan` gives.
pub fn parse<G: Language<Kind: PartialEq>, B: Build>(
    start: u32,
    input: &str,
    builder: B,
    scan: Scan<'_, B, G::Kind>,
) -> Result<Parsed<B::Value, G::Kind>, B::Error> {
    if let Err(error) = check_length(input) {
        return Ok(Err(error));
    }
    let builder = RefCell::new(builder);
    G::with_probe(start, |probe, stacks| {
        let mut tokens = Tokens::<G, B> {
            input,
            lexer: Scanner::new(G::lexicon(), input),
            at: Cursor::at(mark(input)),
            builder: &builder,
            scan,
            probe,
            stacks,
            read: Vec::new(),
            error: None,
        };
        let value = G::drive(start, &mut tokens, &mut Shared(&builder))?;
        Ok(value.ok_or_else(|| {
            let error = tokens.error.unwrap_or_else(|| G::unexplained(input));
            let mut error = worded::<G>(&[error], input, Origin::START).remove(0);
            if error.kind == ErrorKind::UnexpectedEnd {
                error.mark_incomplete();
            }
            error
        }))
    })
}

struct Tokens<'t, 'p, G: Language, B> {
    input: &'t str,
    lexer: Scanner<'t>,
    at: Cursor,
    builder: &'t RefCell<B>,
    scan: Scan<'t, B, G::Kind>,
    probe: &'t mut Probe<'p>,
    /// The recogniser's configuration after the tokens that have been `read`.
    stacks: Stacks,
    read: Vec<Token>,
    error: Option<SyntaxError>,
}

impl<G: Language<Kind: PartialEq>, B> Tokens<'_, '_, G, B> {
    /// Asks the lexer and then the scanner, and moves on past the token that they give.
    fn next(&mut self) -> Token {
        let mut can_follow = |kind| self.probe.advance(&self.stacks, kind).is_some();
        let (proposed, after) = self.lexer.lex(self.at, &mut can_follow);
        let mut next = Next {
            input: self.input,
            offset: self.at.offset,
            proposed,
            kinds: G::KINDS,
            can_follow: &mut can_follow,
        };
        let Some((kind, span)) = (self.scan)(&mut self.builder.borrow_mut(), &mut next) else {
            self.at = after;
            return proposed;
        };
        assert!(
            span.start >= self.at.offset && self.input.get(span.range()).is_some(),
            "a scanner has to give a piece of the input that comes after the last token"
        );
        let kind = number(G::KINDS, kind);
        if span == proposed.span && span.start < span.end {
            // The text is only called something else, and still changes the mode as it would have.
            self.at = after;
        } else if span.start < span.end {
            self.at.offset = span.end;
            self.at = self.lexer.passing(self.at, kind);
        }
        Token::new(kind, span.start as usize, span.end as usize)
    }

    /// Reads one more token. One that cannot follow becomes junk, at which the parser stops.
    fn read_one(&mut self) {
        let junk = self.lexer.junk();
        let mut token = self.next();
        let after = match token.kind {
            kind if kind >= junk => None,
            kind if self.probe.is_soft(kind) => self.probe.advance_soft(&self.stacks, kind),
            kind => self.probe.advance(&self.stacks, kind),
        };
        match after {
            Some(stacks) => self.stacks = stacks,
            None => {
                let expected = diagnose::expected(self.probe, &self.stacks, junk);
                let mut error = SyntaxError::new(token, expected);
                error.open = Brackets::default().innermost(&self.read, &self.lexer);
                self.error = Some(error);
                token.kind = junk;
            }
        }
        self.read.push(token);
    }
}

impl<G: Language<Kind: PartialEq>, B> Lex for Tokens<'_, '_, G, B> {
    /// The number of tokens before the place.
    type Cursor = usize;

    const DEPENDS_ON_ACTIONS: bool = true;

    fn lex(&mut self, at: usize, _: impl FnMut(u32) -> bool) -> (Token, usize) {
        let has_ended = self.read.last().is_some_and(|last| last.kind == END);
        if at >= self.read.len() && !has_ended && self.error.is_none() {
            self.read_one();
        }
        let index = at.min(self.read.len() - 1);
        (self.read[index], index + 1)
    }
}

/// A builder that the scanner uses too. The two are never called at once.
struct Shared<'s, B>(&'s RefCell<B>);

impl<B: Build> Build for Shared<'_, B> {
    type Value = B::Value;
    type Error = B::Error;

    fn token(&mut self, token: Token) -> B::Value {
        self.0.borrow_mut().token(token)
    }

    fn node(
        &mut self,
        rule: u32,
        decisions: &[u32],
        children: Drain<'_, Child<B::Value>>,
        span: Span,
        before: u32,
    ) -> Result<B::Value, B::Error> {
        let mut builder = self.0.borrow_mut();
        builder.node(rule, decisions, children, span, before)
    }
}
