//! The remarks under the message of a syntax error.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::diagnose::{Repair, SyntaxError};
use super::excerpt::{LONGEST_QUOTE, quote};
use super::format::END;
use super::junk;
use super::report::{MOST_NAMES, Note, Reporter};
use super::token::{Span, Token};

impl Note {
    fn unplaced(text: String) -> Self {
        Self { text, label: None }
    }

    fn at(span: Span, text: String, label: String) -> Self {
        Self {
            text,
            label: Some((span, label)),
        }
    }
}

impl Reporter<'_> {
    pub(super) fn notes(&mut self, error: &SyntaxError) -> Vec<Note> {
        let mut notes = Vec::new();
        // The grammar's own message takes the place of the usual one, which is still worth having.
        if self.own_message(error).is_some() {
            notes.push(Note::unplaced(self.usual_message(error)));
        }
        notes.extend(self.note_on_breach(error.found));
        let unclosed = error.open.filter(|_| self.may_lack_closer(error));
        if let Some((rule, start)) = error.reading {
            // The note on the bracket gives its place already.
            let bracket_start = unclosed.map(|bracket| bracket.span.start);
            let start = if start == bracket_start { None } else { start };
            notes.push(self.note_on_rule(rule, start));
        }
        if let Some(bracket) = unclosed {
            notes.push(self.note_on_bracket(bracket));
        }
        notes.extend(self.note_on_repair(&error.repair));
        notes
    }

    /// Most errors lie inside some bracket. That is worth a note only if it may be the cause.
    fn may_lack_closer(&self, error: &SyntaxError) -> bool {
        let is_closer = |&kind: &u32| {
            let facts = self.lexicon.tokens.get(kind as usize);
            facts.is_some_and(|facts| facts.nesting < 0)
        };
        let is_repaired = error.repair != Repair::default();
        let wanted = if is_repaired {
            &error.repair.inserted
        } else {
            &error.expected
        };
        error.found.kind == END || wanted.iter().any(is_closer)
    }

    fn note_on_breach(&mut self, found: Token) -> Option<Note> {
        let length = junk::breach(self.lexicon, self.text_from_junk(found)?)?;
        let span = self.character_at(found.span.start + length as u32);
        let character = quote(self.text.get(span.range())?);
        let place = self.place(span.start);
        let text = format!("a token starts here, but cannot go on with {character} at {place}");
        Some(Note::at(
            span,
            text,
            "the token cannot go on with this".into(),
        ))
    }

    fn note_on_rule(&mut self, rule: u32, start: Option<u32>) -> Note {
        let name = &self.lexicon.rules[rule as usize];
        let Some(start) = start else {
            return Note::unplaced(format!("while reading {name}"));
        };
        let place = self.place(start);
        let text = format!("while reading {name}, which begins at {place}");
        Note::at(
            self.character_at(start),
            text,
            format!("{name} begins here"),
        )
    }

    fn note_on_bracket(&mut self, bracket: Token) -> Note {
        let name = self.name(bracket.kind);
        let place = self.place(bracket.span.start);
        let text = format!("the {name} at {place} is unclosed");
        Note::at(bracket.span, text, format!("this {name} is unclosed"))
    }

    fn note_on_repair(&mut self, repair: &Repair) -> Option<Note> {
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
            let label = format!("recovery inserts {inserted} here");
            return Some(Note::at(span, text, label));
        };
        let wording = |skipped: &str| {
            if names.is_empty() {
                format!("recovery skips {skipped}")
            } else {
                format!("recovery replaces {skipped} by {inserted}")
            }
        };
        let skipped = self.cite(span)?;
        Some(Note::at(span, wording(&skipped), wording("this")))
    }

    /// A short text in quotes with its place, or just the two ends of a long one.
    fn cite(&mut self, span: Span) -> Option<String> {
        let text = self.text.get(span.range())?;
        let start = self.place(span.start);
        Some(match text.chars().nth(LONGEST_QUOTE) {
            None => format!("{} at {start}", quote(text)),
            Some(_) => format!("the text from {start} to {}", self.place(span.end)),
        })
    }
}
