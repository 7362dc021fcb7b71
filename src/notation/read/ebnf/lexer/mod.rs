//! Tells what kind of token or comment starts at a place in a rule, and how long it is.

mod comments;

use super::class::{self, Likeness};
use super::conventions::Conventions;
use super::lexemes::{self, BARS, bounded, is_quote, is_space, is_word_character, length_while};
use super::token::{Gap, Kind, Token};
use super::vocabulary::{Vocabulary, line_heads};
use crate::notation::dialect::traits::{Angles, Brackets, Escapes, Markup, Sequence, Terminals};
use crate::notation::document::excerpt::Excerpt;
use crate::notation::document::markup::Style;
use crate::notation::read::symbol::Bracket;
use crate::notation::typography::spelling::inside;

/// The kind of a token, and its length.
type Lexeme = (Kind, usize);

const BRACKETS: [(&str, Kind); 6] = [
    ("(", Kind::Open(Bracket::Round)),
    (")", Kind::Close(Bracket::Round)),
    ("[", Kind::Open(Bracket::Square)),
    ("]", Kind::Close(Bracket::Square)),
    ("{", Kind::Open(Bracket::Curly)),
    ("}", Kind::Close(Bracket::Curly)),
];

/// What ISO 14977 allows on a keyboard that lacks the brackets above.
const ISO_BRACKETS: [(&str, Kind); 4] = [
    ("(/", Kind::Open(Bracket::Square)),
    ("/)", Kind::Close(Bracket::Square)),
    ("(:", Kind::Open(Bracket::Curly)),
    (":)", Kind::Close(Bracket::Curly)),
];

pub(super) struct Lexer<'a, 's> {
    excerpt: &'a Excerpt<'a>,
    text: &'a str,
    conventions: &'s Conventions,
    vocabulary: &'s Vocabulary<'s>,
    /// Closers that the rest of the text is known to lack, so that none is sought twice.
    missing: Vec<&'static str>,
    /// Whether `(* … *)` may nest. That ends with the first comment that would never be closed.
    nests: bool,
}

impl<'a, 's> Lexer<'a, 's> {
    pub(super) fn new(
        excerpt: &'a Excerpt<'a>,
        text: &'a str,
        conventions: &'s Conventions,
        vocabulary: &'s Vocabulary<'s>,
    ) -> Self {
        Self {
            excerpt,
            text,
            conventions,
            vocabulary,
            missing: Vec::new(),
            nests: true,
        }
    }

    /// An entry of a `one of` list with no quotes: all up to the next blank.
    pub(super) fn entry(&self, line: &str) -> Option<Lexeme> {
        let length = length_while(line, |c| !is_space(c));
        let is_name = lexemes::name(line).or_else(|| lexemes::angled(line)) == Some(length);
        let is_literal = self.conventions.terminals != Terminals::Bare
            && line.starts_with(|c| is_quote(c) || c == '`')
            && lexemes::literal(line, self.conventions.escapes).is_some();
        (!is_name && !is_literal).then_some((Kind::Marked, length))
    }

    /// The token at `at`, where `line` is the rest of the line.
    pub(super) fn token(&self, at: usize, line: &str, gap: Gap, previous: Option<Token>) -> Lexeme {
        let follows_operand =
            previous.is_some_and(|token| token.ends_operand() || token.is_postfix_sign());
        let touches_operand = follows_operand && gap == Gap::None;
        // In `-? digit`, the question mark opens no prose.
        let touches_minus = gap == Gap::None && previous.is_some_and(|token| token.is_minus());
        let may_be_option = follows_operand || (touches_minus && line.starts_with("? "));
        let line = self.within_style(at, line);
        if self.is_marked(at) {
            let length = length_while(line, |c| !is_space(c));
            let is_quoted = line.starts_with(is_quote)
                && length > 2
                && lexemes::literal(line, Escapes::None) == Some(length);
            return (
                if is_quoted {
                    Kind::Literal
                } else {
                    Kind::Marked
                },
                length,
            );
        }
        let count = lexemes::count(line).filter(|_| touches_operand);
        let starts_body = previous.is_none();
        None.or_else(|| self.enclosed(line))
            .or_else(|| self.regex(line, starts_body).filter(|_| !touches_operand))
            .or_else(|| self.prose(at, line, may_be_option))
            .or_else(|| Some((Kind::Count, count?)))
            .or_else(|| self.word(line))
            .unwrap_or_else(|| self.punctuation(line))
    }

