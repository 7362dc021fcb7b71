//! Cuts a `.g4` file into words. Code of the target language stays in one piece.

use crate::source::{Diagnostic, FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name or a number.
    Name,
    /// `'text'`
    Literal,
    /// `[a-z]` in a lexer rule, and arguments in a parser rule.
    Brackets,
    /// `{ code }`
    Code,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'t> {
    pub(super) kind: Kind,
    /// With its quotes or brackets.
    pub(super) text: &'t str,
    pub(super) span: Span,
}

impl<'t> Word<'t> {
    /// The text between the quotes or brackets.
    pub(super) fn inside(&self) -> &'t str {
        &self.text[1..self.text.len() - 1]
    }
}

/// After these names, braces hold more words and no code.
const BLOCKS: [&str; 3] = ["options", "tokens", "channels"];
const LONG_SIGNS: [&str; 4] = ["->", "..", "+=", "::"];

/// Gives the words of a file one by one, and then the end again and again.
pub(super) struct Words<'t> {
    file: FileId,
    text: &'t str,
    at: usize,
    last: &'t str,
    /// In a lexer rule, brackets do not nest and have no strings in them.
    pub(super) in_lexer_rule: bool,
}

impl<'t> Words<'t> {
    pub(super) fn new(file: FileId, text: &'t str) -> Self {
        Self {
            file,
            text,
            at: 0,
            last: "",
            in_lexer_rule: false,
        }
    }

    pub(super) fn next(&mut self) -> Result<Word<'t>, Diagnostic> {
        self.pass_blanks()?;
        let rest = &self.text[self.at..];
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, Some(0)),
            Some('\'') => (Kind::Literal, quoted_length(rest, '\'')),
            Some('[') if self.in_lexer_rule => (Kind::Brackets, quoted_length(rest, ']')),
            Some('[') => (Kind::Brackets, code_length(rest, '[', ']')),
            Some('{') if !BLOCKS.contains(&self.last) => (Kind::Code, code_length(rest, '{', '}')),
            Some(c) if is_in_name(c) => {
                let end = rest.find(|c| !is_in_name(c));
                (Kind::Name, end.or(Some(rest.len())))
            }
            Some(_) if LONG_SIGNS.iter().any(|sign| rest.starts_with(sign)) => {
                (Kind::Sign, Some(2))
            }
            Some(c) => (Kind::Sign, Some(c.len_utf8())),
        };
        let length = length.ok_or_else(|| self.never_closed(1))?;
        let span = Span::new(self.file, self.at..self.at + length);
        self.at += length;
        self.last = &rest[..length];
        Ok(Word {
            kind,
            text: self.last,
            span,
        })
    }

    fn pass_blanks(&mut self) -> Result<(), Diagnostic> {
        loop {
            let is_blank = |c: char| c.is_whitespace() || c == '\u{FEFF}';
            let rest = self.text[self.at..].trim_start_matches(is_blank);
            self.at = self.text.len() - rest.len();
            match comment_length(rest) {
                Some(length) => self.at += length,
                None if rest.starts_with("/*") => return Err(self.never_closed(2)),
                None => return Ok(()),
            }
        }
    }

    /// For the opener of this length at the current place.
    fn never_closed(&self, length: usize) -> Diagnostic {
        let opener = self.at..self.at + length;
        Diagnostic::error(format!(
            "this `{}` is never closed",
            &self.text[opener.clone()]
        ))
        .at(Span::new(self.file, opener))
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '·'
}

/// The length of the comment that `text` starts with.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find(['\n', '\r']).unwrap_or(text.len()));
    }
    Some(text.strip_prefix("/*")?.find("*/")? + 4)
}

/// The length from the opener at the front of `text` to `closer`, which stands on the same line.
fn quoted_length(text: &str, closer: char) -> Option<usize> {
    let mut chars = text.char_indices().skip(1);
    loop {
        match chars.next()? {
            (_, '\n') => return None,
            (_, '\\') => _ = chars.next(),
            (at, c) if c == closer => return Some(at + 1),
            _ => {}
        }
    }
}

/// The length of the code in brackets that `text` starts with. Brackets in its strings and comments do not count.
fn code_length(text: &str, open: char, close: char) -> Option<usize> {
    let mut depth = 0usize;
    let mut at = 0;
    loop {
        let rest = &text[at..];
        let c = rest.chars().next()?;
        let piece = match c {
            // A quote that is never closed may be an apostrophe, or a lifetime of Rust.
            '"' | '\'' => quoted_length(rest, c),
            '/' => comment_length(rest),
            '\\' => rest.chars().nth(1).map(|escaped| 1 + escaped.len_utf8()),
            _ => None,
        };
        at += piece.unwrap_or(c.len_utf8());
        if c == open {
            depth += 1;
        } else if c == close {
            depth -= 1;
            if depth == 0 {
                return Some(at);
            }
        }
    }
}
