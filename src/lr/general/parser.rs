//! Shift-reduce parsers whose actions may depend on more than the top of the stack.
//!
//! A general machine reduces by `A → ω` where the stack ends in `ω` and the state below has the
//! lookahead as a right context of `A`. The top state alone need not tell that, so each state has a
//! decision tree that descends the stack (Kannapinn, appendix A). Tests that cannot change the
//! outcome are left out and equal subtrees are shared, so a canonical machine has only leaves.
//!
//! The thesis picks the tree by the lookahead. Here the stack comes first and a leaf is a whole row
//! of actions, so that one tree serves all lookahead, and the lexer can ask which tokens may follow.

use std::collections::BTreeMap;

use super::machine::Numbering;
use super::{Action, GeneralMachine, ItemMachine, Table};
use crate::analysis::{Strings, bits};
use crate::automaton::{Plain, ProductionId};
use crate::grammar::{Symbol, TokenId};
use crate::lr::StateId;
use crate::source::{Budget, Diagnostic, Id, IdVec, id_type};

id_type! {
    /// A node of the decision trees.
    QuestionId
}

/// The possible actions, each with the strings that the rest of the input can start with if it is right.
pub(crate) type Row = Vec<(Action, Vec<u64>)>;

/// A symbol on the stack and the state below it.
pub(crate) type Cell = (Symbol, StateId);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Question {
    Leaf(Row),
    /// The next cell down the stack decides. Branches are sorted.
    Look {
        branches: Vec<(Cell, QuestionId)>,
        otherwise: QuestionId,
    },
}

pub(crate) struct ShiftReduce {
    pub(crate) plain: Plain,
    pub(crate) k: usize,
    /// What the sets of the rows are sets of.
    strings: Strings,
    transitions: IdVec<StateId, Vec<Cell>>,
    roots: IdVec<StateId, QuestionId>,
    nodes: IdVec<QuestionId, Question>,
}

/// The handles that end in one state, read from their ends. Children come after their parents.
struct Branch {
    /// The deepest state that the path to here has seen.
    state: StateId,
    children: BTreeMap<Cell, usize>,
    /// The handles that start here, each with the number of its lookahead. Later all actions of the path.
    actions: Vec<(Action, u32)>,
}

impl ShiftReduce {
    /// A parser that has no decision trees yet.
    fn new(items: &ItemMachine, transitions: IdVec<StateId, Vec<Cell>>) -> Self {
        let plain = items.plain.clone();
        let strings = items.strings().clone();
        Self {
            plain,
            k: items.k,
            strings,
            transitions,
            roots: IdVec::default(),
            nodes: IdVec::default(),
        }
    }

    /// The parser of a textbook's table.
    pub(crate) fn of_table(table: &Table) -> Self {
        Self {
            roots: table.states().map(|state| QuestionId(state.0)).collect(),
            nodes: table
                .states()
                .map(|state| Question::Leaf(table.row(state)))
                .collect(),
            ..Self::new(
                &table.items,
                table
                    .states()
                    .map(|state| table.transitions(state).collect())
                    .collect(),
            )
        }
    }

    /// The parser of a general machine. It is deterministic if the grammar is LR(k).
    pub(crate) fn of_machine(
        machine: &GeneralMachine,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut parser = Self::new(
            &machine.canonical,
            machine.states.map(|state| state.transitions.clone()),
        );
        let mut sets = Numbering::new();
        let mut forest = parser.forest(machine, &mut sets, steps)?;
        for parent in 0..forest.len() {
            let (above, below) = forest.split_at_mut(parent + 1);
            for &child in above[parent].children.values() {
                steps.spend(above[parent].actions.len())?;
                below[child - parent - 1]
                    .actions
                    .extend(&above[parent].actions);
            }
        }

        let mut entries = machine.states.map(|_| 0);
        parser
            .transitions
            .iter()
            .flatten()
            .for_each(|&(_, to)| entries[to] += 1);
        let mut nodes = Numbering::new();
        let mut leaves = BTreeMap::new();
        let mut shrunk = vec![QuestionId::default(); forest.len()];
        for (
            index,
            Branch {
                state,
                children,
                mut actions,
            },
        ) in forest.into_iter().enumerate().rev()
        {
            let mut branches: Vec<_> = children
                .into_iter()
                .map(|(cell, child)| (cell, shrunk[child]))
                .collect();
            let otherwise = if let Some(&(_, first)) = branches
                .first()
                .filter(|_| branches.len() == entries[state])
            {
                first
            } else {
                actions.sort_unstable();
                *leaves.entry(actions).or_insert_with_key(|actions| {
                    let row = actions
                        .iter()
                        .map(|&(action, set)| (action, Vec::clone(&sets.0[set as usize])));
                    QuestionId(nodes.of(Question::Leaf(row.collect())))
                })
            };
            branches.retain(|&(_, node)| node != otherwise);
            // A test with one outcome has to stay if others follow, as it takes them one cell down.
            let is_leaf =
                branches.is_empty() && matches!(nodes.0[otherwise.index()], Question::Leaf(_));
            shrunk[index] = if is_leaf {
                otherwise
            } else {
                QuestionId(nodes.of(Question::Look {
                    branches,
                    otherwise,
                }))
            };
        }
        parser.roots = shrunk.into_iter().take(machine.states.len()).collect();
        parser.nodes = nodes.0.into_iter().collect();
        Ok(parser)
    }

