//! The states of the parser, as data from which `scripts/states.js` shows one at a time.
//!
//! A large grammar has a million entries here, so they are arrays and not objects, and a set of
//! tokens is stored once and named by its index.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use serde_json::{Value, json};

use crate::analysis::bits;
use crate::automaton::PositionId;
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::lr::{Choice, Decision, LrParser, Site, StateId};
use crate::render::railroad::anchor;
use crate::source::Id;

pub(super) fn encode(syntax: &Syntax, lr_parser: &LrParser) -> Value {
    let encoder = Encoder {
        syntax,
        lr_parser,
        sets: IndexSet::new(),
    };
    encoder.machine()
}

/// The positions of a state that its symbol leads to, or the start of its goal.
pub(super) fn kernel(lr_parser: &LrParser, state: StateId) -> impl Iterator<Item = PositionId> {
    let is_kernel = |&at: &PositionId| {
        let position = &lr_parser.network.positions[at];
        position.symbol.is_some() || lr_parser.network.goals.contains(&position.rule)
    };
    lr_parser.machine.states[state]
        .positions
        .iter()
        .copied()
        .filter(is_kernel)
}

/// How it is decided between the choices that one token allows in one state.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    /// The declarations leave this choice.
    Won(Choice),
    /// The declarations leave none, as between two operators that do not associate.
    Refused,
    /// The tokens after it decide.
    LooksFurther,
    /// These choices are left.
    Open(Vec<Choice>),
}

impl Outcome {
    /// Whether the parser may still take `choice`.
    fn leaves(&self, choice: Choice) -> bool {
        match self {
            Self::Won(winner) => *winner == choice,
            Self::Refused => false,
            Self::LooksFurther => true,
            Self::Open(left) => left.contains(&choice),
        }
    }
}

/// The choices that the rules allow for one token in one state, if they are several.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Contest {
    choices: Vec<Choice>,
    outcome: Outcome,
}

struct Encoder<'e> {
    syntax: &'e Syntax,
    lr_parser: &'e LrParser,
    /// The sets of tokens that have been named so far.
    sets: IndexSet<Vec<usize>>,
}

