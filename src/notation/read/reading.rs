//! What came of reading a text in one notation, and how well the notation fits.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::names::Names;
use crate::grammar::{Atom, Expr, ExprKind, Grammar, Name};
use crate::notation::dialect::Dialect;
use crate::notation::kind::Notation;
use crate::source::{Diagnostic, Severity, Span, count};

#[derive(Default)]
pub(crate) struct Reading {
    pub(crate) grammar: Grammar,
    /// The notation that was found, if the reader reads several.
    pub(crate) notation: Option<Notation>,
    /// The traits that the reader went by.
    pub(crate) dialect: Dialect,
    /// The places of the comments, in order. A rule in one is not meant to be read.
    pub(crate) comments: Vec<Span>,
    pub(crate) misprints: Vec<Misprint>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Declarations that the text spells out.
    pub(crate) declarations: usize,
    /// Things that rather speak for another notation.
    pub(crate) doubts: usize,
    /// Whether the text only fits because the notation takes almost anything.
    pub(crate) forced: bool,
    /// Pieces of text outside the rules.
    pub(crate) skipped: usize,
}

pub(crate) struct Misprint {
    /// The rule that it made unreadable.
    pub(crate) rule: Option<Name>,
    pub(crate) error: Diagnostic,
}

/// More messages than this would hide each other.
const MOST_WARNINGS: usize = 40;

impl Reading {
    /// How many rules were read.
    pub(crate) fn sound(&self) -> usize {
        let unread = self
            .misprints
            .iter()
            .filter(|misprint| misprint.rule.is_some())
            .count();
        self.grammar.rules.len().saturating_sub(unread)
    }

    /// How many rules were read and leave no doubt.
    pub(crate) fn certain(&self) -> usize {
        if self.forced {
            0
        } else {
            self.sound().saturating_sub(self.doubts)
        }
    }

    pub(crate) fn score(&self) -> isize {
        (self.certain() + self.declarations) as isize - self.misprints.len() as isize
    }

    /// Whether the notation explains all of the text but its titles.
    pub(crate) fn is_flawless(&self) -> bool {
        self.sound() > 0 && self.misprints.is_empty() && self.certain() == self.sound()
    }

    pub(crate) fn links(&self) -> usize {
        Names::of(&self.grammar.rules).links()
    }

    /// The places of the names of the rules that a misprint has made unreadable.
    pub(crate) fn unread(&self) -> FxHashSet<Span> {
        self.misprints
            .iter()
            .filter_map(|misprint| Some(misprint.rule.as_ref()?.span))
            .collect()
    }

    pub(crate) fn defined(&self) -> FxHashSet<String> {
        self.grammar
            .rules
            .iter()
            .map(|rule| rule.name.text.clone())
            .collect()
    }

    /// Calls `visit` on every expression of every rule, the inner ones first.
    pub(crate) fn rewrite(&mut self, mut visit: impl FnMut(&mut Expr)) {
        for rule in &mut self.grammar.rules {
            rewrite(&mut rule.body, &mut visit);
        }
    }

    /// Reads an undefined `a-b` as a subtraction where `a` and `b` are rules.
    pub(crate) fn split_subtractions(&mut self) {
        let defined = self.defined();
        self.rewrite(|expr| {
            let ExprKind::Atom(Atom::Name(name)) = &expr.kind else {
                return;
            };
            let halves = name
                .split_once('-')
                .filter(|(a, b)| defined.contains(*a) && defined.contains(*b));
            if let Some((left, right)) = halves.filter(|_| !defined.contains(name)) {
                let operand =
                    |name: &str| Box::new(Expr::atom(Atom::Name(name.to_owned()), expr.span));
                expr.kind = ExprKind::Atom(Atom::Except(operand(left), operand(right)));
            }
        });
    }

    /// The grammar of a report, whose misprints stop nothing.
    pub(crate) fn accept(self, warnings: &mut Vec<Diagnostic>) -> Grammar {
        let misprints = self.misprints.into_iter().map(|Misprint { rule, error }| {
            let warning = Diagnostic {
                severity: Severity::Warning,
                ..error
            };
            match rule {
                Some(name) => warning.note(format!(
                    "`{}` counts as prose until an overlay defines it",
                    name.text
                )),
                None => warning,
            }
        });
        let mut all: Vec<Diagnostic> = misprints.chain(self.warnings).collect();
        all.sort_by_key(first_place);
        let mut all = with_repeats_joined(all);
        if all.len() > MOST_WARNINGS {
            let more = all.drain(MOST_WARNINGS..).count();
            all.push(Diagnostic::warning(format!(
                "{more} more warnings on how this file is written are left out"
            )));
        }
        warnings.append(&mut all);
        self.grammar
    }
}

/// Makes one warning of many that differ only in their places, so that they do not crowd out the others.
fn with_repeats_joined(warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    const FEWEST_REPEATS: usize = 4;
    const MOST_PLACES: usize = 8;
    let mut alike: IndexMap<_, Vec<Diagnostic>> = IndexMap::new();
    for warning in warnings {
        let text = (warning.message.clone(), warning.notes.clone());
        alike.entry(text).or_default().push(warning);
    }
    let mut joined = Vec::new();
    for mut repeats in alike.into_values() {
        if repeats.len() < FEWEST_REPEATS {
            joined.append(&mut repeats);
            continue;
        }
        let mut first = repeats.remove(0);
        let mut places = repeats.iter().filter_map(|other| other.labels.first());
        for place in places.by_ref().take(MOST_PLACES - 1) {
            first = first.label(place.span, "and here");
        }
        joined.push(match places.count() {
            0 => first,
            more => first.note(format!("and in {}", count(more, "more place"))),
        });
    }
    joined.sort_by_key(first_place);
    joined
}

fn first_place(warning: &Diagnostic) -> Option<Span> {
    warning.labels.first().map(|label| label.span)
}

fn rewrite(expr: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
    match &mut expr.kind {
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            parts.iter_mut().for_each(|part| rewrite(part, visit))
        }
        ExprKind::Option(body) | ExprKind::Repeat(body, _) => rewrite(body, visit),
        ExprKind::Atom(atom) => atom
            .operands_mut()
            .into_iter()
            .for_each(|side| rewrite(side, visit)),
        ExprKind::Diagram(_) => {}
    }
    visit(expr);
}
