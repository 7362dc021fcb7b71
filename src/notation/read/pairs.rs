//! Runs `pest`, and says what the pairs that it finds mean in most notations.

use std::ops::Range;

use pest::Parser;

use super::body::range;
use super::reader::{Reader, no_meaning};
use super::reading::Misprint;
use super::symbol::{Bracket, Operator, Symbol, atom, literal, prose};
use crate::grammar::{Atom, Bounds, Case, CharSet, Definition, Expr, Name, Parameters, Rule};
use crate::notation::typography::lookalikes::{COLONS_EQUALS, with_plain_ranges};
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Severity, Span};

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

impl<'a> Reader<'a> {
    pub(super) fn parse(&self, top: Kind) -> Result<Pairs<'a>, Diagnostic> {
        let mut pairs = Vec::new();
        for part in self.excerpt.parts() {
            pairs.extend(parse(top, part)?);
        }
        Ok(pairs.into_iter())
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
