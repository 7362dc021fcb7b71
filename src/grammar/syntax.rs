//! A grammar with every name resolved: the rules that are parsed and the tokens that are lexed.

use std::collections::{BTreeSet, HashMap, VecDeque};

use super::wording::Wording;
use super::{
    Expr, ExprKind, Item, ItemKind, Layout, Modes, Name, Pattern, Restrictions, Tie, Token,
    TokenId, TreeChoice,
};
use crate::source::{IdVec, Span, id_type};

id_type! {
    /// A rule of a [`Syntax`]. Rules are numbered in the order in which they are written.
    RuleId
}

id_type! {
    /// A line of precedence. A greater level binds tighter.
    LevelId
}

/// Only what the start rules reach is here, and each start rule derives a sentence.
#[derive(Clone, Debug)]
pub(crate) struct Syntax {
    pub(crate) rules: IdVec<RuleId, SyntaxRule>,
    pub(crate) tokens: IdVec<TokenId, Token>,
    /// Never empty. The first is the default.
    pub(crate) starts: Vec<RuleId>,
    pub(crate) skips: Vec<Pattern>,
    pub(crate) modes: Modes,
    pub(crate) layout: Layout,
    pub(crate) levels: IdVec<LevelId, Associativity>,
    pub(super) item_levels: HashMap<ItemKind, LevelId>,
    pub(crate) preferences: Vec<Preference>,
    pub(crate) choice: TreeChoice,
    /// The tokens that `%contextual` names.
    pub(crate) contextual: BTreeSet<TokenId>,
    /// The tokens that `%longest` names.
    pub(crate) longest: BTreeSet<TokenId>,
    pub(crate) ties: Vec<Tie>,
    /// The tokens that `%recover` names.
    pub(crate) recover: Vec<TokenId>,
    pub(crate) wording: Wording,
    pub(crate) restrictions: Restrictions,
    /// What must be defined before there can be a lexer, each at its first use.
    pub(crate) undefined: Vec<Name>,
}

#[derive(Clone, Debug)]
pub(crate) struct SyntaxRule {
    pub(crate) name: Name,
    pub(crate) body: Expr<Term>,
    /// The level of a rule that a precedence declaration names.
    pub(crate) level: Option<LevelId>,
    /// Where `%greedy` names the rule.
    pub(crate) greedy: Option<Span>,
    /// Where `%adjacent` names the rule.
    pub(crate) adjacent: Option<Span>,
    /// Whether the rule derives any sentence.
    pub(crate) productive: bool,
    /// Flags and lookaheads make several rules of one that is written. They have the same name and
    /// bodies of the same shape, and all but the first name that first one here.
    pub(crate) variant_of: Option<RuleId>,
}

/// A resolved atom. Each gives its node exactly one child.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Call(RuleId),
    Leaf(Leaf),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Leaf {
    pub(crate) form: Form,
    /// The tokens that make the leaf: one of the first list, then one of the second, and so on.
    ///
    /// Mostly this is one list of one token. A class that overlaps others is cut into several
    /// tokens, and a character-level grammar has one list per character of a literal.
    pub(crate) pieces: Vec<Vec<TokenId>>,
    /// Present for a subtraction of any length in a character-level grammar. Then `pieces` has only
    /// one list, with all tokens that the automaton reads.
    pub(crate) spelling: Option<Spelling>,
}

/// A deterministic automaton over the tokens for single characters. It starts in its first state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spelling {
    pub(crate) states: Vec<SpellingState>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SpellingState {
    /// Each token with the index of the next state.
    pub(crate) edges: Vec<(TokenId, usize)>,
    pub(crate) is_final: bool,
}

/// How a leaf stands in the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// `"text"`, always this one.
    Fixed(String),
    /// `"text"` as in the input: a class, a regex, or a literal (given here) that ignores case.
    Varying(Option<String>),
    /// `(name "text")`
    Named(TokenId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    /// Two operators of the level may not follow each other.
    Nonassoc,
    /// Two operators of the level stay in conflict.
    Unsaid,
}

/// A `%shift` or `%reduce` declaration for one token, or for all.
#[derive(Clone, Debug)]
pub(crate) struct Preference {
    pub(crate) token: Option<TokenId>,
    /// The rule that could end before the token.
    pub(crate) rule: RuleId,
    pub(crate) winner: Winner,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Winner {
    /// The token is read.
    Shift,
    /// The token is read, unless precedence or another declaration decides.
    ShiftByDefault,
    /// The rule ends, although the token could be read.
    Reduce,
    /// The rule ends, although this other one could.
    ReduceOver(RuleId),
}

impl Expr<Term> {
    /// The rule that is called, if the expression is just a call.
    pub(crate) fn called(&self) -> Option<RuleId> {
        match self.kind {
            ExprKind::Atom(Term::Call(rule)) => Some(rule),
            _ => None,
        }
    }

