//! Splits a text into rules, and each rule into tokens.
//!
//! A rule reaches from its head to its terminator, or else to the next head. Text that follows a
//! rule with no terminator is thus still part of it here; `extent` cuts it off.

mod starts;

use std::ops::Range;

use super::conventions::Conventions;
use super::heads::{Head, indentation, is_blank};
use super::lexemes::{self, is_space, length_while};
use super::lexer::Lexer;
use super::token::{Gap, Kind, Token};
use super::vocabulary::Vocabulary;
use crate::notation::document::excerpt::{Excerpt, Surroundings};

pub(super) struct PrintedRule<'a> {
    pub(super) head: Head,
    /// The indentation of the line of the head.
    pub(super) margin: usize,
    /// Whether the head ends in `one of`, so that each symbol is an alternative.
    pub(super) is_list: bool,
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) terminator: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct Scan<'a> {
    pub(super) rules: Vec<PrintedRule<'a>>,
    /// Lines, or their ends, that belong to no rule.
    pub(super) strays: Vec<Range<usize>>,
    pub(super) comments: Vec<Comment<'a>>,
    /// Where a line says that the rules for terminals start.
    pub(super) terminals_heading: Option<usize>,
}

pub(super) struct Comment<'a> {
    /// The sign that opens it.
    pub(super) opener: &'a str,
    pub(super) range: Range<usize>,
    /// Whether it follows a symbol in the same line.
    pub(super) is_trailing: bool,
}

impl<'a> Scan<'a> {
    pub(super) fn tokens(&self) -> impl Iterator<Item = &Token<'a>> + Clone {
        self.rules.iter().flat_map(|rule| &rule.tokens)
    }
}

pub(super) fn scan<'a>(
    excerpt: &'a Excerpt,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Scan<'a> {
    let mut scan = Scan::default();
    for part in excerpt.part_ranges() {
        let text = &excerpt.text()[..part.end];
        let mut scanner = Scanner {
            lexer: Lexer::new(excerpt, text, conventions, vocabulary),
            text,
            conventions,
            vocabulary,
            among_prose: excerpt.surroundings == Surroundings::Prose,
            scan: &mut scan,
            at: part.start,
            line: 0..0,
            gap: Gap::None,
            in_rule: false,
            in_first_paragraph: true,
        };
        scanner.start_line(true);
        scanner.run();
    }
    scan
}

struct Scanner<'a, 's> {
    lexer: Lexer<'a, 's>,
    /// Up to the end of the current part.
    text: &'a str,
    conventions: &'s Conventions,
    vocabulary: &'s Vocabulary<'s>,
    among_prose: bool,
    scan: &'s mut Scan<'a>,
    at: usize,
    line: Range<usize>,
    /// What has been passed since the last token.
    gap: Gap,
    in_rule: bool,
    /// Whether the current rule has had no blank line.
    in_first_paragraph: bool,
}

