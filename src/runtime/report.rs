//! Syntax errors in words.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::Text;
use super::diagnose::SyntaxError;
use super::excerpt::{Places, excerpt, quote, show};
use super::format::{END, Lexicon, Message, SKIP};
use super::junk;
use super::scan::Scanner;
use super::token::{Span, Token};

/// A message lists at most this many names.
pub(super) const MOST_NAMES: usize = 12;
/// Of a longer list, so many are named and the others counted.
const NAMES_OF_LONG_LIST: usize = MOST_NAMES - 2;

const END_OF_INPUT: &str = "the end of the input";

/// A message that needs neither the input nor the tables. It displays on several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// What was expected and what was found, on one line.
    pub message: String,
    /// The name of the input, which may be left empty.
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// Lines with their numbers. The carets go under the last.
    lines: Vec<(u32, String)>,
    carets: String,
    /// What could have come, with rules in place of the tokens that start them.
    pub expected: Vec<String>,
    /// What stands there instead.
    pub found: String,
    pub notes: Vec<Note>,
}

/// A remark under the message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// The remark by itself, with the line and column of its place.
    pub text: String,
    /// Its place, and the remark as it reads there.
    pub label: Option<(Span, String)>,
}

/// Words the errors of one input, in time that is linear in both.
pub struct Reporter<'t> {
    pub(super) lexicon: &'t Lexicon,
    pub(super) text: &'t str,
    pub places: Places<'t>,
}

impl<'t> Reporter<'t> {
    pub fn new(lexicon: &'t Lexicon, text: &'t str) -> Self {
        Self {
            lexicon,
            text,
            places: Places::new(text),
        }
    }

