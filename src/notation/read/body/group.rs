//! The alternatives within one pair of brackets, and the items of the last one so far.

use super::nest::{Nest, character, within};
use super::{lacks_operand, range};
use crate::grammar::{Atom, Bounds, Expr, ExprKind, Item, Name, Polarity};
use crate::notation::read::symbol::{ListLength, Operator, any_character};
use crate::source::{Diagnostic, Limits, Span};

/// An operand with what stands before it.
pub(super) struct Term {
    pub(super) nest: Nest,
    pub(super) lead: Lead,
}

#[derive(Default)]
pub(super) struct Lead {
    pub(super) minus: Option<Span>,
    pub(super) separator: Option<(ListLength, Span)>,
    pub(super) ellipsis: Option<Span>,
    pub(super) label: Option<Name>,
    pub(super) prefix: Option<(Bounds, Span)>,
    pub(super) lookahead: Option<(Polarity, Span)>,
    pub(super) complement: Option<Span>,
}

/// What has been read within one pair of brackets.
#[derive(Default)]
pub(super) struct Group {
    alternatives: Vec<Expr>,
    levels: usize,
    /// An ellipsis that stood as the previous alternative.
    gap: Option<Span>,
    pub(super) terms: Vec<Term>,
    pub(super) lead: Lead,
    pub(super) variant: Option<Name>,
    pub(super) precedence: Option<Item>,
}

impl Group {
    pub(super) fn operand(&mut self, mut nest: Nest, limits: &Limits) -> Result<(), Diagnostic> {
        let lead = std::mem::take(&mut self.lead);
        if let Some(sign) = lead.complement {
            nest = Nest::flat(ExprKind::Atom(any_character()), sign).except(nest, limits)?;
        }
        match lead.ellipsis {
            Some(ellipsis) => widen(
                self.terms.last_mut().map(|term| &mut term.nest.expr),
                ellipsis,
                &nest.expr,
            )?,
            None => self.terms.push(Term { nest, lead }),
        }
        Ok(())
    }

    pub(super) fn postfix(
        &mut self,
        operator: Operator,
        sign: Span,
        limits: &Limits,
    ) -> Result<(), Diagnostic> {
        let term = self.terms.pop().filter(|_| self.lead.span().is_none());
        let Term { nest, lead } = term.ok_or_else(|| lacks_operand("before", sign))?;
        let span = nest.expr.span.to(sign);
        let nest = nest.apply(Some(operator), span, limits)?;
        self.terms.push(Term { nest, lead });
        Ok(())
    }

    pub(super) fn end_alternative(
        &mut self,
        limits: &Limits,
        last: Span,
    ) -> Result<(), Diagnostic> {
        let lead = std::mem::take(&mut self.lead);
        if lead.ellipsis.is_some() && self.terms.is_empty() {
            self.gap = lead.ellipsis;
            return Ok(());
        }
        if let Some(span) = lead.span() {
            return Err(lacks_operand("after", span));
        }
        let mut alternative = self.sequence(limits, last)?;
        if let Some(ellipsis) = self.gap.take() {
            return widen(self.alternatives.last_mut(), ellipsis, &alternative);
        }
        alternative.variant = self.variant.take().map(Box::new).or(alternative.variant);
        alternative.precedence = self
            .precedence
            .take()
            .map(Box::new)
            .or(alternative.precedence);
        self.alternatives.push(alternative);
        Ok(())
    }

    fn sequence(&mut self, limits: &Limits, last: Span) -> Result<Expr, Diagnostic> {
        let mut nests: Vec<Nest> = Vec::with_capacity(self.terms.len());
        for Term { mut nest, lead } in self.terms.drain(..) {
            if let Some((bounds, span)) = lead.prefix {
                let span = span.to(nest.expr.span);
                nest = nest.apply(Some(Operator::Repeat(bounds)), span, limits)?;
            }
            if let Some((polarity, sign)) = lead.lookahead {
                let span = sign.to(nest.expr.span);
                nest = Nest {
                    levels: within(limits, nest.levels + 1, span)?,
                    expr: Expr::atom(Atom::lookahead(polarity, nest.expr), span),
                };
            }
            nest.expr.label = lead.label.map(Box::new).or(nest.expr.label);
            if let Some(left) = nests.pop_if(|_| lead.minus.is_some()) {
                nest = left.except(nest, limits)?;
            }
            if let Some((length, sign)) = lead.separator {
                nest = Nest::take_item(&mut nests, sign).list(nest, length, limits)?;
            }
            nests.push(nest);
        }
        let span = nests
            .iter()
            .map(|nest| nest.expr.span)
            .reduce(Span::to)
            .unwrap_or(last);
        let mut items = Vec::with_capacity(nests.len());
        for Nest { expr, levels } in nests {
            self.levels = self.levels.max(levels);
            match expr {
                Expr {
                    kind: ExprKind::Sequence(inner),
                    label: None,
                    variant: None,
                    precedence: None,
                    ..
                } => {
                    items.extend(inner);
                }
                expr => items.push(expr),
            }
        }
        Ok(Expr::sequence(items, span))
    }

    pub(super) fn finish(&mut self, limits: &Limits, last: Span) -> Result<Nest, Diagnostic> {
        self.end_alternative(limits, last)?;
        if let Some(ellipsis) = self.gap {
            return Err(no_range(ellipsis));
        }
        let span = self
            .alternatives
            .iter()
            .map(|expr| expr.span)
            .reduce(Span::to)
            .unwrap_or(last);
        Ok(Nest {
            expr: Expr::choice(std::mem::take(&mut self.alternatives), span),
            levels: self.levels,
        })
    }
}

impl Lead {
    pub(super) fn span(&self) -> Option<Span> {
        let label = self.label.as_ref().map(|name| name.span);
        self.minus
            .or(self.separator.map(|(_, span)| span))
            .or(self.ellipsis)
            .or(label)
            .or(self.complement)
            .or(self.prefix.map(|(_, span)| span))
            .or(self.lookahead.map(|(_, span)| span))
    }
}

/// Turns the character `from` into the range that ends with `to`.
fn widen(from: Option<&mut Expr>, ellipsis: Span, to: &Expr) -> Result<(), Diagnostic> {
    let from = from.ok_or_else(|| no_range(ellipsis))?;
    let (first, last) = character(from)
        .zip(character(to))
        .ok_or_else(|| no_range(ellipsis))?;
    from.span = from.span.to(to.span);
    from.kind = ExprKind::Atom(range(first, last, from.span)?);
    Ok(())
}

fn no_range(span: Span) -> Diagnostic {
    Diagnostic::error("a range needs one character on each side").at(span)
}
