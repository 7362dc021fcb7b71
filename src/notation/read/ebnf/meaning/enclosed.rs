//! What the tokens mean that enclose some text: literals, classes, regexes, prose and counts.

use super::Builder;
use crate::grammar::{Atom, Bounds, Case, CharSet};
use crate::notation::dialect::traits::{Literals, Sequence};
use crate::notation::read::ebnf::class;
use crate::notation::read::ebnf::lexemes;
use crate::notation::read::ebnf::patterns;
use crate::notation::read::ebnf::ranges::literal_text;
use crate::notation::read::ebnf::token::{Token, stands_alone};
use crate::notation::read::symbol::{Symbol, atom, empty, literal, prose};
use crate::notation::typography::lookalikes::{dash_as_member, with_plain_ranges};
use crate::notation::typography::spelling::{self, inside};
use crate::source::{Diagnostic, quoted};

impl Builder<'_, '_> {
    pub(super) fn literal(&mut self, token: Token) -> Symbol {
        let span = self.span(1);
        let text = literal_text(token.text, self.conventions.escapes);
        if self.conventions.literals == Literals::Mixed
            && let Some(pattern) = patterns::as_regex(&text)
        {
            return atom(Atom::Regex(pattern));
        }
        if let Some(c) = quoted_code(&text).filter(|_| stands_alone(self.tokens, self.at)) {
            self.warn("this literal is taken for the character with that code");
            return literal(c.into(), Case::Exact);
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

    pub(super) fn class(&mut self, token: Token) -> Result<CharSet, Diagnostic> {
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
    pub(super) fn remark(&mut self, token: Token) -> Symbol {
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

    pub(super) fn regex(&mut self, token: Token) -> Symbol {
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

    pub(super) fn prose(&self, token: Token) -> Result<Symbol, Diagnostic> {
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

    pub(super) fn count(&self, token: Token) -> Result<Bounds, Diagnostic> {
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

    pub(super) fn number(&self, digits: &str) -> Result<u32, Diagnostic> {
        digits
            .parse()
            .map_err(|_| self.error("this number is too large"))
    }

    pub(super) fn unclosed(&self, token: Token) -> Diagnostic {
        let first = token.text.chars().next().unwrap_or_default();
        let (message, length) = match first {
            '/' | '(' => ("this comment is never closed", 2),
            '[' => ("this class is not closed in its line", 1),
            _ => ("this quote is not closed in its line", first.len_utf8()),
        };
        Diagnostic::error(message).at(self.reader.excerpt.span(token.start..token.start + length))
    }
}

/// The character whose code is all the `text` of a literal, as in `"U+FEFF"`, `"#x20"` or `"0x000D"`.
fn quoted_code(text: &str) -> Option<char> {
    let (length, code) = lexemes::code(text)?;
    let is_code = ["U+", "#x", "0x00"]
        .iter()
        .any(|prefix| text.starts_with(prefix));
    char::from_u32(code)
        .filter(|_| is_code && length == text.len() && length > "0x0".len() && code > 0)
}

/// The punctuation in a literal that starts with a blank, and so could never follow skipped white space.
pub(crate) fn padded_sign(text: &str) -> Option<&str> {
    let sign = text.strip_prefix(' ')?.trim_matches(' ');
    (!sign.is_empty() && sign.bytes().all(|byte| byte.is_ascii_punctuation())).then_some(sign)
}
