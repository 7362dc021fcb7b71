//! Where `%insert … before line-start` may put its token.
//!
//! A token that is inserted before any line must only ever end something: an inserted semicolon is
//! no empty statement, and does not separate the parts of a `for`. So the lexer inserts a twin, which
//! the rules take only as the last of several items.
//!
//! That is not enough where the head of a `for` has a declaration, which ends with a semicolon. For
//! such a call, `%insert … except` asks for a variant of the declaration that does not take the twin.

use std::collections::HashMap;

use super::change_parts;
use super::twins::{self, Twins};
use crate::grammar::{Call, Expr, ExprKind, RuleId, Syntax, SyntaxRule, Term, TokenId};

pub(super) fn apply(syntax: &mut Syntax) {
    let insertion = syntax.layout.insertion.as_ref();
    let Some(insertion) = insertion.filter(|one| one.before_lines).cloned() else {
        return;
    };
    let twin = twins::add(syntax, insertion.token);
    let twins = Twins::from([(insertion.token, vec![twin])]);
    syntax.change_bodies(|body| {
        change_parts(body, |part| {
            if let ExprKind::Sequence(items) = &mut part.kind
                && let [_, .., last] = &mut items[..]
            {
                twins::admit(last, &twins);
            }
        });
    });
    if let Some(insertion) = &mut syntax.layout.insertion {
        insertion.token = twin;
    }

    let mut variants = StrictVariants {
        syntax,
        twin,
        of_rule: HashMap::new(),
        unfinished: Vec::new(),
    };
    for &call in &insertion.exceptions {
        variants.use_for(call);
    }
    variants.finish();
}

/// The variants of rules that do not end with the inserted token.
struct StrictVariants<'s> {
    syntax: &'s mut Syntax,
    twin: TokenId,
    of_rule: HashMap<RuleId, RuleId>,
    /// The variants that are still mere copies.
    unfinished: Vec<RuleId>,
}

impl StrictVariants<'_> {
    fn use_for(&mut self, call: Call) {
        for caller in self.syntax.rules.ids() {
            if self.syntax.written(caller) != call.caller {
                continue;
            }
            let mut body = self.syntax.rules[caller].body.clone();
            change_parts(&mut body, |part| {
                if let ExprKind::Atom(Term::Call(callee)) = &mut part.kind
                    && self.syntax.written(*callee) == call.callee
                {
                    *callee = self.variant(*callee);
                }
            });
            self.syntax.rules[caller].body = body;
        }
    }

    fn variant(&mut self, rule: RuleId) -> RuleId {
        if let Some(&known) = self.of_rule.get(&rule) {
            return known;
        }
        let variant = self.syntax.rules.push(SyntaxRule {
            variant_of: Some(self.syntax.written(rule)),
            ..self.syntax.rules[rule].clone()
        });
        self.of_rule.extend([(rule, variant), (variant, variant)]);
        self.unfinished.push(variant);
        variant
    }

    fn finish(&mut self) {
        while let Some(variant) = self.unfinished.pop() {
            let mut body = self.syntax.rules[variant].body.clone();
            self.bar_at_end(&mut body);
            self.syntax.rules[variant].body = body;
        }
    }

    /// Keeps the last item of `expr` from being the twin, also through a call.
    fn bar_at_end(&mut self, expr: &mut Expr<Term>) {
        match &mut expr.kind {
            ExprKind::Atom(Term::Call(callee)) => *callee = self.variant(*callee),
            ExprKind::Atom(Term::Leaf(leaf)) => {
                for piece in &mut leaf.pieces {
                    piece.retain(|&token| token != self.twin);
                }
            }
            ExprKind::Sequence(items) => {
                if let Some(last) = items.last_mut() {
                    self.bar_at_end(last);
                }
            }
            _ => {
                for part in expr.children_mut() {
                    self.bar_at_end(part);
                }
            }
        }
    }
}
