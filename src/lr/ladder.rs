//! Finds the cheapest deterministic parser: EILALR(1), then split states, then more lookahead,
//! then inlined rules. Each rung acts only where the one below left a conflict.

use std::collections::{BTreeMap, BTreeSet};

use super::decide::{Decisions, Rung};
use super::extend::extend;
use super::settle::Settled;
use super::{
    Choice, Conflict, Decision, Lookaheads, Machine, Overruled, Rivals, Site, Sites, split,
};
use crate::analysis::{Prefixes, StringId, Strings, bits};
use crate::automaton::{Expansion, Network};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::source::{Budget, Diagnostic, Id, Limit, Limits, Span};

/// How an LR parser is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    /// EILALR(1), and whatever more the grammar needs.
    #[default]
    Ladder,
    /// One token, read where a handle starts.
    Eilalr,
    /// One token, merged where a handle ends.
    Elalr,
    /// EILALR(1) for a parser that follows every choice of a conflict, and that tries a token before
    /// it lexes it. States are split only where declarations need that.
    Generalised,
}

/// What a parser took beyond EILALR(1).
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    /// States that splitting added.
    pub(crate) split_states: usize,
    /// The most tokens that a decision looks at.
    pub(crate) lookahead: usize,
    /// Cells that look at more than one.
    pub(crate) peeks: usize,
    pub(crate) inlined: BTreeSet<RuleId>,
    pub(crate) settled: Settled,
    /// The limit that kept the ladder from climbing further.
    pub(crate) cut_short: Option<Diagnostic>,
}

/// A parser before it is packed into tables. It is deterministic if it has no conflicts.
#[derive(Clone)]
pub(crate) struct LrParser {
    pub(crate) method: Method,
    pub(crate) network: Network,
    pub(crate) prefixes: Prefixes,
    pub(crate) machine: Machine,
    pub(crate) lookaheads: Lookaheads,
    contested: BTreeMap<(Site, TokenId), Decision>,
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) overruled: Overruled,
    pub(crate) effort: Effort,
    /// Whether states are split so that no reduction depends on which of two rival tokens is lexed.
    pub(crate) parts_rivals: bool,
}

/// Rounds of inlining, each of which takes in the rules that are still in conflict.
const INLINING_ROUNDS: usize = 4;

impl LrParser {
    pub(crate) fn new(
        syntax: &Syntax,
        rivals: &Rivals,
        method: Method,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let mut expansion = Expansion::for_precedence(syntax);
        let mut ladder = Ladder {
            syntax,
            rivals: (method != Method::Generalised).then_some(rivals),
            method,
            limits,
            spare: limits.budget(Limit::Steps),
        };
        let mut lr_parser = ladder.climb(&expansion, &mut limits.budget(Limit::Steps))?;
        let mut troubled = lr_parser.troubled_rules(syntax);
        for _ in 0..INLINING_ROUNDS {
            if method != Method::Ladder
                || lr_parser.effort.cut_short.is_some()
                || troubled.is_subset(&expansion.inlined)
            {
                break;
            }
            expansion.inlined.append(&mut troubled);
            let inlined = match ladder.climb(&expansion, &mut ladder.spare.share(8)) {
                Ok(inlined) => inlined,
                Err(limit) => {
                    lr_parser.effort.cut_short = Some(limit);
                    break;
                }
            };
            // A copy that matches nothing in two ways hides an ambiguity inside one edge.
            let is_normal = |rule| {
                inlined.network.is_epsilon_normal(rule)
                    || !lr_parser.network.is_epsilon_normal(rule)
            };
            if !syntax.rules.ids().all(is_normal) {
                break;
            }
            if inlined.conflicts.is_empty() {
                return Ok(inlined);
            }
            lr_parser.forget_settled(&inlined);
            lr_parser
                .effort
                .cut_short
                .clone_from(&inlined.effort.cut_short);
            troubled = inlined.troubled_rules(syntax);
        }
        Ok(lr_parser)
    }

    /// Drops the conflicts that `inlined` has settled, unless it may only have moved them elsewhere.
    /// They are not the author's, and go by themselves once the others are gone.
    fn forget_settled(&mut self, inlined: &Self) {
        let all = |lr_parser: &Self| -> BTreeSet<_> {
            lr_parser
                .conflicts
                .iter()
                .flat_map(|conflict| places(&lr_parser.network, conflict))
                .collect()
        };
        let left = all(inlined);
        if left.is_subset(&all(self)) {
            self.conflicts.retain(|conflict| {
                places(&self.network, conflict).any(|place| left.contains(&place))
            });
        }
    }