impl Encoder<'_> {
    fn machine(mut self) -> Value {
        let network = &self.lr_parser.network;
        let tokens = (0..network.token_count).map(|token| Symbol::Token(TokenId::new(token)));
        let symbols: Value = tokens
            .chain(network.rules.ids().map(Symbol::Rule))
            .map(|symbol| self.syntax.name(symbol))
            .collect();
        let rules: Value = network.rules.ids().map(|id| self.rule(id)).collect();
        let positions: Value = network
            .positions
            .ids()
            .map(|at| self.position(at))
            .collect();
        let states = self.lr_parser.machine.states.ids();
        let states: Value = states.map(|id| self.state(id)).collect();
        json!({
            "symbols": symbols,
            "rules": rules,
            "positions": positions,
            "states": states,
            "sets": Value::from_iter(self.sets),
        })
    }

    /// `[name, anchor]`. The rule that the machine adds above the start rule has no anchor.
    fn rule(&self, rule: RuleId) -> Value {
        let name = self.syntax.name(Symbol::Rule(rule));
        let is_written = rule.index() < self.syntax.rules.len();
        json!([name, is_written.then(|| anchor(name))])
    }

    /// `[rule, symbol before it, symbols after it, whether the rule can end]`
    fn position(&self, at: PositionId) -> Value {
        let network = &self.lr_parser.network;
        let position = &network.positions[at];
        let edges = position.edges.iter();
        let next: IndexSet<usize> = edges.map(|edge| network.index(edge.symbol)).collect();
        json!([
            position.rule.index(),
            position.symbol.map(|symbol| network.index(symbol)),
            Value::from_iter(next),
            u8::from(position.exit.is_some())
        ])
    }

    /// `[symbol, kernel, targets, reductions, contests]`. Targets and reductions list only what the
    /// parser does, and not what the rules allow and a declaration forbids.
    fn state(&mut self, id: StateId) -> Value {
        let lr_parser = self.lr_parser;
        let state = &lr_parser.machine.states[id];
        let contests = self.contests(id);
        let is_taken = |choice: Choice, token: TokenId| {
            let contest = contests.get(&token);
            contest.is_none_or(|contest| contest.outcome.leaves(choice))
        };

        let mut targets = Vec::new();
        for (symbol, target) in lr_parser.machine.transitions(id) {
            let is_followed = match symbol {
                Symbol::Token(token) => is_taken(Choice::Shift, token),
                Symbol::Rule(_) => true,
            };
            if is_followed {
                targets.push(target.index());
            }
        }
        let mut reductions = Vec::new();
        for at in self.ends(id) {
            let mut tokens = self.lookahead(id, Choice::At(at));
            tokens.retain(|&token| is_taken(Choice::At(at), token));
            if !tokens.is_empty() {
                reductions.push(json!([at.index(), self.set(&tokens)]));
            }
        }
        let kernel: Value = kernel(lr_parser, id).map(Id::index).collect();
        let symbol = state.symbol.map(|symbol| lr_parser.network.index(symbol));
        json!([symbol, kernel, targets, reductions, self.grouped(&contests)])
    }

    /// The positions of a state at which a rule can end.
    fn ends(&self, state: StateId) -> Vec<PositionId> {
        let positions = self.lr_parser.machine.states[state].positions.iter();
        let can_end = |&at: &PositionId| self.lr_parser.network.positions[at].exit.is_some();
        positions.copied().filter(can_end).collect()
    }

    fn lookahead(&self, state: StateId, choice: Choice) -> Vec<TokenId> {
        let strings = self.lr_parser.sites().lookahead(state, choice);
        bits::iter(&strings)
            .take_while(|&bit| bit < self.lr_parser.network.token_count)
            .map(TokenId::new)
            .collect()
    }

    /// The tokens on which the rules allow more than one choice in `state`.
    fn contests(&self, state: StateId) -> BTreeMap<TokenId, Contest> {
        // Asked about no choice, the parser lists just the cells that it had to decide.
        let decisions = self.lr_parser.decisions(Site::Action(state), &[]);
        let mut contests = BTreeMap::new();
        for (token, decision) in decisions {
            let outcome = match decision {
                Decision::Take(choice) => Outcome::Won(choice),
                Decision::Error => Outcome::Refused,
                Decision::Peek(_) => Outcome::LooksFurther,
                Decision::Conflict(left) => Outcome::Open(left),
            };
            let choices = Vec::new();
            contests.insert(token, Contest { choices, outcome });
        }
        if contests.is_empty() {
            return contests;
        }
        let ends = self.ends(state).into_iter().map(Choice::At);
        for choice in std::iter::once(Choice::Shift).chain(ends) {
            for token in self.lookahead(state, choice) {
                if let Some(contest) = contests.get_mut(&token) {
                    contest.choices.push(choice);
                }
            }
        }
        contests
    }

    /// `[outcome, set of tokens, choices left, choices dropped]` for the tokens that fare alike.
    /// A choice is the position at which a rule ends, or `null` for reading the token.
    fn grouped(&mut self, contests: &BTreeMap<TokenId, Contest>) -> Value {
        let mut groups: BTreeMap<&Contest, Vec<TokenId>> = BTreeMap::new();
        for (&token, contest) in contests {
            groups.entry(contest).or_default().push(token);
        }
        let encode = |choice: &Choice| match choice {
            Choice::Shift => Value::Null,
            Choice::At(at) => at.index().into(),
        };
        let mut encoded = Vec::new();
        for (contest, tokens) in groups {
            let (outcome, left) = match &contest.outcome {
                Outcome::Won(winner) => ("settled", vec![*winner]),
                Outcome::Refused => ("settled", Vec::new()),
                Outcome::LooksFurther => ("peek", contest.choices.clone()),
                Outcome::Open(left) => ("open", left.clone()),
            };
            let dropped = contest.choices.iter().filter(|one| !left.contains(one));
            encoded.push(json!([
                outcome,
                self.set(&tokens),
                left.iter().map(encode).collect::<Value>(),
                dropped.map(encode).collect::<Value>()
            ]));
        }
        encoded.into()
    }

    /// The index of a set of tokens.
    fn set(&mut self, tokens: &[TokenId]) -> usize {
        let indices = tokens.iter().map(|token| token.index()).collect();
        self.sets.insert_full(indices).0
    }
}
