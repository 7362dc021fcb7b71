//! What the names of a grammar stand for, for those who rewrite it as it is written.

use super::roles::{Role, Roles};
use crate::grammar::{Expr, Grammar};
use crate::source::{Diagnostic, Limits};

pub(crate) struct Outline<'g>(Roles<'g>);

impl<'g> Outline<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> Result<Self, Diagnostic> {
        let mut faults = Vec::new();
        let roles = Roles::new(grammar, &Limits::default(), &mut faults);
        match faults.into_iter().next() {
            Some(fault) => Err(fault),
            None => Ok(Self(roles)),
        }
    }

    /// The start rules. `asked` replaces the grammar's own, unless it is empty.
    pub(crate) fn starts(&self, asked: &[String]) -> Result<Vec<&'g str>, Diagnostic> {
        Ok(self.0.starts(asked, &mut Vec::new())?.chosen)
    }

    /// Whether a use of `name` outside a token is a call.
    pub(crate) fn is_rule(&self, name: &str) -> bool {
        matches!(self.0.of(name), Role::Rule(_))
    }

    /// Whether `name` has no rule and stands for its own spelling.
    pub(crate) fn is_keyword(&self, name: &str) -> bool {
        matches!(self.0.of(name), Role::Keyword)
    }

    /// Whether `expr` stands for skipped text only.
    pub(crate) fn is_skipped(&self, expr: &Expr) -> bool {
        self.0.is_skipped(expr)
    }

    /// Whether a rule with this body is a token with no need to say so.
    pub(crate) fn is_token_body(body: &Expr) -> bool {
        super::roles::is_token_body(body)
    }
}
