//! Reads parsing expression grammars: Ford's `name <- a / b`, and Python's `name: a | b`.
//!
//! The operators are those of the own notation, and `%ordered` gives them a PEG's meaning.

mod characters;
mod evidence;
mod python;
mod scan;

use indexmap::IndexMap;

use super::body::Body;
use super::bytes;
use super::reader::Reader;
use super::reading::{Misprint, Reading};
use super::request::Request;
use super::symbol::{Bracket, ListLength, Operator, Symbol, any_character, atom, literal};
use crate::grammar::{
    Atom, Bounds, Case, Definition, Directive, Expr, Item, ItemKind, Literal, Name, Polarity,
};
use crate::notation::document::Document;
use crate::notation::kind::Notation;
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Span};
use characters::{characters, class};
use evidence::{has_periods, is_evident, text_in};
use python::CUT;
use scan::{Kind, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// `name <- …`, over characters.
    Arrow,
    /// `name = …`, over characters. It looks like EBNF and like ABNF.
    Equals,
    /// `name: …`, over the tokens of a lexer.
    Python,
}

pub(super) fn read(document: &Document, request: Request) -> Result<Option<Reading>, Diagnostic> {
    let is_named = request.clue.notation() == Some(Notation::Peg);
    for style in [Style::Arrow, Style::Python, Style::Equals] {
        let excerpt = text_in(style, document, is_named);
        let text = excerpt.text();
        let has_marks = match style {
            Style::Arrow => text.contains("<-") || text.contains(['←', '⟵']),
            Style::Python => {
                text.contains(':') && (is_named || text.contains(['&', '!', '~', '+']))
            }
            Style::Equals => is_named || text.contains('/'),
        };
        if !has_marks {
            continue;
        }
        let words = scan::words(text, style);
        if !is_named && !is_evident(&words, style) || style == Style::Equals && has_periods(&words)
        {
            continue;
        }
        let mut peg = Peg {
            reader: Reader::asked(&excerpt, request),
            style,
            soft_keywords: IndexMap::new(),
        };
        peg.rules(&words)?;
        let reading = peg.finish();
        let fits = match style {
            Style::Python | Style::Equals if !is_named => reading.is_flawless(),
            _ if request.clue.given().is_some() => reading.sound() > 0,
            _ => reading.sound() > reading.misprints.len(),
        };
        if fits {
            return Ok(Some(reading));
        }
    }
    Ok(None)
}

/// The words from each head to the next.
fn rules<'w, 't>(words: &'w [Word<'t>]) -> impl Iterator<Item = &'w [Word<'t>]> {
    words.chunk_by(|_, next| next.kind != Kind::Head)
}

struct Peg<'a> {
    reader: Reader<'a>,
    style: Style,
    /// The words that Python's form puts in double quotes.
    soft_keywords: IndexMap<String, Span>,
}

