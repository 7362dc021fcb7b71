//! Grammar with parameters → grammar without.
//!
//! First each rule with flags becomes one rule for each setting of them that is used. Then the
//! rules that take symbols are written out. All copies keep the places of the rule as written, so
//! that messages point there.

mod flags;
mod symbols;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::{Atom, Expr, ExprKind, Grammar, Parameters, Restriction};
use crate::source::{Diagnostic, Limits};

/// A grammar with no parameters and no arguments.
///
/// The variants of one rule have bodies of the same shape, which lets them share a tree type: a
/// guard that holds has become the empty word, and one that fails has stayed.
pub(crate) struct Expanded<'g> {
    pub(crate) grammar: Cow<'g, Grammar>,
    /// By the name of a variant, the name of the rule as written.
    written: HashMap<String, String>,
}

pub(crate) fn expand<'g>(
    grammar: &'g Grammar,
    limits: &Limits,
) -> Result<Expanded<'g>, Diagnostic> {
    if !grammar.has_parameters() {
        return Ok(Expanded {
            grammar: Cow::Borrowed(grammar),
            written: HashMap::new(),
        });
    }
    let mut names = Names::new(grammar);
    let grammar = flags::expand(grammar, &mut names, limits)?;
    let grammar = symbols::expand(grammar, &mut names, limits)?;
    Ok(Expanded {
        grammar: Cow::Owned(grammar),
        written: names.written,
    })
}

impl Expanded<'_> {
    /// The name under which the rule `name` was written.
    pub(crate) fn written<'n>(&'n self, name: &'n str) -> &'n str {
        self.written.get(name).map_or(name, String::as_str)
    }

    /// The grammar without the parts that guards have switched off, for notations that have none.
    pub(crate) fn without_guards(self) -> Grammar {
        let mut grammar = self.grammar.into_owned();
        for rule in &mut grammar.rules {
            // A rule that only calls itself matches nothing.
            let nothing = Expr::atom(Atom::Name(rule.name.text.clone()), rule.body.span);
            rule.body = pruned(&rule.body).unwrap_or(nothing);
        }
        grammar
    }
}

impl Grammar {
    /// Whether some rule has parameters, arguments or a guard.
    pub(crate) fn has_parameters(&self) -> bool {
        let speaks_of_parameters = |atom: &Atom| {
            matches!(
                atom,
                Atom::Instance(_) | Atom::Restriction(Restriction::Guard(_))
            )
        };
        self.rules.iter().any(|rule| {
            let atoms = rule.body.all_atoms();
            !matches!(rule.parameters, Parameters::None)
                || atoms.iter().any(|(atom, _)| speaks_of_parameters(atom))
        })
    }
}

/// `expr` without what lies behind a guard that has failed, or `None` if nothing is left.
fn pruned(expr: &Expr) -> Option<Expr> {
    let kind = match &expr.kind {
        ExprKind::Atom(Atom::Restriction(Restriction::Guard(_))) => return None,
        ExprKind::Sequence(items) => {
            let mut items: Vec<Expr> = items.iter().map(pruned).collect::<Option<_>>()?;
            items.retain(|item| !item.is_empty());
            Expr::sequence(items, expr.span).kind
        }
        ExprKind::Choice(alternatives) => {
            let left: Vec<Expr> = alternatives.iter().filter_map(pruned).collect();
            if left.is_empty() {
                return None;
            }
            Expr::choice(left, expr.span).kind
        }
        ExprKind::Option(body) => match pruned(body) {
            Some(body) => ExprKind::Option(Box::new(body)),
            None => ExprKind::Sequence(Vec::new()),
        },
        ExprKind::Repeat(body, bounds) => match pruned(body) {
            Some(body) => ExprKind::Repeat(Box::new(body), *bounds),
            None if bounds.min == 0 => ExprKind::Sequence(Vec::new()),
            None => return None,
        },
        ExprKind::Diagram(diagram) => {
            let mut diagram = diagram.clone();
            diagram.edges.retain_mut(|edge| match &edge.label {
                Some(label) => {
                    edge.label = pruned(label);
                    edge.label.is_some()
                }
                None => true,
            });
            ExprKind::Diagram(diagram)
        }
        ExprKind::Atom(_) => expr.kind.clone(),
    };
    Some(expr.with_kind(kind))
}

/// Makes up names for new rules.
struct Names {
    taken: HashSet<String>,
    written: HashMap<String, String>,
}

impl Names {
    fn new(grammar: &Grammar) -> Self {
        let mut taken = HashSet::new();
        for rule in &grammar.rules {
            taken.insert(rule.name.text.clone());
            let used = rule.body.names().into_iter();
            taken.extend(used.map(|(name, _)| name.to_owned()));
        }
        Self {
            taken,
            written: HashMap::new(),
        }
    }

    /// `words` joined by underscores, with a number if that name is taken.
    fn fresh(&mut self, words: &[&str]) -> String {
        let stem = words.join("_");
        let mut name = stem.clone();
        let mut number = 1;
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}{number}");
        }
        name
    }
}
