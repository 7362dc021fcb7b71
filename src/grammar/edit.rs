//! Edits of an overlay that are smaller than a rule, so that a printed rule need not be restated.
//!
//! ```text
//! %drop set-constructor in factor            removes an alternative
//! %prec "-" expr in expr as negation         gives an alternative a precedence
//! %merge field-name type-name into name      treats several rules as one
//! ```
//!
//! An alternative is named by its number, or by symbols that stand in it in a row. Numbers count the
//! alternatives before any edit, so that the author can read them off the report.

use super::editing::{rule_index, unwrap_single_choices};
use super::{Atom, Declaration, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Rule};
use crate::source::{Diagnostic, Faults, Span};

/// Carries out the edits among the declarations, and takes them out of the grammar.
pub(crate) fn apply_edits(grammar: &mut Grammar) -> Result<(), Faults> {
    let is_edit = |one: &mut Declaration| {
        matches!(
            one.directive,
            Directive::Drop | Directive::Prec | Directive::Merge
        )
    };
    let edits: Vec<Declaration> = grammar.declarations.extract_if(.., is_edit).collect();
    let mut faults = Vec::new();

    // All alternatives are found before any is removed, so the order of the lines does not matter.
    let mut dropped = Vec::new();
    for edit in &edits {
        let outcome = match edit.directive {
            Directive::Drop => {
                find(grammar, edit, &edit.items, DROP_FORM).map(|place| dropped.push((place, edit)))
            }
            Directive::Prec => give_precedence(grammar, edit),
            _ => Ok(()),
        };
        faults.extend(outcome.err());
    }
    // Later and deeper alternatives go first, which leaves the paths to the others as they are.
    dropped.sort_by(|(one, _), (other, _)| other.cmp(one));
    dropped.dedup_by(|(one, _), (other, _)| one == other);
    for (place, edit) in &dropped {
        faults.extend(remove(grammar, place, edit).err());
    }
    for (place, _) in &dropped {
        unwrap_single_choices(&mut grammar.rules[place.rule].body);
    }
    for edit in edits
        .iter()
        .filter(|edit| edit.directive == Directive::Merge)
    {
        faults.extend(super::merge::merge_rules(grammar, edit).err());
    }
    if faults.is_empty() {
        Ok(())
    } else {
        Err(Faults(faults))
    }
}

const DROP_FORM: &str = "SYMBOL… in RULE";
const PREC_FORM: &str = "SYMBOL… in RULE as LEVEL";

/// Where an alternative stands.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// An index of the grammar's rules.
    rule: usize,
    /// From the rule's body down, the index of the child to take. Empty for the body itself.
    path: Vec<usize>,
}

fn usage(edit: &Declaration, form: &str) -> Diagnostic {
    let name = edit.directive.name();
    Diagnostic::error(format!("`%{name}` is written `%{name} {form}`"))
        .at(edit.span)
        .note("the alternative's number, from 1, may stand for its symbols")
}

/// The one alternative that `items`, of the form `SYMBOL… in RULE`, name.
fn find(
    grammar: &Grammar,
    edit: &Declaration,
    items: &[Item],
    form: &str,
) -> Result<Place, Diagnostic> {
    let (symbols, name) = match items {
        [symbols @ .., word, name] if word.is_word("in") && !symbols.is_empty() => (symbols, name),
        _ => return Err(usage(edit, form)),
    };
    let rule = rule_index(grammar, name)?;
    let Rule { name, body, .. } = &grammar.rules[rule];
    let wanted = symbols[0].span.to(symbols[symbols.len() - 1].span);

    if let [only] = symbols
        && let ItemKind::Number(number) = only.kind
    {
        let path = path_of_number(&grammar.rules[rule], number as usize, wanted)?;
        return Ok(Place { rule, path });
    }
    match &best_matches(body, symbols)[..] {
        [(path, _)] => Ok(Place {
            rule,
            path: path.clone(),
        }),
        [] => Err(Diagnostic::error(format!(
            "no alternative of `{}` has these symbols in a row",
            name.text
        ))
        .at(wanted)
        .label(name.span, "the rule is defined here")),
        several => {
            let mut error = Diagnostic::error(format!(
                "{} alternatives of `{}` have these symbols",
                several.len(),
                name.text
            ))
            .at(wanted);
            for (_, alternative) in several {
                error = error.label(alternative.span, "this is one");
            }
            Err(error.help("name more of the symbols, or the alternative's number"))
        }
    }
}

