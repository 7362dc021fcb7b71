//! Syntax errors in words.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::diagnose::{Repair, SyntaxError};
use super::excerpt::{Places, excerpt, show};
use super::format::{END, Lexicon};
use super::scan::Scanner;
use super::token::{Span, Token};

/// A message lists at most this many names.
const MOST_NAMES: usize = 12;
/// A message quotes at most this many characters of the input.
const LONGEST_QUOTE: usize = 32;
/// How many characters of a broken token are searched for its fault. This keeps many errors linear.
const LONGEST_BREACH: usize = 1024;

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
    notes: Vec<String>,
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

    /// A message about the text at `span`.
    pub fn remark(&mut self, span: Span, message: String) -> Report {
        let ((line, column), (shown, carets)) =
            (self.places.of(span.start), excerpt(self.text, span));
        Report {
            message,
            file: String::new(),
            line,
            column,
            lines: Vec::from([(line, shown)]),
            carets,
            notes: Vec::new(),
        }
    }

    pub fn report(&mut self, error: &SyntaxError) -> Report {
        let mut report = self.remark(error.found.span, self.message(error));
        let is_blank = error.found.kind == END && report.lines[0].1.trim().is_empty();
        let end = if is_blank {
            self.text.trim_end().len() as u32
        } else {
            0
        };
        if end > 0 {
            report.lines.insert(
                0,
                (
                    self.places.of(end).0,
                    excerpt(self.text, Span { start: end, end }).0,
                ),
            );
        }
        report.notes = self.notes(error);
        report
    }

    /// What was expected and what was found.
    pub fn message(&self, error: &SyntaxError) -> String {
        let (rules, tokens) = error
            .summary
            .as_ref()
            .map_or((&[][..], &error.expected), |it| (&it.0, &it.1));
        let mut names: Vec<&str> = rules
            .iter()
            .map(|&rule| &self.lexicon.rules[rule as usize][..])
            .collect();
        let can_end = tokens.first() == Some(&END);
        names.extend(self.names(&tokens[usize::from(can_end)..]));
        let more = format!("one of {} more", names.len().saturating_sub(MOST_NAMES - 2));
        if names.len() > MOST_NAMES {
            names.truncate(MOST_NAMES - 2);
            names.push(&more);
        }
        names.extend(can_end.then_some("the end of the input"));
        let found = self.found(error.found);
        match names.split_last() {
            None => format!("nothing can come here, found {found}"),
            Some((only, [])) => format!("expected {only}, found {found}"),
            Some((last, others)) => {
                format!("expected {} or {last}, found {found}", others.join(", "))
            }
        }
    }

    fn found(&self, token: Token) -> String {
        let (lexicon, name) = (self.lexicon, self.name(token.kind));
        let text = self.text.get(token.span.range()).unwrap_or_default();
        let is_token = || {
            Scanner::new(lexicon, text).piece(0, &mut |_| true).0 as usize != lexicon.tokens.len()
        };
        match name.chars().next() {
            _ if token.kind == END => "the end of the input".into(),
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

    fn place(&mut self, offset: u32) -> String {
        let (line, column) = self.places.of(offset);
        format!("{line}:{column}")
    }

    fn notes(&mut self, error: &SyntaxError) -> Vec<String> {
        let mut notes = Vec::from_iter(self.breach(error.found));
        let closes = |kind: &u32| {
            self.lexicon
                .tokens
                .get(*kind as usize)
                .is_some_and(|facts| facts.nesting < 0)
        };
        let wanted = if error.repair == Repair::default() {
            &error.expected
        } else {
            &error.repair.inserted
        };
        let matters = error.found.kind == END || wanted.iter().any(closes);
        let open = error.open.filter(|_| matters);
        if let Some((rule, start)) = error.reading {
            let start = start.filter(|&start| open.is_none_or(|open| open.span.start != start));
            let start = start.map_or(String::new(), |start| {
                format!(", which begins at {}", self.place(start))
            });
            notes.push(format!(
                "while reading {}{start}",
                self.lexicon.rules[rule as usize]
            ));
        }
        if let Some(open) = open {
            notes.push(format!(
                "the {} at {} is unclosed",
                self.name(open.kind),
                self.place(open.span.start)
            ));
        }
        notes.extend(self.repair(&error.repair));
        notes
    }

    /// For text that is no token, the character at which the last token that starts like it is ruled out.
    fn breach(&mut self, found: Token) -> Option<String> {
        let (lexicon, start) = (self.lexicon, found.span.start as usize);
        let rest = self
            .text
            .get(start..)
            .filter(|_| found.kind as usize == lexicon.tokens.len())?;
        let mut state = lexicon.start;
        for (at, c) in rest.char_indices().take(LONGEST_BREACH) {
            let character = &rest[at..at + c.len_utf8()];
            state = character
                .bytes()
                .fold(state, |state, byte| lexicon.step(state, byte));
            if state == 0 && at > 0 {
                let place = self.place((start + at) as u32);
                return Some(format!(
                    "a token starts here, but cannot go on with {} at {place}",
                    quote(character)
                ));
            } else if state == 0 || !lexicon.outcome(state).candidates.is_empty() {
                break;
            }
        }
        None
    }

    fn repair(&mut self, repair: &Repair) -> Option<String> {
        let names: Vec<_> = repair
            .inserted
            .iter()
            .take(MOST_NAMES)
            .map(|&kind| self.name(kind))
            .collect();
        let inserted = names.join(" ")
            + if repair.inserted.len() > MOST_NAMES {
                " ..."
            } else {
                ""
            };
        let Some(span) = repair.skipped else {
            return (!names.is_empty())
                .then(|| format!("recovery inserts {inserted} at {}", self.place(repair.at)));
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
        Some(match names[..] {
            [] => format!("recovery skips {skipped}"),
            _ => format!("recovery replaces {skipped} by {inserted}"),
        })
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
            text.chars()
                .fold(String::new(), |mut out, c| (show(c, &mut out), out).1)
        };
        let (width, colon) = (
            self.line.to_string().len(),
            if self.file.is_empty() { "" } else { ":" },
        );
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
            .try_for_each(|note| write!(f, "\n{:width$} = note: {}", "", harmless(note)))
    }
}
