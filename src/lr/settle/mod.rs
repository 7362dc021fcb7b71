//! What declarations say about a conflict: precedence, `%shift`, `%reduce`, `%greedy` and `%space`.

mod first_tried;

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::loops::Loops;
use super::{Choice, Site, Sites, StateId};
use crate::automaton::PositionId;
use crate::grammar::{Associativity, RuleId, Symbol, Syntax, TokenId, TokenKind, Winner};
use first_tried::FirstTried;

/// What the declarations were needed for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settled {
    /// Pairs of a place where a rule ends and a token, decided by precedence.
    pub(crate) by_precedence: BTreeSet<(PositionId, TokenId)>,
    /// Indices of the syntax's preferences, each with the places at which it has let its rule end or not.
    pub(crate) preferences: BTreeMap<usize, BTreeSet<PositionId>>,
    /// Those that have decided on an operator with a level before precedence could, each with such an operator.
    pub(crate) over_precedence: BTreeMap<usize, TokenId>,
    /// Pairs of a place where a rule ends and a token, decided by `%operators` or `%glr ordered`.
    pub(crate) by_order: BTreeSet<(PositionId, TokenId)>,
    pub(crate) greedy: BTreeSet<RuleId>,
    pub(crate) spaces: BTreeSet<TokenId>,
}

impl Settled {
    pub(crate) fn any(&self) -> bool {
        self.by_precedence.len()
            + self.by_order.len()
            + self.preferences.len()
            + self.greedy.len()
            + self.spaces.len()
            > 0
    }
}

pub(super) struct Settler<'s> {
    syntax: &'s Syntax,
    sites: Sites<'s>,
    loops: Loops<'s>,
    first_tried: Option<FirstTried<'s>>,
    pub(super) settled: Settled,
}

impl<'s> Settler<'s> {
    pub(super) fn new(syntax: &'s Syntax, sites: Sites<'s>) -> Self {
        Self {
            syntax,
            sites,
            loops: Loops::new(sites),
            first_tried: FirstTried::new(syntax, sites),
            settled: Settled::default(),
        }
    }

    fn rule(&self, choice: Choice) -> Option<RuleId> {
        choice
            .position()
            .map(|at| self.sites.network.positions[at].rule)
    }

    /// Drops the choices that lose on `token`. With none left, the token is an error there.
    pub(super) fn by_token(&mut self, site: Site, token: TokenId, choices: &mut Vec<Choice>) {
        let mut losers = Vec::new();
        for &choice in choices.iter() {
            let Choice::At(at) = choice else { continue };
            let rule = self.sites.network.positions[at].rule;
            if let Site::Action(_) = site {
                self.by_declaration(at, token, choices, &mut losers);
            }
            let greedy = self
                .syntax
                .rules
                .get(rule.0 as usize)
                .is_some_and(|rule| rule.greedy.is_some());
            let rank = |at: PositionId| (at == self.sites.network.start(rule), at);
            let beats = |other: &Choice| matches!(*other, Choice::At(p) if self.rule(*other) == Some(rule) && rank(p) < rank(at));
            if greedy && choices.iter().any(beats) {
                losers.push(choice);
                self.settled.greedy.insert(rule);
            }
        }
        choices.retain(|choice| !losers.contains(choice));
        if choices.contains(&Choice::Shift) {
            choices.retain(|&choice| !self.loses_by_default(choice));
        }
        if let Site::Action(state) = site {
            self.by_order(state, token, choices);
        }
    }

    /// Drops the choices that never give the tree which is tried first.
    fn by_order(&mut self, state: StateId, token: TokenId, choices: &mut Vec<Choice>) {
        let Some(first_tried) = &mut self.first_tried else {
            return;
        };
        if choices.len() < 2 || !choices.contains(&Choice::Shift) {
            return;
        }
        let drops_shift = first_tried.forbids_shift(state, token);
        choices.retain(|&choice| {
            let Choice::At(at) = choice else {
                return !drops_shift;
            };
            let drops_end = !drops_shift && first_tried.forbids_end(at, token);
            if drops_shift || drops_end {
                self.settled.by_order.insert((at, token));
            }
            !drops_end
        });
    }

