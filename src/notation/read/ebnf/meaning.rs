//! From the tokens of a rule to its expression, once the dialect is known.

use super::class;
use super::conventions::{Conventions, holds};
use super::lexemes;
use super::patterns;
use super::ranges::{literal_text, range_at};
use super::roles::{Role, roles};
use super::scan::PrintedRule;
use super::token::{Kind, Token, stands_alone};
use super::vocabulary::Vocabulary;
use super::words::{self, Meaning, without_opt};
use crate::grammar::{Arguments, Atom, Bounds, Case, CharSet, Expr, Instance, Literal};
use crate::notation::dialect::traits::{Angles, Counts, Literals, Sequence};
use crate::notation::read::body::{Body, Bracket, Operator, Symbol, any_character};
use crate::notation::read::reader::{Reader, atom, empty, literal, no_meaning, prose};
use crate::notation::typography::lookalikes::{
    dash_as_member, warn_of_lookalike, with_plain_ranges,
};
use crate::notation::typography::spelling::{self, inside, plain_name};
use crate::source::{Diagnostic, Limit, Span, quoted};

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
        if !builder.take_part_of_call()? {
            builder.take(role.role)?;
        }
    }
    builder.end_exception()?;
    match builder.calls.pop() {
        Some(call) => Err(Diagnostic::error("these arguments have no `)`").at(call.start)),
        None => builder.body.finish(),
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

/// A use of a rule with parameters, whose `)` is still to come.
struct OpenCall<'a> {
    rule: String,
    start: Span,
    /// How many arguments the rule takes.
    wanted: usize,
    arguments: Vec<Expr>,
    /// The expression in which the use stands.
    outer: Body<'a>,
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
            Role::Lazy => self.take_lazy_mark(),
            Role::Complement => self.take_complement(),
            Role::Sentence { length } => {
                let range = token.start..self.tokens[self.at + length - 1].end();
                let words = prose(&self.reader.excerpt.text()[range]);
                self.push(atom(words), length)
            }
        }
    }

    /// Takes the `name(`, the `,` or the `)` of a use of a rule with parameters, if that comes next.
    fn take_part_of_call(&mut self) -> Result<bool, Diagnostic> {
        let token = self.tokens[self.at];
        let span = self.span(1);
        let fresh = Body::new(self.reader.limits, span);
        let next = self.tokens.get(self.at + 1);
        if next.is_some_and(|next| next.kind == Kind::Open(Bracket::Round))
            && let Some(wanted) = self.vocabulary.parameter_count(token.text)
        {
            let depth = self
                .reader
                .limits
                .check(Limit::Nesting, self.calls.len() + 1);
            depth.map_err(|refusal| refusal.at(span))?;
            self.calls.push(OpenCall {
                rule: token.text.to_owned(),
                start: span,
                wanted,
                arguments: Vec::new(),
                outer: std::mem::replace(&mut self.body, fresh),
            });
            self.at += 2;
            return Ok(true);
        }
        let Some(call) = self
            .calls
            .last_mut()
            .filter(|_| !self.body.has_open_bracket())
        else {
            return Ok(false);
        };
        let closes = token.kind == Kind::Close(Bracket::Round);
        // In the last argument, a comma can only be that of a sequence.
        let parts_arguments = token.is_sign(",") && call.arguments.len() + 1 < call.wanted;
        if !closes && !parts_arguments {
            return Ok(false);
        }
        call.arguments
            .push(std::mem::replace(&mut self.body, fresh).finish()?);
        self.at += 1;
        if let Some(call) = self.calls.pop_if(|_| closes) {
            let instance = Instance {
                rule: call.rule,
                arguments: Arguments::Symbols(call.arguments),
            };
            self.body = call.outer;
            self.body
                .push(atom(Atom::Instance(instance)), call.start.to(span))?;
        }
        Ok(true)
    }

    fn take_lazy_mark(&mut self) -> Result<(), Diagnostic> {
        // `a*?` and `a??` match the same in both readings.
        if self.tokens[self.at - 1].is_sign("+") {
            self.warn("this `?` is taken to make the repetition lazy, and not optional");
        }
        self.push(Symbol::Lazy, 1)
    }

    fn take_complement(&mut self) -> Result<(), Diagnostic> {
        // A name or a group may stand for tokens, or for longer texts.
        if matches!(self.tokens[self.at + 1].kind, Kind::Word | Kind::Open(_)) {
            self.warn("this is taken for any one character but those that follow");
        }
        self.push(Symbol::Complement, 1)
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
                    self.warn_of_short_subtraction();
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
                self.push(atom(any_character()), 1)
            }
            // Markdown wants `\*` for a star, and some authors keep that in a block of code.
            "\\" if token.is_tight()
                && next.is_some_and(|next| next.is_sign("*") && next.is_tight()) =>
            {
                self.warn("this backslash is taken for an escape of Markdown, and is passed over");
                self.at += 1;
                Ok(())
            }
            // This only asks for the sign before it to be shown as an emoji.
            "\u{fe0f}" => {
                self.at += 1;
                Ok(())
            }
            _ if self.is_footnote_mark(token) => {
                self.warn("this sign is taken for the mark of a note, and is passed over");
                self.at += 1;
                Ok(())
            }
            _ if token.kind == Kind::Dots => {
                Err(self.error("a range needs one character on each side"))
            }
            _ => self.take_unquoted(token),
        }
    }

    /// The author of `letter letter* - keyword` means the whole word, but a minus binds more tightly.
    fn warn_of_short_subtraction(&mut self) {
        let ends_alternative = self
            .tokens
            .get(self.at + 2)
            .is_none_or(|next| next.kind == Kind::Bar);
        if ends_alternative && self.body.is_sequence_ending_in_loop() {
            let warning = Diagnostic::warning("this subtracts only from the repetition before it")
                .at(self.span(1))
                .help("to subtract from the whole sequence, define the rule in an overlay as `( … ) - …`");
            self.reader.warn(warning);
        }
    }

    /// Whether `token`, which comes next, is a dagger, an emoji or the like behind a part of a rule.
    fn is_footnote_mark(&self, token: Token) -> bool {
        let is_mark = |c: char| matches!(c, '†' | '‡' | '¶' | '\u{2600}'..='\u{2767}' | '\u{1f300}'..='\u{1faff}');
        token.text.starts_with(is_mark)
            && self.conventions.marks_terminals_only()
            && !stands_alone(self.tokens, self.at)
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
        if self.conventions.literals == Literals::Mixed
            && let Some(pattern) = patterns::as_regex(&text)
        {
            return atom(Atom::Regex(pattern));
        }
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
