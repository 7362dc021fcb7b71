//! Regexes, classes and literals as plainer expressions.

use regex_syntax::hir::{Class, ClassUnicodeRange, Hir, HirKind};
use rustc_hash::FxHashMap;

use crate::grammar::{Atom, Bounds, Case, CharSet, Expr, ExprKind, Literal};
use crate::source::Span;

pub(super) fn exact(text: impl Into<String>, span: Span) -> Expr {
    Expr::atom(Atom::Literal(Literal::exact(text)), span)
}

/// The expression with the language of `hir`, unless that looks around or stops early.
pub(super) fn of_regex(hir: &Hir, span: Span) -> Option<Expr> {
    let all = |parts: &[Hir]| {
        parts
            .iter()
            .map(|part| of_regex(part, span))
            .collect::<Option<Vec<_>>>()
    };
    Some(match hir.kind() {
        HirKind::Empty => Expr::empty(span),
        HirKind::Literal(literal) => exact(str::from_utf8(&literal.0).ok()?, span),
        HirKind::Class(Class::Unicode(set)) => Expr::atom(Atom::Class(set.clone()), span),
        HirKind::Class(Class::Bytes(set)) => Expr::atom(Atom::Class(set.to_unicode_class()?), span),
        HirKind::Capture(group) => of_regex(&group.sub, span)?,
        HirKind::Concat(parts) => Expr::sequence(all(parts)?, span),
        HirKind::Alternation(parts) => Expr::choice(all(parts)?, span),
        HirKind::Repetition(repetition) if repetition.greedy => {
            match (repetition.min, repetition.max) {
                (0, Some(1)) => Expr::option(of_regex(&repetition.sub, span)?, span),
                (min, max) => {
                    Expr::repeat(of_regex(&repetition.sub, span)?, Bounds { min, max }, span)
                }
            }
        }
        HirKind::Repetition(_) | HirKind::Look(_) => return None,
    })
}

/// The choice of the ranges of `set`. Those of up to `listed` characters are given one by one.
pub(super) fn of_class(set: &CharSet, listed: usize, span: Span) -> Expr {
    let alternatives = set.iter().flat_map(|range| match range.len() <= listed {
        true => (range.start()..=range.end())
            .map(|c| exact(c, span))
            .collect(),
        false => vec![Expr::atom(Atom::Class(CharSet::new([*range])), span)],
    });
    Expr::choice(alternatives.collect(), span)
}

/// `literal` as a sequence of exact pieces, each as long as `fits` allows.
pub(super) fn in_pieces(literal: &Literal, fits: impl Fn(&Literal) -> bool, span: Span) -> Expr {
    const LONGEST: usize = 80;
    let mut pieces: Vec<Expr> = Vec::new();
    for c in literal.text.chars() {
        if literal.case == Case::Ignored && c.is_ascii_alphabetic() {
            pieces.push(Expr::choice(
                vec![
                    exact(c.to_ascii_uppercase(), span),
                    exact(c.to_ascii_lowercase(), span),
                ],
                span,
            ));
        } else if let Some(Expr {
            kind: ExprKind::Atom(Atom::Literal(last)),
            ..
        }) = pieces.last_mut()
            && last.text.len() < LONGEST
            && fits(&Literal::exact(format!("{}{c}", last.text)))
        {
            last.text.push(c);
        } else {
            pieces.push(exact(c, span));
        }
    }
    Expr::sequence(pieces, span)
}

/// The characters of `expr`, if each of its words is one. `sets` has those of the rules.
pub(super) fn as_set(expr: &Expr, sets: &FxHashMap<&str, CharSet>) -> Option<CharSet> {
    match &expr.kind {
        ExprKind::Choice(alternatives) => {
            alternatives
                .iter()
                .try_fold(CharSet::empty(), |mut all, alternative| {
                    all.union(&as_set(alternative, sets)?);
                    Some(all)
                })
        }
        ExprKind::Atom(Atom::Class(set)) => Some(set.clone()),
        ExprKind::Atom(Atom::Name(name)) => sets.get(name.as_str()).cloned(),
        ExprKind::Atom(Atom::Regex(regex)) => as_set(
            &of_regex(&regex_syntax::parse(regex).ok()?, expr.span)?,
            sets,
        ),
        ExprKind::Atom(Atom::Literal(literal)) => {
            let c: char = literal.text.parse().ok()?;
            let cases = if literal.case == Case::Ignored {
                [c.to_ascii_lowercase(), c.to_ascii_uppercase()]
            } else {
                [c, c]
            };
            Some(CharSet::new(cases.map(|c| ClassUnicodeRange::new(c, c))))
        }
        ExprKind::Atom(Atom::Except(left, right)) => {
            let mut set = as_set(left, sets)?;
            set.difference(&as_set(right, sets)?);
            Some(set)
        }
        _ => None,
    }
}
