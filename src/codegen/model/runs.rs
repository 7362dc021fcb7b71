//! The items of a sequence as the tree sees them: without plain parentheses, and with lists as one.

use std::slice;

use super::TreeStyle;
use crate::grammar::{Bounds, Expr, ExprKind, Form, Leaf, Name, RuleId, Syntax, Term};

/// The literals that say no more than that another item follows.
const SEPARATORS: [&str; 4] = [",", ";", "\n", "\r\n"];

/// The items of a sequence, with those of plain parentheses in their place.
pub(super) fn flattened(items: &[Expr<Term>]) -> Vec<&Expr<Term>> {
    let mut flat = Vec::new();
    for item in items {
        match &item.kind {
            ExprKind::Sequence(inner) if item.label.is_none() => flat.extend(flattened(inner)),
            _ => flat.push(item),
        }
    }
    flat
}

/// The items of one alternative, or of the body of an option or a repetition.
pub(super) fn items_of(expr: &Expr<Term>) -> Vec<&Expr<Term>> {
    flattened(slice::from_ref(expr))
}

/// The text of a literal that has one spelling.
pub(super) fn fixed_text(expr: &Expr<Term>) -> Option<&str> {
    match &expr.kind {
        ExprKind::Atom(Term::Leaf(Leaf {
            form: Form::Fixed(text),
            ..
        })) => Some(text),
        _ => None,
    }
}

/// The text of a literal, whether or not it ignores case.
pub(super) fn literal(expr: &Expr<Term>) -> Option<&str> {
    match &expr.kind {
        ExprKind::Atom(Term::Leaf(Leaf {
            form: Form::Fixed(text) | Form::Varying(Some(text)),
            ..
        })) => Some(text),
        _ => None,
    }
}

pub(super) fn called(expr: &Expr<Term>) -> Option<RuleId> {
    match expr.kind {
        ExprKind::Atom(Term::Call(rule)) => Some(rule),
        _ => None,
    }
}

impl TreeStyle {
    /// Whether `expr` is a literal that says nothing beyond the grammar. For a compact tree, neither
    /// does the case in which a keyword is written, unless a label asks for it.
    pub(super) fn is_plain_literal(self, expr: &Expr<Term>) -> bool {
        let ExprKind::Atom(Term::Leaf(leaf)) = &expr.kind else {
            return false;
        };
        match leaf.form {
            Form::Fixed(_) => true,
            Form::Varying(Some(_)) => self == Self::Compact && expr.label.is_none(),
            Form::Varying(None) | Form::Named(_) => false,
        }
    }

    pub(super) fn has_field(self, expr: &Expr<Term>) -> bool {
        expr.label.is_some() || !self.is_plain_literal(expr)
    }
}

/// If `expr` has no label and calls a rule that only names a literal, such as `Equals = "="`, its text.
pub(super) fn named_literal<'s>(syntax: &'s Syntax, expr: &Expr<Term>) -> Option<&'s str> {
    let rule = called(expr).filter(|_| expr.label.is_none())?;
    match items_of(&syntax.rules[rule].body)[..] {
        [only] if only.label.is_none() => literal(only),
        _ => None,
    }
}

/// If `expr` is a comma, a semicolon, a line end, a choice of them or a rule for that, the first of them.
pub(super) fn separator_text<'s>(syntax: &'s Syntax, expr: &'s Expr<Term>) -> Option<&'s str> {
    let body = called(expr).map_or(expr, |rule| &syntax.rules[rule].body);
    // `ws "," ws` is still a sequence when the skipped `ws` has been dropped from it.
    let only_text = |one| match items_of(one)[..] {
        [only] => fixed_text(only),
        _ => None,
    };
    let alternatives = body.alternatives();
    let is_separator = |one| only_text(one).is_some_and(|text| SEPARATORS.contains(&text));
    if !alternatives.iter().all(is_separator) {
        return None;
    }
    only_text(alternatives.first()?)
}

/// What is printed for `expr`, if a compact tree need not keep it between the items of a list.
pub(super) fn dropped_text<'s>(syntax: &'s Syntax, expr: &'s Expr<Term>) -> Option<&'s str> {
    separator_text(syntax, expr).or_else(|| named_literal(syntax, expr))
}

/// The items of a sequence after lists have been found in it.
pub(super) enum Run<'s> {
    One(&'s Expr<Term>),
    List(List<'s>),
}

/// `first { separator again }`, where `again` is `first` once more.
pub(super) struct List<'s> {
    pub(super) first: Vec<&'s Expr<Term>>,
    pub(super) repeat: &'s Expr<Term>,
    pub(super) bounds: Bounds,
    pub(super) separator: Vec<&'s Expr<Term>>,
    pub(super) again: Vec<&'s Expr<Term>>,
}

