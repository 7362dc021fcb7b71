//! Rewrites the literals, classes, regexes and other atoms that a target cannot spell.

use super::{Level, Lowering};
use crate::grammar::{Atom, Case, CharSet, Expr, Literal};
use crate::notation::write::characters::{as_set, in_pieces, of_class, of_regex};
use crate::notation::write::target::Target;
use crate::source::Span;

/// A larger class is not listed for a notation with no ranges.
const MOST_LISTED: usize = 256;
/// ISO 14977 has no ranges, so those of up to the size of the alphabet are listed. Larger ones become prose.
const ALPHABET: usize = 26;

impl Lowering<'_> {
    pub(super) fn atom(&mut self, atom: &Atom, span: Span) -> Expr {
        match atom {
            Atom::Name(name) => Expr::atom(Atom::Name(self.names.of(name)), span),
            Atom::Literal(literal) => self.literal(literal, span),
            Atom::Class(set) => self.class(set, span),
            Atom::Regex(regex) => match self.spelt_out(regex, span) {
                Some(expr) => self.expr(&expr),
                None => self.in_words("this regex", atom, span),
            },
            Atom::Except(left, right) if self.target.subtracts() => Expr::atom(
                Atom::Except(Box::new(self.expr(left)), Box::new(self.expr(right))),
                span,
            ),
            Atom::Except(left, _) => match as_set(&Expr::atom(atom.clone(), span), &self.sets) {
                Some(set) => self.class(&set, span),
                None => {
                    self.losses.add(
                        "a subtraction of words",
                        "nothing is subtracted, so more is accepted",
                        span,
                    );
                    self.expr(left)
                }
            },
            Atom::Instance(_) => self.in_words("arguments", atom, span),
            Atom::Restriction(_) => {
                self.losses.add(
                    "a restriction on what follows",
                    "it is left out, so more is accepted",
                    span,
                );
                Expr::empty(span)
            }
            Atom::Prose(words) => self.prose(words.clone(), span),
            Atom::Nested { .. } | Atom::Fenced(_) => {
                self.in_words("`%nested` and `%fenced`", atom, span)
            }
        }
    }

    /// A regex as an expression over characters, if it is one and the target is to say so.
    fn spelt_out(&mut self, regex: &str, span: Span) -> Option<Expr> {
        let expr = of_regex(&regex_syntax::parse(regex).ok()?, span)?;
        if self.level == Level::Tokens {
            // Such a target leaves the spelling of tokens to its lexer.
            if self.target.has_lexer() {
                return None;
            }
            let what = "that a regex within a rule is one token";
            self.losses.add(what, "its characters are spelt out", span);
        }
        Some(expr)
    }

    fn literal(&mut self, literal: &Literal, span: Span) -> Expr {
        let target = self.target;
        if target == Target::Yacc && literal.text.contains('\0') {
            return self.in_words("the null character", &Atom::Literal(literal.clone()), span);
        }
        if target.spells(literal) {
            return Expr::atom(Atom::Literal(literal.clone()), span);
        }
        if literal.case == Case::Ignored && self.level == Level::Tokens {
            self.losses.add(
                "that a keyword ignores case",
                "only this spelling is left",
                span,
            );
            return self.literal(&Literal::exact(&literal.text), span);
        }
        if self.level == Level::Tokens {
            self.losses.add(
                "this literal in one piece",
                "white space may come between its pieces",
                span,
            );
        }
        self.expr(&in_pieces(literal, |piece| target.spells(piece), span))
    }

    fn class(&mut self, set: &CharSet, span: Span) -> Expr {
        let size: usize = set.iter().map(|range| range.len()).sum();
        match self.target {
            _ if size == 0 || (self.target.has_lexer() && size > MOST_LISTED) => {
                self.in_words("this class", &Atom::Class(set.clone()), span)
            }
            Target::W3c => Expr::atom(Atom::Class(set.clone()), span),
            Target::Pgen | Target::Yacc => self.expr(&of_class(set, MOST_LISTED, span)),
            Target::Iso => of_class(set, ALPHABET, span),
            Target::Wirth | Target::Abnf | Target::Bnf => of_class(set, 1, span),
        }
    }

    fn in_words(&mut self, what: &str, atom: &Atom, span: Span) -> Expr {
        self.losses
            .add(what, "it is written as prose, and needs a definition", span);
        self.prose(atom.to_string(), span)
    }

    fn prose(&mut self, words: String, span: Span) -> Expr {
        let prose = Expr::atom(Atom::Prose(words), span);
        if self.target.has_inline_prose() {
            prose
        } else {
            self.helper("token", |_, _| prose)
        }
    }
}
