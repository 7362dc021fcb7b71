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

/// `grammar` with no parameters and no arguments.
///
/// The variants of one rule have bodies of the same shape, which lets them share a tree type: a
/// guard that holds has become the empty word, and one that fails has stayed.
pub(crate) fn expand<'g>(
    grammar: &'g Grammar,
    limits: &Limits,
) -> Result<Cow<'g, Grammar>, Diagnostic> {
    if !grammar.has_parameters() {
        return Ok(Cow::Borrowed(grammar));
    }
    let mut names = Names::new(grammar);
    let grammar = flags::expand(grammar, &mut names, limits)?;
    let mut grammar = symbols::expand(grammar, &mut names, limits)?;
    for rule in &mut grammar.rules {
        if let Some(written) = names.written.remove(&rule.name.text) {
            rule.parameters = Parameters::VariantOf(written);
        }
    }
    Ok(Cow::Owned(grammar))
}

/// Like [`expand`], but without the parts that guards switch off: for whatever prints the result.
pub(crate) fn expand_plainly(grammar: &Grammar, limits: &Limits) -> Result<Grammar, Diagnostic> {
    let Cow::Owned(mut grammar) = expand(grammar, limits)? else {
        return Ok(grammar.clone());
    };
    for rule in &mut grammar.rules {
        // A rule that only calls itself matches nothing.
        let nothing = Expr::atom(Atom::Name(rule.name.text.clone()), rule.body.span);
        rule.body = pruned(&rule.body).unwrap_or(nothing);
        rule.parameters = Parameters::None;
    }
    Ok(grammar)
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
            matches!(
                rule.parameters,
                Parameters::Symbols(_) | Parameters::Flags(_)
            ) || atoms.iter().any(|(atom, _)| speaks_of_parameters(atom))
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
    /// By the name of a variant, the name of the rule as written.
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