    /// The rules whose end or start is in doubt, except those whose ends the declarations speak of.
    fn troubled_rules(&self, syntax: &Syntax) -> BTreeSet<RuleId> {
        let mut rules = BTreeSet::new();
        for conflict in &self.conflicts {
            for choice in &conflict.choices {
                let &Choice::At(at) = choice else { continue };
                let position = &self.network.positions[at];
                if matches!(conflict.site, Site::Action(_)) || position.symbol.is_none() {
                    rules.insert(position.rule);
                }
            }
        }
        let settled = &self.effort.settled;
        let declared = settled
            .preferences
            .keys()
            .map(|&index| syntax.preferences[index].rule);
        for rule in declared.chain(
            settled
                .by_precedence
                .iter()
                .map(|&(at, _)| self.network.positions[at].rule),
        ) {
            rules.remove(&rule);
        }
        rules.retain(|rule| {
            syntax
                .rules
                .get(rule.index())
                .is_some_and(|rule| rule.greedy.is_none())
        });
        rules
    }

    pub(crate) fn sites(&self) -> Sites<'_> {
        Sites {
            network: &self.network,
            prefixes: &self.prefixes,
            machine: &self.machine,
            lookaheads: &self.lookaheads,
        }
    }

    /// The decision on each token that has one at a site with these choices.
    pub(crate) fn decisions(&self, site: Site, choices: &[Choice]) -> BTreeMap<TokenId, Decision> {
        let mut decisions = BTreeMap::new();
        for &choice in choices {
            let set = self.sites().lookahead(site.state(), choice);
            let tokens = bits::iter(&set).take_while(|&bit| bit < self.network.token_count);
            decisions.extend(tokens.map(|token| (TokenId::new(token), Decision::Take(choice))));
        }
        let contested = self
            .contested
            .range((site, TokenId(0))..=(site, TokenId(u32::MAX)));
        decisions.extend(contested.map(|(&(_, token), decision)| (token, decision.clone())));
        decisions
    }
}

/// Where in the grammar's text a conflict is, and on which token. Copies of a rule share its places.
fn places(network: &Network, conflict: &Conflict) -> impl Iterator<Item = (Span, TokenId)> {
    conflict.choices.iter().filter_map(|choice| {
        Some((
            network.positions[choice.position()?].span,
            conflict.lookahead[0],
        ))
    })
}

struct Ladder<'l> {
    syntax: &'l Syntax,
    /// `None` once splitting for them has gone beyond a limit.
    rivals: Option<&'l Rivals>,
    method: Method,
    limits: &'l Limits,
    /// The steps for all work beyond the LR(0) machine and its one-token lookahead.
    spare: Budget,
}

/// A decided machine; `None` stands for the LR(0) machine.
struct Attempt {
    prefixes: Prefixes,
    machine: Option<Machine>,
    lookaheads: Lookaheads,
    decisions: Decisions,
}