/// The path to the alternative of `rule` with this `number`, which is written at `span`.
fn path_of_number(rule: &Rule, number: usize, span: Span) -> Result<Vec<usize>, Diagnostic> {
    let count = rule.body.alternatives().len();
    if !(1..=count).contains(&number) {
        let message = format!("`{}` has no alternative {number}", rule.name.text);
        return Err(Diagnostic::error(message)
            .at(span)
            .label(rule.name.span, format!("this has {count}, counted from 1")));
    }
    match rule.body.kind {
        ExprKind::Choice(_) => Ok(vec![number - 1]),
        _ => Ok(Vec::new()),
    }
}

/// The alternatives in `body` that `symbols` most likely mean, each with its path.
fn best_matches<'e>(body: &'e Expr, symbols: &[Item]) -> Vec<(Vec<usize>, &'e Expr)> {
    let mut candidates = Vec::new();
    if !matches!(body.kind, ExprKind::Choice(_)) {
        candidates.push((Vec::new(), body));
    }
    collect_alternatives(body, &mut Vec::new(), &mut candidates);
    candidates.retain(|(_, alternative)| has_in_a_row(alternative, symbols));
    // An alternative that has nothing but the symbols is meant before one that has more.
    let is_exact = |alternative: &Expr| alternative.atoms().len() == symbols.len();
    if candidates
        .iter()
        .any(|(_, alternative)| is_exact(alternative))
    {
        candidates.retain(|(_, alternative)| is_exact(alternative));
    }
    // An alternative within another is meant before the one around it.
    let paths: Vec<Vec<usize>> = candidates.iter().map(|(path, _)| path.clone()).collect();
    candidates.retain(|(path, _)| {
        !paths
            .iter()
            .any(|inner| inner.len() > path.len() && inner.starts_with(path))
    });
    candidates
}

/// Adds the alternatives of every choice in `expr`, which `path` leads to.
fn collect_alternatives<'e>(
    expr: &'e Expr,
    path: &mut Vec<usize>,
    found: &mut Vec<(Vec<usize>, &'e Expr)>,
) {
    for (index, child) in expr.children().into_iter().enumerate() {
        path.push(index);
        if matches!(expr.kind, ExprKind::Choice(_)) {
            found.push((path.clone(), child));
        }
        collect_alternatives(child, path, found);
        path.pop();
    }
}

fn has_in_a_row(alternative: &Expr, symbols: &[Item]) -> bool {
    let is_same = |atom: &Atom, item: &Item| match (atom, &item.kind) {
        (Atom::Name(name), ItemKind::Name(wanted)) => name == wanted,
        (Atom::Instance(instance), ItemKind::Name(wanted)) => instance.rule == *wanted,
        (Atom::Literal(literal), ItemKind::Literal(wanted)) => literal.text == wanted.text,
        // A report may print its keywords bare, and the overlay's author need not know how they were read.
        (Atom::Name(word), ItemKind::Literal(literal))
        | (Atom::Literal(literal), ItemKind::Name(word)) => *word == literal.text,
        (Atom::Regex(regex), ItemKind::Regex(wanted)) => regex == wanted,
        _ => false,
    };
    let atoms = alternative.atoms();
    atoms.windows(symbols.len()).any(|row| {
        row.iter()
            .zip(symbols)
            .all(|((atom, _), item)| is_same(atom, item))
    })
}

fn follow<'e>(body: &'e mut Expr, path: &[usize]) -> Option<&'e mut Expr> {
    path.iter().try_fold(body, |expr, &index| {
        expr.children_mut().into_iter().nth(index)
    })
}

fn give_precedence(grammar: &mut Grammar, edit: &Declaration) -> Result<(), Diagnostic> {
    let (selection, level) = match &edit.items[..] {
        [selection @ .., word, level] if word.is_word("as") => (selection, level),
        _ => return Err(usage(edit, PREC_FORM)),
    };
    let place = find(grammar, edit, selection, PREC_FORM)?;
    if let Some(alternative) = follow(&mut grammar.rules[place.rule].body, &place.path) {
        alternative.precedence = Some(Box::new(level.clone()));
    }
    Ok(())
}

fn remove(grammar: &mut Grammar, place: &Place, edit: &Declaration) -> Result<(), Diagnostic> {
    if let Some((&index, to_choice)) = place.path.split_last()
        && let Some(choice) = follow(&mut grammar.rules[place.rule].body, to_choice)
        && let ExprKind::Choice(alternatives) = &mut choice.kind
        && alternatives.len() > 1
    {
        alternatives.remove(index);
        return Ok(());
    }
    Err(Diagnostic::error("this would leave no alternative")
        .at(edit.span)
        .help("drop the alternatives that use this part instead"))
}
