//! Shift-reduce parsers whose actions may depend on more than the top of the stack.

use super::decision::{Cell, DecisionTrees, Row, look_up};
use super::{Action, GeneralMachine, ItemMachine};
use crate::analysis::{Strings, bits};
use crate::automaton::Plain;
use crate::grammar::{Symbol, TokenId};
use crate::lr::StateId;
use crate::source::{Budget, Diagnostic, Id, IdVec};

/// For each state, its transitions sorted by their symbols.
type Transitions = IdVec<StateId, Vec<(Symbol, StateId)>>;

pub(crate) struct ShiftReduce {
    pub(crate) plain: Plain,
    pub(crate) k: usize,
    /// What the sets of the rows are sets of.
    strings: Strings,
    transitions: Transitions,
    trees: DecisionTrees,
}

impl ShiftReduce {
    pub(super) fn new(items: &ItemMachine, transitions: Transitions, trees: DecisionTrees) -> Self {
        Self {
            plain: items.plain.clone(),
            k: items.k,
            strings: items.strings().clone(),
            transitions,
            trees,
        }
    }

    /// The parser of a general machine. It is deterministic if the grammar is LR(k).
    pub(crate) fn of_machine(
        machine: &GeneralMachine,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let transitions = machine.states.map(|state| state.transitions.clone());
        let trees = DecisionTrees::of_machine(machine, steps)?;
        Ok(Self::new(&machine.canonical, transitions, trees))
    }

    pub(crate) fn goto(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        look_up(&self.transitions[state], symbol)
    }

    /// The row for a stack, which is given as its top state and its cells from the top down, and
    /// the number of cells that it took to tell.
    pub(crate) fn row(&self, top: StateId, cells: impl Iterator<Item = Cell>) -> (&Row, usize) {
        self.trees.row(top, cells)
    }

    /// The actions of a row that are possible if the rest of the input starts with `lookahead`.
    pub(crate) fn fitting<'r>(
        &self,
        row: &'r Row,
        lookahead: &[TokenId],
    ) -> impl Iterator<Item = Action> + use<'r> {
        let string = self.strings.find(lookahead);
        let is_lr0 = self.k == 0;
        row.iter().filter_map(move |(action, set)| {
            // An LR(0) parser reduces whatever comes next, but shifts only tokens that it knows.
            let always_fits = is_lr0 && *action != Action::Shift;
            let is_listed = || string.is_some_and(|string| bits::has(set, string.index()));
            (always_fits || is_listed()).then_some(*action)
        })
    }

    /// For each state, the most cells that its decision tree looks at.
    pub(crate) fn depths(&self) -> IdVec<StateId, usize> {
        self.trees.depths()
    }
}