    /// The names of tokens, each once.
    pub fn names(&self, tokens: &[u32]) -> Vec<&'t str> {
        let mut seen = BTreeSet::new();
        tokens
            .iter()
            .map(|&kind| self.name(kind))
            .filter(|&name| seen.insert(name))
            .collect()
    }

    pub fn name(&self, kind: u32) -> &'t str {
        self.lexicon
            .tokens
            .get(kind as usize)
            .map_or("", |facts| &facts.name[..])
    }

    /// What messages call the token with this name.
    pub(super) fn shown(&self, name: &'t str) -> &'t str {
        let nickname = self
            .lexicon
            .nicknames
            .iter()
            .find(|one| &one.name[..] == name);
        nickname.map_or(name, |one| &one.shown[..])
    }

    /// A message about the text at `span`.
    pub fn remark(&mut self, span: Span, message: String) -> Report {
        let (line, column) = self.places.of(span.start);
        let (shown, carets) = excerpt(self.text, span);
        Report {
            message,
            file: String::new(),
            line,
            column,
            lines: Vec::from([(line, shown)]),
            carets,
            expected: Vec::new(),
            found: String::new(),
            notes: Vec::new(),
        }
    }

    pub fn report(&mut self, error: &SyntaxError) -> Report {
        let mut report = self.remark(error.found.span, self.message(error));
        let is_blank = error.found.kind == END && report.lines[0].1.trim().is_empty();
        // An empty last line shows nothing, so the last line with text comes before it.
        let end = self.text.trim_end().len() as u32;
        if is_blank && end > 0 {
            let (line, _) = self.places.of(end);
            let (shown, _) = excerpt(self.text, Span { start: end, end });
            report.lines.insert(0, (line, shown));
        }
        report.expected = self.expected(error).into_iter().map(String::from).collect();
        report.found = self.found(error.found);
        report.notes = self.notes(error);
        report
    }

    /// The grammar's own message for the error, or else what was expected and what was found.
    pub fn message(&self, error: &SyntaxError) -> String {
        match self.own_message(error) {
            Some(text) => text.into(),
            None => self.usual_message(error),
        }
    }

    /// The first of the grammar's messages whose conditions the error meets.
    pub(super) fn own_message(&self, error: &SyntaxError) -> Option<&'t str> {
        // An empty list in a message is no condition.
        let allows = |names: &[Text], tokens: &[u32]| {
            let is_listed = |&token: &u32| names.iter().any(|name| &name[..] == self.name(token));
            names.is_empty() || tokens.iter().any(is_listed)
        };
        let fits = |message: &&Message| {
            let is_in_rule = error
                .reading
                .is_some_and(|(rule, _)| message.rules.contains(&rule));
            allows(&message.found, &[error.found.kind])
                && allows(&message.expected, &error.expected)
                && (message.rules.is_empty() || is_in_rule)
        };
        Some(&self.lexicon.messages.iter().find(fits)?.text[..])
    }

    pub(super) fn usual_message(&self, error: &SyntaxError) -> String {
        let mut names = self.expected(error);
        // The end of the input is named however long the list is.
        let end = names.pop_if(|last| *last == END_OF_INPUT);
        let more;
        if names.len() > MOST_NAMES {
            more = format!("one of {} more", names.len() - NAMES_OF_LONG_LIST);
            names.truncate(NAMES_OF_LONG_LIST);
            names.push(&more);
        }
        names.extend(end);
        let found = self.found(error.found);
        match names.split_last() {
            None => format!("nothing can come here, found {found}"),
            Some((only, [])) => format!("expected {only}, found {found}"),
            Some((last, others)) => {
                format!("expected {} or {last}, found {found}", others.join(", "))
            }
        }
    }

    /// The rules and tokens that could have come, and then the end of the input if that could.
    fn expected(&self, error: &SyntaxError) -> Vec<&'t str> {
        let (rules, tokens) = match &error.summary {
            Some((rules, tokens)) => (&rules[..], tokens),
            None => (&[][..], &error.expected),
        };
        let lexicon = self.lexicon;
        let mut names: Vec<_> = rules
            .iter()
            .map(|&rule| &lexicon.rules[rule as usize][..])
            .collect();
        let can_end = tokens.first() == Some(&END);
        for name in self.names(&tokens[usize::from(can_end)..]) {
            // Several tokens may have one nickname, such as "an operator".
            let shown = self.shown(name);
            if !names.contains(&shown) {
                names.push(shown);
            }
        }
        names.extend(can_end.then_some(END_OF_INPUT));
        names
    }

    /// What a message calls the token that does not fit.
    fn found(&self, token: Token) -> String {
        if token.kind == END {
            return END_OF_INPUT.into();
        }
        let name = self.shown(self.name(token.kind));
        let text = self.text.get(token.span.range()).unwrap_or_default();
        let Some(initial) = name.chars().next() else {
            return self.found_junk(token, text);
        };
        let is_literal = initial == '"';
        if is_literal && text.is_empty() {
            // The layout has put the literal in, as it does with a semicolon.
            "the end of the line".into()
        } else if is_literal || text.is_empty() {
            name.into()
        } else if initial.is_alphabetic() || initial == '_' {
            format!("{name} {}", quote(text))
        } else {
            // The name is a regex, which would tell a reader of the message nothing.
            quote(text)
        }
    }

    fn found_junk(&self, token: Token, text: &str) -> String {
        if self.is_forbidden_gap(token) {
            return format!("{}, where no gap is allowed", quote(text));
        }
        let lexicon = self.lexicon;
        let rest = self.text_from_junk(token);
        if let Some(what) = rest.and_then(|rest| junk::unterminated(lexicon, rest)) {
            return format!("an unterminated {what}");
        }
        // The layout turns a good token into junk if its line is indented wrongly.
        if lexicon.indentation.is_some() {
            let kind = Scanner::new(lexicon, text).piece(0, &mut |_| true).0;
            if !self.is_junk(kind) {
                return "an indentation that no open block has".into();
            }
        }
        // Junk is one character, unless it is the opener of a long bracket.
        match text.chars().nth(1) {
            Some(_) => format!("{}, which is never closed", quote(text)),
            None => format!("{}, where no token matches", quote(text)),
        }
    }

    /// Whether the `junk` is white space or a comment in a rule that skips nothing.
    fn is_forbidden_gap(&self, junk: Token) -> bool {
        let text = self.text.get(junk.span.range()).unwrap_or_default();
        !self.lexicon.twins.after_gap.is_empty()
            && Scanner::new(self.lexicon, text).piece(0, &mut |_| false).0 == SKIP
    }

    /// The input from `found` on, if that is text that no token matches.
    pub(super) fn text_from_junk(&self, found: Token) -> Option<&'t str> {
        if !self.is_junk(found.kind) || self.is_forbidden_gap(found) {
            return None;
        }
        self.text.get(found.span.start as usize..)
    }

    fn is_junk(&self, kind: u32) -> bool {
        kind as usize == self.lexicon.tokens.len()
    }

    pub(super) fn place(&mut self, offset: u32) -> String {
        let (line, column) = self.places.of(offset);
        format!("{line}:{column}")
    }

    /// The character at `offset`, or nothing at the end of the text.
    pub(super) fn character_at(&self, offset: u32) -> Span {
        let first = self
            .text
            .get(offset as usize..)
            .and_then(|rest| rest.chars().next());
        Span {
            start: offset,
            end: offset + first.map_or(0, char::len_utf8) as u32,
        }
    }
}

/// Names come from the grammar and from the caller, and may hold any character.
fn harmless(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        show(c, &mut out);
    }
    out
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.line.to_string().len();
        let margin = " ".repeat(width);
        writeln!(f, "{}", harmless(&self.message))?;
        write!(f, "{margin}--> ")?;
        if !self.file.is_empty() {
            write!(f, "{}:", harmless(&self.file))?;
        }
        writeln!(f, "{}:{}", self.line, self.column)?;
        writeln!(f, "{margin} |")?;
        for (number, line) in &self.lines {
            let row = format!("{number:width$} | {line}");
            writeln!(f, "{}", row.trim_end())?;
        }
        write!(f, "{margin} | {}", self.carets)?;
        for note in &self.notes {
            write!(f, "\n{margin} = note: {}", harmless(&note.text))?;
        }
        Ok(())
    }
}
