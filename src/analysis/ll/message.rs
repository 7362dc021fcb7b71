//! Conflicts in the author's terms: one message for each choice, option or loop, with an example.

use std::collections::BTreeMap;

use super::Move;
use super::search::Conflict;
use crate::analysis::{Arrival, Shortest};
use crate::automaton::{Edge, Network, PositionId};
use crate::grammar::{Expr, ExprKind, Symbol, Syntax, Term, TokenId};
use crate::source::{Diagnostic, Span};

/// An example shows no more symbols before the conflict, and a note no more strings.
const MOST_SYMBOLS: usize = 16;
const MOST_STRINGS: usize = 8;

pub(super) fn diagnostics(
    syntax: &Syntax,
    network: &Network,
    conflicts: &[Conflict],
    k: usize,
) -> Vec<Diagnostic> {
    let writer = Writer {
        syntax,
        network,
        shortest: Shortest::new(network),
        k,
    };
    let mut places: BTreeMap<[Span; 2], (Parting, Vec<&Conflict>)> = BTreeMap::new();
    for conflict in conflicts {
        let parting = writer.parting(conflict);
        let spans = parting.sides().map(|(span, _)| span);
        places
            .entry(spans)
            .or_insert((parting, Vec::new()))
            .1
            .push(conflict);
    }
    places
        .values()
        .filter_map(|(parting, conflicts)| writer.diagnostic(parting, conflicts))
        .collect()
}

/// The operator at which two moves part, and what each decides there.
struct Parting<'s> {
    operator: &'s Expr<Term>,
    values: [u32; 2],
}

impl Parting<'_> {
    fn noun(&self) -> &'static str {
        match self.operator.kind {
            ExprKind::Option(_) => "an option",
            ExprKind::Repeat(..) => "a loop",
            ExprKind::Diagram(_) => "a fork",
            _ => "a choice",
        }
    }

    /// Whether it is a choice in which no loop hides the common start of the two sides.
    fn can_be_factored(&self) -> bool {
        let ExprKind::Choice(alternatives) = &self.operator.kind else {
            return false;
        };
        let first = |value: u32| Some(&alternatives.get(value as usize)?.items().first()?.kind);
        let [one, other] = self
            .values
            .map(|value| matches!(first(value), Some(ExprKind::Repeat(..))));
        one == other
    }

    /// The place of each side, and what the input has to do with it.
    fn sides(&self) -> [(Span, String); 2] {
        let whole = self.operator.span;
        self.values
            .map(|value| match (&self.operator.kind, value as usize) {
                (ExprKind::Choice(alternatives), n) => (
                    alternatives.get(n).map_or(whole, |one| one.span),
                    format!("fits alternative {}", n + 1),
                ),
                (ExprKind::Option(_), 0) => (whole, "can follow the option".to_owned()),
                (ExprKind::Option(body), _) => (body.span, "can start the option".to_owned()),
                (ExprKind::Repeat(..), 0) => (whole, "can follow the loop".to_owned()),
                (ExprKind::Repeat(body, _), _) => (body.span, "can start another round".to_owned()),
                (ExprKind::Diagram(diagram), n) => {
                    match n.checked_sub(1).and_then(|n| diagram.edges.get(n)) {
                        Some(edge) => (edge.span, "fits this edge".to_owned()),
                        None => (whole, "can follow the diagram".to_owned()),
                    }
                }
                _ => (whole, "fits one of these characters".to_owned()),
            })
    }
}

struct Writer<'s> {
    syntax: &'s Syntax,
    network: &'s Network,
    shortest: Shortest,
    k: usize,
}

