//! Syntax errors in words.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::Text;
use super::diagnose::{Repair, SyntaxError};
use super::excerpt::{Places, excerpt, show};
use super::format::{END, Lexicon, Message, SKIP};
use super::scan::Scanner;
use super::token::{Span, Token};

/// A message lists at most this many names.
const MOST_NAMES: usize = 12;
/// A message quotes at most this many characters of the input.
const LONGEST_QUOTE: usize = 32;
/// How many characters of a broken token are searched for its fault. This keeps many errors linear.
const LONGEST_BREACH: usize = 1024;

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

impl Note {
    fn at(span: Span, text: String, label: impl Into<String>) -> Self {
        Self {
            text,
            label: Some((span, label.into())),
        }
    }
}

/// Words the errors of one input, in time that is linear in both.
pub struct Reporter<'t> {
    lexicon: &'t Lexicon,
    text: &'t str,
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
    fn shown(&self, name: &'t str) -> &'t str {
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

    fn own_message(&self, error: &SyntaxError) -> Option<&'t str> {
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

    fn usual_message(&self, error: &SyntaxError) -> String {
        let mut names = self.expected(error);
        let end = names.pop_if(|last| *last == END_OF_INPUT);
        let more = format!("one of {} more", names.len().saturating_sub(MOST_NAMES - 2));
        if names.len() > MOST_NAMES {
            names.truncate(MOST_NAMES - 2);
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

    fn found(&self, token: Token) -> String {
        if let Some(what) = self.unterminated(token) {
            return format!("an unterminated {what}");
        }
        let lexicon = self.lexicon;
        let name = self.shown(self.name(token.kind));
        let text = self.text.get(token.span.range()).unwrap_or_default();
        let is_token = || {
            Scanner::new(lexicon, text).piece(0, &mut |_| true).0 as usize != lexicon.tokens.len()
        };
        match name.chars().next() {
            _ if token.kind == END => END_OF_INPUT.into(),
            Some('"') if text.is_empty() => "the end of the line".into(),
            Some(first) if first == '"' || text.is_empty() => name.into(),
            Some(first) if first.is_alphabetic() || first == '_' => {
                format!("{name} {}", quote(text))
            }
            Some(_) => quote(text),
            None if lexicon.indentation.is_some() && is_token() => {
                "an indentation that no open block has".into()
            }
            None if text.chars().nth(1).is_some() => {
                format!("{}, which is never closed", quote(text))
            }
            None => format!("{}, where no token matches", quote(text)),
        }
    }

    /// For text that is no token: "string" or "comment" if it starts one that is never closed.
    fn unterminated(&self, found: Token) -> Option<&'static str> {
        let lexicon = self.lexicon;
        let rest = self.text.get(found.span.start as usize..)?;
        if found.kind as usize != lexicon.tokens.len() {
            return None;
        }
        let mut state = lexicon.start;
        let mut opened = None;
        for (at, byte) in rest.bytes().enumerate().take(LONGEST_BREACH) {
            state = lexicon.step(state, byte);
            if state == 0 && at > 0 && matches!(byte, b'\n' | b'\r') {
                break;
            } else if state == 0 {
                return None;
            }
            // Only the opener of a long bracket can match: anything else would not be junk.
            if let Some(opener) = lexicon.outcome(state).candidates.first() {
                // The front of a token, which a mode has given as `more`, may open anything.
                let effect = lexicon.effects.get(opener.rank as usize);
                if !effect.is_some_and(|effect| effect.is_front) {
                    opened = Some(opener.token);
                }
                break;
            }
        }
        match opened {
            Some(SKIP) => Some("comment"),
            Some(token) if self.name(token).to_ascii_lowercase().contains("string") => {
                Some("string")
            }
            None if rest.starts_with(['"', '\'', '`']) => Some("string"),
            None if rest.starts_with("/*") || rest.starts_with("(*") => Some("comment"),
            _ => None,
        }
    }

    fn place(&mut self, offset: u32) -> String {
        let (line, column) = self.places.of(offset);
        format!("{line}:{column}")
    }

    /// The character at `offset`, or nothing at the end of the text.
    fn character_at(&self, offset: u32) -> Span {
        let first = self
            .text
            .get(offset as usize..)
            .and_then(|rest| rest.chars().next());
        Span {
            start: offset,
            end: offset + first.map_or(0, char::len_utf8) as u32,
        }
    }

    fn notes(&mut self, error: &SyntaxError) -> Vec<Note> {
        let mut notes = Vec::new();
        if self.own_message(error).is_some() {
            notes.push(Note {
                text: self.usual_message(error),
                label: None,
            });
        }
        notes.extend(self.breach(error.found));
        let closes = |kind: &u32| {
            let facts = self.lexicon.tokens.get(*kind as usize);
            facts.is_some_and(|facts| facts.nesting < 0)
        };
        let wanted = if error.repair == Repair::default() {
            &error.expected
        } else {
            &error.repair.inserted
        };
        let bracket_matters = error.found.kind == END || wanted.iter().any(closes);
        let open = error.open.filter(|_| bracket_matters);
        if let Some((rule, start)) = error.reading {
            let name = &self.lexicon.rules[rule as usize];
            // The note on the bracket gives that place already.
            let start = start.filter(|&start| open.is_none_or(|open| open.span.start != start));
            notes.push(match start {
                Some(start) => Note::at(
                    self.character_at(start),
                    format!(
                        "while reading {name}, which begins at {}",
                        self.place(start)
                    ),
                    format!("{name} begins here"),
                ),
                None => Note {
                    text: format!("while reading {name}"),
                    label: None,
                },
            });
        }
        if let Some(open) = open {
            let name = self.name(open.kind);
            let text = format!("the {name} at {} is unclosed", self.place(open.span.start));
            notes.push(Note::at(
                open.span,
                text,
                format!("this {name} is unclosed"),
            ));
        }
        notes.extend(self.repair(&error.repair));
        notes
    }

    /// For text that is no token, the character at which the last token that starts like it is ruled out.
    fn breach(&mut self, found: Token) -> Option<Note> {
        let lexicon = self.lexicon;
        if found.kind as usize != lexicon.tokens.len() {
            return None;
        }
        let rest = self.text.get(found.span.start as usize..)?;
        let mut state = lexicon.start;
        for (at, c) in rest.char_indices().take(LONGEST_BREACH) {
            let character = &rest[at..at + c.len_utf8()];
            state = character
                .bytes()
                .fold(state, |state, byte| lexicon.step(state, byte));
            if state == 0 && at > 0 {
                let span = self.character_at(found.span.start + at as u32);
                let text = format!(
                    "a token starts here, but cannot go on with {} at {}",
                    quote(character),
                    self.place(span.start)
                );
                return Some(Note::at(span, text, "the token cannot go on with this"));
            } else if state == 0 || !lexicon.outcome(state).candidates.is_empty() {
                break;
            }
        }
        None
    }

    fn repair(&mut self, repair: &Repair) -> Option<Note> {
        let listed = repair.inserted.iter().take(MOST_NAMES);
        let mut names: Vec<_> = listed.map(|&kind| self.shown(self.name(kind))).collect();
        if repair.inserted.len() > MOST_NAMES {
            names.push("...");
        }
        let inserted = names.join(" ");
        let Some(span) = repair.skipped else {
            if names.is_empty() {
                return None;
            }
            let span = Span {
                start: repair.at,
                end: repair.at,
            };
            let text = format!("recovery inserts {inserted} at {}", self.place(repair.at));
            return Some(Note::at(
                span,
                text,
                format!("recovery inserts {inserted} here"),
            ));
        };
        let text = self.text.get(span.range())?;
        let skipped = match text.chars().nth(LONGEST_QUOTE) {
            None => format!("{} at {}", quote(text), self.place(span.start)),
            Some(_) => format!(
                "the text from {} to {}",
                self.place(span.start),
                self.place(span.end)
            ),
        };
        let wording = |skipped: &str| match names[..] {
            [] => format!("recovery skips {skipped}"),
            _ => format!("recovery replaces {skipped} by {inserted}"),
        };
        Some(Note::at(span, wording(&skipped), wording("this")))
    }
}

/// The front of a text in backticks, with all that is invisible spelt out.
fn quote(text: &str) -> String {
    let mut quoted = String::from("`");
    for (count, c) in text.chars().take(LONGEST_QUOTE + 1).enumerate() {
        match c {
            _ if count == LONGEST_QUOTE => quoted.push_str("..."),
            ' '..='~' => quoted.push(c),
            _ => quoted.extend(c.escape_debug()),
        }
    }
    quoted + "`"
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Names come from the grammar and from the caller, and may hold any character.
        let harmless = |text: &str| {
            let mut out = String::new();
            for c in text.chars() {
                show(c, &mut out);
            }
            out
        };
        let width = self.line.to_string().len();
        let colon = if self.file.is_empty() { "" } else { ":" };
        writeln!(f, "{}", harmless(&self.message))?;
        write!(
            f,
            "{:width$}--> {}{colon}{}:{}\n{0:width$} |",
            "",
            harmless(&self.file),
            self.line,
            self.column
        )?;
        for (number, line) in &self.lines {
            write!(f, "\n{}", format!("{number:width$} | {line}").trim_end())?;
        }
        write!(f, "\n{:width$} | {}", "", self.carets)?;
        self.notes
            .iter()
            .try_for_each(|note| write!(f, "\n{:width$} = note: {}", "", harmless(&note.text)))
    }
}
