//! From the tokens of a rule to its expression, once the dialect is known.

mod calls;
mod enclosed;
mod names;
mod signs;

pub(crate) use enclosed::padded_sign;

use crate::grammar::{Atom, Case, Expr, Literal};
use crate::notation::dialect::traits::Angles;
use crate::notation::read::body::Body;
use crate::notation::read::ebnf::class;
use crate::notation::read::ebnf::conventions::{Conventions, holds};
use crate::notation::read::ebnf::lexemes;
use crate::notation::read::ebnf::lists::List;
use crate::notation::read::ebnf::ranges::range_at;
use crate::notation::read::ebnf::roles::{Role, roles};
use crate::notation::read::ebnf::scan::PrintedRule;
use crate::notation::read::ebnf::token::{Kind, Token, stands_alone};
use crate::notation::read::ebnf::vocabulary::Vocabulary;
use crate::notation::read::reader::Reader;
use crate::notation::read::symbol::{Bracket, Operator, Symbol, atom, empty, literal, prose};
use crate::notation::typography::lookalikes::warn_of_lookalike;
use crate::notation::typography::spelling::{self, inside, plain_name};
use crate::source::{Diagnostic, Span};
use calls::OpenCall;

pub(super) fn body(
    reader: &mut Reader,
    rule: &PrintedRule,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Result<Expr, Diagnostic> {
    let place = reader.excerpt.span(rule.head.name.clone());
    if let Some(text) = text_with_codes(&rule.tokens) {
        let range = rule.tokens[0].start..rule.tokens[rule.tokens.len() - 1].end();
        let literal = Atom::Literal(Literal::exact(text));
        return Ok(Expr::atom(literal, reader.excerpt.span(range)));
    }
    let roles = roles(rule, conventions, vocabulary, &reader.settled);
    let mut builder = Builder {
        body: Body::new(reader.limits, place),
        reader,
        conventions,
        vocabulary,
        tokens: &rule.tokens,
        at: 0,
        in_exception: false,
        calls: Vec::new(),
    };
    while let Some(role) = roles.get(builder.at) {
        if role.starts_alternative || matches!(role.role, Role::Bar) {
            builder.end_exception()?;
        }
        if role.starts_alternative {
            builder.body.push(Symbol::Bar, builder.span(1))?;
        }
        if let Some(list) = &role.list {
            builder.start_separator(list)?;
        }
        if !builder.take_part_of_call()? {
            builder.take(role.role)?;
        }
    }
    builder.end_exception()?;
    warn_of_last_bar(builder.reader, rule);
    match builder.calls.pop() {
        Some(call) => Err(Diagnostic::error("these arguments have no `)`").at(call.start)),
        None => builder.body.finish(),
    }
}

/// Where each line of a rule ends with a bar, that of the last line may be left over.
fn warn_of_last_bar(reader: &mut Reader, rule: &PrintedRule) {
    let Some((last, earlier)) = rule.tokens.split_last() else {
        return;
    };
    let bar_ends_line = |two: &[Token]| two[0].kind == Kind::Bar && two[1].starts_line();
    if last.kind == Kind::Bar
        && !last.starts_line()
        && rule.terminator.is_none()
        && earlier.windows(2).any(bar_ends_line)
    {
        let warning = Diagnostic::warning("an empty alternative is taken to follow this bar")
            .at(reader.excerpt.span(last.range()))
            .help("if the bar is left over, remove that alternative with `%drop` in an overlay");
        reader.warn(warning);
    }
}

/// The `<=` of `<= !! <U+003C, U+003D>`: a body that only says its characters a second time, by their codes.
fn text_with_codes(tokens: &[Token]) -> Option<String> {
    let (remark, signs) = tokens.split_last()?;
    let codes = remark.text.strip_prefix("!! ")?;
    let codes = codes
        .split(['<', '>', ',', ' ', '\r'])
        .filter(|code| !code.is_empty());
    let character = |printed: &str| {
        let (length, code) = lexemes::code(printed)?;
        char::from_u32(code).filter(|_| length == printed.len())
    };
    let text: String = codes.map(character).collect::<Option<_>>()?;
    let printed: String = signs.iter().map(|sign| sign.text).collect();
    (printed == text && !text.is_empty()).then_some(text)
}

struct Builder<'b, 'a> {
    reader: &'b mut Reader<'a>,
    conventions: &'b Conventions,
    vocabulary: &'b Vocabulary<'b>,
    tokens: &'b [Token<'b>],
    /// The next token to take.
    at: usize,
    /// Whether `but not` has opened a group, which ends with the alternative.
    in_exception: bool,
    /// The innermost last. `body` is the argument that is being read for it.
    calls: Vec<OpenCall<'a>>,
    body: Body<'a>,
}

impl Builder<'_, '_> {
    /// The place of the next `count` tokens.
    fn span(&self, count: usize) -> Span {
        let range = self.tokens[self.at].start..self.tokens[self.at + count - 1].end();
        self.reader.excerpt.span(range)
    }

    /// Takes the next `count` tokens as `symbol`.
    fn push(&mut self, symbol: Symbol, count: usize) -> Result<(), Diagnostic> {
        let span = self.span(count);
        self.at += count;
        self.body.push(symbol, span)
    }

    /// Takes the next token, which adds nothing to the language.
    fn pass_over(&mut self) -> Result<(), Diagnostic> {
        self.at += 1;
        Ok(())
    }

