//! Reads parsing expression grammars: Ford's `name <- a / b`, and Python's `name: a | b`.
//!
//! The operators are those of the own notation, and `%ordered` gives them a PEG's meaning.

mod scan;

use indexmap::IndexMap;
use regex_syntax::hir::ClassUnicodeRange;

use super::body::{Body, Bracket, Operator, Symbol, any_character};
use super::bytes;
use super::reader::{Reader, atom, literal};
use super::reading::{Misprint, Reading};
use super::request::Request;
use crate::grammar::{
    Atom, Bounds, Case, CharSet, Definition, Directive, Expr, ExprKind, Item, ItemKind, Literal,
    Name, Polarity,
};
use crate::notation::document::{Document, Format};
use crate::notation::kind::Notation;
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Span};
use scan::{Kind, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// `name <- …`, over characters.
    Arrow,
    /// `name = …`, over characters. It looks like EBNF, so the user or the extension has to name it.
    Equals,
    /// `name: …`, over the tokens of a lexer.
    Python,
}

/// A list `s.e+` holds its item twice, so lists within lists could grow without bound.
const MOST_ATOMS_IN_ITEM: usize = 1000;

pub(super) fn read(document: &Document, request: Request) -> Result<Option<Reading>, Diagnostic> {
    let is_named = request.clue.notation() == Some(Notation::Peg);
    let excerpt = if document.format == Format::Plain {
        document.verbatim()
    } else {
        let mut blocks: Vec<_> = document.blocks.iter().collect();
        blocks.retain(|block| starts_with_rule(document.text_of(block), Style::Arrow));
        document.join(&blocks).excerpt
    };
    let text = excerpt.text();
    for style in [Style::Arrow, Style::Python, Style::Equals] {
        let has_marks = match style {
            Style::Arrow => text.contains("<-") || text.contains(['←', '⟵']),
            Style::Python => {
                text.contains(':') && (is_named || text.contains(['&', '!', '~', '+']))
            }
            Style::Equals => is_named,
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
            Style::Python if !is_named => reading.is_flawless(),
            _ if request.clue.given().is_some() => reading.sound() > 0,
            _ => reading.sound() > reading.misprints.len(),
        };
        if fits {
            return Ok(Some(reading));
        }
    }
    Ok(None)
}

fn starts_with_rule(text: &str, style: Style) -> bool {
    let words = scan::words(text, style);
    words.first().is_some_and(|word| word.kind == Kind::Head)
}

/// Whether every rule ends with a dot, as in Wirth's EBNF. In a PEG the dot is any character.
fn has_periods(words: &[Word]) -> bool {
    rules(words).all(|rule| rule.last().is_some_and(|word| word.kind == Kind::Sign('.')))
}

/// The words from each head to the next.
fn rules<'w, 't>(words: &'w [Word<'t>]) -> impl Iterator<Item = &'w [Word<'t>]> {
    words.chunk_by(|_, next| next.kind != Kind::Head)
}

