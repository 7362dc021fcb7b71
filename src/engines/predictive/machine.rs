//! The states of the automaton: each is a position of a rule in one of its contexts.

use crate::analysis::Shortest;
use crate::analysis::ll::{ContextId, Move, Prediction, Predictor};
use crate::automaton::{Edge, Exit, PositionId};
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::runtime::token::Token;
use crate::source::{Budget, Diagnostic, Id, IdVec, id_type};
use crate::tables::format::step;
use crate::tables::step_code;

id_type! {
    /// A state of a [`Machine`].
    StateId
}

pub(super) struct Machine {
    pub(super) states: IdVec<StateId, State>,
    /// The start of the goal of the first start rule.
    pub(super) start: StateId,
}

pub(super) struct State {
    pub(super) rule: RuleId,
    pub(super) is_composite: bool,
    transitions: Vec<Transition>,
    /// Gives the index of a transition. A state with only one needs no lookahead.
    prediction: Prediction,
    /// The index of the transition that ends the rule with the fewest tokens.
    shortest: usize,
}

pub(super) struct Transition {
    pub(super) action: Action,
    /// Packed, from first to last.
    pub(super) steps: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Reads the token, and goes to the state.
    Match(TokenId, StateId),
    /// Goes to the first state, and pushes the second.
    Call(StateId, StateId),
    /// Pops a state, and goes to it.
    Return,
}

impl Machine {
    pub(super) fn new(predictor: &Predictor, steps: &mut Budget) -> Result<Self, Diagnostic> {
        let network = predictor.network();
        let shortest = Shortest::new(network);
        let mut entries = IdVec::<ContextId, StateId>::default();
        let mut count = 0;
        for (_, rule) in predictor.contexts() {
            entries.push(StateId::new(count));
            count += network.positions_of(rule).count();
        }
        let mut machine = Self {
            states: IdVec::default(),
            start: StateId::default(),
        };
        for (context, rule) in predictor.contexts() {
            if network.goals.first() == Some(&rule) {
                machine.start = entries[context];
            }
            let state =
                |at: PositionId| StateId(entries[context].0 + (at.0 - network.start(rule).0));
            let transition = |one| {
                let (Move::Edge(Edge { way, .. }) | Move::Exit(Exit { way, .. })) = one;
                let action = match one {
                    Move::Edge(Edge {
                        symbol: Symbol::Token(token),
                        to,
                        ..
                    }) => Action::Match(token, state(to)),
                    Move::Edge(Edge { to, .. }) => Action::Call(
                        entries[predictor.called(context, to).unwrap_or(context)],
                        state(to),
                    ),
                    Move::Exit(_) => Action::Return,
                };
                let mut steps: Vec<u32> = network.ways.backwards(way).map(step_code).collect();
                steps.reverse();
                Transition { action, steps }
            };
            for at in network.positions_of(rule) {
                let moves = Move::all(network, at);
                let edges = &network.positions[at].edges;
                let transitions: Vec<Transition> = moves.clone().map(transition).collect();
                steps.spend(transitions.iter().map(|one| 40 + one.steps.len()).sum())?;
                let first = shortest.edges(at).next();
                machine.states.push(State {
                    rule,
                    is_composite: network.rules[rule].composite,
                    prediction: match transitions.len() {
                        1 => Prediction::Decided(0),
                        _ => predictor.predict(context, (0..).zip(moves), steps)?,
                    },
                    shortest: edges
                        .iter()
                        .take_while(|edge| first.is_none_or(|first| first.to != edge.to))
                        .count(),
                    transitions,
                });
            }
        }
        Ok(machine)
    }
}

impl State {
    /// The transition for the tokens that come next.
    pub(super) fn predict(&self, ahead: &[Token]) -> Option<&Transition> {
        let mut prediction = &self.prediction;
        let mut ahead = ahead.iter();
        loop {
            match prediction {
                Prediction::Decided(index) => return self.transitions.get(*index as usize),
                Prediction::Peek(_) => {
                    prediction = prediction.after_token(TokenId(ahead.next()?.kind))?
                }
            }
        }
    }

    /// Each action that is predicted for some input that starts with `token`, once.
    pub(super) fn candidates(&self, token: TokenId, mut visit: impl FnMut(Action)) {
        let action = |index: u32| self.transitions[index as usize].action;
        match self.prediction.after_token(token) {
            Some(&Prediction::Decided(index)) => visit(action(index)),
            Some(further) => further.values().into_iter().map(action).for_each(visit),
            None => {}
        }
    }

    pub(super) fn shortest(&self) -> Action {
        self.transitions
            .get(self.shortest)
            .map_or(Action::Return, |transition| transition.action)
    }

    /// Whether there is nothing left to do but return.
    pub(super) fn is_final(&self) -> bool {
        matches!(
            self.transitions[..],
            [Transition {
                action: Action::Return,
                ..
            }]
        )
    }
}

impl Transition {
    pub(super) fn decisions(&self) -> impl Iterator<Item = u32> {
        self.steps
            .iter()
            .copied()
            .filter(|&code| code < step::LEAVE)
    }
}
