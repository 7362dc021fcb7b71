//! The size of the default parser.

use serde_json::{Map, Value, json};

use super::Inspector;
use crate::api::checked::Checked;
use crate::source::{Diagnostic, columns};
use crate::tables;

struct Figure {
    /// In JSON.
    key: &'static str,
    /// For people.
    label: &'static str,
    value: usize,
}

/// The numbers that say where a state's rows are.
const CELLS_PER_STATE: usize = 4;

impl Inspector<'_> {
    pub(super) fn parser(&mut self, checked: &Checked) -> Result<(), Diagnostic> {
        let figures = self.figures(checked)?;
        let effort = checked.effort(self.syntax);
        if self.as_json {
            let mut object = Map::new();
            object.insert(
                "deterministic".to_owned(),
                json!(checked.is_deterministic()),
            );
            for figure in figures {
                object.insert(figure.key.to_owned(), json!(figure.value));
            }
            object.insert("effort".to_owned(), json!(effort));
            return self.out.print(&format!("{}\n", Value::Object(object)));
        }
        let remark = if checked.is_deterministic() {
            ""
        } else {
            ", not deterministic"
        };
        let mut text = format!("an EILALR(1) parser{remark}\n");
        for line in effort {
            text += &format!("  and {line}\n");
        }
        let rows: Vec<_> = figures
            .iter()
            .map(|figure| [figure.label.to_owned(), figure.value.to_string()])
            .collect();
        self.out.print(&format!("{text}\n{}", columns(&rows)))
    }

    fn figures(&self, checked: &Checked) -> Result<Vec<Figure>, Diagnostic> {
        let lr_parser = &checked.lr_parser;
        let packed = tables::parser(lr_parser, self.limits)?;
        let rules = self.syntax.rules.len();
        let tokens = self.syntax.tokens.len();
        let states = lr_parser.machine.states.len();
        let predecessors = lr_parser.network.predecessors();
        let forks = predecessors.iter().filter(|edges| edges.len() > 1).count();
        let packed_cells =
            packed.actions.len() + packed.gotos.len() + CELLS_PER_STATE * packed.states.len();
        let figure = |key, label, value| Figure { key, label, value };
        Ok(vec![
            figure("rules", "rules", rules),
            figure("tokens", "tokens, with $end", tokens),
            figure("positions", "positions", lr_parser.network.positions.len()),
            figure("states", "states", states),
            figure("conflicts", "conflicts", lr_parser.conflicts.len()),
            figure("forks", "positions where readback forks", forks),
            figure(
                "segments",
                "compiled stretches of readback",
                packed.segments.len(),
            ),
            figure(
                "cells",
                "table cells before packing",
                states * (tokens + rules + forks),
            ),
            figure("packed_cells", "table cells after packing", packed_cells),
        ])
    }
}