    /// Whether the markup sets off the text at `at` as a terminal.
    pub(super) fn is_marked(&self, at: usize) -> bool {
        match self.conventions.markup {
            Markup::None => false,
            markup => has_markup(self.excerpt.style_at(at), markup),
        }
    }

    /// `line` up to where a terminal or a subscript starts or ends, as in `Name<sub>opt</sub>`.
    fn within_style<'l>(&self, at: usize, line: &'l str) -> &'l str {
        let markup = self.conventions.markup;
        let traits = |style: Style| [has_markup(style, markup), style.subscript];
        let own = traits(self.excerpt.style_at(at));
        let word = length_while(bounded(line), |c| !is_space(c));
        let runs = self.excerpt.runs(at..at + word);
        let other = runs.iter().find(|run| traits(run.style) != own);
        other.map_or(line, |run| &line[..run.range.start - at])
    }

    /// A literal, a class, or a name in angle brackets.
    fn enclosed(&self, line: &str) -> Option<Lexeme> {
        let conventions = self.conventions;
        if let Some(length) = lexemes::link(line) {
            return Some((Kind::Prose, length));
        }
        if line.starts_with("[empty]") && !self.vocabulary.is_defined("empty") {
            return Some((Kind::Word, "[empty]".len()));
        }
        if line.starts_with('[') {
            return self.class(line);
        }
        if let Some(length) = lexemes::angled(line) {
            // `<<label>>` has the brackets of the language.
            let is_name = conventions.angles != Angles::Terminal
                && (conventions.has_angled_names || !line[length..].starts_with('>'));
            return is_name.then_some((Kind::Angled, length));
        }
        let is_quoted = line.starts_with(|c| is_quote(c) || c == '`');
        if !is_quoted || conventions.terminals == Terminals::Bare {
            return None;
        }
        match lexemes::literal(line, conventions.escapes) {
            Some(length) if conventions.is_quoted() => Some((Kind::Literal, length)),
            Some(length) if !encloses_symbols(&line[..length]) => Some((Kind::Literal, length)),
            None if conventions.is_quoted() && !line.starts_with('`') => {
                Some((Kind::Unclosed, line.len()))
            }
            _ => None,
        }
    }

    fn class(&self, line: &str) -> Option<Lexeme> {
        let escapes = self.conventions.escapes;
        let length = class::extent(line, escapes);
        match self.conventions.brackets {
            Brackets::Class => {
                Some(length.map_or((Kind::Unclosed, line.len()), |n| (Kind::Class, n)))
            }
            Brackets::Mixed => match class::likeness(line, escapes, self.vocabulary) {
                Likeness::Class => Some((Kind::Class, length?)),
                Likeness::RatherClass if self.conventions.is_quoted() => {
                    Some((Kind::Class, length?))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn regex(&self, line: &str, starts_body: bool) -> Option<Lexeme> {
        if self.conventions.terminals == Terminals::Bare && !starts_body {
            return None;
        }
        // Instaparse writes `#"…"`, and Python `r"…"`.
        let prefixed = line
            .strip_prefix(['#', 'r'])
            .filter(|rest| rest.starts_with(['"', '\'']));
        let length = match prefixed {
            Some(_) if self.vocabulary.is_defined("r") => return None,
            Some(quoted) => 1 + lexemes::literal(quoted, Escapes::Backslash)?,
            None => lexemes::regex(line, starts_body)?,
        };
        Some((Kind::Regex, length))
    }

    /// `? words ?` as in ISO 14977, or `!! words` and `...omitted...` as in the SQL standard.
    fn prose(&self, at: usize, line: &str, follows_operand: bool) -> Option<Lexeme> {
        if line.starts_with("!! ") {
            return Some((Kind::Prose, line.len()));
        }
        if let Some(rest) = line.strip_prefix("...") {
            let letters = length_while(rest, char::is_alphabetic);
            let is_omission = letters > 1 && rest[letters..].starts_with("...");
            return is_omission.then_some((Kind::Prose, letters + 6));
        }
        if !line.starts_with('?') || !self.conventions.is_quoted() {
            return None;
        }
        let (words, _) = bounded(&self.text[at + 1..]).split_once('?')?;
        // A stray `?` must not take the rules up to the next one along.
        let (_, later_lines) = words.split_once('\n').unwrap_or_default();
        if line_heads(later_lines, &[])
            .iter()
            .any(|head| self.conventions.defines_with(&head.sign))
        {
            return None;
        }
        let before = self.text[..at].trim_end_matches(' ').strip_suffix('*');
        let follows_count = before.is_some_and(|count| {
            let number = count.trim_end_matches(' ');
            let rest = number.trim_end_matches(|c: char| c.is_ascii_digit());
            rest.len() < number.len() && !rest.ends_with(is_word_character)
        });
        // Behind an operand, `?` rather makes that optional.
        let is_sentence = || {
            let mut all = words.split_whitespace();
            let is_plain = |word: &str| word.chars().all(char::is_alphabetic);
            self.text[..at].ends_with(' ')
                && all.clone().count() > 1
                && all.all(|word| is_plain(word) && !self.vocabulary.is_defined(word))
                && !words.contains('\n')
        };
        (!follows_operand || follows_count || is_sentence())
            .then_some((Kind::Prose, words.len() + 2))
    }

    /// A word, a number or a code.
    fn word(&self, line: &str) -> Option<Lexeme> {
        let has_codes = self.conventions.terminals != Terminals::Bare || line.starts_with("#x");
        if let Some((length, _)) = lexemes::code(line).filter(|_| has_codes) {
            return Some((Kind::Code, length));
        }
        if let Some(length) = lexemes::name(line) {
            let primes = length_while(&line[length..], |c| matches!(c, '\'' | '′'));
            let mut lengths = (length..=length + primes.min(9)).rev();
            let defined = lengths.find(|&end| {
                end > length
                    && line
                        .get(..end)
                        .is_some_and(|name| self.vocabulary.is_defined(name))
            });
            return Some((Kind::Word, defined.unwrap_or(length)));
        }
        let digits = length_while(line, char::is_numeric);
        (digits > 0).then_some((Kind::Number, digits))
    }

    fn punctuation(&self, line: &str) -> Lexeme {
        let conventions = self.conventions;
        let is_iso = conventions.sequence == Sequence::Comma;
        if conventions.is_quoted() && (line.starts_with("/*") || line.starts_with("(*")) {
            let is_comment = conventions
                .comments
                .iter()
                .any(|one| line.starts_with(one.as_str()));
            if is_comment {
                return (Kind::Unclosed, 2);
            }
        }
        let mut brackets = ISO_BRACKETS.iter().filter(|_| is_iso).chain(&BRACKETS);
        if let Some((sign, kind)) = brackets.find(|(sign, _)| line.starts_with(sign)) {
            return (*kind, sign.len());
        }
        if let Some(dots) = ["...", "…", ".."]
            .iter()
            .find(|dots| line.starts_with(**dots))
        {
            return (Kind::Dots, dots.len());
        }
        let first = line.chars().next().unwrap_or_default();
        let is_operator_of_language = !conventions.is_quoted()
            && (conventions.has_lines() || line.starts_with("||") || line.starts_with("|= "));
        if BARS.contains(&first) && !is_operator_of_language {
            return (Kind::Bar, first.len_utf8());
        }
        let length = match conventions.is_quoted() {
            true if line.starts_with("->") || line.starts_with("=:") => 2,
            true => first.len_utf8(),
            false => self.bare_sign(line),
        };
        (Kind::Sign, length)
    }

    /// A terminal such as `<<=`: a run of punctuation, up to what is a symbol of its own.
    fn bare_sign(&self, line: &str) -> usize {
        let stands_alone = |c: char| matches!(c, ',' | ';' | '\'');
        if line.starts_with(stands_alone) {
            return 1;
        }
        let takes_bars = line.starts_with(BARS) || self.conventions.has_lines();
        let mut later = line.char_indices().skip(1);
        let end = later.find(|&(index, c)| {
            let is_name =
                self.conventions.has_angled_names && lexemes::angled(&line[index..]).is_some();
            is_space(c)
                || is_word_character(c)
                || stands_alone(c)
                || "()[]{}…".contains(c)
                || (BARS.contains(&c) && !takes_bars)
                || line[index..].starts_with("...")
                || is_name
        });
        end.map_or(line.len(), |(index, _)| index)
    }
}

pub(super) fn has_markup(style: Style, markup: Markup) -> bool {
    let is_plain = !style.italic && !style.link && !style.subscript;
    match markup {
        Markup::None => false,
        Markup::Code => style.code && !style.link,
        Markup::Bold => style.bold,
        Markup::Upright => is_plain,
    }
}

/// Whether the quotes of `literal` are rather terminals around other symbols, as in `" <text> "`.
pub(super) fn encloses_symbols(literal: &str) -> bool {
    let text = inside(literal);
    text.len() > 2
        && text.contains(['<', '|', '∣'])
        && text.contains(['>', ' '])
        && text.contains(|c: char| is_word_character(c) || c == ' ')
}
