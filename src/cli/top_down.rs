//! The top-down side of `elr inspect` and `elr parse`.

use serde_json::{Map, Value, json};

use super::Console;
use super::console::with_progress;
use crate::analysis::ll::{self, FullSets, Strength, Words, in_order};
use crate::automaton::{Expansion, Network, Plain, ProductionId, Shape};
use crate::engines::Predictive;
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::source::{Diagnostic, Limit, columns};

/// `elr parse` shows no more conflicts than these.
const MOST_CONFLICTS: usize = 3;

/// The predictive parser with the least lookahead that is enough, up to `k` or else the limit.
pub(super) fn engine<'s>(
    syntax: &'s Syntax,
    k: Option<usize>,
    console: &mut Console,
) -> Result<Predictive<'s>, Diagnostic> {
    let limits = console.workspace.limits.clone();
    let (network, steps) = (
        Network::new(syntax, &Expansion::default(), &limits)?,
        &mut limits.budget(Limit::Steps),
    );
    let most = k.unwrap_or(limits.get(Limit::Lookahead));
    if let Some((_, predictor)) = with_progress("building the parser", || {
        ll::least_k(&network, most.min(1)..=most, steps)
    })? {
        return Predictive::new(syntax, &predictor, steps);
    }
    let faults = ll::faults(syntax, &network, most, Strength::Full, steps)?;
    faults
        .iter()
        .take(MOST_CONFLICTS)
        .for_each(|fault| console.report(fault));
    let mut error = Diagnostic::error(format!(
        "the grammar is not ELL({most}), so it has no predictive parser"
    ));
    if faults.len() > MOST_CONFLICTS {
        error = error.note(format!(
            "`elr check --class ell{most}` shows all {} reasons",
            faults.len()
        ));
    }
    Err(error.help("`--k` allows more lookahead, and without `--engine ll` any grammar is parsed"))
}

fn word(syntax: &Syntax, word: &[TokenId]) -> String {
    word.iter()
        .map(|&token| syntax.name(Symbol::Token(token)))
        .collect::<Vec<_>>()
        .join(" ")
}

fn refuse_zero(k: usize) -> Result<(), Diagnostic> {
    if k == 0 {
        Err(Diagnostic::refusal(
            "`--k` is at least 1 for these sets and tables",
        ))
    } else {
        Ok(())
    }
}

/// `elr inspect --sets`
pub(super) fn print_sets(
    syntax: &Syntax,
    k: usize,
    json: bool,
    console: &mut Console,
) -> Result<(), Diagnostic> {
    refuse_zero(k)?;
    let limits = &console.workspace.limits;
    let network = Network::new(syntax, &Expansion::default(), limits)?;
    let sets = with_progress("finding the sets", || {
        FullSets::new(&network, k, &mut limits.budget(Limit::Steps))
    })?;
    let name = |rule| syntax.name(Symbol::Rule(rule));
    if json {
        let names = |word: Vec<TokenId>| {
            word.into_iter()
                .map(|token| syntax.name(Symbol::Token(token)))
                .collect()
        };
        let list = |words: Words| words.into_iter().map(names).collect::<Vec<Value>>();
        let rules = sets.rules().map(|rule| {
            let (first, follow) = (list(sets.first(rule)), list(sets.follow(rule)));
            (
                name(rule).to_owned(),
                json!({ "nullable": sets.is_nullable(rule), "first": first, "follow": follow }),
            )
        });
        return console.print(&format!(
            "{}\n",
            json!({ "k": k, "rules": rules.collect::<Map<_, _>>() })
        ));
    }
    for rule in sets.rules() {
        let list = |words: Words| {
            words
                .iter()
                .map(|one| word(syntax, one))
                .collect::<Vec<_>>()
        };
        let (note, empty) = if sets.is_nullable(rule) {
            (" (nullable)", vec!["ε".to_owned()])
        } else {
            ("", Vec::new())
        };
        let (first, follow) = (
            [list(sets.first(rule)), empty].concat().join(", "),
            list(sets.follow(rule)).join(", "),
        );
        console.print(&format!(
            "{}{note}\n  FIRST_{k}   {first}\n  FOLLOW_{k}  {follow}\n",
            name(rule)
        ))?;
    }
    Ok(())
}

/// `elr inspect --table ll`
pub(super) fn print_table(
    syntax: &Syntax,
    k: usize,
    json: bool,
    console: &mut Console,
) -> Result<(), Diagnostic> {
    refuse_zero(k)?;
    let limits = &console.workspace.limits;
    let plain = Plain::new(
        syntax,
        &Network::new(syntax, &Expansion::default(), limits)?,
        limits,
    )?;
    let steps = &mut limits.budget(Limit::Steps);
    let table = with_progress("building the table", || {
        FullSets::new(&plain.network, k, steps)?.table(&plain, steps)
    })?;
    let conflicts = table
        .iter()
        .flat_map(|(_, row)| row.values())
        .filter(|cell| cell.len() > 1)
        .count();
    let class = if k == 1 {
        "LL(1)".to_owned()
    } else {
        format!("SLL({k})")
    };
    let form = if plain.shape == Shape::Written {
        "plain"
    } else {
        "right-linear"
    };
    let name = |rule| plain.name(syntax, Symbol::Rule(rule)).to_owned();
    let numbers = |cell: &[ProductionId]| {
        cell.iter()
            .map(|production| production.0)
            .collect::<Vec<_>>()
    };
    if json {
        let productions: Value = plain
            .productions
            .ids()
            .map(|id| plain.production_text(syntax, id))
            .collect();
        let rows = table.iter().map(|(rule, row)| {
            (
                name(*rule),
                row.iter()
                    .map(|(ahead, cell)| (word(syntax, ahead), json!(numbers(cell))))
                    .collect(),
            )
        });
        let mut object = json!({ "table": class, "k": k, "conflicts": conflicts, "form": form });
        (object["productions"], object["rows"]) = (productions, Value::Object(rows.collect()));
        return console.print(&format!("{object}\n"));
    }
    let heads = in_order(
        table
            .iter()
            .flat_map(|(_, row)| row.keys().cloned())
            .collect(),
    );
    steps.spend(table.len().saturating_mul(heads.len()).saturating_mul(20))?;
    let mut lines = vec![
        std::iter::once(String::new())
            .chain(heads.iter().map(|head| word(syntax, head)))
            .collect(),
    ];
    for (rule, row) in &table {
        let cell = |head| row.get(head).map_or_else(Vec::new, |cell| numbers(cell));
        let cells = heads.iter().map(|head| {
            cell(head)
                .iter()
                .map(u32::to_string)
                .collect::<Vec<_>>()
                .join("/")
        });
        lines.push(
            std::iter::once(name(*rule))
                .chain(cells)
                .collect::<Vec<_>>(),
        );
    }
    let verdict = match conflicts {
        0 => "no conflicts".to_owned(),
        1 => "1 cell is in conflict".to_owned(),
        count => format!("{count} cells are in conflict"),
    };
    let (productions, grid) = (plain.text(syntax), columns(&lines));
    console.print(&format!(
        "the {class} table of the {form} grammar\n\n{productions}\n{grid}\n{verdict}\n"
    ))
}
