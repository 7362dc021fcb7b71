//! ACTION and GOTO tables as textbooks print them: `$end` is accepted, and there is no state after it.

use super::decision::{DecisionTrees, Row};
use super::{Action, ItemMachine, ShiftReduce, StateText, TableKind};
use crate::analysis::bits;
use crate::automaton::Plain;
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::lr::StateId;
use crate::source::{Budget, Diagnostic, Id, IdVec, Limits};

/// What it costs to write one cell of a table.
const STEPS_PER_CELL: usize = 10;

pub(crate) struct Table<'p> {
    kind: TableKind,
    items: ItemMachine<'p>,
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

    pub(crate) fn parser(&self) -> ShiftReduce {
        let transitions = self.states().map(|state| self.transitions(state).collect());
        let trees = DecisionTrees::of_rows(self.states().map(|state| self.row(state)));
        ShiftReduce::new(&self.items, transitions.collect(), trees)
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        self.states.ids()
    }

    fn row(&self, state: StateId) -> Row {
        self.items.actions(self.states[state])
    }

    fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        let all = self.items.machine.transitions(self.states[state]);
        all.filter_map(|(symbol, to)| Some((symbol, self.number(to)?)))
    }

    /// The row of a state of `items`. The state after `$end` has none.
    fn number(&self, state: StateId) -> Option<StateId> {
        self.states.binary_search(&state).ok().map(StateId::new)
    }

    /// A state as its items. Those of an SLR table have no lookahead of their own.
    pub(crate) fn state_text(&self, syntax: &Syntax, state: StateId) -> StateText {
        let mut entries = self.items.state_text(syntax, self.states[state]).entries;
        if self.kind == TableKind::Slr {
            for entry in &mut entries {
                entry.lookahead.clear();
            }
        }
        StateText {
            entries,
            transitions: self.items.named(syntax, self.transitions(state)),
        }
    }

    /// The strings of lookahead that need a column.
    fn heads(&self) -> Vec<&[TokenId]> {
        let mut used = self.items.shifts(StateId::default());
        for (_, set) in self.states().flat_map(|state| self.row(state)) {
            bits::union(&mut used, &set);
        }
        self.items.full_strings(&used)
    }

    pub(crate) fn text(
        &self,
        syntax: &Syntax,
        steps: &mut Budget,
    ) -> Result<TableText, Diagnostic> {
        let plain = self.items.plain;
        let parser = self.parser();
        let heads = self.heads();
        let columns = heads.len() + plain.network.rules.len();
        steps.spend(self.states.len().saturating_mul(STEPS_PER_CELL * columns))?;

        let is_written = |rule: &RuleId| !plain.network.goals.contains(rule);
        let rules: Vec<Symbol> = plain
            .network
            .rules
            .ids()
            .filter(is_written)
            .map(Symbol::Rule)
            .collect();
        let head_text = |head: &&[TokenId]| self.items.string_text(syntax, head);
        let rule_text = |&rule: &Symbol| plain.name(syntax, rule).to_owned();
        let actions = |state| {
            heads
                .iter()
                .map(|head| cell_text(&parser, state, head))
                .collect()
        };
        let gotos = |state| rules.iter().map(|&rule| parser.goto(state, rule)).collect();
        Ok(TableText {
            lookaheads: heads.iter().map(head_text).collect(),
            rules: rules.iter().map(rule_text).collect(),
            actions: self.states().map(actions).collect(),
            gotos: self.states().map(gotos).collect(),
        })
    }
}

/// Actions are `s` and a state, `r` and a production, or `acc`.
fn cell_text(parser: &ShiftReduce, state: StateId, lookahead: &[TokenId]) -> Vec<String> {
    let (row, _) = parser.row(state, std::iter::empty());
    let action_text = |action| match action {
        Action::Reduce(production) => format!("r{}", production.0),
        Action::Shift => match parser.goto(state, Symbol::Token(lookahead[0])) {
            Some(to) => format!("s{}", to.0),
            None => "acc".to_owned(),
        },
    };
    parser.fitting(row, lookahead).map(action_text).collect()
}
