//! Decision trees, which find the actions of a general machine by looking down the stack.
//!
//! A general machine reduces by `A → ω` where the stack ends in `ω` and the state below has the
//! lookahead as a right context of `A`. The top state alone need not tell that, so each state has a
//! decision tree that descends the stack (Kannapinn, appendix A).
//!
//! With `A → "a" "x"` and `B → "b" "x"`, the reduced machine can have one state after either
//! `"x"`, since nothing is left of both items. Its tree looks at the top cell. If that shows `"x"`
//! on the state after `"a"`, the parser reduces to `A`, and else to `B`.
//!
//! The trees are first grown in full, with a path for each handle, and then shrunk: tests that
//! cannot change the outcome are left out and equal subtrees are shared. So a canonical machine
//! has only leaves.
//!
//! The thesis picks the tree by the lookahead. Here the stack comes first and a leaf is a whole row
//! of actions, so that one tree serves all lookahead, and the lexer can ask which tokens may follow.

use std::collections::BTreeMap;

use super::machine::Numbering;
use super::{Action, GeneralMachine};
use crate::analysis::bits;
use crate::automaton::ProductionId;
use crate::grammar::Symbol;
use crate::lr::StateId;
use crate::source::{Budget, Diagnostic, Id, IdVec, id_type};

/// What it costs to add a handle to a tree, and each of its cells.
const STEPS_PER_HANDLE: usize = 10;
const STEPS_PER_CELL: usize = 20;

id_type! {
    /// A node of the decision trees.
    DecisionId
}

/// The possible actions, each with the strings that the rest of the input can start with if it is
/// right.
pub(crate) type Row = Vec<(Action, Vec<u64>)>;

/// One entry of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub(crate) symbol: Symbol,
    /// The state in which the symbol was read.
    pub(crate) below: StateId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Decision {
    Leaf(Row),
    /// The next cell down the stack decides. Branches are sorted.
    Look {
        branches: Vec<(Cell, DecisionId)>,
        otherwise: DecisionId,
    },
}

/// One tree for each state.
pub(super) struct DecisionTrees {
    roots: IdVec<StateId, DecisionId>,
    /// Each comes after those that it leads to.
    decisions: IdVec<DecisionId, Decision>,
}

impl DecisionTrees {
    /// Trees that never look at the stack, given the row of each state.
    pub(super) fn of_rows(rows: impl Iterator<Item = Row>) -> Self {
        let decisions: IdVec<DecisionId, Decision> = rows.map(Decision::Leaf).collect();
        Self {
            roots: decisions.ids().collect(),
            decisions,
        }
    }

    pub(super) fn of_machine(
        machine: &GeneralMachine,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut trees = FullTrees::grow(machine, steps)?;
        trees.hand_actions_down(steps)?;
        Ok(trees.shrink(machine))
    }

    /// The row for a stack, which is given as its top state and its cells from the top down, and
    /// the number of cells that it took to tell.
    pub(super) fn row(&self, top: StateId, mut cells: impl Iterator<Item = Cell>) -> (&Row, usize) {
        let mut at = self.roots[top];
        let mut depth = 0;
        loop {
            match &self.decisions[at] {
                Decision::Leaf(row) => return (row, depth),
                Decision::Look {
                    branches,
                    otherwise,
                } => {
                    let branch = cells.next().and_then(|cell| look_up(branches, cell));
                    at = branch.unwrap_or(*otherwise);
                    depth += 1;
                }
            }
        }
    }

    /// For each state, the most cells that its tree looks at.
    pub(super) fn depths(&self) -> IdVec<StateId, usize> {
        let mut heights: IdVec<DecisionId, usize> = IdVec::default();
        for decision in self.decisions.iter() {
            let height = match decision {
                Decision::Leaf(_) => 0,
                Decision::Look {
                    branches,
                    otherwise,
                } => {
                    let below = branches.iter().map(|&(_, next)| heights[next]);
                    1 + below.fold(heights[*otherwise], usize::max)
                }
            };
            heights.push(height);
        }
        self.roots.map(|&root| heights[root])
    }
}

/// An action, and the number of its set in [`FullTrees::lookaheads`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    action: Action,
    lookahead: u32,
}

/// A node of a full tree. It stands for the cells on the path to it, as the top of a stack.
struct Suffix {
    /// The state below those cells.
    state: StateId,
    /// The indices of the suffixes that are one cell longer.
    children: BTreeMap<Cell, usize>,
    /// At first the actions whose handle is just this suffix. Later also those of shorter ones.
    entries: Vec<Entry>,
}

/// The trees before they are shrunk.
struct FullTrees {
    /// The root of each state has that state's number. Children come after their parents.
    suffixes: Vec<Suffix>,
    lookaheads: Numbering<Vec<u64>>,
}

