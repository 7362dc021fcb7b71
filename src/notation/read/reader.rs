//! What the readers of all notations do alike: run `pest`, know the shared symbols, collect rules.

use pest::Parser;

use super::body::{Body, Bracket, Operator, Symbol, range};
use super::excerpt::Excerpt;
use super::spelling;
use crate::grammar::{Atom, Bounds, Case, Definition, Expr, ExprKind, Grammar, Literal, Name, Rule};
use crate::source::{Diagnostic, Limits, Span, quoted};

mod generated {
    #[derive(pest_derive::Parser)]
    #[grammar = "notation/read/common.pest"]
    #[grammar = "notation/read/elr.pest"]
    pub(super) struct Notations;
}

/// What a piece of text was matched as.
pub(super) use generated::Rule as Kind;
pub(super) type Pair<'a> = pest::iterators::Pair<'a, Kind>;
pub(super) type Pairs<'a> = pest::iterators::Pairs<'a, Kind>;

/// One attempt to read an excerpt in one notation.
pub(super) struct Reader<'a> {
    pub(super) excerpt: &'a Excerpt<'a>,
    pub(super) limits: &'a Limits,
    pub(super) grammar: Grammar,
    pub(super) warnings: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(excerpt: &'a Excerpt<'a>, limits: &'a Limits) -> Self {
        Self { excerpt, limits, grammar: Grammar::default(), warnings: Vec::new() }
    }

    /// The parts of the excerpt. Every notation's top rule takes any text.
    pub(super) fn parse(&self, top: Kind) -> Result<Pairs<'a>, Diagnostic> {
        generated::Notations::parse(top, self.excerpt.text())
            .map_err(|error| Diagnostic::refusal(format!("the grammar cannot be read: {}", error.variant.message())))
    }

    pub(super) fn span(&self, pair: &Pair) -> Span {
        self.excerpt.span(pair.as_span().start()..pair.as_span().end())
    }

    pub(super) fn name(&self, pair: &Pair) -> Name {
        let text = pair.as_str();
        let text = if text.starts_with('<') { spelling::inside(text) } else { text };
        Name { text: spelling::plain_name(text), span: self.span(pair) }
    }

    /// What stands between the quotes of a literal.
    pub(super) fn unquote(&mut self, pair: &Pair) -> String {
        let printed = spelling::inside(pair.as_str());
        if printed.is_ascii() {
            return printed.to_owned();
        }
        let typeset = !pair.as_str().starts_with(['"', '\'', '`']);
        let text = if typeset { spelling::straightened(printed) } else { printed.to_owned() };
        let plain = spelling::without_ligatures(&text);
        if plain != text {
            let message = format!("this literal holds a ligature, and is read as {}", quoted(&plain));
            self.warnings.push(Diagnostic::warning(message).at(self.span(pair)));
        }
        plain
    }

    pub(super) fn number(&self, pair: &Pair) -> Result<u32, Diagnostic> {
        pair.as_str().parse().map_err(|_| Diagnostic::error("this number is too large").at(self.span(pair)))
    }

    /// The character whose code `digits` give.
    pub(super) fn character(&self, digits: &Pair, radix: u32) -> Result<char, Diagnostic> {
        let code = u32::from_str_radix(digits.as_str(), radix).ok();
        code.and_then(char::from_u32)
            .ok_or_else(|| Diagnostic::error("no Unicode character has this code").at(self.span(digits)))
    }

    /// The class between the two codes in `pair`.
    pub(super) fn code_range(&self, pair: &Pair, radix: u32) -> Result<Atom, Diagnostic> {
        let (first, last) = (first(pair), pair.clone().into_inner().next_back().unwrap_or_else(|| pair.clone()));
        range(self.character(&first, radix)?, self.character(&last, radix)?, self.span(pair))
    }

    /// The meaning that `pair` has in most notations.
    pub(super) fn symbol(&mut self, pair: &Pair) -> Result<Symbol, Diagnostic> {
        Ok(match pair.as_rule() {
            Kind::name | Kind::angle_name => atom(Atom::Name(self.name(pair).text)),
            Kind::literal => literal(self.unquote(pair), Case::Exact),
            Kind::regex => atom(Atom::Regex(spelling::pattern(pair.as_str()))),
            Kind::open_round => Symbol::Open(Bracket::Round),
            Kind::open_square => Symbol::Open(Bracket::Square),
            Kind::open_curly => Symbol::Open(Bracket::Curly),
            Kind::close_round => Symbol::Close(Bracket::Round, None),
            Kind::close_square => Symbol::Close(Bracket::Square, Some(Operator::Option)),
            Kind::close_curly => Symbol::Close(Bracket::Curly, Some(Operator::Repeat(Bounds::STAR))),
            Kind::bar => Symbol::Bar,
            Kind::star => Symbol::Postfix(Operator::Repeat(Bounds::STAR)),
            Kind::plus => Symbol::Postfix(Operator::Repeat(Bounds::PLUS)),
            Kind::question => Symbol::Postfix(Operator::Option),
            Kind::minus => Symbol::Minus,
            Kind::ellipsis => Symbol::Ellipsis,
            _ => return Err(self.unexpected(pair)),
        })
    }

    /// Why `pair` cannot stand where it does.
    pub(super) fn unexpected(&self, pair: &Pair) -> Diagnostic {
        let start = pair.as_span().start();
        let first = pair.as_str().chars().next().unwrap_or(' ');
        let (message, length) = match pair.as_rule() {
            Kind::unclosed_comment => ("this comment is never closed".to_owned(), 2),
            Kind::unclosed_quote => ("this quote is not closed in its line".to_owned(), first.len_utf8()),
            Kind::unclosed_regex => ("this regex is not closed in its line".to_owned(), 1),
            _ if first.is_ascii_graphic() => (format!("`{first}` has no meaning here"), 1),
            _ => (format!("`{first}` (U+{:04X}) has no meaning here", first as u32), first.len_utf8()),
        };
        Diagnostic::error(message).at(self.excerpt.span(start..start + length.min(pair.as_str().len())))
    }

    /// The expression that `pairs` spell, when `meaning` says what each is. An empty one stands at `place`.
    pub(super) fn body(
        &mut self,
        place: Span,
        pairs: impl IntoIterator<Item = Pair<'a>>,
        mut meaning: impl FnMut(&mut Self, &Pair<'a>) -> Result<Symbol, Diagnostic>,
    ) -> Result<Expr, Diagnostic> {
        let mut body = Body::new(self.limits, place);
        for pair in pairs {
            body.push(meaning(self, &pair)?, self.span(&pair))?;
        }
        body.finish()
    }

    pub(super) fn define(&mut self, name: Name, definition: Definition, body: Expr) {
        self.grammar.rules.push(Rule { name, definition, body });
    }
}

/// The first part of `pair`, or `pair` if it has none.
pub(super) fn first<'a>(pair: &Pair<'a>) -> Pair<'a> {
    pair.clone().into_inner().next().unwrap_or_else(|| pair.clone())
}

pub(super) fn atom(atom: Atom) -> Symbol {
    Symbol::Operand(ExprKind::Atom(atom))
}

/// A literal, or the empty sequence if it has no text.
pub(super) fn literal(text: String, case: Case) -> Symbol {
    if text.is_empty() {
        Symbol::Operand(ExprKind::Sequence(Vec::new()))
    } else {
        atom(Atom::Literal(cased(text, case)))
    }
}

/// Case means nothing to a literal with no letter.
pub(super) fn cased(text: String, case: Case) -> Literal {
    let case = if text.bytes().any(|byte| byte.is_ascii_alphabetic()) { case } else { Case::Exact };
    Literal { text, case }
}
