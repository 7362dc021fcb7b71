//! What `elr inspect` prints: the parser, a machine or a table, or the sets of the top-down analysis.

mod listing;
mod machines;
mod parser;
mod top_down;

use super::Sink;
use crate::api::{Engine, Error, Grammar};
use crate::automaton::{Expansion, Network, Plain, Shape};
use crate::grammar::Syntax;
use crate::lr::Construction;
use crate::source::{Diagnostic, Limits};

#[derive(Clone, Copy)]
pub(crate) struct Inspection {
    /// Whether FIRST and FOLLOW sets are wanted, in place of the engine that the loader names.
    pub(crate) sets: bool,
    pub(crate) as_json: bool,
}

impl Grammar {
    pub(crate) fn inspect(&self, inspection: Inspection, out: &mut dyn Sink) -> Result<(), Error> {
        let options = self.options();
        let k = options.lookahead.unwrap_or(1);
        self.context().run(|| {
            let mut inspector = Inspector {
                syntax: &self.syntax,
                limits: self.limits(),
                as_json: inspection.as_json,
                out,
            };
            match options.construction()? {
                Some(Construction::Machine(kind, _)) => inspector.machine(kind, k)?,
                Some(Construction::Table(kind, k)) => inspector.table(kind, k)?,
                None if inspection.sets => inspector.sets(k)?,
                None if options.engine == Some(Engine::Ll) => inspector.top_down_table(k)?,
                None => {
                    options.refuse_lookahead()?;
                    inspector.parser(self.checked()?)?;
                }
            }
            Ok(())
        })
    }
}

struct Inspector<'i> {
    syntax: &'i Syntax,
    limits: &'i Limits,
    as_json: bool,
    out: &'i mut dyn Sink,
}

impl Inspector<'_> {
    fn network(&self) -> Result<Network, Diagnostic> {
        Network::new(self.syntax, &Expansion::default(), self.limits)
    }

    /// The grammar itself if it is plain, and else its right-linear form.
    fn plain(&self) -> Result<Plain, Diagnostic> {
        Plain::new(self.syntax, &self.network()?, self.limits)
    }

    fn productions_as_json(&self, plain: &Plain) -> serde_json::Value {
        plain
            .productions
            .ids()
            .map(|id| plain.production_text(self.syntax, id))
            .collect()
    }
}

fn form_name(plain: &Plain) -> &'static str {
    if plain.shape == Shape::Written {
        "plain"
    } else {
        "right-linear"
    }
}

/// The line under a table.
fn conflict_count(cells: usize) -> String {
    match cells {
        0 => "no conflicts".to_owned(),
        1 => "1 cell is in conflict".to_owned(),
        _ => format!("{cells} cells are in conflict"),
    }
}
