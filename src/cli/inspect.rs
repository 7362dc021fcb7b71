//! `elr inspect`

use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::console::with_progress;
use super::grammar_args::MethodArg;
use super::machine_args::MachineArgs;
use super::{Console, GrammarArgs, Status, top_down};
use crate::automaton::{Expansion, Network, Plain, Shape};
use crate::grammar::Syntax;
use crate::lr::{
    Construction, GeneralMachine, MachineKind, ShiftReduce, StateId, StateText, Table, TableKind,
    TableText,
};
use crate::source::{Diagnostic, Limit, columns};
use crate::tables;

/// Describe the parser, one of the general LR(k) machines, or sets and tables as textbooks print them
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr inspect json.elr\n  elr inspect g.elr --machine minimal --k 1 --json\n  elr inspect g.elr --table slr"
)]
pub(super) struct Inspect {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    machine: MachineArgs,
    /// Print which rules are nullable, and their FIRST and FOLLOW sets for `--k` tokens
    #[arg(long, conflicts_with_all = ["machine", "table", "method"])]
    sets: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    method: MethodArg,
}

impl Inspect {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Diagnostic> {
        let syntax = &self.grammar.syntax(console)?;
        match self.machine.construction()? {
            Some(Construction::Machine(kind, k)) => {
                self.machine(syntax, kind, k.unwrap_or(1), console)?
            }
            Some(Construction::Table(kind, k)) => self.table(syntax, kind, k, console)?,
            None if self.sets => {
                top_down::print_sets(syntax, self.machine.k.unwrap_or(1), self.json, console)?
            }
            None if self.machine.is_top_down() => {
                top_down::print_table(syntax, self.machine.k.unwrap_or(1), self.json, console)?;
            }
            None => self.parser(syntax, console)?,
        }
        Ok(Status::Yes)
    }

    fn parser(&self, syntax: &Syntax, console: &mut Console) -> Result<(), Diagnostic> {
        self.machine.refuse_k()?;
        let checked = self.method.check(syntax, console)?;
        let (lr_parser, effort) = (&checked.lr_parser, checked.effort(syntax));
        let packed = tables::parser(lr_parser, &console.workspace.limits)?;
        let (network, states) = (&lr_parser.network, lr_parser.machine.states.len());
        let forks = network
            .predecessors()
            .iter()
            .filter(|edges| edges.len() > 1)
            .count();
        let figures = [
            ("rules", "rules", syntax.rules.len()),
            ("tokens", "tokens, with $end", syntax.tokens.len()),
            ("positions", "positions", network.positions.len()),
            ("states", "states", states),
            ("conflicts", "conflicts", lr_parser.conflicts.len()),
            ("forks", "positions where readback forks", forks),
            (
                "segments",
                "compiled stretches of readback",
                packed.segments.len(),
            ),
            (
                "cells",
                "table cells before packing",
                states * (syntax.tokens.len() + syntax.rules.len() + forks),
            ),
            (
                "packed_cells",
                "table cells after packing",
                packed.actions.len() + packed.gotos.len() + 4 * packed.states.len(),
            ),
        ];
        if self.json {
            let mut object = Map::from_iter([(
                "deterministic".to_owned(),
                json!(checked.is_deterministic()),
            )]);
            object.extend(figures.map(|(key, _, figure)| (key.to_owned(), json!(figure))));
            object.insert("effort".to_owned(), json!(effort));
            return console.print(&format!("{}\n", Value::Object(object)));
        }
        let mut text = format!(
            "an EILALR(1) parser{}\n",
            if checked.is_deterministic() {
                ""
            } else {
                ", not deterministic"
            }
        );
        text.extend(effort.iter().map(|line| format!("  and {line}\n")));
        console.print(&format!(
            "{text}\n{}",
            columns(&figures.map(|(_, name, figure)| [name.to_owned(), figure.to_string()]))
        ))
    }

    fn machine(
        &self,
        syntax: &Syntax,
        kind: MachineKind,
        k: usize,
        console: &mut Console,
    ) -> Result<(), Diagnostic> {
        let limits = console.workspace.limits.clone();
        let plain = &Plain::new(
            syntax,
            &Network::new(syntax, &Expansion::default(), &limits)?,
            &limits,
        )?;
        let steps = &mut limits.budget(Limit::Steps);
        let machine = with_progress("building the machine", || {
            GeneralMachine::new(plain, kind, k, &limits, steps)
        })?;
        // The decision trees are an extra, which a machine that is too large for them goes without.
        let depths = ShiftReduce::of_machine(&machine, &mut steps.share(4))
            .ok()
            .map(|parser| parser.depths());
        let listing = Listing {
            title: format!("the {} LR({k}) machine", kind.name()),
            facts: json!({ "machine": kind.name(), "k": k }),
            entries: match kind {
                MachineKind::Canonical => "items",
                MachineKind::Reduced => "rests",
                MachineKind::Minimal => "contexts",
            },
            count: machine.states.len(),
        };
        let state = |state| {
            (
                machine.state_text(syntax, state),
                depths.as_ref().map(|depths| depths[state]),
            )
        };
        listing.print(syntax, plain, state, self.json, console)
    }

