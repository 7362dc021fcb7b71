//! Builds an expression from the flat run of symbols that a reader finds in the body of a rule.
//!
//! All notations share the binding of their operators: repetition before subtraction, before
//! sequence, before choice. Open brackets wait on the heap, so any depth ends in the nesting limit.

mod group;
mod nest;

pub(super) use nest::separated;

use regex_syntax::hir::ClassUnicodeRange;

use super::symbol::{Bracket, Operator, Symbol};
use crate::grammar::{Appetite, Atom, CharSet, Expr, ExprKind};
use crate::source::{Diagnostic, Limits, Span};
use group::Group;
use nest::{Nest, within};

pub(super) struct Body<'a> {
    limits: &'a Limits,
    /// The groups around the current one, each with the bracket that interrupted it.
    outer: Vec<(Group, Bracket, Span)>,
    group: Group,
    /// The last symbol, where an empty alternative has its place.
    last: Span,
}

impl<'a> Body<'a> {
    pub(super) fn new(limits: &'a Limits, start: Span) -> Self {
        Self {
            limits,
            outer: Vec::new(),
            group: Group::default(),
            last: start,
        }
    }

    pub(super) fn push(&mut self, symbol: Symbol, span: Span) -> Result<(), Diagnostic> {
        let group = &mut self.group;
        let ends = matches!(
            symbol,
            Symbol::Bar | Symbol::Close(..) | Symbol::Variant(_) | Symbol::Precedence(_)
        );
        if !ends && (group.variant.is_some() || group.precedence.is_some()) {
            return Err(
                Diagnostic::error("`%prec` and `->` stand at the end of an alternative")
                    .label(span, "this follows one of them"),
            );
        }
        match symbol {
            Symbol::Operand(kind) => group.operand(Nest::flat(kind, span), self.limits)?,
            Symbol::Open(bracket) => {
                within(self.limits, self.outer.len() + 1, span)?;
                self.outer.push((std::mem::take(group), bracket, span));
            }
            Symbol::Close(bracket, operator) => self.close(bracket, operator, span)?,
            Symbol::Bar => group.end_alternative(self.limits, self.last)?,
            Symbol::Postfix(operator) => group.postfix(operator, span, self.limits)?,
            Symbol::Lazy => {
                let term = group.terms.last_mut();
                let term = term.ok_or_else(|| lacks_operand("before", span))?;
                term.nest.expr.appetite = Appetite::Lazy;
            }
            Symbol::Complement => set_once(&mut group.lead.complement, span, "complement", span)?,
            Symbol::Minus | Symbol::Separator(_)
                if group.terms.is_empty() || group.lead.span().is_some() =>
            {
                return Err(lacks_operand("before", span));
            }
            Symbol::Minus => group.lead.minus = Some(span),
            Symbol::Separator(length) => group.lead.separator = Some((length, span)),
            Symbol::Ellipsis => group.lead.ellipsis = Some(span),
            Symbol::Prefix(bounds) => {
                set_once(&mut group.lead.prefix, (bounds, span), "count", span)?
            }
            Symbol::Lookahead(polarity) => set_once(
                &mut group.lead.lookahead,
                (polarity, span),
                "lookahead",
                span,
            )?,
            Symbol::Label(name) => set_once(&mut group.lead.label, name, "label", span)?,
            Symbol::Variant(name) => set_once(&mut group.variant, name, "`->`", span)?,
            Symbol::Precedence(item) => set_once(&mut group.precedence, item, "`%prec`", span)?,
        }
        self.last = span;
        Ok(())
    }

    pub(super) fn has_open_bracket(&self) -> bool {
        !self.outer.is_empty()
    }

    /// Whether the alternative so far is several items, of which the last is a repetition.
    pub(super) fn is_sequence_ending_in_loop(&self) -> bool {
        match &self.group.terms[..] {
            [_, .., last] => {
                last.lead.minus.is_none() && matches!(last.nest.expr.kind, ExprKind::Repeat(..))
            }
            _ => false,
        }
    }

    pub(super) fn finish(mut self) -> Result<Expr, Diagnostic> {
        if let Some((_, bracket, span)) = self.outer.pop() {
            let [open, close] = bracket.marks();
            return Err(Diagnostic::error(format!("this `{open}` is never closed"))
                .at(span)
                .label(after(self.last), format!("expected `{close}` by here")));
        }
        Ok(self.group.finish(self.limits, self.last)?.expr)
    }

    fn close(
        &mut self,
        bracket: Bracket,
        operator: Option<Operator>,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let [open, close] = bracket.marks();
        let Some((outer, opened, start)) = self.outer.pop() else {
            return Err(
                Diagnostic::error(format!("this `{close}` has no `{open}` before it")).at(span),
            );
        };
        if opened != bracket {
            let [open, expected] = opened.marks();
            return Err(
                Diagnostic::error(format!("expected `{expected}`, found `{close}`"))
                    .at(span)
                    .label(start, format!("this `{open}` is still open")),
            );
        }
        let inner = std::mem::replace(&mut self.group, outer).finish(self.limits, self.last)?;
        let nest = inner.apply(operator, start.to(span), self.limits)?;
        self.group.operand(nest, self.limits)
    }
}

/// The characters from `first` to `last`.
pub(super) fn range(first: char, last: char, span: Span) -> Result<Atom, Diagnostic> {
    if last < first {
        return Err(Diagnostic::error("this range ends before it starts").at(span));
    }
    Ok(Atom::Class(CharSet::new([ClassUnicodeRange::new(
        first, last,
    )])))
}

fn set_once<T>(slot: &mut Option<T>, value: T, what: &str, span: Span) -> Result<(), Diagnostic> {
    match slot.replace(value) {
        None => Ok(()),
        Some(_) => Err(Diagnostic::error(format!("this is a second {what}")).at(span)),
    }
}

/// The place just behind `span`.
pub(super) fn after(span: Span) -> Span {
    Span {
        start: span.end,
        ..span
    }
}

fn lacks_operand(side: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!(
        "expected a name, a literal or a bracket {side} this"
    ))
    .at(span)
}
