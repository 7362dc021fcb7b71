//! ACTION and GOTO tables as textbooks print them: `$end` is accepted, and there is no state after it.

use super::{Action, ItemMachine, Row, ShiftReduce, StateText, TableKind};
use crate::analysis::bits;
use crate::automaton::Plain;
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::lr::StateId;
use crate::source::{Budget, Diagnostic, Id, IdVec, Limits};

pub(crate) struct Table<'p> {
    kind: TableKind,
    pub(super) items: ItemMachine<'p>,
    /// For each row, its state of `items`. Ascending.
    states: IdVec<StateId, StateId>,
}

/// The heads of the columns, and for each state a cell under each. A cell in conflict has several actions.
pub(crate) struct TableText {
    pub(crate) lookaheads: Vec<String>,
    pub(crate) rules: Vec<String>,
    pub(crate) actions: Vec<Vec<Vec<String>>>,
    pub(crate) gotos: Vec<Vec<Option<StateId>>>,
}

impl TableText {
    pub(crate) fn conflicts(&self) -> usize {
        self.actions
            .iter()
            .flatten()
            .filter(|cell| cell.len() > 1)
            .count()
    }
}

impl<'p> Table<'p> {
    pub(crate) fn new(
        plain: &'p Plain,
        kind: TableKind,
        k: usize,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let items = ItemMachine::new(plain, kind, k, limits, steps)?;
        let states = items
            .machine
            .states
            .entries()
            .filter(|(_, state)| state.symbol != Some(Symbol::Token(TokenId::END)));
        let states = states.map(|(id, _)| id).collect();
        Ok(Self {
            kind,
            items,
            states,
        })
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        self.states.ids()
    }

    pub(super) fn row(&self, state: StateId) -> Row {
        self.items.actions(self.states[state])
    }

    pub(super) fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        let all = self.items.machine.transitions(self.states[state]);
        all.filter_map(|(symbol, to)| Some((symbol, self.number(to)?)))
    }

    fn number(&self, state: StateId) -> Option<StateId> {
        self.states.binary_search(&state).ok().map(StateId::new)
    }

    /// A state as its items. Those of an SLR table have no lookahead of their own.
    pub(crate) fn state_text(&self, syntax: &Syntax, state: StateId) -> StateText {
        let mut entries = self.items.state_text(syntax, self.states[state]).entries;
        entries
            .iter_mut()
            .filter(|_| self.kind == TableKind::Slr)
            .for_each(|entry| entry.lookahead.clear());
        StateText {
            entries,
            transitions: self.items.named(syntax, self.transitions(state)),
        }
    }

    /// Actions are `s` and a state, `r` and a production, or `acc`.
    pub(crate) fn text(
        &self,
        syntax: &Syntax,
        steps: &mut Budget,
    ) -> Result<TableText, Diagnostic> {
        let plain = self.items.plain;
        let parser = ShiftReduce::of_table(self);
        let mut used = self.items.shifts(StateId::default());
        self.states()
            .flat_map(|state| self.row(state))
            .for_each(|(_, set)| _ = bits::union(&mut used, &set));
        let heads = self.items.full_strings(&used);
        let rules = plain
            .network
            .rules
            .ids()
            .filter(|rule| !plain.network.goals.contains(rule))
            .map(Symbol::Rule);
        steps.spend(
            self.states
                .len()
                .saturating_mul(10 * (heads.len() + plain.network.rules.len())),
        )?;

        let actions = self.states().map(|state| {
            let (row, _) = parser.row(state, std::iter::empty());
            let cell = |head: &&[TokenId]| {
                let texts = parser.fitting(row, head).map(|action| match action {
                    Action::Reduce(production) => format!("r{}", production.0),
                    Action::Shift => parser
                        .goto(state, Symbol::Token(head[0]))
                        .map_or("acc".to_owned(), |to| format!("s{}", to.0)),
                });
                texts.collect()
            };
            heads.iter().map(cell).collect()
        });
        Ok(TableText {
            lookaheads: heads
                .iter()
                .map(|head| self.items.string_text(syntax, head))
                .collect(),
            rules: rules
                .clone()
                .map(|rule| plain.name(syntax, rule).to_owned())
                .collect(),
            actions: actions.collect(),
            gotos: self
                .states()
                .map(|state| rules.clone().map(|rule| parser.goto(state, rule)).collect())
                .collect(),
        })
    }
}
