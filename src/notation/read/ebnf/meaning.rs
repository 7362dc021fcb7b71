//! From the tokens of a rule to its expression, once the dialect is known.

use super::class;
use super::conventions::{Conventions, holds};
use super::lexemes;
use super::ranges::{literal_text, range_at};
use super::roles::{Role, roles};
use super::scan::PrintedRule;
use super::token::{Kind, Token, stands_alone};
use super::vocabulary::Vocabulary;
use super::words::{self, Meaning, without_opt};
use crate::grammar::{Atom, Bounds, Case, CharSet, Expr};
use crate::notation::dialect::traits::{Angles, Counts, Sequence};
use crate::notation::read::body::{Body, Bracket, Operator, Symbol};
use crate::notation::read::reader::{Reader, atom, empty, literal, no_meaning, prose};
use crate::notation::typography::lookalikes::{
    dash_as_member, warn_of_lookalike, with_plain_ranges,
};
use crate::notation::typography::spelling::{self, inside, plain_name};
use crate::source::{Diagnostic, Span, quoted};

pub(super) fn body(
    reader: &mut Reader,
    rule: &PrintedRule,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Result<Expr, Diagnostic> {
    let place = reader.excerpt.span(rule.head.name.clone());
    let mut builder = Builder {
        body: Body::new(reader.limits, place),
        reader,
        conventions,
        vocabulary,
        tokens: &rule.tokens,
        at: 0,
        in_exception: false,
    };
    let roles = roles(rule, conventions, vocabulary);
    while let Some(role) = roles.get(builder.at) {
        if role.starts_alternative || matches!(role.role, Role::Bar) {
            builder.end_exception()?;
        }
        if role.starts_alternative {
            builder.body.push(Symbol::Bar, builder.span(1))?;
        }
        builder.take(role.role)?;
    }
    builder.end_exception()?;
    builder.body.finish()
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
            Role::Layout => {
                self.at += 1;
                Ok(())
            }
            Role::DoubledBar => {
                self.warn("this bar touches another, and the two are taken for one");
                self.at += 1;
                Ok(())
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
            Role::Sentence { length } => {
                let range = token.start..self.tokens[self.at + length - 1].end();
                let words = prose(&self.reader.excerpt.text()[range]);
                self.push(atom(words), length)
            }
        }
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

    fn take_word(&mut self, token: Token) -> Result<(), Diagnostic> {
        if let Some((name, count)) = self.phrase() {
            return self.push(atom(Atom::Name(name)), count);
        }
        let text = plain_name(token.text);
        let is_suffix = self.conventions.has_opt && !self.vocabulary.is_defined(&text);
        let stem = without_opt(&text).filter(|_| is_suffix);
        if stem == Some("") {
            return self.push(Symbol::Postfix(Operator::Option), 1);
        }
        let word = stem.unwrap_or(&text);
        let next = self.tokens.get(self.at + 1);
        let symbol = match words::meaning(word, next, self.conventions, self.vocabulary) {
            Meaning::Name(name) => atom(Atom::Name(name.to_owned())),
            Meaning::Terminal => literal(word.to_owned(), Case::Exact),
            Meaning::Range(first, last) => {
                let set = class::between(first.into(), last.into());
                atom(Atom::Class(set.map_err(|message| self.error(message))?))
            }
        };
        if stem.is_none() {
            return self.push(symbol, 1);
        }
        self.body.push(symbol, self.span(1))?;
        self.push(Symbol::Postfix(Operator::Option), 1)
    }

    /// The name of several words that starts with the next token, and the number of its tokens.
    fn phrase(&self) -> Option<(String, usize)> {
        const MOST_WORDS: usize = 12;
        let is_word = |token: &&Token| matches!(token.kind, Kind::Word | Kind::Number);
        let words: Vec<&str> = self.tokens[self.at..]
            .iter()
            .take(MOST_WORDS)
            .take_while(is_word)
            .map(|t| t.text)
            .collect();
        let name = |count: usize| plain_name(&words[..count].join(" "));
        if self.conventions.sequence == Sequence::Comma {
            let whole = name(words.len());
            if let Some(defined) = self.vocabulary.ignoring_blanks(&whole) {
                return Some((defined.to_owned(), words.len()));
            }
            // Between two names of rules, a comma is missing.
            let is_one =
                words.len() > 1 && !words.iter().any(|word| self.vocabulary.is_defined(word));
            if is_one {
                return Some((whole, words.len()));
            }
        }
        let mut counts = (2..=words.len()).rev();
        let count = counts.find(|&count| self.vocabulary.is_phrase_of_rule(&name(count)))?;
        Some((name(count), count))
    }

    fn take_number(&mut self, token: Token) -> Result<(), Diagnostic> {
        let next = self.tokens.get(self.at + 1);
        if self.conventions.counts == Counts::Prefix && next.is_some_and(|next| next.is_sign("*")) {
            let min = self.number(token.text)?;
            return self.push(
                Symbol::Prefix(Bounds {
                    min,
                    max: Some(min),
                }),
                2,
            );
        }
        if self.conventions.is_quoted() {
            return self.take_unquoted(token);
        }
        self.take_terminal(token.text)
    }

    fn take_sign(&mut self, token: Token) -> Result<(), Diagnostic> {
        if !self.conventions.is_quoted() {
            if token.kind == Kind::Dots
                && stands_alone(self.tokens, self.at)
                && self.tokens.len() > 1
                && token.text != ".."
            {
                self.warn(
                    "these dots are taken for a terminal, and stand for no other alternatives",
                );
            }
            return self.take_terminal(token.text);
        }
        let next = self.tokens.get(self.at + 1);
        match token.text {
            "," => {
                if self.conventions.sequence == Sequence::Blank {
                    if self.conventions.has_angled_names {
                        return self.take_unquoted(token);
                    }
                    self.reader.doubt(true);
                    self.warn("this comma has no meaning, and is passed over");
                }
                self.at += 1;
                Ok(())
            }
            _ if token.is_minus() && !stands_alone(self.tokens, self.at) => {
                // In ISO 14977, `a-` is `a` less the empty sequence.
                if next.is_some_and(|next| next.starts_operand() || next.is_sign(".")) {
                    return self.push(Symbol::Minus, 1);
                }
                self.body.push(Symbol::Minus, self.span(1))?;
                self.push(empty(), 1)
            }
            "." => {
                if next.is_none() && self.at > 0 {
                    self.warn(
                        "this period is taken for any character, and not for the end of the rule",
                    );
                }
                let mut any = CharSet::empty();
                any.negate();
                self.push(atom(Atom::Class(any)), 1)
            }
            _ if token.kind == Kind::Dots => {
                Err(self.error("a range needs one character on each side"))
            }
            _ => self.take_unquoted(token),
        }
    }

    /// Takes a sign or a number that has no quotes, though the other terminals have.
    fn take_unquoted(&mut self, token: Token) -> Result<(), Diagnostic> {
        if !self.conventions.has_angled_names && !stands_alone(self.tokens, self.at) {
            let first = token.text.chars().next().unwrap_or_default();
            let span = self
                .reader
                .excerpt
                .span(token.start..token.start + first.len_utf8());
            return Err(Diagnostic::error(no_meaning(first)).at(span));
        }
        self.reader.doubt(true);
        self.warn(format!(
            "`{}` has no quotes, but is taken for a terminal",
            token.text
        ));
        self.push(literal(token.text.to_owned(), Case::Exact), 1)
    }

    fn literal(&mut self, token: Token) -> Symbol {
        let span = self.span(1);
        let text = literal_text(token.text, self.conventions.escapes);
        let text = self.reader.untypeset(token.text, &text, span);
        if let Some(sign) = padded_sign(&text).filter(|_| {
            self.conventions.defines_with("=") && self.conventions.sequence == Sequence::Blank
        }) {
            self.warn(format!(
                "the blank in this literal is taken for a misprint of {}",
                quoted(sign)
            ));
            return literal(sign.to_owned(), Case::Exact);
        }
        literal(text, Case::Exact)
    }

    fn class(&mut self, token: Token) -> Result<CharSet, Diagnostic> {
        let printed = match self.reader.typeset {
            true => spelling::straightened(token.text),
            false => token.text.to_owned(),
        };
        let members = class::members(&printed, self.conventions.escapes)
            .map_err(|message| self.error(message))?;
        let warning = members
            .typeset_dash
            .and_then(|dash| dash_as_member(dash, self.span(1)));
        self.reader.reading.warnings.extend(warning);
        Ok(members.set)
    }

    /// What a comment in the place of an alternative means.
    fn remark(&mut self, token: Token) -> Symbol {
        const FOR_EMPTY: [&str; 4] = ["empty", "nothing", "epsilon", "ε"];
        const MOST_WORDS_FOR_EMPTY: usize = 3;
        let text = token.text.trim_matches(|c: char| "/*()#-;%!".contains(c));
        let words: Vec<String> = text.split_whitespace().map(str::to_lowercase).collect();
        let says_empty = words.iter().any(|word| FOR_EMPTY.contains(&word.as_str()));
        if words.is_empty() || (says_empty && words.len() <= MOST_WORDS_FOR_EMPTY) {
            return empty();
        }
        if self.tokens.len() > 1 {
            self.warn("this comment is taken to describe an alternative, and not to stand by an empty one");
        }
        atom(prose(text))
    }

    fn regex(&mut self, token: Token) -> Symbol {
        let printed = match token.text.strip_prefix(['#', 'r']) {
            Some(quoted) => inside(quoted).to_owned(),
            None => {
                let slashed = token.text.trim_end_matches(char::is_alphabetic);
                let pattern = spelling::pattern(slashed);
                // Patterns always match Unicode, so the flag `u` says nothing.
                match token.text[slashed.len()..].replace('u', "").as_str() {
                    "" => pattern,
                    flags => format!("(?{flags}){pattern}"),
                }
            }
        };
        let (pattern, warning) = with_plain_ranges(&printed, self.span(1));
        self.reader.reading.warnings.extend(warning);
        atom(Atom::Regex(pattern))
    }

    fn prose(&self, token: Token) -> Result<Symbol, Diagnostic> {
        if let Some(link) = token.text.strip_prefix('[') {
            return Ok(atom(prose(link.split(']').next().unwrap_or(link))));
        }
        if !token.text.starts_with('?') {
            return Ok(atom(prose(token.text.trim_matches(['!', '.']))));
        }
        // `? U+000A ?` and `? U+0020..U+007E ?` name characters.
        let words = inside(token.text).trim();
        let code = |text: &str| {
            let text = text.trim();
            let (length, code) = lexemes::code(text).filter(|_| text.starts_with("U+"))?;
            (length == text.len()).then_some(code)
        };
        if let Some(c) = code(words).and_then(char::from_u32) {
            return Ok(literal(c.into(), Case::Exact));
        }
        let ends = ["...", "..", "…", "-"]
            .iter()
            .find_map(|sign| words.split_once(sign));
        match ends.and_then(|(first, last)| code(first).zip(code(last))) {
            Some((first, last)) => {
                let set = class::between(first, last).map_err(|message| self.error(message))?;
                Ok(atom(Atom::Class(set)))
            }
            None => Ok(atom(prose(words))),
        }
    }

    fn count(&self, token: Token) -> Result<Bounds, Diagnostic> {
        let content = inside(token.text);
        let (least, most) = content.split_once(',').unwrap_or((content, content));
        let bound = |digits: &str| match digits.trim() {
            "" => Ok(None),
            digits => self.number(digits).map(Some),
        };
        Ok(Bounds {
            min: bound(least)?.unwrap_or(0),
            max: bound(most)?,
        })
    }

    fn number(&self, digits: &str) -> Result<u32, Diagnostic> {
        digits
            .parse()
            .map_err(|_| self.error("this number is too large"))
    }

    fn unclosed(&self, token: Token) -> Diagnostic {
        let first = token.text.chars().next().unwrap_or_default();
        let (message, length) = match first {
            '/' | '(' => ("this comment is never closed", 2),
            '[' => ("this class is not closed in its line", 1),
            _ => ("this quote is not closed in its line", first.len_utf8()),
        };
        Diagnostic::error(message).at(self.reader.excerpt.span(token.start..token.start + length))
    }
}

/// The punctuation in a literal that starts with a blank, and so could never follow skipped white space.
pub(crate) fn padded_sign(text: &str) -> Option<&str> {
    let sign = text.strip_prefix(' ')?.trim_matches(' ');
    (!sign.is_empty() && sign.bytes().all(|byte| byte.is_ascii_punctuation())).then_some(sign)
}
