//! Reads one alternative of a production.

use std::ops::Range;

use super::Form;
use super::characters::{described, named};
use crate::grammar::{
    Arguments, Atom, Bounds, Expr, Flag, Instance, Literal, Name, Polarity, Restriction, Setting,
};
use crate::notation::document::excerpt::Excerpt;
use crate::source::{Diagnostic, Span};

/// The signs after `[lookahead`. Of two that start alike, the longer comes first.
const RELATIONS: [(&str, Polarity); 8] = [
    ("!=", Polarity::Negative),
    ("≠", Polarity::Negative),
    ("<!", Polarity::Negative),
    ("∉", Polarity::Negative),
    ("==", Polarity::Positive),
    ("=", Polarity::Positive),
    ("<-", Polarity::Positive),
    ("∈", Polarity::Positive),
];

pub(super) struct Cursor<'a> {
    excerpt: &'a Excerpt<'a>,
    form: Form,
    /// The text that is still to be read.
    range: Range<usize>,
    /// Within brackets or after `but not`, a comma or a closing bracket is no terminal.
    in_list: bool,
}

type Read<T> = Result<T, Diagnostic>;

impl<'a> Cursor<'a> {
    pub(super) fn new(excerpt: &'a Excerpt<'a>, form: Form, range: Range<usize>) -> Self {
        Self {
            excerpt,
            form,
            range,
            in_list: false,
        }
    }

    pub(super) fn alternative(mut self) -> Read<Expr> {
        let start = self.skip_blanks();
        let mut items: Vec<Expr> = Vec::new();
        while !self.is_at_end() {
            if self.take_words(&["but", "not"]) {
                let kept = items
                    .pop()
                    .ok_or_else(|| self.expected("a symbol before `but not`"))?;
                let excluded = self.exclusions()?;
                let span = kept.span.to(excluded.span);
                items.push(Expr::atom(
                    Atom::Except(Box::new(kept), Box::new(excluded)),
                    span,
                ));
            } else {
                items.extend(self.item()?);
            }
        }
        Ok(Expr::sequence(items, self.span_from(start)))
    }

    /// The words after `one of`.
    pub(super) fn terminals(mut self) -> Read<Vec<Expr>> {
        let mut terminals = Vec::new();
        while !self.is_at_end() {
            let start = self.range.start;
            let atom = match self.form {
                Form::Markdown if !self.rest().starts_with('`') => literal(self.word()),
                _ => self.symbol()?,
            };
            terminals.push(Expr::atom(atom, self.span_from(start)));
        }
        Ok(terminals)
    }

    /// The names of a list such as `In, Yield` or `+In, ?Yield`. One with no sign is on.
    pub(super) fn flags(mut self) -> Read<Vec<Flag>> {
        let mut flags = Vec::new();
        while !self.is_at_end() {
            let sign = self.rest().chars().next().unwrap_or_default();
            let setting = Setting::of_sign(if sign == '!' { '~' } else { sign });
            self.advance(usize::from(setting.is_some()));
            let start = self.range.start;
            let text = self
                .name()
                .ok_or_else(|| self.expected("a flag"))?
                .to_owned();
            let span = self.span_from(start);
            flags.push(Flag {
                name: Name { text, span },
                setting: setting.unwrap_or(Setting::On),
            });
            self.take(",");
        }
        Ok(flags)
    }

    /// A symbol with its `?`, `*` or `+`, or an assertion. Some assertions stand for nothing.
    fn item(&mut self) -> Read<Option<Expr>> {
        let start = self.skip_blanks();
        // In Markdown, a bracket with a blank after it is a terminal.
        let inside = self.rest().strip_prefix('[');
        if inside.is_some_and(|inside| inside.starts_with(|c: char| !c.is_whitespace())) {
            self.advance(1);
            let atom = self.assertion()?;
            return Ok(atom.map(|atom| Expr::atom(atom, self.span_from(start))));
        }
        let symbol = Expr::atom(self.symbol()?, self.span_from(start));
        let suffixes = ["?", "*", "\\*", "+"].into_iter();
        let suffix = suffixes
            .into_iter()
            .find(|one| self.rest().starts_with(one));
        self.advance(suffix.map_or(0, str::len));
        let span = self.span_from(start);
        Ok(Some(match suffix {
            None => symbol,
            Some("?") => Expr::option(symbol, span),
            Some("+") => Expr::repeat(symbol, Bounds::PLUS, span),
            Some(_) => Expr::repeat(symbol, Bounds::STAR, span),
        }))
    }

