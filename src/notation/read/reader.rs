//! What the readers of all notations do alike: run `pest`, know the shared symbols, collect rules.

use std::ops::Range;

use pest::Parser;

use super::body::{Bracket, Operator, Symbol, range};
use super::reading::{Misprint, Reading};
use super::request::Request;
use crate::grammar::{
    Atom, Bounds, Case, CharSet, Declaration, Definition, Directive, Expr, ExprKind, Item,
    ItemKind, Literal, Name, Origin, Parameters, Rule,
};
use crate::notation::dialect::traits::Trait;
use crate::notation::dialect::{self, Dialect};
use crate::notation::document::excerpt::Excerpt;
use crate::notation::kind::Notation;
use crate::notation::typography::lookalikes::{
    COLONS_EQUALS, warn_of_lookalike, with_plain_ranges,
};
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Limits, Severity, Span, quoted};

mod generated {
    #[derive(pest_derive::Parser)]
    #[grammar = "notation/read/common.pest"]
    #[grammar = "notation/read/elr.pest"]
    #[grammar = "notation/read/abnf.pest"]
    #[grammar = "notation/read/yacc.pest"]
    pub(super) struct Notations;
}

/// What a piece of text was matched as.
pub(super) use generated::Rule as Kind;
pub(super) type Pair<'a> = pest::iterators::Pair<'a, Kind>;
pub(super) type Pairs<'a> = std::vec::IntoIter<Pair<'a>>;

/// The parts of `text`. Every top rule takes any text.
pub(super) fn parse(top: Kind, text: &str) -> Result<pest::iterators::Pairs<'_, Kind>, Diagnostic> {
    generated::Notations::parse(top, text).map_err(|error| {
        Diagnostic::refusal(format!(
            "the grammar cannot be read: {}",
            error.variant.message()
        ))
    })
}