impl<'a> Scanner<'a, '_> {
    fn run(&mut self) {
        while self.skip_space() {
            if self.take_heading() || self.take_comment() {
                continue;
            }
            if let Some(head) = self.head() {
                self.start_rule(head);
            } else if self.in_rule {
                self.take_token();
            } else {
                self.scan.strays.push(self.at..self.line.end);
                self.at = self.line.end;
            }
        }
    }

    /// Goes on to the next symbol, if there is one.
    fn skip_space(&mut self) -> bool {
        loop {
            let blanks = length_while(&self.text[self.at..], is_blank);
            self.at += blanks;
            if blanks > 0 && self.gap == Gap::None {
                self.gap = Gap::Blank;
            }
            if !self.text[self.at..].starts_with('\n') {
                return self.at < self.text.len();
            }
            let was_blank = self.text[self.line.clone()].chars().all(is_space);
            self.at += 1;
            self.start_line(was_blank);
        }
    }

    fn start_line(&mut self, after_blank_line: bool) {
        let rest = &self.text[self.at..];
        self.line = self.at..self.at + rest.find('\n').unwrap_or(rest.len());
        // A line with only a comment does not hide the blank line above it.
        let is_pending = matches!(
            self.gap,
            Gap::Line {
                after_blank_line: true,
                ..
            }
        );
        self.gap = Gap::Line {
            indentation: indentation(rest),
            after_blank_line: after_blank_line || is_pending,
        };
    }

    /// Goes on to `end`, which may be in a later line.
    fn advance(&mut self, end: usize) {
        if end > self.line.end {
            let start = self.text[..end].rfind('\n').map_or(0, |index| index + 1);
            let length = self.text[end..].find('\n').unwrap_or(self.text.len() - end);
            self.line = start..end + length;
        }
        self.at = end;
    }

    fn rest_of_line(&self) -> &'a str {
        &self.text[self.at..self.line.end]
    }

    fn starts_line(&self) -> bool {
        matches!(self.gap, Gap::Line { .. })
    }

    fn tokens(&self) -> &[Token<'a>] {
        let rule = self.scan.rules.last().filter(|_| self.in_rule);
        rule.map_or(&[], |rule| &rule.tokens)
    }

    fn take_heading(&mut self) -> bool {
        const HEADINGS: [&str; 2] = ["@terminals", "productions for terminals"];
        let line = self.rest_of_line();
        let is_heading = self.starts_line() && {
            let words = line.trim_matches(|c: char| is_space(c) || "/*:".contains(c));
            HEADINGS.iter().any(|one| words.eq_ignore_ascii_case(one))
        };
        if is_heading {
            self.scan.terminals_heading = Some(self.at);
            self.in_rule = false;
            self.at = self.line.end;
        }
        is_heading
    }

    fn take_comment(&mut self) -> bool {
        let rest = &self.text[self.at..];
        let line = self.rest_of_line();
        let gap = self.gap;
        let constraint = lexemes::constraint(rest).map(|length| ("[", length));
        let Some((opener, length)) = constraint.or_else(|| self.lexer.comment(self.at, line, gap))
        else {
            return false;
        };
        let starts_alternative = self
            .tokens()
            .last()
            .is_none_or(|last| last.kind == Kind::Bar);
        let is_block = matches!(opener, "/*" | "(*");
        let may_be_body = opener != "[" && self.tokens().is_empty();
        if self.in_rule && ((is_block && starts_alternative) || may_be_body) && !self.starts_line()
        {
            self.push(Kind::Remark, length);
            return true;
        }
        self.scan.comments.push(Comment {
            opener,
            range: self.at..self.at + length,
            is_trailing: !self.starts_line(),
        });
        self.advance(self.at + length);
        if self.gap == Gap::None {
            self.gap = Gap::Blank;
        }
        true
    }

    fn start_rule(&mut self, head: Head) {
        let name_line = self.text[..head.name.start]
            .rfind('\n')
            .map_or(0, |index| index + 1);
        let margin = match self.gap {
            Gap::Line { .. } => indentation(&self.text[name_line..]),
            _ => self.scan.rules.last().map_or(0, |rule| rule.margin),
        };
        let list = one_of(&self.text[head.end..]);
        self.advance(head.end + list.unwrap_or(0));
        self.scan.rules.push(PrintedRule {
            head,
            margin,
            is_list: list.is_some(),
            tokens: Vec::new(),
            terminator: None,
        });
        self.gap = Gap::Blank;
        self.in_rule = true;
        self.in_first_paragraph = true;
    }

    fn take_token(&mut self) {
        let line = self.rest_of_line();
        if let Some(length) = self.line_number() {
            self.at += length;
        } else if let Some(terminator) = self.terminator() {
            self.at += terminator.len();
            self.gap = Gap::Blank;
            self.in_rule = false;
            if let Some(rule) = self.scan.rules.last_mut() {
                rule.terminator = Some(terminator);
            }
        } else {
            let is_list = self.scan.rules.last().is_some_and(|rule| rule.is_list);
            let previous = self.tokens().last().copied();
            let (kind, length) = match self.lexer.entry(line).filter(|_| is_list) {
                Some(entry) => entry,
                None => self.lexer.token(self.at, line, self.gap, previous),
            };
            self.push(kind, length);
        }
    }

    /// The reports on Modula-2 start each line of syntax with a `$` or with its number.
    fn line_number(&self) -> Option<usize> {
        let line = self.rest_of_line();
        let length = length_while(line, |c| c.is_ascii_digit() || c == '$');
        let is_numbered = self.scan.rules.last()?.head.is_numbered;
        let starts = self.starts_line() && is_numbered && self.conventions.is_quoted();
        (starts && length > 0 && line[length..].starts_with(is_blank)).then_some(length)
    }

    fn terminator(&self) -> Option<&'a str> {
        let line = self.rest_of_line();
        let mut terminators = self.conventions.terminators.iter();
        let length = terminators
            .find(|one| line.starts_with(one.as_str()))?
            .len();
        let behind = line[length..].trim_start_matches(is_blank);
        let ends = if !self.conventions.is_quoted() {
            behind.is_empty()
        } else if line.starts_with('.') {
            // `..` makes a range, and in `.*` or `{ . }` the period stands for any character.
            !behind.starts_with(['.', '*', '+', '}', ')', ']', '|']) || behind.starts_with("*)")
        } else {
            true
        };
        (ends && !self.lexer.is_marked(self.at)).then(|| &line[..length])
    }

    fn push(&mut self, kind: Kind, length: usize) {
        let token = Token {
            kind,
            text: &self.text[self.at..self.at + length],
            start: self.at,
            gap: std::mem::replace(&mut self.gap, Gap::None),
        };
        if matches!(
            token.gap,
            Gap::Line {
                after_blank_line: true,
                ..
            }
        ) {
            self.in_first_paragraph = false;
        }
        self.advance(token.end());
        if let Some(rule) = self.scan.rules.last_mut() {
            rule.tokens.push(token);
        }
    }
}

/// The length of `one of` and of the white space before it, if `text` starts so.
fn one_of(text: &str) -> Option<usize> {
    let words = text.trim_start_matches(is_space);
    let rest = words
        .strip_prefix("(one of)")
        .or_else(|| words.strip_prefix("one of"))?;
    // In `one of the letters`, a sentence goes on.
    let is_sentence = rest.starts_with(" the ") || rest.starts_with(|c| !is_space(c));
    (!is_sentence).then_some(text.len() - rest.len())
}