    fn symbol(&mut self) -> Read<Atom> {
        self.skip_blanks();
        let rest = self.rest();
        let is_markdown = self.form == Form::Markdown;
        match rest.chars().next().unwrap_or_default() {
            '`' if rest.starts_with("```") => Ok(literal(&self.advance(3)[..1])),
            '`' => Ok(literal(self.enclosed('`')?)),
            '"' if is_markdown => Ok(described(self.enclosed('"')?)),
            '<' if !is_markdown => Ok(named(self.enclosed('>')?)),
            '>' if !is_markdown => Ok(described(self.advance(rest.len())[1..].trim())),
            '|' if !is_markdown => Ok(Atom::Name(self.enclosed('|')?.to_owned())),
            'U' if rest.starts_with("U+") => Ok(described(self.word())),
            first if first.is_uppercase() || first.is_alphabetic() && !is_markdown => self.call(),
            _ if is_markdown => self.bare_terminal(),
            _ => Err(self.expected("a name, or a terminal in backquotes")),
        }
    }

    fn call(&mut self) -> Read<Atom> {
        let rule = self.name().unwrap_or_default().to_owned();
        if !self.rest().starts_with('[') {
            return Ok(Atom::Name(rule));
        }
        self.advance(1);
        let arguments = Arguments::Flags(self.flags_to_bracket()?);
        Ok(Atom::Instance(Instance { rule, arguments }))
    }

    /// In Markdown, any word that starts with no capital is a terminal, and one between slashes a regex.
    fn bare_terminal(&mut self) -> Read<Atom> {
        let start = self.range.start;
        let word = self.word();
        let stem = word.trim_end_matches(['?', '*', '+', '\\']);
        if let Some(regex) = stem
            .strip_prefix('/')
            .and_then(|rest| rest.strip_suffix('/'))
            && !regex.is_empty()
        {
            self.range.start = start + stem.len();
            return Ok(Atom::Regex(regex.to_owned()));
        }
        let text = if stem.ends_with(char::is_alphanumeric) {
            stem
        } else {
            word
        };
        self.range.start = start + text.len();
        match text
            .strip_prefix('\\')
            .filter(|escaped| !escaped.is_empty())
        {
            _ if text.is_empty() => Err(self.expected("a symbol")),
            Some(escaped) if escaped.starts_with(|c: char| c.is_ascii_punctuation()) => {
                Ok(literal(escaped))
            }
            _ => Ok(literal(text)),
        }
    }

    /// What follows a `[`, with its `]`.
    fn assertion(&mut self) -> Read<Option<Atom>> {
        if self.rest().starts_with(['+', '~', '!']) {
            let guard = Restriction::Guard(self.flags_to_bracket()?);
            return Ok(Some(Atom::Restriction(guard)));
        }
        if !self.in_list && self.take_words(&["lookahead"]) {
            return self.lookahead().map(Some);
        }
        let length = self.rest().find(']').ok_or_else(|| self.expected("`]`"))?;
        let text = &self.advance(length + 1)[..length];
        let words: Vec<&str> = text.split_whitespace().collect();
        Ok(match words[..] {
            // The lexer finds its goal from the tokens that can follow.
            ["empty"] | ["lexical", "goal", _] => None,
            ["no", "LineTerminator" | "|LineTerminator|", "here"] => {
                Some(Atom::Restriction(Restriction::SameLine))
            }
            _ => Some(Atom::Prose(text.trim_start_matches(['>', ' ']).to_owned())),
        })
    }