/// One attempt to read an excerpt in one notation.
pub(super) struct Reader<'a> {
    pub(super) excerpt: &'a Excerpt<'a>,
    pub(super) limits: &'a Limits,
    /// The notation that the user has named.
    pub(super) given: Option<Notation>,
    /// The traits that an overlay has settled.
    pub(super) settled: Dialect,
    pub(super) reading: Reading,
    /// Whether typographic quotes have enclosed a literal, so that those within literals are suspect too.
    pub(super) typeset: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(excerpt: &'a Excerpt<'a>, limits: &'a Limits) -> Self {
        Self {
            excerpt,
            limits,
            given: None,
            settled: Dialect::default(),
            reading: Reading::default(),
            typeset: false,
        }
    }

    pub(super) fn asked(excerpt: &'a Excerpt<'a>, request: Request<'a>) -> Self {
        Self {
            given: request.clue.given(),
            settled: request.dialect.clone(),
            ..Self::new(excerpt, request.limits)
        }
    }

    /// Another attempt on the same text, which has read nothing yet.
    pub(super) fn afresh(&self) -> Self {
        Self {
            given: self.given,
            settled: self.settled.clone(),
            ..Self::new(self.excerpt, self.limits)
        }
    }

    /// Whether an overlay defines or declares `name`.
    pub(super) fn is_overlaid(&self, name: &str) -> bool {
        self.settled.has_symbol(name)
    }

    /// The value of a trait of the dialect: the `inferred` one, unless an overlay has settled it.
    pub(super) fn decide<T: Trait>(&mut self, inferred: T) -> T {
        let value = self.settled.get().unwrap_or(inferred);
        self.reading.dialect.set(value);
        value
    }

    /// Gives `warning` on a guess, with the line that chooses the `other` reading. If an overlay has
    /// settled the trait, nothing was guessed.
    pub(super) fn warn_of_guess<T: Trait>(&mut self, warning: Diagnostic, other: T, meaning: &str) {
        if self.settled.get::<T>().is_none() {
            let line = dialect::line(other);
            self.warn(warning.help(format!("if {meaning}, say `{line}` in an overlay")));
        }
    }

    pub(super) fn parse(&self, top: Kind) -> Result<Pairs<'a>, Diagnostic> {
        let mut pairs = Vec::new();
        for part in self.excerpt.parts() {
            pairs.extend(parse(top, part)?);
        }
        Ok(pairs.into_iter())
    }

    pub(super) fn warn(&mut self, warning: Diagnostic) {
        self.reading.warnings.push(warning);
    }

    /// Notes something that the notation allows, but that rather speaks for another one.
    pub(super) fn doubt(&mut self, doubtful: bool) {
        self.reading.doubts += usize::from(doubtful);
    }

    pub(super) fn span(&self, pair: &Pair) -> Span {
        self.span_near(pair, pair.as_span().start()..pair.as_span().end())
    }

    /// The place of a range of the text in which `pair` was found.
    pub(super) fn span_near(&self, pair: &Pair, range: Range<usize>) -> Span {
        self.excerpt.span_in(pair.get_input(), range)
    }

    pub(super) fn name(&self, pair: &Pair) -> Name {
        let text = pair.as_str();
        let text = if text.starts_with('<') {
            spelling::inside(text)
        } else {
            text
        };
        Name {
            text: spelling::plain_name(text),
            span: self.span(pair),
        }
    }

    /// What stands between the quotes of a literal.
    pub(super) fn unquote(&mut self, pair: &Pair) -> String {
        let text = spelling::inside(pair.as_str());
        self.untypeset(pair.as_str(), text, self.span(pair))
    }

    /// The `text` of the literal that is `printed` at `span`, without what typesetting has done to it.
    pub(super) fn untypeset(&mut self, printed: &str, text: &str, span: Span) -> String {
        self.typeset |= !printed.starts_with(['"', '\'', '`']);
        let text = match printed {
            _ if spelling::inside(printed).is_ascii() => return text.to_owned(),
            // TeX prints the apostrophe and the grave accent like this.
            "’‘’" => "`".to_owned(),
            _ if self.typeset => spelling::straightened(text),
            _ => text.to_owned(),
        };
        let plain = spelling::without_ligatures(&text);
        if plain != text {
            let message = format!(
                "this literal holds a ligature, and is read as {}",
                quoted(&plain)
            );
            self.warn(Diagnostic::warning(message).at(span));
        }
        self.reading
            .warnings
            .extend(warn_of_lookalike(&plain, span));
        plain
    }

    /// `pattern`, which `pair` spells, with the range signs that typesetting has replaced.
    pub(super) fn ranges(&mut self, pattern: &str, pair: &Pair) -> String {
        let (pattern, warning) = with_plain_ranges(pattern, self.span(pair));
        self.reading.warnings.extend(warning);
        pattern
    }

    pub(super) fn number(&self, pair: &Pair) -> Result<u32, Diagnostic> {
        pair.as_str()
            .parse()
            .map_err(|_| Diagnostic::error("this number is too large").at(self.span(pair)))
    }

    /// The character whose code `digits` give.
    pub(super) fn character(&self, digits: &Pair, radix: u32) -> Result<char, Diagnostic> {
        let code = u32::from_str_radix(digits.as_str(), radix).ok();
        code.and_then(char::from_u32).ok_or_else(|| {
            Diagnostic::error("no Unicode character has this code").at(self.span(digits))
        })
    }

    /// The class from the first code in `pair` to the last, without the codes that are no characters.
    pub(super) fn code_range(&self, pair: &Pair, radix: u32) -> Result<Atom, Diagnostic> {
        let from = first(pair);
        let to = last(pair);
        let code = |digits: &Pair| u32::from_str_radix(digits.as_str(), radix);
        let from = if let Ok(0xD800..=0xDFFF) = code(&from) {
            '\u{E000}'
        } else {
            self.character(&from, radix)?
        };
        let to = match code(&to) {
            Ok(0xD800..=0xDFFF) if from == '\u{E000}' => return Ok(Atom::Class(CharSet::empty())),
            Ok(0xD800..=0xDFFF) => '\u{D7FF}',
            Ok(0x11_0000..) => char::MAX,
            _ => self.character(&to, radix)?,
        };
        range(from, to, self.span(pair))
    }

    /// The text whose characters have the codes in `pair`.
    pub(super) fn codes(&self, pair: &Pair, radix: u32) -> Result<String, Diagnostic> {
        pair.clone()
            .into_inner()
            .map(|digits| self.character(&digits, radix))
            .collect()
    }

    /// The meaning that `pair` has in most notations.
    pub(super) fn symbol(&mut self, pair: &Pair) -> Result<Symbol, Diagnostic> {
        // An operator that stands apart may be a terminal with no quotes.
        self.doubt(
            matches!(pair.as_rule(), Kind::star | Kind::plus) && before(pair).ends_with(' '),
        );
        Ok(match pair.as_rule() {
            Kind::name | Kind::angle_name => atom(Atom::Name(self.name(pair).text)),
            Kind::literal => literal(self.unquote(pair), Case::Exact),
            Kind::c_literal => literal(spelling::unescaped(&self.unquote(pair)), Case::Exact),
            Kind::regex => atom(Atom::Regex(
                self.ranges(&spelling::pattern(pair.as_str()), pair),
            )),
            Kind::open_round => Symbol::Open(Bracket::Round),
            Kind::open_square => Symbol::Open(Bracket::Square),
            Kind::open_curly => Symbol::Open(Bracket::Curly),
            Kind::close_round => Symbol::Close(Bracket::Round, None),
            Kind::close_square => Symbol::Close(Bracket::Square, Some(Operator::Option)),
            Kind::close_curly => {
                Symbol::Close(Bracket::Curly, Some(Operator::Repeat(Bounds::STAR)))
            }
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
            Kind::unclosed_quote => (
                "this quote is not closed in its line".to_owned(),
                first.len_utf8(),
            ),
            Kind::unclosed_action => ("this action is never closed".to_owned(), 1),
            Kind::unclosed_regex => ("this regex is not closed in its line".to_owned(), 1),
            _ => (no_meaning(first), first.len_utf8()),
        };
        Diagnostic::error(message)
            .at(self.span_near(pair, start..start + length.min(pair.as_str().len())))
    }

    /// Takes a rule, or notes its misprint and keeps what `parts` say as prose.
    pub(super) fn define(
        &mut self,
        name: Name,
        definition: Definition,
        parts: &[Pair],
        body: Result<Expr, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let body = match body {
            Ok(body) => body,
            Err(refusal) if refusal.severity == Severity::Refusal => return Err(refusal),
            Err(error) => {
                self.reading.misprints.push(Misprint {
                    rule: Some(name.clone()),
                    error,
                });
                let (words, span) =
                    parts
                        .first()
                        .zip(parts.last())
                        .map_or(("", name.span), |(first, last)| {
                            let range = first.as_span().start()..last.as_span().end();
                            (
                                first.get_input().get(range.clone()).unwrap_or_default(),
                                self.span_near(first, range),
                            )
                        });
                Expr::atom(prose(words), span)
            }
        };
        self.reading.grammar.rules.push(Rule {
            name,
            parameters: Parameters::None,
            definition,
            body,
        });
        Ok(())
    }

    /// Adds a declaration that the text spells out, or that its notation implies.
    pub(super) fn declare(&mut self, directive: Directive, items: Vec<Item>, span: Span) {
        self.reading.grammar.declarations.push(Declaration {
            origin: Origin::Written,
            directive,
            items,
            span,
        });
    }

    /// Declares `names`, if there are any.
    pub(super) fn declare_names(&mut self, directive: Directive, names: Vec<Name>, origin: Origin) {
        if let Some(span) = names.first().map(|name| name.span) {
            let item = |name: Name| Item {
                kind: ItemKind::Name(name.text),
                span: name.span,
            };
            self.reading.grammar.declarations.push(Declaration {
                directive,
                items: names.into_iter().map(item).collect(),
                span,
                origin,
            });
        }
    }

    /// Passes over the line from `pair` on. A title or a sentence needs no warning, but a piece of a rule does.
    pub(super) fn skip(&mut self, pair: &Pair) {
        let error = match pair.as_rule() {
            Kind::EOI => return,
            Kind::unclosed_comment | Kind::unclosed_action => self.unexpected(pair),
            _ => {
                self.reading.skipped += 1;
                let start = pair.as_span().start();
                let line = pair
                    .get_input()
                    .get(start..)
                    .and_then(|rest| rest.lines().next())
                    .unwrap_or_default();
                let in_grammar = !self.reading.grammar.rules.is_empty();
                let follows_rule =
                    in_grammar && !before(pair).trim_end_matches([' ', '\t']).ends_with('\n');
                let like_rule = ["|", "∣", " = "]
                    .iter()
                    .chain(&COLONS_EQUALS)
                    .any(|sign| line.contains(sign))
                    || line.starts_with('%')
                    || (in_grammar
                        && (line.contains('"') || line.starts_with(['\'', '(', '{', '/'])));
                if !follows_rule && !like_rule {
                    return;
                }
                Diagnostic::error("this text belongs to no rule")
                    .at(self.span_near(pair, start..start + line.len()))
            }
        };
        self.reading.misprints.push(Misprint { rule: None, error });
    }
}

