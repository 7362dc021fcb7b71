//! Runs of characters, which a compact tree keeps as one token and not as a list of nodes.
//!
//! In a grammar that skips nothing, `*( ALPHA / DIGIT / "%" HEXDIG HEXDIG )` is such a run: a round
//! can be a single character, and no round has a loop or a label inside.

use crate::grammar::{Expr, ExprKind, Form, RuleId, Syntax, Term};
use crate::source::IdVec;

/// How many rules deep the characters of a run may lie. This also rules out recursion.
const MOST_DEPTH: usize = 8;

/// What an expression matches, as far as runs go. The later is the more special.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Matter {
    Structure,
    /// A bounded number of characters.
    Characters,
    /// The same, and it can be just one.
    OneCharacter,
}

pub(in crate::codegen::model) struct TextRuns(IdVec<RuleId, Matter>);

impl TextRuns {
    pub(super) fn new(syntax: &Syntax) -> Self {
        let mut runs = Self(syntax.rules.map(|_| Matter::Structure));
        for _ in 0..MOST_DEPTH {
            runs = Self(syntax.rules.map(|rule| runs.matter(syntax, &rule.body)));
        }
        runs
    }

    /// Whether `expr` is a repetition that becomes one token.
    pub(in crate::codegen::model) fn has(&self, syntax: &Syntax, expr: &Expr<Term>) -> bool {
        let ExprKind::Repeat(body, _) = &expr.kind else {
            return false;
        };
        self.matter(syntax, body) == Matter::OneCharacter
    }

    fn matter(&self, syntax: &Syntax, expr: &Expr<Term>) -> Matter {
        let has_gaps = !syntax.skips.is_empty() || syntax.modes.is_standalone;
        if has_gaps || expr.label.is_some() || expr.variant.is_some() {
            return Matter::Structure;
        }
        let children = expr.children().into_iter();
        let inner: Vec<Matter> = children.map(|one| self.matter(syntax, one)).collect();
        if inner.contains(&Matter::Structure) {
            return Matter::Structure;
        }
        match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => self.0[*rule],
            ExprKind::Atom(Term::Leaf(leaf)) => match &leaf.form {
                Form::Named(_) => Matter::Structure,
                _ if leaf.spelling.is_some() => Matter::Structure,
                Form::Fixed(text) | Form::Varying(Some(text)) if text.chars().count() != 1 => {
                    Matter::Characters
                }
                Form::Fixed(_) | Form::Varying(Some(_)) => Matter::OneCharacter,
                Form::Varying(None) => {
                    let mut tokens = leaf.pieces.iter().flatten();
                    if tokens.all(|&token| syntax.tokens[token].is_one_character()) {
                        Matter::OneCharacter
                    } else {
                        Matter::Structure
                    }
                }
            },
            ExprKind::Choice(_) => inner.into_iter().max().unwrap_or(Matter::Structure),
            ExprKind::Sequence(_) if inner.len() == 1 => inner[0],
            ExprKind::Sequence(_) | ExprKind::Option(_) => Matter::Characters,
            ExprKind::Repeat(_, bounds) if bounds.max.is_some() => Matter::Characters,
            ExprKind::Repeat(..) | ExprKind::Diagram(_) => Matter::Structure,
        }
    }
}
