//! What words and numbers mean: names, keywords, counts, or the suffix `opt`.

use super::Builder;
use crate::grammar::{Atom, Bounds, Case};
use crate::notation::dialect::traits::{Counts, Sequence};
use crate::notation::read::ebnf::class;
use crate::notation::read::ebnf::token::{Kind, Token};
use crate::notation::read::ebnf::words::{self, Meaning, without_opt};
use crate::notation::read::symbol::{Operator, Symbol, atom, literal};
use crate::notation::typography::spelling::plain_name;
use crate::source::Diagnostic;

impl Builder<'_, '_> {
    pub(super) fn take_word(&mut self, token: Token) -> Result<(), Diagnostic> {
        if let Some((name, count)) = self.phrase() {
            return self.push(atom(Atom::Name(name)), count);
        }
        let text = plain_name(token.text);
        let is_suffix = self.conventions.has_opt && !self.vocabulary.is_defined(&text);
        let stem = without_opt(&text).filter(|_| is_suffix);
        if stem == Some("") {
            return self.push(Symbol::Postfix(Operator::Option), 1);
        }
        let word = stem.unwrap_or(&text);
        let next = self.tokens.get(self.at + 1);
        let symbol = match words::meaning(word, next, self.conventions, self.vocabulary) {
            Meaning::Name(name) => atom(Atom::Name(name.to_owned())),
            Meaning::Terminal => literal(word.to_owned(), Case::Exact),
            Meaning::Range(first, last) => {
                let set = class::between(first.into(), last.into());
                atom(Atom::Class(set.map_err(|message| self.error(message))?))
            }
        };
        if stem.is_none() {
            return self.push(symbol, 1);
        }
        self.body.push(symbol, self.span(1))?;
        self.push(Symbol::Postfix(Operator::Option), 1)
    }

    /// The name of several words that starts with the next token, and the number of its tokens.
    fn phrase(&self) -> Option<(String, usize)> {
        const MOST_WORDS: usize = 12;
        let is_word = |token: &&Token| matches!(token.kind, Kind::Word | Kind::Number);
        let words: Vec<&str> = self.tokens[self.at..]
            .iter()
            .take(MOST_WORDS)
            .take_while(is_word)
            .map(|t| t.text)
            .collect();
        let name = |count: usize| plain_name(&words[..count].join(" "));
        if self.conventions.sequence == Sequence::Comma {
            let whole = name(words.len());
            if let Some(defined) = self.vocabulary.ignoring_blanks(&whole) {
                return Some((defined.to_owned(), words.len()));
            }
            // Between two names of rules, a comma is missing.
            let is_one =
                words.len() > 1 && !words.iter().any(|word| self.vocabulary.is_defined(word));
            if is_one {
                return Some((whole, words.len()));
            }
        }
        let mut counts = (2..=words.len()).rev();
        let count = counts.find(|&count| self.vocabulary.is_phrase_of_rule(&name(count)))?;
        Some((name(count), count))
    }

    pub(super) fn take_number(&mut self, token: Token) -> Result<(), Diagnostic> {
        let next = self.tokens.get(self.at + 1);
        if self.conventions.counts == Counts::Prefix && next.is_some_and(|next| next.is_sign("*")) {
            let min = self.number(token.text)?;
            return self.push(
                Symbol::Prefix(Bounds {
                    min,
                    max: Some(min),
                }),
                2,
            );
        }
        // No count is zero, so this is the start of a number such as `0x1F`.
        if token.text == "0"
            && self.conventions.marks_terminals_only()
            && let Some(next) = next
        {
            if next.is_tight() && matches!(next.text, "x" | "o" | "b") {
                return self.take_for_terminal(&format!("0{}", next.text), 2);
            }
            if matches!(next.kind, Kind::Literal | Kind::Class | Kind::Open(_)) {
                return self.take_for_terminal("0", 1);
            }
        }
        if self.conventions.is_quoted() {
            return self.take_unquoted(token);
        }
        self.take_terminal(token.text)
    }
}
