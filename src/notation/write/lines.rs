//! Writes BNF in the style of Web IDL, the only one that has regexes for tokens.

use super::spelling::{in_quotes, regex};
use crate::grammar::{Atom, Case, Directive, Expr, ExprKind, Grammar, ItemKind};
use crate::notation::read::is_skipped_by_name;
use crate::notation::survey::declared;

/// `grammar` with a line for each alternative, if it has a regex and that style can say all of it.
pub(super) fn write(grammar: &Grammar) -> Option<String> {
    let mut patterns = String::new();
    let mut rules = String::new();
    let mut skipped = Vec::new();
    for rule in &grammar.rules {
        let head = word(&rule.name.text)?;
        if let ExprKind::Atom(Atom::Regex(pattern)) = &rule.body.kind {
            patterns += &format!("{head} = {}\n", regex(pattern));
            skipped.extend(is_skipped_by_name(&head).then_some(head));
        } else {
            let lines: Vec<String> = plain(&rule.body)?
                .alternatives()
                .iter()
                .map(line)
                .collect::<Option<_>>()?;
            rules += &format!("\n{head} :\n    {}\n", lines.join("\n    "));
        }
    }
    let mut items = grammar
        .declarations
        .iter()
        .flat_map(|one| one.items.iter().map(|item| &item.kind));
    let only_skips = grammar
        .declarations
        .iter()
        .all(|one| one.directive == Directive::Skip && !one.items.is_empty())
        && items.all(|item| matches!(item, ItemKind::Name(_)))
        && declared(grammar, Directive::Skip).eq(skipped.iter().map(String::as_str));
    (only_skips && !patterns.is_empty() && rules.contains(['"', '\''])).then(|| patterns + &rules)
}

fn word(name: &str) -> Option<String> {
    Some(super::spelling::name(name)).filter(|written| written == name)
}

fn plain(expr: &Expr) -> Option<&Expr> {
    (expr.label.is_none() && expr.variant.is_none() && expr.precedence.is_none()).then_some(expr)
}

fn line(alternative: &Expr) -> Option<String> {
    let symbols = plain(alternative)?
        .items()
        .iter()
        .map(|item| match &plain(item)?.kind {
            ExprKind::Atom(Atom::Name(name)) => word(name),
            ExprKind::Atom(Atom::Literal(literal)) if literal.case == Case::Exact => {
                in_quotes(&literal.text)
            }
            _ => None,
        });
    let symbols: Vec<String> = symbols.collect::<Option<_>>()?;
    Some(if symbols.is_empty() {
        "ε".to_owned()
    } else {
        symbols.join(" ")
    })
}
