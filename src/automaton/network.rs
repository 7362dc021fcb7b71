//! The Glushkov automata of all rules, as one numbered set of positions.

use std::collections::BTreeSet;

use super::{Step, WayId, Ways};
use crate::grammar::{LevelId, Operand, RuleId, Symbol, Syntax, TokenId};
use crate::source::{Id, IdVec, Span, id_type};

id_type! {
    /// A position of a [`Network`]. Those of one rule are consecutive, with its start first.
    PositionId
}

/// The start of a rule, or the place after one occurrence of a symbol.
#[derive(Clone, Debug)]
pub(crate) struct Position {
    pub(crate) rule: RuleId,
    /// What every edge into the position reads. No edge enters a start, which has none.
    pub(crate) symbol: Option<Symbol>,
    /// The occurrence, or the rule's name.
    pub(crate) span: Span,
    pub(crate) edges: Vec<Edge>,
    /// Present if the rule can end here.
    pub(crate) exit: Option<Exit>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) to: PositionId,
    /// The symbol of the position `to`.
    pub(crate) symbol: Symbol,
    pub(crate) way: WayId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Exit {
    pub(crate) way: WayId,
    pub(crate) level: Option<LevelId>,
    /// How many of the position's edges are greedier than ending the rule.
    pub(crate) rank: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    pub(crate) start: PositionId,
    pub(super) end: PositionId,
    /// Whether its ways have steps other than decisions.
    pub(crate) composite: bool,
    /// The first place where two ε-paths meet. Each edge stands for the greedier of them.
    pub(super) fork: Option<Box<Fork>>,
}

/// Two ε-paths from a position to the same next position, or to the rule's end.
#[derive(Clone, Debug)]
pub(super) struct Fork {
    pub(super) from: PositionId,
    pub(super) to: Option<PositionId>,
    pub(super) ways: [WayId; 2],
    /// The operators at which the paths part, and at which the second rejoins the first.
    pub(super) spans: [Span; 3],
}

/// Every position lies on a path from its rule's start to an exit, over productive symbols.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    pub(crate) positions: IdVec<PositionId, Position>,
    /// The rules of the syntax under their own ids, and then the goals.
    pub(crate) rules: IdVec<RuleId, Automaton>,
    /// For each start rule `S`, a rule `S $end`.
    pub(crate) goals: Vec<RuleId>,
    pub(crate) ways: Ways,
    /// The edges, and with no second position the exits, that stand for more than one ε-path.
    pub(crate) forked: BTreeSet<(PositionId, Option<PositionId>)>,
    pub(crate) token_count: usize,
}

impl Network {
    /// The network of a plain grammar, given as the alternatives of each rule. Its positions are the
    /// textbook's items, but for the start, which stands for all items with the dot in front.
    /// The way of an exit is the index of its alternative.
    pub(crate) fn plain(
        rules: &IdVec<RuleId, Vec<Vec<Symbol>>>,
        starts: &[RuleId],
        token_count: usize,
    ) -> Self {
        let mut network = Self::empty(token_count);
        for alternatives in rules.iter() {
            network.add_plain(alternatives);
        }
        network.add_goals(starts);
        network
    }

    pub(super) fn empty(token_count: usize) -> Self {
        Self {
            positions: IdVec::default(),
            rules: IdVec::default(),
            goals: Vec::new(),
            ways: Ways::default(),
            forked: BTreeSet::new(),
            token_count,
        }
    }

    pub(super) fn add_goals(&mut self, starts: &[RuleId]) {
        for &start in starts {
            let goal = self.add_plain(&[vec![Symbol::Rule(start), Symbol::Token(TokenId::END)]]);
            self.goals.push(goal);
        }
    }

    fn add_plain(&mut self, alternatives: &[Vec<Symbol>]) -> RuleId {
        let rule = RuleId::new(self.rules.len());
        let position = |symbol| Position {
            rule,
            symbol,
            span: Span::default(),
            edges: Vec::new(),
            exit: None,
        };
        let start = self.positions.push(position(None));
        let mut fork = None;
        for (i, symbols) in alternatives.iter().enumerate() {
            let mut last = start;
            for &symbol in symbols {
                let to = self.positions.push(position(Some(symbol)));
                let way = WayId::EMPTY;
                self.positions[last].edges.push(Edge { to, symbol, way });
                last = to;
            }
            let way = self.ways.extend(WayId::EMPTY, Step::Decide(i as u32));
            let exit = Exit {
                way,
                level: None,
                rank: self.positions[last].edges.len(),
            };
            // Only two empty alternatives can end at the same position, which is the start.
            if let Some(other) = self.positions[last].exit.replace(exit) {
                fork = Some(Box::new(Fork {
                    from: last,
                    to: None,
                    ways: [other.way, way],
                    spans: Default::default(),
                }));
            }
        }
        self.rules.push(Automaton {
            start,
            end: PositionId::new(self.positions.len()),
            composite: false,
            fork,
        })
    }

    /// What the call before `at` is to its rule, if `%operators` names that rule.
    pub(crate) fn operand(&self, syntax: &Syntax, at: PositionId) -> Option<Operand> {
        let position = &self.positions[at];
        // In a rule with copies of others, the first and last calls are not those that were written.
        let is_own_call = position.symbol == Some(Symbol::Rule(position.rule))
            && !self.rules[position.rule].composite;
        let operand = syntax.choice.operands.get(&position.span);
        operand.copied().filter(|_| is_own_call)
    }

    pub(crate) fn start(&self, rule: RuleId) -> PositionId {
        self.rules[rule].start
    }

    pub(crate) fn positions_of(
        &self,
        rule: RuleId,
    ) -> impl DoubleEndedIterator<Item = PositionId> + Clone + use<> {
        (self.rules[rule].start.0..self.rules[rule].end.0).map(PositionId)
    }

    pub(crate) fn is_start(&self, at: PositionId) -> bool {
        self.positions[at].symbol.is_none()
    }

    /// Whether an edge leads to `at` from the start of its rule.
    pub(crate) fn is_first(&self, at: PositionId) -> bool {
        self.positions[self.start(self.positions[at].rule)]
            .edges
            .iter()
            .any(|edge| edge.to == at)
    }

    /// Whether each edge of the rule stands for one ε-path only.
    pub(crate) fn is_epsilon_normal(&self, rule: RuleId) -> bool {
        self.rules[rule].fork.is_none()
    }

    /// For each position, those with an edge to it, and that edge's way.
    pub(crate) fn predecessors(&self) -> IdVec<PositionId, Vec<(PositionId, WayId)>> {
        let mut predecessors = self.positions.map(|_| Vec::new());
        for (id, position) in self.positions.entries() {
            for edge in &position.edges {
                predecessors[edge.to].push((id, edge.way));
            }
        }
        predecessors
    }

    /// A dense index for a symbol: the tokens, and then the rules.
    pub(crate) fn index(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => token.index(),
            Symbol::Rule(rule) => self.token_count + rule.index(),
        }
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.token_count + self.rules.len()
    }
}