    fn warn(&mut self, message: impl Into<String>) {
        let span = self.span(1);
        self.reader.warn(Diagnostic::warning(message).at(span));
    }

    fn error(&self, message: &str) -> Diagnostic {
        Diagnostic::error(message).at(self.span(1))
    }

    fn take(&mut self, role: Role) -> Result<(), Diagnostic> {
        let token = self.tokens[self.at];
        match role {
            Role::Plain => self.take_plain(token),
            Role::Terminal => self.take_terminal(token.text),
            Role::Layout => self.pass_over(),
            Role::DoubledBar => {
                self.warn("this bar touches another, and the two are taken for one");
                self.pass_over()
            }
            Role::Bar | Role::Or => self.push(Symbol::Bar, 1),
            Role::ButNot { length } => {
                self.in_exception = true;
                self.body.push(Symbol::Minus, self.span(length))?;
                self.push(Symbol::Open(Bracket::Round), length)
            }
            Role::Open(bracket) => self.push(Symbol::Open(bracket), 1),
            Role::Close {
                bracket,
                operator,
                length,
            } => self.push(Symbol::Close(bracket, operator), length),
            Role::Postfix(operator) => self.push(Symbol::Postfix(operator), 1),
            Role::Lazy => self.take_lazy_mark(),
            Role::Complement => self.take_complement(),
            Role::Caption => {
                let message =
                    "this is taken for a caption of the name before it, and is passed over";
                let warning = Diagnostic::warning(message).at(self.span(3));
                self.reader
                    .warn(warning.help("if the word is a symbol, define it in an overlay"));
                self.at += 3;
                Ok(())
            }
            Role::Sentence { length } => {
                let range = token.start..self.tokens[self.at + length - 1].end();
                let words = prose(&self.reader.excerpt.text()[range]);
                self.push(atom(words), length)
            }
        }
    }

    /// Says that the separator of `list` comes next.
    fn start_separator(&mut self, list: &List) -> Result<(), Diagnostic> {
        if list.is_guess {
            let range = self.tokens[self.at].start..self.tokens[list.mark.end - 1].end();
            let message =
                "this is taken to make a list of the item before it, with no separator at its end";
            let warning = Diagnostic::warning(message).at(self.reader.excerpt.span(range));
            self.reader
                .warn(warning.help("if it means something else, define the rule in an overlay"));
        }
        self.body.push(Symbol::Separator(list.length), self.span(1))
    }

    fn end_exception(&mut self) -> Result<(), Diagnostic> {
        if !std::mem::take(&mut self.in_exception) {
            return Ok(());
        }
        let last = self.reader.excerpt.span(self.tokens[self.at - 1].range());
        self.body.push(Symbol::Close(Bracket::Round, None), last)
    }

    fn take_terminal(&mut self, text: &str) -> Result<(), Diagnostic> {
        let lookalike = warn_of_lookalike(text, self.span(1));
        self.reader.reading.warnings.extend(lookalike);
        self.push(literal(spelling::without_ligatures(text), Case::Exact), 1)
    }

    fn take_plain(&mut self, token: Token) -> Result<(), Diagnostic> {
        if self.take_range()? {
            return Ok(());
        }
        let is_alone = self.conventions.has_lines() || stands_alone(self.tokens, self.at);
        let is_sign = !token.text.is_ascii() && token.text != "λ" && token.kind == Kind::Word;
        if holds(&self.conventions.empty, token.text)
            && (is_alone || is_sign || token.kind == Kind::Angled)
        {
            return self.push(empty(), 1);
        }
        let symbol = match token.kind {
            Kind::Word => return self.take_word(token),
            Kind::Number => return self.take_number(token),
            Kind::Sign | Kind::Dots => return self.take_sign(token),
            Kind::Angled if self.conventions.angles == Angles::Prose => {
                atom(prose(inside(token.text)))
            }
            Kind::Angled => atom(Atom::Name(plain_name(inside(token.text)))),
            Kind::Literal => self.literal(token),
            Kind::Code => {
                let code = lexemes::code(token.text).and_then(|(_, code)| char::from_u32(code));
                let c = code.ok_or_else(|| self.error("no Unicode character has this code"))?;
                literal(c.into(), Case::Exact)
            }
            Kind::Class => atom(Atom::Class(self.class(token)?)),
            Kind::Regex => self.regex(token),
            Kind::Prose => self.prose(token)?,
            Kind::Remark => self.remark(token),
            Kind::Count => Symbol::Postfix(Operator::Repeat(self.count(token)?)),
            Kind::Unclosed => return Err(self.unclosed(token)),
            Kind::Marked | Kind::Open(_) | Kind::Close(_) | Kind::Bar => {
                return self.take_terminal(token.text);
            }
        };
        self.push(symbol, 1)
    }

    /// Takes a range if one starts with the next token.
    fn take_range(&mut self) -> Result<bool, Diagnostic> {
        let signs = (self.at + 1..self.tokens.len()).take(2);
        let mut ranges = signs
            .filter(|&sign| holds(&self.conventions.ranges, self.tokens[sign].text))
            .filter_map(|sign| range_at(self.tokens, sign, self.conventions));
        let Some(range) = ranges.find(|range| range.from == self.at) else {
            return Ok(false);
        };
        let count = range.to - range.from + 1;
        let set = class::between(range.first, range.last)
            .map_err(|message| Diagnostic::error(message).at(self.span(count)))?;
        self.push(atom(Atom::Class(set)), count)?;
        Ok(true)
    }
}