/// The message on a character that cannot stand where it does.
pub(super) fn no_meaning(c: char) -> String {
    match c.is_ascii_graphic() {
        true => format!("`{c}` has no meaning here"),
        false => format!("`{c}` (U+{:04X}) has no meaning here", u32::from(c)),
    }
}

/// The text up to `pair`.
pub(super) fn before<'a>(pair: &Pair<'a>) -> &'a str {
    pair.get_input()
        .get(..pair.as_span().start())
        .unwrap_or_default()
}

/// The text from the end of `pair` on.
pub(super) fn behind<'a>(pair: &Pair<'a>) -> &'a str {
    pair.get_input()
        .get(pair.as_span().end()..)
        .unwrap_or_default()
}

/// The parts of `pair` that follow its first.
pub(super) fn rest<'a>(pair: &Pair<'a>) -> Vec<Pair<'a>> {
    pair.clone().into_inner().skip(1).collect()
}

/// Takes the first of `parts` if it is of that `kind`.
pub(super) fn take(parts: &mut Vec<Pair>, kind: Kind) -> bool {
    let found = parts.first().is_some_and(|part| part.as_rule() == kind);
    parts.drain(..usize::from(found));
    found
}

pub(super) fn last<'a>(pair: &Pair<'a>) -> Pair<'a> {
    pair.clone()
        .into_inner()
        .next_back()
        .unwrap_or_else(|| pair.clone())
}

/// The first part of `pair`, or `pair` if it has none.
pub(super) fn first<'a>(pair: &Pair<'a>) -> Pair<'a> {
    pair.clone()
        .into_inner()
        .next()
        .unwrap_or_else(|| pair.clone())
}

pub(super) fn atom(atom: Atom) -> Symbol {
    Symbol::Operand(ExprKind::Atom(atom))
}

pub(super) fn empty() -> Symbol {
    Symbol::Operand(ExprKind::Sequence(Vec::new()))
}

/// A literal, or the empty sequence if it has no text.
pub(super) fn literal(text: String, case: Case) -> Symbol {
    if text.is_empty() {
        empty()
    } else {
        atom(Atom::Literal(cased(text, case)))
    }
}

/// The start of `words`, in one line.
pub(super) fn prose(words: &str) -> Atom {
    Atom::Prose(
        words
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .chars()
            .take(400)
            .collect(),
    )
}

/// Case means nothing to a literal with no letter.
pub(super) fn cased(text: String, case: Case) -> Literal {
    let case = if text.bytes().any(|byte| byte.is_ascii_alphabetic()) {
        case
    } else {
        Case::Exact
    };
    Literal { text, case }
}
