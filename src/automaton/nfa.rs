//! The ε-NFA of a rule. It mirrors the rule's operators, and its ε-edges name the way through them.
//!
//! This is Thompson's construction. In `{ "a" }` the numbers are [`Step::Decide`]:
//!
//! ```text
//!             ┌──────1──────┐
//!             ▼             │
//! from ──1──▶ ○ ──"a"──▶ ○ ─┴─0──▶ end
//!   └────────────────0──────────────▲
//! ```

use std::collections::{BTreeMap, BTreeSet, HashMap, btree_map};

use super::{Expansion, Step};
use crate::grammar::{
    Appetite, Bounds, Diagram, Expr, ExprKind, Gate, Leaf, LevelId, RuleId, Spelling, Symbol,
    Syntax, Term, TokenId,
};
use crate::source::{Budget, Diagnostic, IdVec, Limit, Limits, Span, id_type};

id_type! {
    /// A node of one [`Nfa`].
    NfaNode
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Symbol(Symbol),
    Empty,
    Step(Step),
    /// An ε-edge that sets the precedence of the handle, or takes it away.
    Level(Option<LevelId>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct NfaEdge {
    pub(crate) label: Label,
    pub(crate) to: NfaNode,
    /// The atom, or the part of an operator that the edge decides on.
    pub(crate) span: Span,
}

/// Each symbol edge has a target of its own, and edges are ordered so that the greedier comes first.
#[derive(Clone, Debug)]
pub(crate) struct Nfa {
    pub(crate) nodes: IdVec<NfaNode, Vec<NfaEdge>>,
    pub(crate) end: NfaNode,
    /// Whether it has steps other than decisions.
    pub(super) composite: bool,
}

impl Nfa {
    pub(crate) const START: NfaNode = NfaNode(0);

    pub(crate) fn new(
        syntax: &Syntax,
        rule: RuleId,
        expansion: &Expansion,
        limits: &Limits,
        size: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let body = &syntax.rules[rule].body;
        let nodes = [Vec::new()].into_iter().collect();
        let ranked = expansion.has_precedence();
        let mut builder = Builder {
            syntax,
            expansion,
            limits,
            size,
            nodes,
            open: vec![syntax.restrictions.called_as(rule)],
            ranked,
            composite: false,
            gates: HashMap::new(),
        };
        // This has to be known before the first symbol, which a composite rule marks with `Take`.
        builder.composite = body.atoms().into_iter().any(|(term, _)| match term {
            Term::Call(called) => builder.copies(*called),
            Term::Leaf(leaf) => leaf.pieces.len() > 1 || leaf.spelling.is_some(),
        });
        let end = builder
            .expr(body, Self::START)
            .map_err(|refusal| refusal.at(syntax.rules[rule].name.span))?;
        let nfa = Self {
            nodes: builder.nodes,
            end,
            composite: builder.composite,
        };
        if !syntax.has_restrictions() {
            return Ok(nfa);
        }
        let passage = syntax.restrictions.passage(rule);
        let name = syntax.rules[rule].name.span;
        nfa.restricted(
            &builder.gates,
            &syntax.restrictions,
            passage,
            name,
            builder.size,
        )
    }
}

/// Copies of rules nest no deeper than this.
const MOST_COPIES: usize = 8;

struct Builder<'b> {
    syntax: &'b Syntax,
    expansion: &'b Expansion,
    limits: &'b Limits,
    size: &'b mut Budget,
    nodes: IdVec<NfaNode, Vec<NfaEdge>>,
    /// The rule and the copies inside which the builder stands.
    open: Vec<RuleId>,
    /// Whether operators set the precedence here.
    ranked: bool,
    composite: bool,
    /// The nodes on the way into which restrictions have their say.
    gates: HashMap<NfaNode, Gate>,
}

type Built = Result<NfaNode, Diagnostic>;

impl Builder<'_> {
    fn node(&mut self) -> Built {
        self.size.spend(1)?;
        Ok(self.nodes.push(Vec::new()))
    }

    fn link(&mut self, from: NfaNode, label: Label, to: NfaNode, span: Span) {
        self.nodes[from].push(NfaEdge { label, to, span });
    }

    fn edge(&mut self, from: NfaNode, label: Label, span: Span) -> Built {
        let to = self.node()?;
        self.link(from, label, to, span);
        Ok(to)
    }

    fn decide(&mut self, from: NfaNode, decision: u32, span: Span) -> Built {
        self.edge(from, Label::Step(Step::Decide(decision)), span)
    }

    fn gate(&mut self, from: NfaNode, gate: Gate, span: Span) -> Built {
        if !self.syntax.has_restrictions() {
            return Ok(from);
        }
        let to = self.edge(from, Label::Empty, span)?;
        self.gates.insert(to, gate);
        Ok(to)
    }

    /// Passes the restriction of `expr`, if it has one.
    fn check(&mut self, from: NfaNode, expr: &Expr<Term>) -> Built {
        match expr.restriction {
            Some(id) => self.gate(from, Gate::Check(id), expr.span),
            None => Ok(from),
        }
    }

    /// Adds the edge that leaves out the option `expr`, or stops the repetition `expr`.
    fn stop(&mut self, from: NfaNode, expr: &Expr<Term>, end: NfaNode) -> Result<(), Diagnostic> {
        let checked = self.check(from, expr)?;
        self.link(checked, Label::Step(Step::Decide(0)), end, expr.span);
        Ok(())
    }

    fn level(&mut self, from: NfaNode, level: Option<LevelId>, span: Span) -> Built {
        if level.is_none() || !self.ranked {
            return Ok(from);
        }
        self.edge(from, Label::Level(level), span)
    }

    /// Adds the automaton of `expr` after `from`, and gives its end. No edge leads back to `from`.
    fn expr(&mut self, expr: &Expr<Term>, from: NfaNode) -> Built {
        let span = expr.span;
        let end = match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => {
                let behind = self.call(*rule, from, span)?;
                self.check(behind, expr)?
            }
            ExprKind::Atom(Term::Leaf(leaf)) => {
                let behind = self.leaf(leaf, from, span)?;
                self.check(behind, expr)?
            }
            ExprKind::Sequence(items) => {
                let checked = self.check(from, expr)?;
                items
                    .iter()
                    .try_fold(checked, |at, item| self.expr(item, at))?
            }
            ExprKind::Choice(alternatives) => {
                let end = self.node()?;
                for (i, alternative) in alternatives.iter().enumerate() {
                    let start = self.decide(from, i as u32, alternative.span)?;
                    let last = self.expr(alternative, start)?;
                    self.link(last, Label::Empty, end, alternative.span);
                }
                end
            }
            ExprKind::Option(body) => {
                let start = self.node()?;
                let last = self.expr(body, start)?;
                let end = self.node()?;
                self.go_on_or_stop(from, expr, start, body.span, end)?;
                self.link(last, Label::Empty, end, span);
                end
            }
            ExprKind::Repeat(body, bounds) => self.repeat(expr, body, *bounds, from)?,
            ExprKind::Diagram(diagram) => self.diagram(diagram, from, span)?,
        };
        match &expr.precedence {
            Some(item) if self.ranked => {
                self.edge(end, Label::Level(self.syntax.level_of(item)), span)
            }
            _ => Ok(end),
        }
    }

    fn symbol(
        &mut self,
        from: NfaNode,
        symbol: Symbol,
        level: Option<LevelId>,
        span: Span,
    ) -> Built {
        let mut at = self.level(from, level, span)?;
        if self.composite {
            at = self.edge(at, Label::Step(Step::Take), span)?;
        }
        self.edge(at, Label::Symbol(symbol), span)
    }

    /// Links `from` to a `round` of the option or repetition `expr`, and to its `end`. The edge
    /// that is linked first is tried first.
    fn go_on_or_stop(
        &mut self,
        from: NfaNode,
        expr: &Expr<Term>,
        round: NfaNode,
        span: Span,
        end: NfaNode,
    ) -> Result<(), Diagnostic> {
        if expr.appetite == Appetite::Lazy {
            self.stop(from, expr, end)?;
        }
        self.link(from, Label::Step(Step::Decide(1)), round, span);
        if expr.appetite == Appetite::Greedy {
            self.stop(from, expr, end)?;
        }
        Ok(())
    }

    /// A leaf of any number of characters. Each after the first is joined to those before it.
    fn spelling(&mut self, spelling: &Spelling, from: NfaNode, span: Span) -> Built {
        let end = self.node()?;
        let nodes: Vec<NfaNode> = (spelling.states.iter())
            .map(|_| self.node())
            .collect::<Result<_, _>>()?;
        for &(token, to) in &spelling.states[0].edges {
            let read = self.symbol(from, Symbol::Token(token), None, span)?;
            self.link(read, Label::Empty, nodes[to], span);
        }
        // Edges with the same token and the same target share a position.
        let mut entrances = BTreeMap::new();
        for (state, &node) in spelling.states.iter().zip(&nodes) {
            for &(token, to) in &state.edges {
                if let btree_map::Entry::Vacant(vacant) = entrances.entry((token, to)) {
                    let entrance = *vacant.insert(self.node()?);
                    let read = self.symbol(entrance, Symbol::Token(token), None, span)?;
                    self.link(read, Label::Step(Step::Join), nodes[to], span);
                }
                self.link(node, Label::Empty, entrances[&(token, to)], span);
            }
            if state.is_final {
                self.link(node, Label::Empty, end, span);
            }
        }
        Ok(end)
    }

    /// Reads any one of `tokens`.
    fn any_token(&mut self, tokens: &[TokenId], from: NfaNode, span: Span) -> Built {
        let mut ends = Vec::new();
        for &token in tokens {
            let level = self.syntax.tokens[token].level;
            ends.push(self.symbol(from, Symbol::Token(token), level, span)?);
        }
        if let [only] = ends[..] {
            return Ok(only);
        }
        let joined = self.node()?;
        for end in ends {
            self.link(end, Label::Empty, joined, span);
        }
        Ok(joined)
    }

    fn leaf(&mut self, leaf: &Leaf, mut at: NfaNode, span: Span) -> Built {
        if let Some(spelling) = &leaf.spelling {
            return self.spelling(spelling, at, span);
        }
        for (i, piece) in leaf.pieces.iter().enumerate() {
            at = self.any_token(piece, at, span)?;
            if i > 0 {
                at = self.edge(at, Label::Step(Step::Join), span)?;
            }
        }
        Ok(at)
    }

    /// Whether a call of `rule` is replaced by a copy of its automaton here.
    fn copies(&self, rule: RuleId) -> bool {
        // A call names the rule, and leaves it to the restrictions to pick a variant.
        let restrictions = &self.syntax.restrictions;
        let is_inlined =
            (self.expansion.inlined.iter()).any(|&one| restrictions.called_as(one) == rule);
        (self.expansion.is_operator(rule) || is_inlined)
            && !self.open.contains(&rule)
            && self.open.len() <= MOST_COPIES
    }

    fn call(&mut self, rule: RuleId, from: NfaNode, span: Span) -> Built {
        let called = &self.syntax.rules[rule];
        // Nothing leads to the fresh node, so whatever follows the call is cut off.
        if !called.productive {
            return self.node();
        }
        if !self.copies(rule) {
            return self.symbol(from, Symbol::Rule(rule), called.level, span);
        }
        let start = self.level(from, called.level, span)?;
        let start = self.edge(start, Label::Step(Step::Enter), span)?;
        let start = self.gate(start, Gate::Enter(rule), span)?;
        let ranked = self.ranked;
        // The operators of a rule that is only inlined belong to its own handle, not the caller's.
        self.ranked &= self.expansion.is_operator(rule);
        self.open.push(rule);
        let last = self.expr(&called.body, start)?;
        self.open.pop();
        self.ranked = ranked;
        let last = self.gate(last, Gate::Leave(rule), span)?;
        self.edge(last, Label::Step(Step::Leave(rule)), span)
    }

    fn repeat(
        &mut self,
        expr: &Expr<Term>,
        body: &Expr<Term>,
        bounds: Bounds,
        mut at: NfaNode,
    ) -> Built {
        let span = expr.span;
        // An automaton cannot count, so each round that is counted gets a copy of the body. With
        // no upper bound, the last copy loops.
        let copies = bounds.max.unwrap_or(bounds.min.max(1));
        self.limits
            .check(Limit::Repetition, copies as usize)
            .map_err(|refusal| refusal.at(span))?;
        let end = self.node()?;
        for round in 0..copies {
            let start = self.node()?;
            if round >= bounds.min {
                self.go_on_or_stop(at, expr, start, span, end)?;
            } else {
                self.link(at, Label::Step(Step::Decide(1)), start, span);
            }
            let last = self.expr(body, start)?;
            at = self.edge(last, Label::Empty, span)?;
            if bounds.max.is_none() && round + 1 == copies {
                self.go_on_or_stop(at, expr, start, span, end)?;
            }
        }
        if bounds.max.is_some() && copies >= bounds.min {
            // After the last possible round, stopping is no choice that could be restricted.
            self.link(at, Label::Step(Step::Decide(0)), end, span);
        }
        Ok(end)
    }

    fn diagram(&mut self, diagram: &Diagram<Term>, from: NfaNode, span: Span) -> Built {
        let nodes: IdVec<_, NfaNode> = diagram
            .nodes
            .iter()
            .map(|_| self.node())
            .collect::<Result<_, _>>()?;
        self.link(from, Label::Empty, nodes[diagram.start], span);
        for (i, edge) in diagram.edges.iter().enumerate() {
            let mut at = nodes[edge.from];
            if let Some(label) = &edge.label {
                at = self.decide(at, i as u32 + 1, edge.span)?;
                at = self.expr(label, at)?;
            }
            self.link(at, Label::Empty, nodes[edge.to], edge.span);
        }
        let end = self.node()?;
        for last in diagram.ends.iter().collect::<BTreeSet<_>>() {
            self.link(nodes[*last], Label::Step(Step::Decide(0)), end, span);
        }
        Ok(end)
    }
}
