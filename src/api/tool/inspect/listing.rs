//! The productions and the states of a machine, printed state by state as there may be very many.

use serde_json::{Map, Value, json};

use super::{Inspector, form_name};
use crate::automaton::Plain;
use crate::lr::{StateId, StateText};
use crate::source::Diagnostic;

pub(super) struct Listing {
    pub(super) title: String,
    /// The first members of the JSON object.
    pub(super) facts: Value,
    /// What the states consist of.
    pub(super) entries: &'static str,
    /// Of states.
    pub(super) count: usize,
}

pub(super) struct ListedState {
    pub(super) text: StateText,
    /// How deep the state's decision tree looks into the stack, if it has one.
    pub(super) depth: Option<usize>,
}

impl Inspector<'_> {
    pub(super) fn list(
        &mut self,
        listing: Listing,
        plain: &Plain,
        state: impl Fn(StateId) -> ListedState,
    ) -> Result<(), Diagnostic> {
        let Listing {
            title,
            mut facts,
            entries,
            count,
        } = listing;
        let form = form_name(plain);
        if self.as_json {
            facts["states"] = json!(count);
            facts["form"] = json!(form);
            facts["productions"] = self.productions_as_json(plain);
            // The object is left open, so that the states can follow one by one.
            let object = facts.to_string();
            let members = object.strip_suffix('}').unwrap_or(&object);
            self.out.print(&format!(r#"{members},"automaton":["#))?;
        } else {
            let productions = plain.text(self.syntax);
            self.out.print(&format!(
                "{title} of the {form} grammar has {count} states\n\n{productions}"
            ))?;
        }
        for id in (0..count as u32).map(StateId) {
            if self.out.is_closed() {
                break;
            }
            let text = if self.as_json {
                let comma = if id.0 == 0 { "" } else { "," };
                format!("{comma}{}", state(id).object(id, entries))
            } else {
                state(id).block(id)
            };
            self.out.print(&text)?;
        }
        if self.as_json {
            self.out.print("]}\n")?;
        }
        Ok(())
    }
}

impl ListedState {
    fn object(&self, id: StateId, entries_key: &str) -> Value {
        let entries = self
            .text
            .entries
            .iter()
            .map(|entry| json!({ "text": entry.text, "lookahead": entry.lookahead }));
        let transitions = self
            .text
            .transitions
            .iter()
            .map(|(symbol, to)| (symbol.clone(), json!(to.0)));
        let mut object = json!({
            "state": id.0,
            entries_key: entries.collect::<Value>(),
            "transitions": transitions.collect::<Map<_, _>>(),
        });
        if let Some(depth) = self.depth {
            object["depth"] = json!(depth);
        }
        object
    }

    fn block(&self, id: StateId) -> String {
        let mut block = format!("\nstate {}", id.0);
        if let Some(depth @ 1..) = self.depth {
            block += &format!(", which looks up to {depth} deep into the stack");
        }
        for entry in &self.text.entries {
            block += &format!("\n  {entry}");
        }
        let transitions: Vec<_> = self
            .text
            .transitions
            .iter()
            .map(|(symbol, to)| format!("{symbol} to {}", to.0))
            .collect();
        if !transitions.is_empty() {
            block += &format!("\n  on {}", transitions.join(", "));
        }
        block + "\n"
    }
}
