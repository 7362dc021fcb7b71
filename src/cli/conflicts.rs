//! What `elr check` says of a grammar's conflicts, to people and to programs.

use serde_json::{Value, json};

use super::console::with_progress;
use super::{Console, Status};
use crate::grammar::Syntax;
use crate::library::Checked;
use crate::lr::Explanation;
use crate::source::Diagnostic;

fn explanations(syntax: &Syntax, checked: &Checked, console: &Console) -> Vec<Explanation> {
    with_progress("explaining the conflicts", || {
        checked.explanations(syntax, &console.workspace.limits)
    })
}

fn first<T>(all: &[T]) -> &[T] {
    &all[..all.len().min(Explanation::MOST_SHOWN)]
}

/// Explains why there is no deterministic parser.
pub(super) fn report(
    syntax: &Syntax,
    checked: &Checked,
    console: &mut Console,
) -> Result<Status, Diagnostic> {
    let explanations = explanations(syntax, checked, console);
    let rules = &checked.ambiguities;
    first(rules)
        .iter()
        .for_each(|ambiguity| console.report(&ambiguity.diagnostic(syntax)));
    if let more @ 1.. = rules.len() - first(rules).len() {
        console.report(&Diagnostic::error(format!(
            "ambiguous rules that are not shown: {more}"
        )));
    }
    Explanation::diagnostics(&explanations, syntax)
        .iter()
        .for_each(|diagnostic| console.report(diagnostic));
    let status = status(checked, &explanations);
    if let Some(limit) = checked
        .lr_parser
        .effort
        .cut_short
        .as_ref()
        .filter(|_| status == Status::Refused)
    {
        let note = "more lookahead or inlining might have settled the conflicts";
        console.report(&limit.clone().note(note));
    }
    let count = rules.len() + explanations.len();
    let verdict = if status == Status::Refused {
        "undecided"
    } else {
        "not deterministic"
    };
    console.print(&format!(
        "{verdict}: {count} conflict{}\n",
        if count == 1 { "" } else { "s" }
    ))?;
    Ok(status)
}

pub(super) fn print_json(
    syntax: &Syntax,
    checked: &Checked,
    console: &mut Console,
) -> Result<Status, Diagnostic> {
    let explanations = explanations(syntax, checked, console);
    let sources = &console.workspace.sources;
    let rules = first(&checked.ambiguities)
        .iter()
        .map(|ambiguity| ambiguity.json(syntax, sources));
    let conflicts: Vec<Value> = rules
        .chain(
            first(&explanations)
                .iter()
                .map(|one| one.json(syntax, sources)),
        )
        .collect();
    let status = status(checked, &explanations);
    let object = json!({
        "deterministic": (status != Status::Refused).then_some(status == Status::Yes),
        "states": checked.lr_parser.machine.states.len(),
        "effort": checked.effort(syntax),
        "conflicts": conflicts,
        "more_conflicts": checked.ambiguities.len() + explanations.len() - conflicts.len(),
    });
    console.print(&format!("{object}\n"))?;
    Ok(status)
}

/// Where a limit stopped the ladder, only an ambiguity shows that there is no parser.
fn status(checked: &Checked, explanations: &[Explanation]) -> Status {
    let is_ambiguous =
        !checked.ambiguities.is_empty() || explanations.iter().any(Explanation::is_ambiguity);
    if checked.is_deterministic() {
        Status::Yes
    } else if is_ambiguous || checked.lr_parser.effort.cut_short.is_none() {
        Status::Rejected
    } else {
        Status::Refused
    }
}