impl FullTrees {
    fn grow(machine: &GeneralMachine, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let items = &machine.canonical;
        let plain = items.plain;
        let mut trees = Self {
            suffixes: Vec::new(),
            lookaheads: Numbering::new(),
        };
        for state in machine.states.ids() {
            trees.add_suffix(state);
        }
        for (start, state) in machine.states.entries() {
            let shifts = items.shifts(state.sample);
            if !bits::is_empty(&shifts) {
                let lookahead = trees.lookaheads.of(shifts);
                trees.add_action(start, &[], Action::Shift, lookahead);
            }
            // A state knows what can follow the handles that start in it. Each of them is put
            // into the tree of the state in which it ends.
            for (rule, context) in items.contexts(state.sample) {
                let lookahead = trees.lookaheads.of(context.to_vec());
                for item in plain.items(plain.network.start(rule)) {
                    let (top, cells) = handle(machine, start, item.production);
                    steps.spend(STEPS_PER_HANDLE + STEPS_PER_CELL * cells.len())?;
                    trees.add_action(top, &cells, Action::Reduce(item.production), lookahead);
                }
            }
        }
        Ok(trees)
    }

    fn add_suffix(&mut self, state: StateId) {
        self.suffixes.push(Suffix {
            state,
            children: BTreeMap::new(),
            entries: Vec::new(),
        });
    }

    /// Allows an action on the stacks that end in `cells` and then `top`.
    fn add_action(&mut self, top: StateId, cells: &[Cell], action: Action, lookahead: u32) {
        let mut at = top.index();
        for &cell in cells.iter().rev() {
            let fresh = self.suffixes.len();
            at = *self.suffixes[at].children.entry(cell).or_insert(fresh);
            if at == fresh {
                self.add_suffix(cell.below);
            }
        }
        self.suffixes[at].entries.push(Entry { action, lookahead });
    }

    /// A stack that ends in a suffix also ends in all shorter ones, so it has their actions too.
    fn hand_actions_down(&mut self, steps: &mut Budget) -> Result<(), Diagnostic> {
        for index in 0..self.suffixes.len() {
            let (earlier, later) = self.suffixes.split_at_mut(index + 1);
            let parent = &earlier[index];
            for &child in parent.children.values() {
                steps.spend(parent.entries.len())?;
                later[child - earlier.len()].entries.extend(&parent.entries);
            }
        }
        Ok(())
    }

    /// Turns each suffix into a decision, children first. Equal decisions get the same number.
    fn shrink(self, machine: &GeneralMachine) -> DecisionTrees {
        let entrances = count_entrances(machine);
        let mut decisions = Numbering::new();
        let mut leaves = BTreeMap::new();
        let mut shrunk = vec![DecisionId::default(); self.suffixes.len()];
        for (index, mut suffix) in self.suffixes.into_iter().enumerate().rev() {
            let children = suffix.children.into_iter();
            let mut branches: Vec<_> = children
                .map(|(cell, child)| (cell, shrunk[child]))
                .collect();
            let otherwise = match branches.first() {
                // Every cell that can come next has a branch, so any of them can be the default.
                Some(&(_, first)) if branches.len() == entrances[suffix.state] => first,
                _ => {
                    suffix.entries.sort_unstable();
                    *leaves.entry(suffix.entries).or_insert_with_key(|entries| {
                        DecisionId(decisions.of(leaf(entries, &self.lookaheads)))
                    })
                }
            };
            branches.retain(|&(_, decision)| decision != otherwise);
            // A test with one outcome has to stay if others follow, as it takes them one cell down.
            let is_last_test = matches!(decisions.get(otherwise.0), Decision::Leaf(_));
            shrunk[index] = if branches.is_empty() && is_last_test {
                otherwise
            } else {
                DecisionId(decisions.of(Decision::Look {
                    branches,
                    otherwise,
                }))
            };
        }
        DecisionTrees {
            roots: shrunk.into_iter().take(machine.states.len()).collect(),
            decisions: decisions.into_values().collect(),
        }
    }
}

fn leaf(entries: &[Entry], lookaheads: &Numbering<Vec<u64>>) -> Decision {
    let spelt_out = |entry: &Entry| (entry.action, lookaheads.get(entry.lookahead).clone());
    Decision::Leaf(entries.iter().map(spelt_out).collect())
}

/// For each state, the number of transitions into it.
fn count_entrances(machine: &GeneralMachine) -> IdVec<StateId, usize> {
    let mut entrances = machine.states.map(|_| 0);
    for state in machine.states.iter() {
        for &(_, to) in &state.transitions {
            entrances[to] += 1;
        }
    }
    entrances
}

/// The state that a handle leads to from `start`, and the cells that it leaves on the stack.
fn handle(
    machine: &GeneralMachine,
    start: StateId,
    production: ProductionId,
) -> (StateId, Vec<Cell>) {
    let mut top = start;
    let mut cells = Vec::new();
    for &symbol in &machine.canonical.plain.productions[production].symbols {
        if let Some(next) = look_up(&machine.states[top].transitions, symbol) {
            cells.push(Cell { symbol, below: top });
            top = next;
        }
    }
    (top, cells)
}

/// The value of `key` in a list that is sorted by keys.
pub(super) fn look_up<K: Ord + Copy, V: Copy>(sorted: &[(K, V)], key: K) -> Option<V> {
    let index = sorted.binary_search_by_key(&key, |&(key, _)| key).ok()?;
    Some(sorted[index].1)
}