    fn lookahead(&mut self) -> Read<Atom> {
        let relation = RELATIONS.iter().find(|(sign, _)| self.take(sign));
        let (_, polarity) = relation.ok_or_else(|| self.expected("`!=`, `<!`, `==` or `<-`"))?;
        let start = self.skip_blanks();
        let is_set = self.take("{");
        let closer = if is_set { "}" } else { "]" };
        self.in_list = true;
        let mut alternatives = Vec::new();
        loop {
            let start = self.skip_blanks();
            let mut items = Vec::from_iter(self.item()?);
            while !self.is_at_end() && !self.rest().starts_with([',', '}', ']']) {
                items.extend(self.item()?);
            }
            alternatives.push(Expr::sequence(items, self.span_from(start)));
            if !self.take(",") {
                break;
            }
        }
        self.in_list = false;
        let operand = Expr::choice(alternatives, self.span_from(start));
        if !self.take(closer) || is_set && !self.take("]") {
            return Err(self.expected("the end of the lookahead"));
        }
        Ok(Atom::lookahead(*polarity, operand))
    }

    /// What follows `but not`: `a`, `one of a or b`, or `a, b or c`.
    fn exclusions(&mut self) -> Read<Expr> {
        self.take_words(&["one", "of"]);
        let first = self.skip_blanks();
        self.in_list = true;
        let mut all = Vec::new();
        loop {
            let start = self.skip_blanks();
            all.push(Expr::atom(self.symbol()?, self.span_from(start)));
            let has_comma = self.take(",");
            if !self.take_words(&["or"]) && !has_comma {
                break;
            }
        }
        self.in_list = false;
        Ok(Expr::choice(all, self.span_from(first)))
    }

    fn flags_to_bracket(&mut self) -> Read<Vec<Flag>> {
        let length = self.rest().find(']').ok_or_else(|| self.expected("`]`"))?;
        let start = self.range.start;
        self.advance(length + 1);
        Self::new(self.excerpt, self.form, start..start + length).flags()
    }

    fn rest(&self) -> &'a str {
        &self.excerpt.text()[self.range.clone()]
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let passed = &self.rest()[..length];
        self.range.start += length;
        passed
    }

    /// Gives the offset behind the blanks.
    fn skip_blanks(&mut self) -> usize {
        self.advance(self.rest().len() - self.rest().trim_start().len());
        self.range.start
    }

    /// Whether nothing is left but a comment, or the `#name` by which prose refers to the alternative.
    fn is_at_end(&mut self) -> bool {
        self.skip_blanks();
        let rest = self.rest();
        rest.is_empty()
            || self.form == Form::Plain && (rest.starts_with('#') || rest.starts_with("//"))
    }

    fn take(&mut self, sign: &str) -> bool {
        let rest = self.rest().trim_start().strip_prefix(sign);
        rest.inspect(|rest| self.range.start = self.range.end - rest.len())
            .is_some()
    }

    fn take_words(&mut self, words: &[&str]) -> bool {
        let start = self.range.start;
        let found = words.iter().all(|&word| {
            self.skip_blanks();
            self.name() == Some(word)
        });
        if !found {
            self.range.start = start;
        }
        found
    }

    fn name(&mut self) -> Option<&'a str> {
        let name = self.take_until(|c| !c.is_alphanumeric() && c != '_');
        (!name.is_empty()).then_some(name)
    }

    fn word(&mut self) -> &'a str {
        let in_list = self.in_list;
        self.take_until(|c| c.is_whitespace() || in_list && matches!(c, ',' | '}' | ']'))
    }

    fn take_until(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest().find(ends).unwrap_or(self.rest().len()))
    }

    /// The text between the next character and `closer`, which is not empty.
    fn enclosed(&mut self, closer: char) -> Read<&'a str> {
        match self.rest()[1..].find(closer) {
            Some(length) if length > 0 => Ok(&self.advance(length + 2)[1..=length]),
            _ => Err(self.expected(&format!("text that `{closer}` closes"))),
        }
    }

    fn span_from(&self, start: usize) -> Span {
        let text = &self.excerpt.text()[start..self.range.start];
        self.excerpt.span(start..start + text.trim_end().len())
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let start = self.range.start;
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        Diagnostic::error(format!("expected {what}")).at(self.excerpt.span(start..start + length))
    }
}

fn literal(text: &str) -> Atom {
    Atom::Literal(Literal::exact(text))
}
