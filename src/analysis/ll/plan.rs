//! Plans: a rule's expression with a prediction at each operator, which is recursive descent as data.
//!
//! The expression is walked together with its automaton. All positions from which a point of the
//! expression is reached have the same moves from there on, so any one of them will do.

use std::collections::BTreeMap;

use super::{ContextId, Move, Prediction, Predictor};
use crate::automaton::{Network, PositionId};
use crate::grammar::{Bounds, Diagram, Expr, ExprKind, NodeId, RuleId, Syntax, Term};
use crate::source::{Budget, Diagnostic, IdVec};

/// How one rule is parsed in one context.
#[derive(Clone, Debug)]
pub(crate) struct Procedure {
    pub(crate) rule: RuleId,
    pub(crate) plan: Plan,
}

/// Has the shape of its [`Expr`], node for node, down to any `Never`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Plan {
    /// An expression that is in no sentence, and that no prediction leads to.
    Never,
    Leaf(After),
    Call(ContextId, After),
    Sequence(Vec<Plan>),
    Choice(Prediction, Vec<Plan>),
    Option(Prediction, Box<Plan>),
    /// Round `n`, from 0, follows `rounds[n]`, and the last entry serves all rounds beyond it.
    /// There are none only if the body is never matched.
    ///
    /// After `min + n` rounds, unless that is the most, `more[n]` says whether there is another.
    /// Here too the last entry serves from there on. Mostly both lists have one entry.
    Repeat {
        more: Vec<Prediction>,
        rounds: Vec<Plan>,
    },
    /// `nodes` has the start and each node that a labelled edge leads to, as far as they are in a
    /// sentence; their predictions see through ε-edges. `edges` has `Never` for an ε-edge.
    Diagram {
        nodes: BTreeMap<NodeId, Prediction>,
        edges: Vec<Plan>,
    },
}

/// Which of the contested tokens can come after an atom. Bit `n` stands for the `n`-th of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct After {
    /// Those that the rest of the rule starts with.
    pub(crate) inside: u64,
    /// If that rest can be empty, those that can follow the rule in some context.
    pub(crate) outside: u64,
}

impl After {
    pub(crate) const ANY: Self = Self {
        inside: u64::MAX,
        outside: 0,
    };
}

impl Predictor<'_> {
    /// One procedure for each context, but for those of the goals.
    pub(crate) fn procedures(
        &self,
        syntax: &Syntax,
        steps: &mut Budget,
    ) -> Result<IdVec<ContextId, Procedure>, Diagnostic> {
        let procedure = |(context, rule)| {
            let mut planner = Planner {
                network: self.network(),
                oracle: &mut (self, context),
                steps,
            };
            Ok(Procedure {
                rule,
                plan: planner.rule(rule, &syntax.rules[rule].body)?,
            })
        };
        self.contexts()
            .filter(|(_, rule)| !self.network().goals.contains(rule))
            .map(procedure)
            .collect()
    }
}

/// What makes the decisions in one procedure.
pub(super) trait Oracle {
    /// Among moves of one position, each with the value that it stands for.
    fn predict(
        &mut self,
        moves: Vec<(u32, Move)>,
        steps: &mut Budget,
    ) -> Result<Prediction, Diagnostic>;

    /// The context that is entered by the call before a position, if there is a call.
    fn called(&self, after: PositionId) -> Option<ContextId>;

    fn after(&self, _at: PositionId) -> After {
        After::ANY
    }
}

impl Oracle for (&Predictor<'_>, ContextId) {
    fn predict(
        &mut self,
        moves: Vec<(u32, Move)>,
        steps: &mut Budget,
    ) -> Result<Prediction, Diagnostic> {
        self.0.predict(self.1, moves, steps)
    }

    fn called(&self, after: PositionId) -> Option<ContextId> {
        self.0.called(self.1, after)
    }
}

/// A point in an expression: the moves that lead through it, each with the decisions that it has
/// yet to make, the next one last. It is empty if no sentence passes the point.
type Cursor = Vec<(Move, Vec<u32>)>;

/// A plan, and the point after it.
type Planned = Result<(Plan, Cursor), Diagnostic>;

/// The points after a decision, by its value.
struct Branches(BTreeMap<u32, Cursor>);

impl Branches {
    fn new(cursor: Cursor) -> Self {
        let mut branches: BTreeMap<u32, Cursor> = BTreeMap::new();
        for (one, mut decisions) in cursor {
            if let Some(value) = decisions.pop() {
                branches.entry(value).or_default().push((one, decisions));
            }
        }
        Self(branches)
    }

    fn take(&mut self, value: usize) -> Cursor {
        self.0.remove(&(value as u32)).unwrap_or_default()
    }
}

pub(super) struct Planner<'p> {
    pub(super) network: &'p Network,
    pub(super) oracle: &'p mut dyn Oracle,
    pub(super) steps: &'p mut Budget,
}