    /// The call that the expression always starts or ends with, as `side` picks an item, and its rule.
    pub(crate) fn outer_call(&self, side: fn(&[Self]) -> Option<&Self>) -> Option<(&Self, RuleId)> {
        match &self.kind {
            ExprKind::Atom(Term::Call(rule)) => Some((self, *rule)),
            ExprKind::Sequence(items) => side(items)?.outer_call(side),
            _ => None,
        }
    }

    /// The alternatives of a rule's body, or those of the labels of a diagram. `None` for a diagram
    /// that is no mere list: it has a loop, or a path with a call and something beside it.
    fn list_entries(&self) -> Option<Vec<&Self>> {
        let ExprKind::Diagram(diagram) = &self.kind else {
            return Some(self.alternatives().iter().collect());
        };
        let has_call = |label: &Self| {
            let mut atoms = label.atoms().into_iter();
            atoms.any(|(term, _)| matches!(term, Term::Call(_)))
        };
        let call_comes_later = !diagram.labels_before(has_call).is_empty();
        let call_comes_earlier = diagram.labels_before(|_| true).into_iter().any(has_call);
        if call_comes_later || call_comes_earlier || diagram.has_loop() {
            return None;
        }
        let labels = self.children().into_iter();
        Some(labels.flat_map(Expr::alternatives).collect())
    }
}

impl Syntax {
    /// Whether a leaf has an automaton of its own.
    pub(crate) fn has_spellings(&self) -> bool {
        let mut terms = self.rules.iter().flat_map(|rule| rule.body.atoms());
        terms.any(|(term, _)| matches!(term, Term::Leaf(leaf) if leaf.spelling.is_some()))
    }

    /// The first of the variants of `rule`, which stands for the rule as written.
    pub(crate) fn written(&self, rule: RuleId) -> RuleId {
        let variant = self.rules.get(rule.0 as usize);
        variant.and_then(|one| one.variant_of).unwrap_or(rule)
    }

    /// If so, the bodies of the rules match more than their automata, which have the last word.
    pub(crate) fn has_restrictions(&self) -> bool {
        !self.restrictions.checks.is_empty()
    }

    /// For each rule, whether it derives some word of leaves that are all `usable`.
    pub(super) fn rules_with_a_word(&self, usable: fn(&Leaf) -> bool) -> IdVec<RuleId, bool> {
        let mut callers = self.rules.map(|_| Vec::new());
        for (id, rule) in self.rules.entries() {
            for (term, _) in rule.body.atoms() {
                if let Term::Call(called) = term {
                    callers[*called].push(id);
                }
            }
        }
        let mut found = self.rules.map(|_| false);
        let mut pending: Vec<RuleId> = self.rules.ids().collect();
        while let Some(id) = pending.pop() {
            let is_usable = |term: &Term| match term {
                Term::Call(called) => found[*called],
                Term::Leaf(leaf) => usable(leaf),
            };
            if !found[id] && self.rules[id].body.has_word(&is_usable) {
                found[id] = true;
                pending.append(&mut callers[id]);
            }
        }
        found
    }

    /// The level that `%prec item` stands for.
    pub(crate) fn level_of(&self, item: &Item) -> Option<LevelId> {
        self.item_levels.get(&item.kind).copied()
    }

    /// A rule's name, or a token as lists of expected tokens show it.
    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].name,
            Symbol::Rule(rule) => self
                .rules
                .get(rule.0 as usize)
                .map_or("$start", |rule| &rule.name.text),
        }
    }

    /// The tokens of a rule that only lists operators, directly or through other such rules.
    pub(crate) fn operators(&self, rule: RuleId) -> Option<Vec<TokenId>> {
        let mut tokens = Vec::new();
        let mut seen = BTreeSet::from([rule]);
        let mut pending = VecDeque::from([rule]);
        while let Some(current) = pending.pop_front() {
            for entry in self.rules[current].body.list_entries()? {
                // An entry is one call of another list, or a row of tokens such as `"not" "in"`.
                if let [only] = entry.items()
                    && let Some(called) = only.called()
                    && seen.insert(called)
                {
                    pending.push_back(called);
                    continue;
                }
                for item in entry.items() {
                    let ExprKind::Atom(Term::Leaf(leaf)) = &item.kind else {
                        return None;
                    };
                    tokens.extend(leaf.pieces.concat());
                }
            }
        }
        Some(tokens)
    }
}