impl Peg<'_> {
    fn span(&self, word: &Word) -> Span {
        self.reader.excerpt.span(word.range.clone())
    }

    fn rules(&mut self, words: &[Word]) -> Result<(), Diagnostic> {
        for rule in rules(words) {
            let head = &rule[0];
            let span = self.span(head);
            if head.kind != Kind::Head {
                if rule.iter().any(|word| word.kind != Kind::Action) {
                    let error = Diagnostic::error("this text belongs to no rule").at(span);
                    (self.reader.reading.misprints).push(Misprint { rule: None, error });
                }
            } else if !self.is_for_messages(head) {
                let name = Name {
                    text: head.text.to_owned(),
                    span,
                };
                let body = self.body(&rule[1..], span);
                self.reader.define(name, Definition::Whole, &[], body)?;
            }
        }
        Ok(())
    }

    /// Python's parser uses the rules `invalid_…` only to word an error, once a parse has failed.
    fn is_for_messages(&self, word: &Word) -> bool {
        self.style == Style::Python
            && word.kind != Kind::Literal
            && word.text.starts_with("invalid_")
    }

    fn body(&mut self, mut words: &[Word], head: Span) -> Result<Expr, Diagnostic> {
        match words {
            [bar, rest @ ..] if matches!(bar.kind, Kind::Sign('|' | '/')) => words = rest,
            [rest @ .., end] if end.kind == Kind::Sign(';') && self.style != Style::Python => {
                words = rest;
            }
            _ => {}
        }
        let mut body = Body::new(self.reader.limits, head);
        let mut words = words.iter().peekable();
        while let Some(word) = words.next() {
            let span = self.span(word);
            if let Kind::Sign(sign @ ('&' | '!')) = word.kind {
                if words.next_if(|next| next.kind == Kind::Action).is_some() {
                    let warning = "this predicate is code, and counts as true";
                    self.reader.warn(Diagnostic::warning(warning).at(span));
                    continue;
                }
                // `&&e` is `e`, and only makes Python's message come earlier.
                if sign == '&' && words.next_if(|next| next.kind == word.kind).is_some() {
                    continue;
                }
            }
            // `item ** separator` and `item ++ separator`
            if let Some(length) = ListLength::of_sign(word.text)
                && self.style != Style::Python
                && self.reader.excerpt.text()[..word.range.start].ends_with(' ')
                && words.next_if(|next| next.kind == word.kind).is_some()
            {
                body.push(Symbol::Separator(length), span)?;
            } else if let Some(symbol) = self.symbol(word, span)? {
                body.push(symbol, span)?;
            }
        }
        let mut body = body.finish()?;
        if self.style == Style::Python {
            self.settle_python(&mut body)?;
        }
        Ok(body)
    }

    fn symbol(&mut self, word: &Word, span: Span) -> Result<Option<Symbol>, Diagnostic> {
        let is_python = self.style == Style::Python;
        Ok(Some(match word.kind {
            Kind::Head | Kind::Name => atom(Atom::Name(word.text.to_owned())),
            Kind::Literal => self.literal(word.text, span),
            Kind::Class => atom(Atom::Class(class(word.text, span)?)),
            Kind::Action | Kind::Label => return Ok(None),
            Kind::Sign('/' | '|') => Symbol::Bar,
            Kind::Sign('&') => Symbol::Lookahead(Polarity::Positive),
            Kind::Sign('!') => Symbol::Lookahead(Polarity::Negative),
            Kind::Sign('?') => Symbol::Postfix(Operator::Option),
            Kind::Sign('*') => Symbol::Postfix(Operator::Repeat(Bounds::STAR)),
            Kind::Sign('+') => Symbol::Postfix(Operator::Repeat(Bounds::PLUS)),
            Kind::Sign('(') => Symbol::Open(Bracket::Round),
            Kind::Sign(')') => Symbol::Close(Bracket::Round, None),
            Kind::Sign('[') if is_python => Symbol::Open(Bracket::Square),
            Kind::Sign(']') if is_python => Symbol::Close(Bracket::Square, Some(Operator::Option)),
            // The dot of `s.e+` binds like a minus, and the cut stands like a name. `settle_python` replaces both.
            Kind::Sign('.') if is_python => Symbol::Minus,
            Kind::Sign('~') if is_python => atom(Atom::Name(CUT.to_owned())),
            Kind::Sign('.') => atom(any_character()),
            // These only say which text an action gets.
            Kind::Sign('<') if !is_python => Symbol::Open(Bracket::Round),
            Kind::Sign('>') if !is_python => Symbol::Close(Bracket::Round, None),
            Kind::Sign('$' | '@') if self.style == Style::Equals => return Ok(None),
            Kind::Sign(sign) => {
                let shown = sign.escape_debug();
                return Err(Diagnostic::error(format!("`{shown}` has no meaning here")).at(span));
            }
        }))
    }

    fn literal(&mut self, printed: &str, span: Span) -> Symbol {
        let (quoted, case) = match printed.strip_suffix('i') {
            Some(quoted) => (quoted, Case::Ignored),
            None => (printed, Case::Exact),
        };
        let text: String = characters(spelling::inside(quoted))
            .map(|one| one.value)
            .collect();
        let is_word = text.starts_with(|c: char| c.is_alphabetic() || c == '_');
        if self.style == Style::Python && printed.starts_with('"') && is_word {
            self.soft_keywords.entry(text.clone()).or_insert(span);
        }
        literal(text, case)
    }

    fn finish(mut self) -> Reading {
        let rules = &self.reader.reading.grammar.rules;
        let Some(span) = rules.first().map(|rule| rule.name.span) else {
            return self.reader.reading;
        };
        self.reader.declare(Directive::Ordered, Vec::new(), span);
        if self.style != Style::Python {
            self.reader.declare(Directive::Characters, Vec::new(), span);
            bytes::decode_if_any(&mut self.reader);
        }
        let soft = self.soft_keywords.into_iter().map(|(text, span)| Item {
            kind: ItemKind::Literal(Literal::exact(text)),
            span,
        });
        let soft: Vec<Item> = soft.collect();
        if !soft.is_empty() {
            self.reader.declare(Directive::Soft, soft, span);
        }
        self.reader.reading
    }
}