impl Planner<'_> {
    pub(super) fn rule(&mut self, rule: RuleId, body: &Expr<Term>) -> Result<Plan, Diagnostic> {
        let start = self.at(self.network.start(rule))?;
        Ok(self.expr(body, start)?.0)
    }

    /// The same, but a choice at the top is left without a prediction.
    pub(super) fn alternatives(
        &mut self,
        rule: RuleId,
        body: &Expr<Term>,
    ) -> Result<Plan, Diagnostic> {
        let ExprKind::Choice(alternatives) = &body.kind else {
            return self.rule(rule, body);
        };
        let branches = Branches::new(self.at(self.network.start(rule))?);
        Ok(self
            .choice(alternatives, (Prediction::Peek(Vec::new()), branches))?
            .0)
    }

    fn at(&mut self, position: PositionId) -> Result<Cursor, Diagnostic> {
        let network = self.network;
        let entry = |one: Move| {
            let mut decisions = one.decisions(network);
            decisions.reverse();
            self.steps
                .spend(10 + decisions.len())
                .map(|()| (one, decisions))
        };
        Move::all(network, position).map(entry).collect()
    }

    fn decide(&mut self, cursor: Cursor) -> Result<(Prediction, Branches), Diagnostic> {
        let moves = cursor
            .iter()
            .filter_map(|(one, decisions)| Some((*decisions.last()?, *one)));
        Ok((
            self.oracle.predict(moves.collect(), self.steps)?,
            Branches::new(cursor),
        ))
    }

    fn choice(
        &mut self,
        alternatives: &[Expr<Term>],
        (prediction, mut branches): (Prediction, Branches),
    ) -> Planned {
        let mut plans = Vec::new();
        let mut end = Cursor::new();
        for (i, alternative) in alternatives.iter().enumerate() {
            let (plan, after) = self.expr(alternative, branches.take(i))?;
            plans.push(plan);
            if end.is_empty() {
                end = after;
            }
        }
        Ok((Plan::Choice(prediction, plans), end))
    }

    fn expr(&mut self, expr: &Expr<Term>, mut cursor: Cursor) -> Planned {
        let Some(&(first, _)) = cursor.first() else {
            return Ok((Plan::Never, cursor));
        };
        match &expr.kind {
            ExprKind::Atom(term) => self.atom(term, first),
            ExprKind::Sequence(items) => {
                let mut plans = Vec::new();
                for item in items {
                    let (plan, after) = self.expr(item, cursor)?;
                    plans.push(plan);
                    cursor = after;
                }
                Ok((Plan::Sequence(plans), cursor))
            }
            ExprKind::Choice(alternatives) => {
                let decided = self.decide(cursor)?;
                self.choice(alternatives, decided)
            }
            ExprKind::Option(body) => {
                let (prediction, mut branches) = self.decide(cursor)?;
                let (plan, _) = self.expr(body, branches.take(1))?;
                Ok((Plan::Option(prediction, Box::new(plan)), branches.take(0)))
            }
            ExprKind::Repeat(body, bounds) => self.repeat(body, *bounds, cursor),
            ExprKind::Diagram(diagram) => self.diagram(diagram, cursor),
        }
    }

    fn atom(&mut self, term: &Term, first: Move) -> Planned {
        let Move::Edge(edge) = first else {
            return Ok((Plan::Never, Cursor::new()));
        };
        let mut at = edge.to;
        if let Term::Leaf(leaf) = term {
            for _ in leaf.pieces.iter().skip(1) {
                at = self.network.positions[at]
                    .edges
                    .first()
                    .map_or(at, |edge| edge.to);
            }
        }
        let after = self.oracle.after(at);
        let plan = match self.oracle.called(at) {
            Some(context) => Plan::Call(context, after),
            None => Plan::Leaf(after),
        };
        Ok((plan, self.at(at)?))
    }

    /// The automaton has a copy of the body for each counted round.
    fn repeat(&mut self, body: &Expr<Term>, bounds: Bounds, mut cursor: Cursor) -> Planned {
        let copies = bounds.max.unwrap_or(bounds.min.max(1));
        let mut more = Vec::new();
        let mut rounds = Vec::new();
        let end = loop {
            let done = rounds.len() as u32;
            let (prediction, mut branches) = self.decide(cursor)?;
            if done >= bounds.min && Some(done) != bounds.max {
                more.push(prediction);
            }
            let again = branches.take(1);
            if done == copies || again.is_empty() {
                break branches.take(0);
            }
            let (plan, after) = self.expr(body, again)?;
            rounds.push(plan);
            cursor = after;
        };
        drop_repeats(&mut more);
        drop_repeats(&mut rounds);
        Ok((Plan::Repeat { more, rounds }, end))
    }

    fn diagram(&mut self, diagram: &Diagram<Term>, cursor: Cursor) -> Planned {
        let mut nodes = BTreeMap::new();
        let mut edges = vec![Plan::Never; diagram.edges.len()];
        let mut end = Cursor::new();
        let mut pending = vec![(diagram.start, cursor)];
        while let Some((node, cursor)) = pending.pop() {
            if nodes.contains_key(&node) {
                continue;
            }
            let (prediction, branches) = self.decide(cursor)?;
            nodes.insert(node, prediction);
            for (value, cursor) in branches.0 {
                let Some(index) = (value as usize).checked_sub(1) else {
                    end = cursor;
                    continue;
                };
                if let (Some(label), Plan::Never) = (&diagram.edges[index].label, &edges[index]) {
                    let (plan, after) = self.expr(label, cursor)?;
                    edges[index] = plan;
                    pending.push((diagram.edges[index].to, after));
                }
            }
        }
        Ok((Plan::Diagram { nodes, edges }, end))
    }
}

/// Shortens a list whose last entry stands for all later ones.
fn drop_repeats<T: PartialEq>(list: &mut Vec<T>) {
    while matches!(&list[..], [.., before, last] if before == last) {
        list.pop();
    }
}
