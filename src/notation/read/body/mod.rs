//! Builds an expression from the flat run of symbols that a reader finds in the body of a rule.
//!
//! All notations share the binding of their operators: repetition before subtraction, before
//! sequence, before choice. Open brackets wait on the heap, so any depth ends in the nesting limit.

mod nest;

use regex_syntax::hir::ClassUnicodeRange;

use super::symbol::{Bracket, Operator, Symbol, any_character};
use crate::grammar::{Appetite, Atom, Bounds, CharSet, Expr, ExprKind, Item, Name, Polarity};
use crate::source::{Diagnostic, Limits, Span};
use nest::{Nest, character, within};

/// An operand with what stands before it.
struct Term {
    nest: Nest,
    lead: Lead,
}

#[derive(Default)]
struct Lead {
    minus: Option<Span>,
    ellipsis: Option<Span>,
    label: Option<Name>,
    prefix: Option<(Bounds, Span)>,
    lookahead: Option<(Polarity, Span)>,
    complement: Option<Span>,
}

/// What has been read within one pair of brackets.
#[derive(Default)]
struct Group {
    alternatives: Vec<Expr>,
    levels: usize,
    /// An ellipsis that stood as the previous alternative.
    gap: Option<Span>,
    terms: Vec<Term>,
    lead: Lead,
    variant: Option<Name>,
    precedence: Option<Item>,
}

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
            Symbol::Postfix(operator) => {
                let term = group.terms.pop().filter(|_| group.lead.span().is_none());
                let Term { nest, lead } = term.ok_or_else(|| lacks_operand("before", span))?;
                let span = nest.expr.span.to(span);
                group.terms.push(Term {
                    nest: nest.apply(Some(operator), span, self.limits)?,
                    lead,
                });
            }
            Symbol::Lazy => {
                let term = group.terms.last_mut();
                let term = term.ok_or_else(|| lacks_operand("before", span))?;
                term.nest.expr.appetite = Appetite::Lazy;
            }
            Symbol::Complement => set_once(&mut group.lead.complement, span, "complement", span)?,
            Symbol::Minus if group.terms.is_empty() || group.lead.span().is_some() => {
                return Err(lacks_operand("before", span));
            }
            Symbol::Minus => group.lead.minus = Some(span),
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

impl Group {
    fn operand(&mut self, mut nest: Nest, limits: &Limits) -> Result<(), Diagnostic> {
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

    fn end_alternative(&mut self, limits: &Limits, last: Span) -> Result<(), Diagnostic> {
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

    fn finish(&mut self, limits: &Limits, last: Span) -> Result<Nest, Diagnostic> {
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
    fn span(&self) -> Option<Span> {
        let label = self.label.as_ref().map(|name| name.span);
        self.minus
            .or(self.ellipsis)
            .or(label)
            .or(self.complement)
            .or(self.prefix.map(|(_, span)| span))
            .or(self.lookahead.map(|(_, span)| span))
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

fn no_range(span: Span) -> Diagnostic {
    Diagnostic::error("a range needs one character on each side").at(span)
}
