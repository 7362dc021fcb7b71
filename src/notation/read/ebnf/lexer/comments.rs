//! Tells whether a comment starts at a place, and how long it is.

use super::Lexer;
use crate::notation::read::ebnf::lexemes::{self, bounded};
use crate::notation::read::ebnf::token::Gap;

impl<'a> Lexer<'a, '_> {
    /// The opener and the length of the comment at `at`, where `line` is the rest of the line.
    pub(crate) fn comment(
        &mut self,
        at: usize,
        line: &'a str,
        gap: Gap,
    ) -> Option<(&'a str, usize)> {
        let mut openers = self.conventions.comments.iter();
        let opener = &line[..openers.find(|one| line.starts_with(one.as_str()))?.len()];
        let is_regex = opener == "#" && line[1..].starts_with(['"', '\'']);
        if lexemes::code(line).is_some() || is_regex || self.is_marked(at) {
            return None;
        }
        let length = match opener {
            "/*" => self.closed_by("*/", at)?,
            "{-" => self.closed_by("-}", at)?,
            "(*" => self
                .nested_comment(at)
                .or_else(|| self.closed_by("*)", at))?,
            _ => line.len(),
        };
        let is_sure = !self.conventions.comments_are_doubtful || matches!(gap, Gap::Line { .. });
        let reads_as_comment = || {
            let is_block = length != line.len() || line.ends_with("*/") || line.ends_with("*)");
            let fewest_words = if is_block { 1 } else { 2 };
            let text = &self.text[at + opener.len()..at + length];
            gap != Gap::None && self.is_plain_text(text, fewest_words)
        };
        (is_sure || reads_as_comment()).then_some((opener, length))
    }

    /// Whether `text` is words, and not the rest of a rule.
    fn is_plain_text(&self, text: &str, fewest_words: usize) -> bool {
        let pieces: Vec<&str> = bounded(text).split_whitespace().collect();
        let is_word = |piece: &&&str| {
            piece.starts_with(char::is_alphabetic) && !self.vocabulary.is_defined(piece)
        };
        let words = pieces.iter().filter(is_word).count();
        words >= fewest_words && 2 * words >= pieces.len() && !pieces.contains(&"|")
    }

    fn closed_by(&mut self, closer: &'static str, at: usize) -> Option<usize> {
        if self.missing.contains(&closer) {
            return None;
        }
        let found = self.text[at + 2..].find(closer);
        if found.is_none() {
            self.missing.push(closer);
        }
        Some(2 + found? + closer.len())
    }

    fn nested_comment(&mut self, at: usize) -> Option<usize> {
        let bytes = self.text.as_bytes().get(at..).filter(|_| self.nests)?;
        let mut depth = 0;
        let mut index = 0;
        while index < bytes.len() {
            index += match bytes[index..] {
                // ISO 14977 lets a comment mention these signs in quotes.
                [open @ (b'"' | b'\''), b'*', b')', close, ..]
                | [open @ (b'"' | b'\''), b'(', b'*', close, ..]
                    if open == close =>
                {
                    4
                }
                [b'(', b'*', ..] => {
                    depth += 1;
                    2
                }
                [b'*', b')', ..] if depth == 1 => return Some(index + 2),
                [b'*', b')', ..] => {
                    depth -= 1;
                    2
                }
                _ => 1,
            };
        }
        self.nests = false;
        None
    }
}