impl<'s> Writer<'s> {
    fn parting(&self, conflict: &Conflict) -> Parting<'s> {
        let [one, other] = conflict.moves.map(|one| one.decisions(self.network));
        let common = one.iter().zip(&other).take_while(|(a, b)| a == b).count();
        let before = self.within_rule(conflict.at).into_iter().rev();
        let before = before.flat_map(|edge| Move::Edge(edge).decisions(self.network));
        let body = &self.syntax.rules[self.network.positions[conflict.at].rule].body;
        let operator = replay(body, &mut before.chain(one[..common].iter().copied()))
            .err()
            .unwrap_or(body);
        Parting {
            operator,
            values: [&one, &other].map(|values| values.get(common).copied().unwrap_or(0)),
        }
    }

    fn diagnostic(&self, parting: &Parting, conflicts: &[&Conflict]) -> Option<Diagnostic> {
        let conflict = conflicts.first()?;
        let string = conflict.strings.first()?;
        let rule = self
            .syntax
            .name(Symbol::Rule(self.network.positions[conflict.at].rule));
        let lookahead = match self.k {
            0 => "needs lookahead".to_owned(),
            1 => "is not decided by the next token".to_owned(),
            k => format!("is not decided by the next {k} tokens"),
        };
        let mut diagnostic =
            Diagnostic::error(format!("{} in `{rule}` {lookahead}", parting.noun()));
        let input = if string.is_empty() {
            "the input".to_owned()
        } else {
            format!("`{}`", self.tokens(string))
        };
        let [(one, first), (other, second)] = parting.sides();
        diagnostic = diagnostic
            .label(one, format!("{input} {first}"))
            .label(other, format!("and {second}"));

        diagnostic = match &conflict.calls {
            Some(calls) => diagnostic.note(format!(
                "example: {}",
                self.example(conflict.at, calls, string)
            )),
            None => diagnostic.note(format!(
                "the two fit after different calls of `{rule}`, which a strong parser ignores"
            )),
        };
        let mut others: Vec<_> = conflicts
            .iter()
            .flat_map(|one| &one.strings)
            .filter(|&one| one != string)
            .collect();
        others.sort();
        others.dedup();
        if !others.is_empty() {
            let shown = others
                .iter()
                .take(MOST_STRINGS)
                .map(|string| format!("`{}`", self.tokens(string)));
            let more = (others.len() > MOST_STRINGS).then(|| "and more".to_owned());
            diagnostic = diagnostic.note(format!(
                "both also fit {}",
                shown.chain(more).collect::<Vec<_>>().join(", ")
            ));
        }
        let same_start =
            matches!(conflict.moves, [Move::Edge(a), Move::Edge(b)] if a.symbol == b.symbol);
        if same_start && parting.can_be_factored() {
            diagnostic = diagnostic
                .help("`elr transform --left-factor` moves a common start in front of its choice");
        }
        Some(diagnostic)
    }

    /// The edges of a shortest path from its rule's start to `at`, from last to first.
    fn within_rule(&self, at: PositionId) -> Vec<Edge> {
        let entering = |to: PositionId| {
            let Arrival::From(from) = self.shortest.arrival(to) else {
                return None;
            };
            Some((
                from,
                *self.network.positions[from]
                    .edges
                    .iter()
                    .find(|edge| edge.to == to)?,
            ))
        };
        std::iter::successors(entering(at), |&(from, _)| entering(from))
            .map(|(_, edge)| edge)
            .collect()
    }

    fn tokens(&self, string: &[TokenId]) -> String {
        string
            .iter()
            .map(|&token| self.syntax.name(Symbol::Token(token)))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The symbols that lead to `at` through `calls`, a dot, and `string`.
    fn example(&self, at: PositionId, calls: &[PositionId], string: &[TokenId]) -> String {
        let outermost = calls.last().copied().unwrap_or(at);
        let entry = |&at: &PositionId| match self
            .shortest
            .arrival(self.network.start(self.network.positions[at].rule))
        {
            Arrival::Called(_, after) => Some(after),
            Arrival::Goal | Arrival::From(_) => None,
        };
        let calls = calls
            .iter()
            .copied()
            .chain(std::iter::successors(entry(&outermost), entry));
        let before_calls = calls.flat_map(|after| self.within_rule(after).into_iter().skip(1));
        let edges = self.within_rule(at).into_iter().chain(before_calls);
        let mut words: Vec<&str> = edges
            .take(MOST_SYMBOLS + 1)
            .map(|edge| self.syntax.name(edge.symbol))
            .collect();
        if let Some(first) = words.get_mut(MOST_SYMBOLS) {
            *first = "…";
        }
        words.reverse();
        words.push("•");
        format!("{} {}", words.join(" "), self.tokens(string))
            .trim_end()
            .to_owned()
    }
}

/// Follows `decisions` through `expr`. The error is the operator at which they run out.
fn replay<'e>(
    expr: &'e Expr<Term>,
    decisions: &mut impl Iterator<Item = u32>,
) -> Result<(), &'e Expr<Term>> {
    if let ExprKind::Atom(_) | ExprKind::Sequence(_) = expr.kind {
        return expr
            .children()
            .into_iter()
            .try_for_each(|item| replay(item, decisions));
    }
    loop {
        let value = decisions.next().ok_or(expr)? as usize;
        let (part, goes_on) = match &expr.kind {
            ExprKind::Choice(alternatives) => (alternatives.get(value), false),
            ExprKind::Option(body) if value > 0 => (Some(&**body), false),
            ExprKind::Repeat(body, _) if value > 0 => (Some(&**body), true),
            ExprKind::Diagram(diagram) if value > 0 => {
                (diagram.edges[value - 1].label.as_ref(), true)
            }
            _ => (None, false),
        };
        part.into_iter()
            .try_for_each(|part| replay(part, decisions))?;
        if !goes_on {
            return Ok(());
        }
    }
}