    /// The trees before they are shrunk. The root of each state has that state's number.
    fn forest(
        &self,
        machine: &GeneralMachine,
        sets: &mut Numbering<Vec<u64>>,
        steps: &mut Budget,
    ) -> Result<Vec<Branch>, Diagnostic> {
        let plain = &self.plain;
        let items = &machine.canonical;
        let branch = |state| Branch {
            state,
            children: BTreeMap::new(),
            actions: Vec::new(),
        };
        let mut forest: Vec<_> = machine.states.ids().map(branch).collect();
        for (start, state) in machine.states.entries() {
            let shifts = items.shifts(state.sample);
            if !bits::is_empty(&shifts) {
                forest[start.index()]
                    .actions
                    .push((Action::Shift, sets.of(shifts)));
            }
            for (rule, set) in items.contexts(state.sample) {
                let set = sets.of(set.to_vec());
                for item in plain.items(plain.network.start(rule)) {
                    let (top, cells) = self.handle(start, item.production);
                    steps.spend(10 + 20 * cells.len())?;
                    let mut at = top.index();
                    for cell in cells.into_iter().rev() {
                        let fresh = forest.len();
                        at = *forest[at].children.entry(cell).or_insert(fresh);
                        if at == fresh {
                            forest.push(branch(cell.1));
                        }
                    }
                    forest[at]
                        .actions
                        .push((Action::Reduce(item.production), set));
                }
            }
        }
        Ok(forest)
    }

    /// The state that a handle leads to from `start`, and the cells that it leaves on the stack.
    fn handle(&self, start: StateId, production: ProductionId) -> (StateId, Vec<Cell>) {
        let mut top = start;
        let symbols = self.plain.productions[production].symbols.iter();
        let cells = symbols.filter_map(|&symbol| {
            let next = self.goto(top, symbol)?;
            Some((symbol, std::mem::replace(&mut top, next)))
        });
        let cells = cells.collect();
        (top, cells)
    }

    pub(crate) fn goto(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        find(&self.transitions[state], symbol)
    }

    /// The row for a stack, which is given as its top state and its cells from the top down, and the
    /// number of cells that it took to tell.
    pub(crate) fn row(&self, top: StateId, mut cells: impl Iterator<Item = Cell>) -> (&Row, usize) {
        let mut node = self.roots[top];
        let mut depth = 0;
        loop {
            match &self.nodes[node] {
                Question::Leaf(row) => return (row, depth),
                Question::Look {
                    branches,
                    otherwise,
                } => {
                    node = cells
                        .next()
                        .and_then(|cell| find(branches, cell))
                        .unwrap_or(*otherwise);
                    depth += 1;
                }
            }
        }
    }

    /// The actions of a row that are possible if the rest of the input starts with `lookahead`.
    pub(crate) fn fitting<'r>(
        &self,
        row: &'r Row,
        lookahead: &[TokenId],
    ) -> impl Iterator<Item = Action> + use<'r> {
        let string = self.strings.find(lookahead);
        let k = self.k;
        let fits = move |(action, set): &&(Action, Vec<u64>)| {
            k == 0 && *action != Action::Shift
                || string.is_some_and(|string| bits::has(set, string.index()))
        };
        row.iter().filter(fits).map(|&(action, _)| action)
    }

    /// For each state, the most cells that its decision tree looks at.
    pub(crate) fn depths(&self) -> IdVec<StateId, usize> {
        // A node comes after those that it leads to.
        let mut heights: IdVec<QuestionId, usize> = IdVec::default();
        for node in self.nodes.iter() {
            heights.push(match node {
                Question::Leaf(_) => 0,
                Question::Look {
                    branches,
                    otherwise,
                } => {
                    1 + branches
                        .iter()
                        .map(|&(_, next)| heights[next])
                        .fold(heights[*otherwise], usize::max)
                }
            });
        }
        self.roots.map(|&root| heights[root])
    }
}

fn find<K: Ord + Copy, V: Copy>(sorted: &[(K, V)], key: K) -> Option<V> {
    sorted
        .binary_search_by_key(&key, |&(key, _)| key)
        .ok()
        .map(|index| sorted[index].1)
}