impl Ladder<'_> {
    /// Climbs through splitting and lookahead, on one network.
    fn climb(&mut self, expansion: &Expansion, steps: &mut Budget) -> Result<LrParser, Diagnostic> {
        let network = Network::new(self.syntax, expansion, self.limits)?;
        let base = Machine::lr0(&network, self.limits, steps)?;
        let most = if self.method == Method::Ladder {
            self.limits.get(Limit::Lookahead)
        } else {
            1
        };
        let mut open = BTreeSet::new();
        let singles = Strings::singles(network.token_count);
        let (mut best, mut cut_short) =
            self.attempt(&network, &base, singles.clone(), (&open, most), Some(steps))?;
        if cut_short.is_some() && self.rivals.take_if(|rivals| rivals.any()).is_some() {
            self.spare = self.limits.budget(Limit::Steps);
            (best, cut_short) =
                self.attempt(&network, &base, singles, (&open, most), Some(steps))?;
        }
        // The unsplit machine may show conflicts, but it must not become a parser.
        let is_final = best.decisions.conflicts.is_empty() || self.method == Method::Generalised;
        if let Some(limit) = cut_short.take_if(|_| is_final) {
            return Err(limit);
        }
        let mut followers = None;
        for _ in 1..most {
            let strings = &best.prefixes.strings;
            // No lookahead reaches past the end of the input.
            let undecided = &best.decisions.undecided;
            let longer: Vec<_> = undecided
                .iter()
                .filter(|&&id| strings.get(id).last() != Some(&TokenId::END))
                .collect();
            if longer.is_empty() || cut_short.is_some() {
                break;
            }
            let machine = best.machine.as_ref().unwrap_or(&base);
            let sites = Sites {
                network: &network,
                prefixes: &best.prefixes,
                machine,
                lookaheads: &best.lookaheads,
            };
            let followers = followers.get_or_insert_with(|| token_followers(sites));
            open.extend(longer.iter().copied());
            let fronts: Vec<_> = longer
                .iter()
                .map(|&&front| strings.get(front).to_vec())
                .collect();
            let mut strings = strings.clone();
            let next = extend(&mut strings, &fronts, followers, &mut self.spare);
            match next.and_then(|_| self.attempt(&network, &base, strings, (&open, most), None)) {
                Ok((attempt, None)) => best = attempt,
                Ok((_, Some(limit))) | Err(limit) => cut_short = Some(limit),
            }
        }
        let Attempt {
            prefixes,
            machine,
            lookaheads,
            decisions,
        } = best;
        let effort = Effort {
            split_states: machine
                .as_ref()
                .map_or(0, |split| split.states.len() - base.states.len()),
            lookahead: decisions.contested.values().map(depth).max().unwrap_or(1),
            peeks: decisions
                .contested
                .values()
                .filter(|decision| depth(decision) > 1)
                .count(),
            inlined: expansion.inlined.clone(),
            settled: decisions.settled,
            cut_short,
        };
        let (machine, contested, conflicts) = (
            machine.unwrap_or(base),
            decisions.contested,
            decisions.conflicts,
        );
        let (method, parts_rivals) = (self.method, self.rivals.is_some());
        Ok(LrParser {
            method,
            network,
            prefixes,
            machine,
            lookaheads,
            contested,
            conflicts,
            overruled: decisions.overruled,
            effort,
            parts_rivals,
        })
    }

    /// Decides the LR(0) machine, and then its split if that is called for. If a limit stops the
    /// split, the result is the unsplit machine and that limit.
    fn attempt(
        &mut self,
        network: &Network,
        base: &Machine,
        strings: Strings,
        (open, most): (&BTreeSet<StringId>, usize),
        own_steps: Option<&mut Budget>,
    ) -> Result<(Attempt, Option<Diagnostic>), Diagnostic> {
        let none = Rivals::default();
        let rung = Rung {
            syntax: self.syntax,
            rivals: self.rivals.unwrap_or(&none),
            method: self.method,
            open,
            // One token is too little for `%space`, and the default choice of a tree does its job.
            patience: match self.method {
                Method::Generalised => usize::MAX,
                _ => most.min(2),
            },
        };
        let steps = own_steps.unwrap_or(&mut self.spare);
        let prefixes = Prefixes::new(network, strings, steps)?;
        let decide = |machine: &Machine, steps: &mut Budget| {
            let lookaheads = Lookaheads::new(network, &prefixes, machine, steps)?;
            let (decisions, marks) = rung.decide(
                Sites {
                    network,
                    prefixes: &prefixes,
                    machine,
                    lookaheads: &lookaheads,
                },
                steps,
            )?;
            Ok::<_, Diagnostic>((lookaheads, decisions, marks))
        };
        let (lookaheads, decisions, marks) = decide(base, steps)?;
        let finer = split(
            network,
            &prefixes,
            (base, &lookaheads),
            marks,
            self.limits,
            &mut self.spare,
        );
        let finer = finer.and_then(|finer| {
            finer
                .map(|machine| Ok((decide(&machine, &mut self.spare)?, machine)))
                .transpose()
        });
        Ok(match finer {
            Ok(Some(((lookaheads, decisions, _), machine))) => (
                Attempt {
                    prefixes,
                    machine: Some(machine),
                    lookaheads,
                    decisions,
                },
                None,
            ),
            unsplit => (
                Attempt {
                    prefixes,
                    machine: None,
                    lookaheads,
                    decisions,
                },
                unsplit.err(),
            ),
        })
    }
}

/// For each token, those that can come directly after it.
pub(crate) fn token_followers(sites: Sites) -> Vec<Vec<TokenId>> {
    let mut sets = vec![sites.prefixes.blank(); sites.network.token_count];
    for (id, state) in sites.machine.states.entries() {
        let Some(Symbol::Token(token)) = state.symbol else {
            continue;
        };
        for (node, position) in sites
            .machine
            .nodes(id)
            .filter(|&(_, at)| sites.network.positions[at].symbol.is_some())
        {
            sites.prefixes.after(
                position,
                sites.lookaheads.of(node),
                &mut sets[token.index()],
            );
        }
    }
    let tokens = |set: &Vec<u64>| {
        bits::iter(set)
            .take_while(|&bit| bit < sets.len())
            .map(TokenId::new)
            .collect()
    };
    sets.iter().map(tokens).collect()
}

fn depth(decision: &Decision) -> usize {
    match decision {
        Decision::Peek(branches) => {
            1 + branches
                .iter()
                .map(|(_, next)| depth(next))
                .max()
                .unwrap_or(1)
        }
        _ => 1,
    }
}