    /// Whether `choice` ends a rule that gives way to any shift which is still in conflict with it.
    fn loses_by_default(&mut self, choice: Choice) -> bool {
        let Choice::At(at) = choice else { return false };
        let rule = self.sites.network.positions[at].rule;
        let found = self.syntax.preferences.iter().position(|preference| {
            preference.winner == Winner::ShiftByDefault && preference.rule == rule
        });
        if let Some(index) = found {
            self.settled
                .preferences
                .entry(index)
                .or_default()
                .insert(at);
        }
        found.is_some()
    }

    fn by_declaration(
        &mut self,
        at: PositionId,
        token: TokenId,
        choices: &[Choice],
        losers: &mut Vec<Choice>,
    ) {
        let position = &self.sites.network.positions[at];
        let shifts = choices.contains(&Choice::Shift);
        let mut is_declared = false;
        for (index, preference) in self.syntax.preferences.iter().enumerate() {
            if preference.token.is_some_and(|named| named != token)
                || preference.rule != position.rule
            {
                continue;
            }
            let count = losers.len();
            match preference.winner {
                Winner::Shift if shifts => losers.push(Choice::At(at)),
                Winner::Reduce if shifts && !self.loops.has(position.rule) => {
                    losers.push(Choice::Shift)
                }
                Winner::ReduceOver(other)
                    if other != position.rule && !self.loops.has(position.rule) =>
                {
                    losers.extend(
                        choices
                            .iter()
                            .filter(|&&choice| self.rule(choice) == Some(other)),
                    );
                }
                _ => {}
            }
            if losers.len() > count {
                self.settled
                    .preferences
                    .entry(index)
                    .or_default()
                    .insert(at);
                let is_on_shift = !matches!(preference.winner, Winner::ReduceOver(_));
                if is_on_shift && self.syntax.tokens[token].level.is_some() && self.ends_chain(at) {
                    self.settled.over_precedence.entry(index).or_insert(token);
                }
                is_declared |= is_on_shift;
            }
        }
        // A `%shift` or `%reduce` names the very rule, and so goes before precedence.
        if shifts && !is_declared {
            self.by_precedence(at, token, losers);
        }
    }

    /// Decides between ending a rule at `at` and reading `token`, if both have a level.
    fn by_precedence(&mut self, at: PositionId, token: TokenId, losers: &mut Vec<Choice>) {
        let position = &self.sites.network.positions[at];
        let Some(own) = position.exit.and_then(|exit| exit.level) else {
            return;
        };
        let Some(next) = self.syntax.tokens[token].level else {
            return;
        };
        match (own.cmp(&next), self.syntax.levels[own]) {
            (Ordering::Equal, Associativity::Unsaid) => return,
            (Ordering::Equal, Associativity::Nonassoc) => {
                losers.extend([Choice::Shift, Choice::At(at)])
            }
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => {
                losers.push(Choice::At(at))
            }
            _ if self.loops.has(position.rule) => return,
            _ => losers.push(Choice::Shift),
        }
        self.settled.by_precedence.insert((at, token));
    }

    /// Whether `at` follows a call that is all of its rule. Precedence decides there only once the rule is inlined.
    fn ends_chain(&self, at: PositionId) -> bool {
        let position = &self.sites.network.positions[at];
        matches!(position.symbol, Some(Symbol::Rule(_)))
            && position.edges.is_empty()
            && self.sites.network.is_first(at)
    }

    /// The choice that gives white space to its first use, if the conflict is about that.
    pub(super) fn by_space(&mut self, next: TokenId, choices: &[Choice]) -> Option<Choice> {
        let (choice, token) = choices.iter().find_map(|&choice| {
            let symbol = match choice {
                Choice::Shift => Symbol::Token(next),
                Choice::At(position) => self.sites.network.positions[position].symbol?,
            };
            let Symbol::Token(token) = symbol else {
                return None;
            };
            let own_rule =
                |other: &Choice| choice == Choice::Shift || self.rule(*other) == self.rule(choice);
            (self.syntax.tokens[token].kind == TokenKind::Space && choices.iter().all(own_rule))
                .then_some((choice, token))
        })?;
        self.settled.spaces.insert(token);
        Some(choice)
    }

    pub(super) fn any_may_loop(&mut self, choices: &[Choice]) -> bool {
        choices
            .iter()
            .any(|&choice| self.rule(choice).is_some_and(|rule| self.loops.has(rule)))
    }
}
