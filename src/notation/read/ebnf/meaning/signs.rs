//! What a sign means that has no quotes and is no bracket, bar or repetition.

use super::Builder;
use crate::grammar::Case;
use crate::notation::dialect::traits::Sequence;
use crate::notation::read::ebnf::token::{Kind, Token, stands_alone};
use crate::notation::read::reader::no_meaning;
use crate::notation::read::symbol::{Bracket, Symbol, any_character, atom, empty, literal};
use crate::source::Diagnostic;

impl Builder<'_, '_> {
    pub(super) fn take_sign(&mut self, token: Token) -> Result<(), Diagnostic> {
        if !self.conventions.is_quoted() {
            return self.take_bare_sign(token);
        }
        let next = self.tokens.get(self.at + 1);
        let escapes_star = next.is_some_and(|next| next.is_sign("*") && next.is_tight());
        match token.text {
            "," => self.take_comma(token),
            "." if self.is_decimal_point() => self.take_for_terminal(".", 1),
            "." => self.take_period(),
            // The sign of a number, as in `-? digit+`.
            "-" if next.is_some_and(|next| next.is_sign("?") && next.is_tight()) => {
                self.take_for_terminal("-", 1)
            }
            // Markdown wants `\*` for a star, and some authors keep that in a block of code.
            "\\" if token.is_tight() && escapes_star => {
                self.warn("this backslash is taken for an escape of Markdown, and is passed over");
                self.pass_over()
            }
            // This only asks for the sign before it to be shown as an emoji.
            "\u{fe0f}" => self.pass_over(),
            _ if token.is_minus() && !stands_alone(self.tokens, self.at) => self.take_minus(),
            _ if self.is_footnote_mark(token) => {
                self.warn("this sign is taken for the mark of a note, and is passed over");
                self.pass_over()
            }
            _ if token.kind == Kind::Dots => {
                Err(self.error("a range needs one character on each side"))
            }
            _ => self.take_unquoted(token),
        }
    }

    /// Takes a sign of a grammar whose terminals need no quotes.
    fn take_bare_sign(&mut self, token: Token) -> Result<(), Diagnostic> {
        if token.kind == Kind::Dots
            && stands_alone(self.tokens, self.at)
            && self.tokens.len() > 1
            && token.text != ".."
        {
            self.warn("these dots are taken for a terminal, and stand for no other alternatives");
        }
        let before = &self.tokens[..self.at];
        if token.kind == Kind::Dots
            && let [.., open, comma] = before
            && open.kind == Kind::Open(Bracket::Square)
            && comma.is_sign(",")
        {
            self.warn("these dots are taken for a terminal, and repeat nothing");
        }
        self.take_terminal(token.text)
    }

    fn take_comma(&mut self, token: Token) -> Result<(), Diagnostic> {
        if self.conventions.sequence == Sequence::Blank {
            if self.conventions.has_angled_names {
                return self.take_unquoted(token);
            }
            self.reader.doubt(true);
            self.warn("this comma has no meaning, and is passed over");
        }
        self.pass_over()
    }

    /// Whether the period that comes next stands between digits, or before them at the start of a number.
    fn is_decimal_point(&self) -> bool {
        let is_digits = |token: &Token| match token.kind {
            Kind::Class => token.text.contains("0-9") && !token.text.starts_with("[^"),
            Kind::Word | Kind::Angled => token.text.to_lowercase().contains("digit"),
            _ => false,
        };
        let mut earlier = self.tokens[..self.at].iter().rev();
        let before = earlier.find(|token| !token.is_postfix_sign());
        self.tokens.get(self.at + 1).is_some_and(is_digits)
            && before.is_none_or(|before| is_digits(before) || !before.ends_operand())
    }

    fn take_period(&mut self) -> Result<(), Diagnostic> {
        if self.at > 0 && self.at + 1 == self.tokens.len() {
            self.warn("this period is taken for any character, and not for the end of the rule");
        }
        self.push(atom(any_character()), 1)
    }

    fn take_minus(&mut self) -> Result<(), Diagnostic> {
        let next = self.tokens.get(self.at + 1);
        if next.is_some_and(|next| next.starts_operand() || next.is_sign(".")) {
            self.warn_of_short_subtraction();
            return self.push(Symbol::Minus, 1);
        }
        // In ISO 14977, `a-` is `a` less the empty sequence.
        self.body.push(Symbol::Minus, self.span(1))?;
        self.push(empty(), 1)
    }

    /// The author of `letter letter* - keyword` means the whole word, but a minus binds more tightly.
    fn warn_of_short_subtraction(&mut self) {
        let ends_alternative = self
            .tokens
            .get(self.at + 2)
            .is_none_or(|next| next.kind == Kind::Bar);
        if ends_alternative && self.body.is_sequence_ending_in_loop() {
            let warning = Diagnostic::warning("this subtracts only from the repetition before it")
                .at(self.span(1))
                .help("to subtract from the whole sequence, define the rule in an overlay as `( … ) - …`");
            self.reader.warn(warning);
        }
    }

    /// Whether `token`, which comes next, is a dagger, an emoji or the like behind a part of a rule.
    fn is_footnote_mark(&self, token: Token) -> bool {
        let is_mark = |c: char| matches!(c, '†' | '‡' | '¶' | '\u{2600}'..='\u{2767}' | '\u{1f300}'..='\u{1faff}');
        token.text.starts_with(is_mark)
            && self.conventions.marks_terminals_only()
            && !stands_alone(self.tokens, self.at)
    }

    /// Takes a sign or a number that has no quotes, though the other terminals have.
    pub(super) fn take_unquoted(&mut self, token: Token) -> Result<(), Diagnostic> {
        if !self.conventions.has_angled_names && !stands_alone(self.tokens, self.at) {
            let first = token.text.chars().next().unwrap_or_default();
            let span = self
                .reader
                .excerpt
                .span(token.start..token.start + first.len_utf8());
            return Err(Diagnostic::error(no_meaning(first)).at(span));
        }
        self.take_for_terminal(token.text, 1)
    }

    /// Takes the next `count` tokens, which lack their quotes, for the terminal `text`.
    pub(super) fn take_for_terminal(&mut self, text: &str, count: usize) -> Result<(), Diagnostic> {
        self.reader.doubt(true);
        let message = format!("`{text}` has no quotes, but is taken for a terminal");
        self.reader
            .warn(Diagnostic::warning(message).at(self.span(count)));
        self.push(literal(text.to_owned(), Case::Exact), count)
    }

    pub(super) fn take_lazy_mark(&mut self) -> Result<(), Diagnostic> {
        // `a*?` and `a??` match the same in both readings.
        if self.tokens[self.at - 1].is_sign("+") {
            self.warn("this `?` is taken to make the repetition lazy, and not optional");
        }
        self.push(Symbol::Lazy, 1)
    }

    pub(super) fn take_complement(&mut self) -> Result<(), Diagnostic> {
        // A name or a group may stand for tokens, or for longer texts.
        if matches!(self.tokens[self.at + 1].kind, Kind::Word | Kind::Open(_)) {
            self.warn("this is taken for any one character but those that follow");
        }
        self.push(Symbol::Complement, 1)
    }
}
