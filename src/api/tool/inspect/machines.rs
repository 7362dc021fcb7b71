//! The general LR(k) machines, and the tables of the textbooks.

use serde_json::{Map, Value, json};

use super::listing::{ListedState, Listing};
use super::{Inspector, conflict_count};
use crate::automaton::Shape;
use crate::lr::{GeneralMachine, MachineKind, ShiftReduce, Table, TableKind, TableText};
use crate::source::{Diagnostic, Limit, columns};

/// The decision trees may take one part in this many of the step limit.
const DECISION_TREE_SHARE: usize = 4;

impl Inspector<'_> {
    pub(super) fn machine(&mut self, kind: MachineKind, k: usize) -> Result<(), Diagnostic> {
        let syntax = self.syntax;
        let plain = &self.plain()?;
        let steps = &mut self.limits.budget(Limit::Steps);
        let machine = GeneralMachine::new(plain, kind, k, self.limits, steps)?;
        // The decision trees are an extra, which a machine that is too large for them goes without.
        let parser = ShiftReduce::of_machine(&machine, &mut steps.share(DECISION_TREE_SHARE));
        let depths = parser.ok().map(|parser| parser.depths());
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
        self.list(listing, plain, |state| ListedState {
            text: machine.state_text(syntax, state),
            depth: depths.as_ref().map(|depths| depths[state]),
        })
    }

    pub(super) fn table(&mut self, kind: TableKind, k: usize) -> Result<(), Diagnostic> {
        let syntax = self.syntax;
        let plain = &self.plain()?;
        let steps = &mut self.limits.budget(Limit::Steps);
        let table = Table::new(plain, kind, k, self.limits, steps)?;
        let text = table.text(syntax, steps)?;
        let class = kind.class(Shape::Written, k);
        let mut facts =
            json!({ "table": class.to_string(), "k": k, "conflicts": text.conflicts() });
        if self.as_json {
            facts["action"] = filled_cells(&text.lookaheads, &text.actions, |actions| {
                if actions.is_empty() {
                    None
                } else {
                    Some(json!(actions))
                }
            });
            facts["goto"] = filled_cells(&text.rules, &text.gotos, |goto| {
                goto.map(|state| json!(state.0))
            });
        }
        let listing = Listing {
            title: format!("the {class} table"),
            facts,
            entries: "items",
            count: text.actions.len(),
        };
        self.list(listing, plain, |state| ListedState {
            text: table.state_text(syntax, state),
            depth: None,
        })?;
        if !self.as_json {
            self.out.print(&grid(&text))?;
        }
        Ok(())
    }
}

/// For each row an object, with the cells that have a `value` under the heads of their columns.
fn filled_cells<C>(heads: &[String], rows: &[Vec<C>], value: fn(&C) -> Option<Value>) -> Value {
    let mut objects = Vec::new();
    for row in rows {
        let mut object = Map::new();
        for (head, cell) in heads.iter().zip(row) {
            if let Some(value) = value(cell) {
                object.insert(head.clone(), value);
            }
        }
        objects.push(Value::Object(object));
    }
    Value::Array(objects)
}

fn grid(table: &TableText) -> String {
    let line = |first: String, actions: Vec<String>, gotos: Vec<String>| {
        let bar = || vec!["|".to_owned()];
        [vec![first], bar(), actions, bar(), gotos].concat()
    };
    let mut lines = vec![line(
        "state".to_owned(),
        table.lookaheads.clone(),
        table.rules.clone(),
    )];
    for (state, (actions, gotos)) in table.actions.iter().zip(&table.gotos).enumerate() {
        let actions = actions.iter().map(|cell| cell.join("/"));
        let gotos = gotos
            .iter()
            .map(|goto| goto.map(|to| to.0.to_string()).unwrap_or_default());
        lines.push(line(state.to_string(), actions.collect(), gotos.collect()));
    }
    format!(
        "\nACTION | GOTO\n{}\n{}\n",
        columns(&lines),
        conflict_count(table.conflicts())
    )
}
