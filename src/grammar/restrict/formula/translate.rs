//! From the expression of a lookahead to its formula.
//!
//! An expression is translated from its end: each part is given the formula that holds behind it.

use indexmap::IndexSet;

use super::{FALSE, Formula, FormulaId, Formulas, Junction, TRUE};
use crate::grammar::restrict::adjacent::twins_after_gap;
use crate::grammar::{
    Bounds, Check, Diagram, Expr, ExprKind, Polarity, RestrictionId, Syntax, Term,
};
use crate::source::{Diagnostic, Span};

/// The most parts that a rule may have, with all that it calls, to be looked for.
const MOST_PARTS: usize = 1000;
/// The most parts of one lookahead, once its counted repetitions are written out too.
const MOST_PARTS_IN_ALL: usize = 50_000;

/// Adds the formula of each restriction of `syntax` to `all`.
pub(super) fn add_checks(all: &mut Formulas, syntax: &Syntax, warnings: &mut Vec<Diagnostic>) {
    let mut translator = Translator {
        syntax,
        all,
        cut_off: IndexSet::new(),
        parts: 0,
    };
    for id in syntax.restrictions.checks.ids() {
        translator.parts = 0;
        let formula = translator.check(id, Polarity::Positive);
        translator.all.checks.push(formula);
    }
    for call in translator.cut_off {
        warnings.push(
            Diagnostic::warning("a lookahead is not checked from here on, so more is accepted")
                .label(call, "this is recursive, or very large")
                .help("look for a few tokens that tell the cases apart"),
        );
    }
}

struct Translator<'s> {
    syntax: &'s Syntax,
    all: &'s mut Formulas,
    /// The calls that could not be written out.
    cut_off: IndexSet<Span>,
    /// How many parts of the current lookahead have been translated.
    parts: usize,
}

impl Translator<'_> {
    /// The formula that says that a restriction holds, or with a negative `sense` that it does not.
    fn check(&mut self, id: RestrictionId, sense: Polarity) -> FormulaId {
        let failure = Junction::of_alternatives(sense).neutral();
        let success = |sense| Junction::of_alternatives(sense).dual().neutral();
        match &self.syntax.restrictions.checks[id] {
            Check::Never => failure,
            Check::SameLine => success(sense),
            // This check stands only on atoms, whose restrictions no lookahead minds.
            Check::NoGap => {
                let formula = self.all.add(Formula::Next {
                    tokens: twins_after_gap(self.syntax),
                    then: FALSE,
                    otherwise: true,
                });
                *self.all.no_gap.insert(formula)
            }
            Check::Lookahead(polarity, operand) => {
                let sense = if *polarity == sense {
                    Polarity::Positive
                } else {
                    Polarity::Negative
                };
                self.expr(operand, success(sense), sense)
            }
        }
    }

    /// The formula that says that `expr` matches and `then` holds behind it. With a negative `sense`,
    /// both it and `then` are the negations.
    fn expr(&mut self, expr: &Expr<Term>, then: FormulaId, sense: Polarity) -> FormulaId {
        self.parts += 1;
        if self.parts > MOST_PARTS_IN_ALL {
            self.cut_off.insert(expr.span);
            return TRUE;
        }
        let either = Junction::of_alternatives(sense);
        let stop = match expr.restriction {
            Some(id) => {
                let check = self.check(id, sense);
                self.all.join(either.dual(), vec![check, then])
            }
            None => then,
        };
        match &expr.kind {
            ExprKind::Atom(Term::Leaf(leaf)) => leaf.pieces.iter().rfold(then, |then, piece| {
                self.all.add(Formula::Next {
                    tokens: piece.iter().copied().collect(),
                    then,
                    otherwise: sense == Polarity::Negative,
                })
            }),
            ExprKind::Atom(Term::Call(rule)) if self.syntax.fits(expr, MOST_PARTS, |_| true) => {
                self.expr(&self.syntax.rules[*rule].body, then, sense)
            }
            ExprKind::Atom(Term::Call(_)) => {
                self.cut_off.insert(expr.span);
                TRUE
            }
            ExprKind::Sequence(items) => {
                (items.iter()).rfold(stop, |then, item| self.expr(item, then, sense))
            }
            ExprKind::Choice(alternatives) => {
                let parts = alternatives.iter().map(|one| self.expr(one, then, sense));
                let parts = parts.collect();
                self.all.join(either, parts)
            }
            ExprKind::Option(body) => {
                let present = self.expr(body, then, sense);
                self.all.join(either, vec![present, stop])
            }
            ExprKind::Repeat(_, bounds)
                if bounds.max.unwrap_or(bounds.min) as usize > MOST_PARTS =>
            {
                self.cut_off.insert(expr.span);
                TRUE
            }
            ExprKind::Repeat(body, bounds) => self.repeat(body, *bounds, [stop, then], sense),
            ExprKind::Diagram(diagram) => self.diagram(diagram, then, sense),
        }
    }

    /// A diagram may have loops, so each of its nodes gets a head.
    fn diagram(&mut self, diagram: &Diagram<Term>, then: FormulaId, sense: Polarity) -> FormulaId {
        let either = Junction::of_alternatives(sense);
        let heads = diagram.nodes.map(|_| self.all.head(either));
        let mut exits = diagram.nodes.map(|_| Vec::new());
        for &end in &diagram.ends {
            exits[end].push(then);
        }
        for edge in &diagram.edges {
            let (target, _) = heads[edge.to];
            let exit = match &edge.label {
                Some(label) => self.expr(label, target, sense),
                None => target,
            };
            exits[edge.from].push(exit);
        }
        for (&(_, index), exits) in heads.iter().zip(exits) {
            self.all.heads[index] = self.all.join(either, exits);
        }
        let (start, _) = heads[diagram.start];
        start
    }

    /// `stop` holds where the repetition ends of its own accord, and `full` after its last possible round.
    fn repeat(
        &mut self,
        body: &Expr<Term>,
        bounds: Bounds,
        [stop, full]: [FormulaId; 2],
        sense: Polarity,
    ) -> FormulaId {
        let either = Junction::of_alternatives(sense);
        let optional_rounds = match bounds.max {
            Some(max) => (bounds.min..max).fold(full, |then, _| {
                let round = self.expr(body, then, sense);
                self.all.join(either, vec![round, stop])
            }),
            // Nothing is asked of what follows, so further rounds cannot matter.
            None if stop == either.dual().neutral() => stop,
            None => {
                let (head, index) = self.all.head(either);
                let round = self.expr(body, head, sense);
                self.all.heads[index] = self.all.join(either, vec![round, stop]);
                head
            }
        };
        (0..bounds.min).fold(optional_rounds, |then, _| self.expr(body, then, sense))
    }
}
