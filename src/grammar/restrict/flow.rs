//! Which tokens can start and follow each part of a rule, if no restriction is minded.
//!
//! `analysis` has the exact sets, but works on automata, which are built from what is found here.

use std::collections::BTreeSet;

use crate::grammar::{Expr, ExprKind, RuleId, Syntax, Term, TokenId};
use crate::source::IdVec;

pub(super) type Tokens = BTreeSet<TokenId>;

pub(super) struct Flow {
    nullable: IdVec<RuleId, bool>,
    pub(super) first: IdVec<RuleId, Tokens>,
    pub(super) follow: IdVec<RuleId, Tokens>,
    /// What follows the operand of a lookahead: anything.
    pub(super) all: Tokens,
}

/// For each rule, the rules whose set includes its set.
type Heirs = IdVec<RuleId, BTreeSet<RuleId>>;

/// Stands for "what follows the rule" while the sets are being computed.
const RULE_END: TokenId = TokenId(u32::MAX);

impl Flow {
    pub(super) fn new(syntax: &Syntax) -> Self {
        let mut flow = Self {
            nullable: syntax.rules_with_a_word(|_| false),
            first: syntax.rules.map(|_| Tokens::new()),
            follow: syntax.rules.map(|_| Tokens::new()),
            all: syntax.tokens.ids().collect(),
        };
        flow.find_first(syntax);
        flow.find_follow(syntax);
        flow
    }

    fn find_first(&mut self, syntax: &Syntax) {
        let mut heirs: Heirs = syntax.rules.map(|_| BTreeSet::new());
        for (id, rule) in syntax.rules.entries() {
            for term in self.leading(&rule.body) {
                match term {
                    Term::Call(called) => _ = heirs[*called].insert(id),
                    Term::Leaf(leaf) => {
                        self.first[id].extend(leaf.pieces.first().into_iter().flatten())
                    }
                }
            }
        }
        hand_down(&mut self.first, &heirs);
    }

    fn find_follow(&mut self, syntax: &Syntax) {
        let mut heirs: Heirs = syntax.rules.map(|_| BTreeSet::new());
        let mut follow = self.follow.clone();
        for &start in &syntax.starts {
            follow[start].insert(TokenId::END);
        }
        for (id, rule) in syntax.rules.entries() {
            self.walk(&rule.body, Tokens::from([RULE_END]), |part, next| {
                if let Some(called) = part.called() {
                    follow[called].extend(next.range(..RULE_END));
                    if next.contains(&RULE_END) {
                        heirs[id].insert(called);
                    }
                }
            });
        }
        for operand in syntax.looked_for() {
            self.walk(operand, self.all.clone(), |part, next| {
                if let Some(called) = part.called() {
                    follow[called].extend(next);
                }
            });
        }
        hand_down(&mut follow, &heirs);
        self.follow = follow;
    }

    pub(super) fn is_nullable(&self, expr: &Expr<Term>) -> bool {
        expr.has_word(&|term| matches!(term, Term::Call(rule) if self.nullable[*rule]))
    }

    /// The atoms that `expr` can start with. Of a diagram, it gives those of all labels.
    pub(super) fn leading<'e>(&self, expr: &'e Expr<Term>) -> Vec<&'e Term> {
        match &expr.kind {
            ExprKind::Atom(term) => vec![term],
            ExprKind::Sequence(items) => {
                let optional = items.iter().take_while(|item| self.is_nullable(item));
                let front = items.iter().take(optional.count() + 1);
                front.flat_map(|item| self.leading(item)).collect()
            }
            _ => (expr.children().into_iter())
                .flat_map(|part| self.leading(part))
                .collect(),
        }
    }

    pub(super) fn first_of(&self, expr: &Expr<Term>) -> Tokens {
        let mut tokens = Tokens::new();
        for term in self.leading(expr) {
            match term {
                Term::Call(called) => tokens.extend(&self.first[*called]),
                Term::Leaf(leaf) => tokens.extend(leaf.pieces.first().into_iter().flatten()),
            }
        }
        tokens
    }

    /// The tokens that can come next in front of `expr`, if `next` can come behind it.
    pub(super) fn before(&self, expr: &Expr<Term>, next: &Tokens) -> Tokens {
        let mut tokens = self.first_of(expr);
        if self.is_nullable(expr) {
            tokens.extend(next);
        }
        tokens
    }

    /// What can come behind each of the children of `expr`, if `next` can come behind `expr`.
    pub(super) fn behind_children(&self, expr: &Expr<Term>, next: &Tokens) -> Vec<Tokens> {
        match &expr.kind {
            ExprKind::Sequence(items) => {
                let mut sets = Vec::new();
                let mut next = next.clone();
                for item in items.iter().rev() {
                    let before = self.before(item, &next);
                    sets.push(std::mem::replace(&mut next, before));
                }
                sets.reverse();
                sets
            }
            ExprKind::Repeat(..) | ExprKind::Diagram(_) => {
                vec![next | &self.first_of(expr); expr.children().len()]
            }
            _ => vec![next.clone(); expr.children().len()],
        }
    }

    /// Shows `visit` each part of `expr`, with what can come behind it.
    pub(super) fn walk(
        &self,
        expr: &Expr<Term>,
        next: Tokens,
        mut visit: impl FnMut(&Expr<Term>, &Tokens),
    ) {
        let mut pending = vec![(expr, next)];
        while let Some((part, next)) = pending.pop() {
            visit(part, &next);
            let behind = self.behind_children(part, &next);
            pending.extend(part.children().into_iter().zip(behind));
        }
    }
}

/// Adds each token of a set to the sets of its heirs, and to theirs.
fn hand_down(sets: &mut IdVec<RuleId, Tokens>, heirs: &Heirs) {
    let mut pending: Vec<(RuleId, TokenId)> = Vec::new();
    for (rule, tokens) in sets.entries() {
        pending.extend(tokens.iter().map(|&token| (rule, token)));
    }
    while let Some((rule, token)) = pending.pop() {
        for &heir in &heirs[rule] {
            if sets[heir].insert(token) {
                pending.push((heir, token));
            }
        }
    }
}
