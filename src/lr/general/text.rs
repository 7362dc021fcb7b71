//! The states of a machine as text, for whatever prints them.

use std::fmt;

use super::{GeneralMachine, ItemMachine, MachineKind};
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::lr::StateId;

/// An item, an item rest or a right context, with its strings of lookahead.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) text: String,
    pub(crate) lookahead: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct StateText {
    pub(crate) entries: Vec<Entry>,
    pub(crate) transitions: Vec<(String, StateId)>,
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)?;
        if self.lookahead.is_empty() {
            Ok(())
        } else {
            write!(f, "  [{}]", self.lookahead.join(", "))
        }
    }
}

impl ItemMachine<'_> {
    pub(crate) fn string_text(&self, syntax: &Syntax, string: &[TokenId]) -> String {
        let symbols: Vec<Symbol> = string.iter().copied().map(Symbol::Token).collect();
        self.plain.word(syntax, &symbols)
    }

    fn entry(&self, syntax: &Syntax, text: String, set: &[u64]) -> Entry {
        Entry {
            text,
            lookahead: self
                .full_strings(set)
                .iter()
                .map(|string| self.string_text(syntax, string))
                .collect(),
        }
    }

    pub(super) fn named(
        &self,
        syntax: &Syntax,
        transitions: impl Iterator<Item = (Symbol, StateId)>,
    ) -> Vec<(String, StateId)> {
        transitions
            .map(|(symbol, to)| (self.plain.name(syntax, symbol).to_owned(), to))
            .collect()
    }

    /// A state as its items.
    pub(crate) fn state_text(&self, syntax: &Syntax, state: StateId) -> StateText {
        let entries = self
            .items(state)
            .map(|(item, set)| self.entry(syntax, self.plain.item_text(syntax, item), set));
        StateText {
            entries: entries.collect(),
            transitions: self.named(syntax, self.machine.transitions(state)),
        }
    }

    /// Each symbol that can come next, with what can follow it: k tokens after a rule, and one less after a token.
    fn context_entries(&self, syntax: &Syntax, state: StateId) -> Vec<Entry> {
        let mut entries = Vec::new();
        // The strings are sorted, so those that start with one token stand together.
        let shifts = self.full_strings(&self.shifts(state));
        for strings in shifts.chunk_by(|one, other| one[0] == other[0]) {
            let longer = strings.iter().filter(|string| string.len() > 1);
            entries.push(Entry {
                text: self.string_text(syntax, &strings[0][..1]),
                lookahead: longer
                    .map(|string| self.string_text(syntax, &string[1..]))
                    .collect(),
            });
        }
        for (rule, context) in self.contexts(state) {
            let name = self.plain.name(syntax, Symbol::Rule(rule));
            entries.push(self.entry(syntax, name.to_owned(), context));
        }
        entries
    }
}

impl GeneralMachine<'_> {
    /// A state as its items, its item rests or its right contexts, by the kind of the machine.
    pub(crate) fn state_text(&self, syntax: &Syntax, state: StateId) -> StateText {
        let canonical = &self.canonical;
        let state = &self.states[state];
        let entries = match self.kind {
            MachineKind::Canonical => return canonical.state_text(syntax, state.sample),
            MachineKind::Reduced => {
                let rests = canonical.rests(state.sample).into_iter();
                rests
                    .map(|(rest, set)| {
                        canonical.entry(syntax, canonical.plain.word(syntax, rest), &set)
                    })
                    .collect()
            }
            MachineKind::Minimal => canonical.context_entries(syntax, state.sample),
        };
        StateText {
            entries,
            transitions: canonical.named(syntax, state.transitions.iter().copied()),
        }
    }
}