/// Whether the words show a PEG, although nothing has said that the file is one.
fn is_evident(words: &[Word], style: Style) -> bool {
    let has = |signs: &[char]| {
        let is_sign = |word: &Word| matches!(word.kind, Kind::Sign(sign) if signs.contains(&sign));
        words.iter().any(is_sign)
    };
    let starts_with_rule = words.first().is_some_and(|word| word.kind == Kind::Head);
    starts_with_rule
        && match style {
            // BNF is sometimes printed with arrows too, but then its bar is `|`.
            Style::Arrow | Style::Equals => has(&['/', '&', '!']) || !has(&['|']),
            Style::Python => has(&['&', '!', '~', '.']),
        }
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
            if let Some(symbol) = self.symbol(word, span)? {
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

    /// Writes out the lists in `expr`, and drops its cuts and its alternatives for messages.
    fn settle_python(&mut self, expr: &mut Expr) -> Result<(), Diagnostic> {
        if let ExprKind::Choice(alternatives) = &mut expr.kind {
            self.warn_of_cuts(alternatives);
            let is_for_messages = |one: &Expr| {
                let mut names = one.items().iter().filter_map(name_of);
                names.any(|name| name.starts_with("invalid_"))
            };
            if !alternatives.iter().all(is_for_messages) {
                alternatives.retain(|one| !is_for_messages(one));
            }
            *expr = Expr::choice(std::mem::take(alternatives), expr.span);
        }
        match &mut expr.kind {
            ExprKind::Atom(atom) => (atom.operands_mut().into_iter())
                .try_for_each(|operand| self.settle_python(operand))?,
            _ => (expr.children_mut().into_iter()).try_for_each(|part| self.settle_python(part))?,
        }
        match &mut expr.kind {
            ExprKind::Atom(Atom::Except(separator, items)) => {
                *expr = list(separator, items, expr.span)?;
            }
            ExprKind::Sequence(items) => {
                items.retain(|item| name_of(item) != Some(CUT));
                let flat = items.iter().flat_map(Expr::items).cloned();
                *expr = Expr::sequence(flat.collect(), expr.span);
            }
            _ => {}
        }
        Ok(())
    }

    /// A cut keeps the later alternatives from being tried, which cannot matter if they start otherwise.
    fn warn_of_cuts(&mut self, alternatives: &[Expr]) {
        let first_literal = |one: &Expr| match &one.items().first()?.kind {
            ExprKind::Atom(Atom::Literal(literal)) => Some(literal.text.clone()),
            _ => None,
        };
        for (index, alternative) in alternatives.iter().enumerate() {
            let own = first_literal(alternative);
            let starts_otherwise = |later: &Expr| {
                let is_for_messages =
                    name_of(later).is_some_and(|name| name.starts_with("invalid_"));
                is_for_messages
                    || own
                        .clone()
                        .zip(first_literal(later))
                        .is_some_and(|(a, b)| a != b)
            };
            let cut = alternative
                .items()
                .iter()
                .find(|item| name_of(item) == Some(CUT));
            if let Some(cut) =
                cut.filter(|_| !alternatives[index + 1..].iter().all(starts_otherwise))
            {
                let warning = "this cut is left out, so the later alternatives are tried too";
                self.reader.warn(Diagnostic::warning(warning).at(cut.span));
            }
        }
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

const CUT: &str = "~";

fn name_of(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Atom(Atom::Name(name)) => Some(name),
        _ => None,
    }
}

/// `separator.item+` as `item { separator item }`.
fn list(separator: &Expr, items: &Expr, span: Span) -> Result<Expr, Diagnostic> {
    let ExprKind::Repeat(item, Bounds::PLUS) = &items.kind else {
        return Err(Diagnostic::error("a list reads `separator.item+`").at(span));
    };
    if item.all_atoms().len() > MOST_ATOMS_IN_ITEM {
        return Err(Diagnostic::error("the item of this list is too large").at(span));
    }
    let round = separator.items().iter().chain(item.items()).cloned();
    let more = Expr::repeat(Expr::sequence(round.collect(), span), Bounds::STAR, span);
    let all = item.items().iter().cloned().chain([more]);
    Ok(Expr::sequence(all.collect(), span))
}

struct Character {
    value: char,
    is_escaped: bool,
}

/// The characters between the quotes of a literal, or the brackets of a class.
fn characters(mut text: &str) -> impl Iterator<Item = Character> {
    std::iter::from_fn(move || {
        let is_escaped = text.starts_with('\\');
        let rest = &text[usize::from(is_escaped)..];
        let first = rest.chars().next()?;
        let code = |skipped: usize, most: usize, radix: u32| {
            let digits = rest[skipped..].chars().take(most);
            let end = skipped + digits.take_while(|c| c.is_digit(radix)).count();
            let value = u32::from_str_radix(&rest[skipped..end], radix).ok()?;
            Some((char::from_u32(value)?, end))
        };
        let special = match first {
            _ if !is_escaped => None,
            '0'..='7' => code(0, 3, 8),
            'x' => code(1, 2, 16),
            'u' => code(1, 4, 16),
            _ => ("abefnrtv".chars().zip("\x07\x08\x1b\x0c\n\r\t\x0b".chars()))
                .find_map(|(letter, value)| (letter == first).then_some((value, 1))),
        };
        let (value, length) = special.unwrap_or((first, first.len_utf8()));
        text = &rest[length..];
        Some(Character { value, is_escaped })
    })
}

fn class(printed: &str, span: Span) -> Result<CharSet, Diagnostic> {
    let inside = spelling::inside(printed);
    let listed = inside.strip_prefix('^').filter(|rest| !rest.is_empty());
    let all: Vec<Character> = characters(listed.unwrap_or(inside)).collect();
    if all
        .iter()
        .any(|one| one.is_escaped && "dswDSWp".contains(one.value))
    {
        return Err(Diagnostic::error("a PEG has no classes such as `\\d`").at(span));
    }
    let mut set = CharSet::empty();
    let mut rest = &all[..];
    while let [first, behind @ ..] = rest {
        let mut last = first;
        rest = behind;
        if let [dash, end, behind @ ..] = rest
            && dash.value == '-'
            && !dash.is_escaped
        {
            last = end;
            rest = behind;
        }
        if last.value < first.value {
            return Err(Diagnostic::error("this range ends before it starts").at(span));
        }
        set.push(ClassUnicodeRange::new(first.value, last.value));
    }
    if listed.is_some() {
        set.negate();
    }
    Ok(set)
}
