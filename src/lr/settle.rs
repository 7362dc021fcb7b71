//! What declarations say about a conflict: precedence, `%shift`, `%reduce`, `%greedy` and `%space`.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::{Choice, Site, Sites, StateId};
use crate::analysis::StringId;
use crate::automaton::PositionId;
use crate::grammar::{Associativity, RuleId, Symbol, Syntax, TokenId, TokenKind, Winner};

/// What the declarations were needed for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settled {
    /// Pairs of a place where a rule ends and a token, decided by precedence.
    pub(crate) by_precedence: BTreeSet<(PositionId, TokenId)>,
    /// Indices of the syntax's preferences, each with the places at which it has let its rule end or not.
    pub(crate) preferences: BTreeMap<usize, BTreeSet<PositionId>>,
    pub(crate) greedy: BTreeSet<RuleId>,
    pub(crate) spaces: BTreeSet<TokenId>,
    /// Each choice that lost, and the lookahead on which it did.
    pub(crate) overruled: Vec<(Site, Choice, StringId)>,
}

impl Settled {
    pub(crate) fn any(&self) -> bool {
        self.by_precedence.len() + self.preferences.len() + self.greedy.len() + self.spaces.len() > 0
    }
}

pub(super) struct Settler<'s> {
    syntax: &'s Syntax,
    sites: Sites<'s>,
    cyclic: HashMap<RuleId, bool>,
    pub(super) settled: Settled,
}

impl<'s> Settler<'s> {
    pub(super) fn new(syntax: &'s Syntax, sites: Sites<'s>) -> Self {
        Self { syntax, sites, cyclic: HashMap::new(), settled: Settled::default() }
    }

    fn rule(&self, choice: Choice) -> Option<RuleId> {
        if let Choice::At(position) = choice { Some(self.sites.network.positions[position].rule) } else { None }
    }

    /// Drops the choices that lose on `token`. With none left, the token is an error there.
    pub(super) fn by_token(&mut self, site: Site, token: TokenId, choices: &mut Vec<Choice>) {
        let mut losers = Vec::new();
        for &choice in choices.iter() {
            let Choice::At(at) = choice else { continue };
            let rule = self.sites.network.positions[at].rule;
            if let Site::Action(state) = site {
                self.by_declaration(state, at, token, choices, &mut losers);
            }
            let greedy = self.syntax.rules.get(rule.0 as usize).is_some_and(|rule| rule.greedy.is_some());
            let rank = |at: PositionId| (at == self.sites.network.start(rule), at);
            let beats = |other: &Choice| matches!(*other, Choice::At(p) if self.rule(*other) == Some(rule) && rank(p) < rank(at));
            if greedy && choices.iter().any(beats) {
                losers.push(choice);
                self.settled.greedy.insert(rule);
            }
        }
        choices.retain(|choice| !losers.contains(choice));
    }

    fn by_declaration(
        &mut self,
        state: StateId,
        at: PositionId,
        token: TokenId,
        choices: &[Choice],
        losers: &mut Vec<Choice>,
    ) {
        let position = &self.sites.network.positions[at];
        let shifts = choices.contains(&Choice::Shift);
        let mut is_declared = false;
        for (index, preference) in self.syntax.preferences.iter().enumerate() {
            if preference.token.is_some_and(|named| named != token) || preference.rule != position.rule {
                continue;
            }
            let count = losers.len();
            match preference.winner {
                Winner::Shift if shifts => losers.push(Choice::At(at)),
                Winner::Reduce if shifts && !self.may_loop(state, position.rule) => losers.push(Choice::Shift),
                Winner::ReduceOver(other) if other != position.rule && !self.may_loop(state, position.rule) => {
                    losers.extend(choices.iter().filter(|&&choice| self.rule(choice) == Some(other)));
                }
                _ => {}
            }
            if losers.len() > count {
                self.settled.preferences.entry(index).or_default().insert(at);
                is_declared |= !matches!(preference.winner, Winner::ReduceOver(_));
            }
        }
        let levels = position.exit.and_then(|exit| exit.level).zip(self.syntax.tokens[token].level);
        let Some((own, next)) = levels.filter(|_| shifts && !is_declared) else { return };
        match (own.cmp(&next), self.syntax.levels[own]) {
            (Ordering::Equal, Associativity::Unsaid) => return,
            (Ordering::Equal, Associativity::Nonassoc) => losers.extend([Choice::Shift, Choice::At(at)]),
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => losers.push(Choice::At(at)),
            _ if self.may_loop(state, position.rule) => return,
            _ => losers.push(Choice::Shift),
        }
        self.settled.by_precedence.insert((at, token));
    }

    /// The choice that gives white space to its first use, if the conflict is about that.
    pub(super) fn by_space(&mut self, next: TokenId, choices: &[Choice]) -> Option<Choice> {
        let (choice, token) = choices.iter().find_map(|&choice| {
            let symbol = match choice {
                Choice::Shift => Symbol::Token(next),
                Choice::At(position) => self.sites.network.positions[position].symbol?,
            };
            let Symbol::Token(token) = symbol else { return None };
            let own_rule = |other: &Choice| choice == Choice::Shift || self.rule(*other) == self.rule(choice);
            (self.syntax.tokens[token].kind == TokenKind::Space && choices.iter().all(own_rule))
                .then_some((choice, token))
        })?;
        self.settled.spaces.insert(token);
        Some(choice)
    }

    pub(super) fn any_may_loop(&mut self, site: Site, choices: &[Choice]) -> bool {
        let rules: Vec<RuleId> = choices.iter().filter_map(|&choice| self.rule(choice)).collect();
        rules.into_iter().any(|rule| match site {
            Site::Action(state) => self.may_loop(state, rule),
            Site::Readback(..) => self.derives_itself(rule),
        })
    }

    fn is_empty(sites: Sites, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if sites.prefixes.is_nullable(sites.network.start(rule)))
    }

    pub(super) fn derives_itself(&mut self, rule: RuleId) -> bool {
        let sites @ Sites { network, prefixes, .. } = self.sites;
        let is_empty = |symbol| Self::is_empty(sites, symbol);
        *self.cyclic.entry(rule).or_insert_with(|| {
            returns(network.start(rule), |at| {
                let edges = network.positions[at].edges.iter();
                let over = edges.clone().filter(|edge| is_empty(edge.symbol)).map(|edge| edge.to);
                let into = edges.filter(|edge| prefixes.is_nullable(edge.to)).filter_map(|edge| match edge.symbol {
                    Symbol::Rule(called) => Some(network.start(called)),
                    Symbol::Token(_) => None,
                });
                over.chain(into).collect()
            })
        })
    }

    /// Whether a parser that prefers to end `rule` in `state` might go on reducing for ever.
    pub(super) fn may_loop(&mut self, state: StateId, rule: RuleId) -> bool {
        let sites @ Sites { machine, .. } = self.sites;
        let is_empty = |symbol| Self::is_empty(sites, symbol);
        // Empty rules lead back to the state.
        let over_empty =
            |from| machine.transitions(from).filter(|&(symbol, _)| is_empty(symbol)).map(|(_, to)| to).collect();
        self.derives_itself(rule) || is_empty(Symbol::Rule(rule)) && returns(state, over_empty)
    }
}

/// Whether one or more steps lead from `start` to itself.
fn returns<T: Copy + Eq + std::hash::Hash>(start: T, next: impl Fn(T) -> Vec<T>) -> bool {
    let (mut seen, mut pending) = (HashSet::new(), next(start));
    while let Some(at) = pending.pop() {
        if seen.insert(at) {
            pending.extend(next(at));
        }
    }
    seen.contains(&start)
}
