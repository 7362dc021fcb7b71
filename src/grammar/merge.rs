//! `%merge A B into C`: treats several rules as one.
//!
//! Pascal's report has `variable-identifier = identifier .` and `field-identifier = identifier .`,
//! which only a table of names tells apart. Merged into `identifier`, they are no longer in conflict.
//! The merged rule has the alternatives of all its parts, so the language loses no sentence.

use rustc_hash::FxHashSet;

use super::editing::{rule_index, unwrap_single_choices};
use super::{Atom, Declaration, Directive, Expr, ExprKind, Grammar, ItemKind, Name, Outline, Rule};
use crate::source::Diagnostic;

pub(super) fn merge_rules(grammar: &mut Grammar, edit: &Declaration) -> Result<(), Diagnostic> {
    let (parts, target) = match &edit.items[..] {
        [parts @ .., word, target] if word.is_word("into") && !parts.is_empty() => (parts, target),
        _ => {
            return Err(
                Diagnostic::error("`%merge` is written `%merge RULE… into RULE`").at(edit.span),
            );
        }
    };
    let target = Name {
        text: target.name()?.to_owned(),
        span: target.span,
    };
    let mut merged = FxHashSet::default();
    for part in parts {
        rule_index(grammar, part)?;
        merged.insert(part.name()?);
    }
    merged.remove(target.text.as_str());

    rename_everywhere(grammar, &merged, &target.text);
    move_alternatives(grammar, &merged, target)
}

fn rename_everywhere(grammar: &mut Grammar, merged: &FxHashSet<&str>, target: &str) {
    for rule in &mut grammar.rules {
        if rename(&mut rule.body, merged, target) {
            unwrap_single_choices(&mut rule.body);
        }
    }
    for declaration in &mut grammar.declarations {
        for item in &mut declaration.items {
            if matches!(&item.kind, ItemKind::Name(name) if merged.contains(name.as_str())) {
                item.kind = ItemKind::Name(target.to_owned());
            }
        }
    }
}

/// Takes the `merged` rules out of the grammar, and gives their alternatives to `target`.
fn move_alternatives(
    grammar: &mut Grammar,
    merged: &FxHashSet<&str>,
    target: Name,
) -> Result<(), Diagnostic> {
    let is_merged = |rule: &Rule| merged.contains(rule.name.text.as_str());
    let Some(first) = grammar.rules.iter().position(is_merged) else {
        return Ok(());
    };
    let mut parts: Vec<_> = grammar
        .rules
        .extract_if(.., |rule| is_merged(rule))
        .collect();
    // `field-identifier = identifier` has become `identifier = identifier`, which adds nothing.
    let is_target = |alternative: &Expr| match &alternative.kind {
        ExprKind::Atom(Atom::Name(name)) => *name == target.text,
        _ => false,
    };
    let mut alternatives: Vec<Expr> = parts
        .iter()
        .flat_map(|rule| rule.body.alternatives())
        .filter(|alternative| !is_target(alternative))
        .cloned()
        .collect();
    if alternatives.is_empty() {
        return Ok(());
    }

    let is_declared_token = grammar
        .items(Directive::Token)
        .any(|item| item.is_word(&target.text));
    match grammar
        .rules
        .iter_mut()
        .find(|rule| rule.name.text == target.text)
    {
        Some(rule) => {
            let own = rule.body.alternatives();
            alternatives.retain(|added| !own.iter().any(|old| is_same(old, added)));
            if let Some(added) = alternatives.first()
                && (is_declared_token || Outline::is_token_body(&rule.body))
            {
                return Err(Diagnostic::error(format!(
                    "`{}` is a token, and cannot take in more alternatives",
                    target.text
                ))
                .at(target.span)
                .label(added.span, "this would be one")
                .help("merge the rules into a new name"));
            }
            rule.body = distinct_choice([own.to_vec(), alternatives].concat(), &rule.body);
        }
        None => {
            // A new rule takes the place of its first part, which may be the start rule.
            let mut rule = parts.swap_remove(0);
            rule.body = distinct_choice(alternatives, &rule.body);
            rule.name = target;
            grammar.rules.insert(first, rule);
        }
    }
    Ok(())
}

fn distinct_choice(mut alternatives: Vec<Expr>, in_place_of: &Expr) -> Expr {
    remove_repeats(&mut alternatives);
    Expr::choice(alternatives, in_place_of.span)
}

/// Puts `target` for each use of a `merged` name, and says whether there was one.
fn rename(expr: &mut Expr, merged: &FxHashSet<&str>, target: &str) -> bool {
    let mut is_changed = false;
    let parts = match &mut expr.kind {
        ExprKind::Atom(atom) => atom.operands_mut(),
        _ => expr.children_mut(),
    };
    for part in parts {
        is_changed |= rename(part, merged, target);
    }
    match &mut expr.kind {
        ExprKind::Atom(Atom::Name(name)) if merged.contains(name.as_str()) => {
            target.clone_into(name);
            is_changed = true;
        }
        // `variable-identifier | field-identifier` now has one alternative twice.
        ExprKind::Choice(alternatives) if is_changed => remove_repeats(alternatives),
        _ => {}
    }
    is_changed
}

fn remove_repeats(alternatives: &mut Vec<Expr>) {
    for alternative in std::mem::take(alternatives) {
        if !alternatives
            .iter()
            .any(|earlier| is_same(earlier, &alternative))
        {
            alternatives.push(alternative);
        }
    }
}

/// Whether two expressions are certainly written alike, wherever they stand.
fn is_same(one: &Expr, other: &Expr) -> bool {
    let has_same_operator = match (&one.kind, &other.kind) {
        (ExprKind::Atom(Atom::Name(one)), ExprKind::Atom(Atom::Name(other))) => one == other,
        (ExprKind::Atom(Atom::Literal(one)), ExprKind::Atom(Atom::Literal(other))) => one == other,
        (ExprKind::Atom(Atom::Class(one)), ExprKind::Atom(Atom::Class(other))) => one == other,
        (ExprKind::Atom(Atom::Regex(one)), ExprKind::Atom(Atom::Regex(other))) => one == other,
        (ExprKind::Repeat(_, one), ExprKind::Repeat(_, other)) => one == other,
        (ExprKind::Sequence(_), ExprKind::Sequence(_))
        | (ExprKind::Choice(_), ExprKind::Choice(_))
        | (ExprKind::Option(_), ExprKind::Option(_)) => true,
        _ => false,
    };
    let ours = one.children();
    let theirs = other.children();
    has_same_operator
        && ours.len() == theirs.len()
        && ours
            .iter()
            .zip(&theirs)
            .all(|(one, other)| is_same(one, other))
}