/// Finds the lists in sequences. A full tree has only the simplest: atoms between literals.
#[derive(Clone, Copy)]
pub(super) struct Lists<'s> {
    pub(super) syntax: &'s Syntax,
    pub(super) style: TreeStyle,
}

impl<'s> Lists<'s> {
    /// Joins each `item { separator item }` into one run.
    pub(super) fn runs(self, mut items: &[&'s Expr<Term>]) -> Vec<Run<'s>> {
        let mut runs = Vec::new();
        while let Some((&last, before)) = items.split_last() {
            match self.list(before, last) {
                Some(list) => {
                    items = &before[..before.len() - list.first.len()];
                    runs.push(Run::List(list));
                }
                None => {
                    items = before;
                    runs.push(Run::One(last));
                }
            }
        }
        runs.reverse();
        runs
    }

    /// The list that `repeat` makes with the last of the items `before` it.
    fn list(self, before: &[&'s Expr<Term>], repeat: &'s Expr<Term>) -> Option<List<'s>> {
        let ExprKind::Repeat(body, bounds) = &repeat.kind else {
            return None;
        };
        if self.style == TreeStyle::Full && *bounds != Bounds::STAR {
            return None;
        }
        let round = items_of(body);
        let longest_separator = round.iter().take_while(|one| self.separates(one)).count();
        (0..=longest_separator).find_map(|length| {
            let (separator, again) = round.split_at(length);
            let first = &before[before.len().checked_sub(again.len())?..];
            if again.is_empty() || !self.are_alike(first, again) {
                return None;
            }
            Some(List {
                first: first.to_vec(),
                repeat,
                bounds: *bounds,
                separator: separator.to_vec(),
                again: again.to_vec(),
            })
        })
    }

    fn separates(self, expr: &'s Expr<Term>) -> bool {
        let can_be_dropped = self.style == TreeStyle::Compact
            && expr.label.is_none()
            && dropped_text(self.syntax, expr).is_some();
        can_be_dropped || !self.style.has_field(expr)
    }

    fn are_alike(self, first: &[&Expr<Term>], again: &[&Expr<Term>]) -> bool {
        let mut pairs = first.iter().zip(again);
        match (self.style, first, again) {
            (TreeStyle::Full, ..) => {
                pairs.all(|(one, other)| self.is_same_atom(one, other) && labels_agree(one, other))
            }
            // The label of a single item names the list. Those of several name the item's fields.
            (TreeStyle::Compact, [one], [other]) => {
                self.is_same_kind(one, other) && labels_agree(one, other)
            }
            (TreeStyle::Compact, ..) => pairs.all(|(one, other)| self.is_same_item(one, other)),
        }
    }

    /// Whether `expr` is the separator of `list` once more, as an option without a label.
    pub(super) fn trails(self, list: &List, expr: &Expr<Term>) -> bool {
        let (ExprKind::Option(body), [separator]) = (&expr.kind, &list.separator[..]) else {
            return false;
        };
        expr.label.is_none() && self.is_same_item(body, separator)
    }

    /// Calls of two variants of one rule count as the same.
    pub(super) fn is_same_atom(self, one: &Expr<Term>, other: &Expr<Term>) -> bool {
        match (&one.kind, &other.kind) {
            (ExprKind::Atom(Term::Call(one)), ExprKind::Atom(Term::Call(other))) => {
                self.syntax.written(*one) == self.syntax.written(*other)
            }
            (ExprKind::Atom(one), ExprKind::Atom(other)) => one == other,
            _ => false,
        }
    }

    fn is_same_item(self, one: &Expr<Term>, other: &Expr<Term>) -> bool {
        let text = |name: &Option<Box<Name>>| name.as_ref().map(|name| name.text.clone());
        text(&one.label) == text(&other.label)
            && text(&one.variant) == text(&other.variant)
            && self.is_same_kind(one, other)
    }

    /// Whether two expressions are written alike, whatever their own labels.
    fn is_same_kind(self, one: &Expr<Term>, other: &Expr<Term>) -> bool {
        let is_same_operator = match (&one.kind, &other.kind) {
            (ExprKind::Sequence(one), ExprKind::Sequence(other))
            | (ExprKind::Choice(one), ExprKind::Choice(other)) => one.len() == other.len(),
            (ExprKind::Option(_), ExprKind::Option(_)) => true,
            (ExprKind::Repeat(_, one), ExprKind::Repeat(_, other)) => one == other,
            _ => self.is_same_atom(one, other),
        };
        let mut pairs = one.children().into_iter().zip(other.children());
        is_same_operator && pairs.all(|(one, other)| self.is_same_item(one, other))
    }
}

/// Whether no two labels tell the items apart.
fn labels_agree(one: &Expr<Term>, other: &Expr<Term>) -> bool {
    let labels = one.label.as_ref().zip(other.label.as_ref());
    labels.is_none_or(|(one, other)| one.text == other.text)
}