    fn table(
        &self,
        syntax: &Syntax,
        kind: TableKind,
        k: usize,
        console: &mut Console,
    ) -> Result<(), Diagnostic> {
        let limits = console.workspace.limits.clone();
        let plain = &Plain::new(
            syntax,
            &Network::new(syntax, &Expansion::default(), &limits)?,
            &limits,
        )?;
        let steps = &mut limits.budget(Limit::Steps);
        let table = with_progress("building the table", || {
            Table::new(plain, kind, k, &limits, steps)
        })?;
        let (text, class) = (table.text(syntax, steps)?, kind.class(Shape::Written, k));
        let mut facts =
            json!({ "table": class.to_string(), "k": k, "conflicts": text.conflicts() });
        if self.json {
            facts["action"] = by_head(
                &text.lookaheads,
                &text.actions,
                |cell| !cell.is_empty(),
                |cell| json!(cell),
            );
            facts["goto"] = by_head(&text.rules, &text.gotos, Option::is_some, |cell| {
                json!(cell.map(|to| to.0))
            });
        }
        let listing = Listing {
            title: format!("the {class} table"),
            facts,
            entries: "items",
            count: text.actions.len(),
        };
        listing.print(
            syntax,
            plain,
            |state| (table.state_text(syntax, state), None),
            self.json,
            console,
        )?;
        if self.json {
            Ok(())
        } else {
            console.print(&grid(&text))
        }
    }
}

/// For each row an object with the cells that are filled.
fn by_head<C>(
    heads: &[String],
    rows: &[Vec<C>],
    is_filled: fn(&C) -> bool,
    value: fn(&C) -> Value,
) -> Value {
    let filled = |row: &Vec<C>| -> Map<_, _> {
        heads
            .iter()
            .zip(row)
            .filter(|(_, cell)| is_filled(cell))
            .map(|(head, cell)| (head.clone(), value(cell)))
            .collect()
    };
    rows.iter().map(filled).collect()
}

fn grid(table: &TableText) -> String {
    let line = |first: String, actions: Vec<String>, gotos: Vec<String>| {
        [
            vec![first, "|".to_owned()],
            actions,
            vec!["|".to_owned()],
            gotos,
        ]
        .concat()
    };
    let mut lines = vec![line(
        "state".to_owned(),
        table.lookaheads.clone(),
        table.rules.clone(),
    )];
    for (state, (actions, gotos)) in table.actions.iter().zip(&table.gotos).enumerate() {
        let gotos = gotos
            .iter()
            .map(|to| to.map(|to| to.0.to_string()).unwrap_or_default());
        lines.push(line(
            state.to_string(),
            actions.iter().map(|cell| cell.join("/")).collect(),
            gotos.collect(),
        ));
    }
    let verdict = match table.conflicts() {
        0 => "no conflicts".to_owned(),
        1 => "1 cell is in conflict".to_owned(),
        count => format!("{count} cells are in conflict"),
    };
    format!("\nACTION | GOTO\n{}\n{verdict}\n", columns(&lines))
}

/// The productions and the states of a machine, printed state by state as there may be very many.
struct Listing {
    title: String,
    /// The first members of the JSON object.
    facts: Value,
    /// What the states consist of.
    entries: &'static str,
    count: usize,
}

impl Listing {
    /// `state` gives the text of a state, and how deep its decision tree looks into the stack if it has one.
    fn print(
        mut self,
        syntax: &Syntax,
        plain: &Plain,
        state: impl Fn(StateId) -> (StateText, Option<usize>),
        json: bool,
        console: &mut Console,
    ) -> Result<(), Diagnostic> {
        let form = if plain.shape == Shape::Written {
            "plain"
        } else {
            "right-linear"
        };
        if json {
            self.facts["states"] = json!(self.count);
            self.facts["form"] = json!(form);
            self.facts["productions"] = plain
                .productions
                .ids()
                .map(|id| plain.production_text(syntax, id))
                .collect();
            let object = self.facts.to_string();
            console.print(&format!(
                r#"{},"automaton":["#,
                object.strip_suffix('}').unwrap_or(&object)
            ))?;
        } else {
            let Self { title, count, .. } = &self;
            console.print(&format!(
                "{title} of the {form} grammar has {count} states\n\n{}",
                plain.text(syntax)
            ))?;
        }
        for id in (0..self.count as u32).map(StateId) {
            if console.closed {
                break;
            }
            let (text, depth) = state(id);
            console.print(&if json {
                self.object(id, &text, depth)
            } else {
                block(id, &text, depth)
            })?;
        }
        console.print(if json { "]}\n" } else { "" })
    }

    fn object(&self, id: StateId, text: &StateText, depth: Option<usize>) -> String {
        let entries = text
            .entries
            .iter()
            .map(|entry| json!({ "text": entry.text, "lookahead": entry.lookahead }));
        let transitions: Map<_, _> = text
            .transitions
            .iter()
            .map(|(symbol, to)| (symbol.clone(), json!(to.0)))
            .collect();
        let mut object = json!({ "state": id.0, self.entries: entries.collect::<Value>(), "transitions": transitions });
        depth
            .into_iter()
            .for_each(|depth| object["depth"] = json!(depth));
        format!("{}{object}", if id.0 == 0 { "" } else { "," })
    }
}

fn block(id: StateId, text: &StateText, depth: Option<usize>) -> String {
    let mut block = format!("\nstate {}", id.0);
    if let Some(depth @ 1..) = depth {
        _ = write!(block, ", which looks up to {depth} deep into the stack");
    }
    text.entries
        .iter()
        .for_each(|entry| _ = write!(block, "\n  {entry}"));
    let transitions: Vec<_> = text
        .transitions
        .iter()
        .map(|(symbol, to)| format!("{symbol} to {}", to.0))
        .collect();
    if !transitions.is_empty() {
        _ = write!(block, "\n  on {}", transitions.join(", "));
    }
    block + "\n"
}
